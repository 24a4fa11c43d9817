package brvo

import (
	"math"
	"slices"
	"testing"

	"github.com/footfall/footfall/brvo/orca"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/testkit"
)

func wantSameForecast(t *testing.T, got, want data.Forecast) {
	t.Helper()
	for i := range want {
		for k, path := range want[i].Samples {
			gap, _ := got[i].Samples[k].Error(path)
			testkit.Near(t, "the mean gap between the forecasts", gap, 0, 1e-6)
		}
	}
}

// meeting is two people who approach each other beside a wall. The second was seen later.
func meeting() data.Observation {
	wall := data.Segment{From: data.Vec{X: -5, Y: 0.9}, To: data.Vec{X: 5, Y: 0.7}}
	people := []data.Person{
		{ID: "a", Past: data.Path{{X: -3, Y: -0.4}, {X: -2.5, Y: -0.3}, {X: -2, Y: -0.1}, {X: -1.5}}},
		{ID: "b", Past: data.Path{{X: 2, Y: 0.1}, {X: 1.5, Y: 0.2}}},
	}
	ground := testkit.Must(data.NewWallMap([]data.Segment{wall}))
	return data.Observation{Step: 0.5, Time: 30, People: people, Map: ground}
}

// With nothing to avoid, the motion is linear, so Kalman's own filter gives the exact answer along each axis.
func TestALoneWalkerIsFilteredAsKalmanWould(t *testing.T) {
	const (
		noise = 0.05
		dt    = 0.8 // two standard steps, and so twice Q
	)
	f := Filter{Settings: Settings{Members: 4000, SensorNoise: noise, NoEM: true}}
	testkit.Check(t, f.update(sighting(0, data.Vec{}), 1))
	var x, v, xv, vv float64 // the means of position and velocity, and their covariances
	xx := noise * noise
	for _, m := range f.people[0].members {
		vv += m[preferredX] * m[preferredX] / 4000
	}
	for i, seen := range []float64{0.8, 1.7, 2.3, 3.3} {
		xx += 2 * firstError[positionX] * firstError[positionX]
		vv += 2 * firstError[preferredX] * firstError[preferredX]
		x += dt * v
		xx += 2*dt*xv + dt*dt*vv
		xv += dt * vv

		total := xx + noise*noise
		v += xv / total * (seen - x)
		x += xx / total * (seen - x)
		vv -= xv * xv / total
		xv -= xx * xv / total
		xx -= xx * xx / total

		testkit.Check(t, f.update(sighting(dt*float64(i+1), data.Vec{X: seen}), 1))
		testkit.Near(t, "the position", f.people[0].mean[positionX], x, 0.01)
		testkit.Near(t, "the preferred velocity", f.people[0].mean[preferredX], v, 0.01)
	}
}

func TestAnExactSensorPutsEveryMemberWhereItReads(t *testing.T) {
	// The members lie aslant, so the errors of x and y go together.
	e := newEnsemble(Settings{Members: 20, SensorNoise: 1}, meeting().People[0], 0, 0.5, 1)
	for i := range e.members {
		e.members[i][positionY] += e.members[i][positionX]
	}
	observed := data.Vec{X: 1, Y: -2}
	e.correct(observed, 0, &scratch{})
	for _, m := range e.members {
		testkit.Near(t, "a member's distance from the reading", m.position().Dist(observed), 0, 1e-9)
	}
}

func TestAtFirstSightTheForecastIsORCAs(t *testing.T) {
	block := testkit.Must(data.NewMap(data.Vec{X: 3, Y: -9}, data.Vec{X: 4, Y: 9},
		func(data.Vec) data.Ground { return data.Obstacle }))
	params := orca.Params{Radius: 0.3, Horizon: 2}
	o := meeting()
	for _, o.Map = range []*data.Map{o.Map, block} {
		f := Filter{Settings: Settings{ORCA: params}}
		wantSameForecast(t, testkit.Must(f.Predict(o, data.Request{})), testkit.Must(params.Predict(o, data.Request{})))
	}
}

func TestPastsAreFilteredAsTheirFramesWouldBeInAnyOrderOfPeople(t *testing.T) {
	o := meeting()
	request := data.Request{Samples: 3, Seed: 7}
	f := Filter{q: modelError{logScale: 2}}
	testkit.Must(f.Predict(sighting(28, data.Vec{}), request))
	f.Forget()

	var streamed data.Forecast
	for frame := range 4 {
		now := data.Observation{Step: o.Step, Time: 28.5 + o.Step*float64(frame), Map: o.Map}
		if frame >= 2 {
			now.People = []data.Person{{ID: "b", Past: o.People[1].Past[:frame-1]}}
		}
		now.People = append(now.People, data.Person{ID: "a", Past: o.People[0].Past[:frame+1]})
		streamed = testkit.Must(f.Predict(now, request))
	}
	slices.Reverse(streamed)
	wantSameForecast(t, testkit.Must(Settings{}.Predict(o, request)), streamed)

	request.Seed++
	samples := streamed[0].Samples
	reseeded := testkit.Must(Settings{}.Predict(o, request))[0].Samples
	if samples[1][0].Dist(samples[2][0]) < 1e-6 || samples[1][0].Dist(reseeded[1][0]) < 1e-6 {
		t.Error("two samples, or two seeds, give one path")
	}
}

func TestANewcomersVelocityCountsForTheShareOfAStepWatched(t *testing.T) {
	f := Filter{Settings: Settings{SensorNoise: 1e-4}}
	for _, watched := range []float64{0, 0.1, 0.4, 0.8} { // s, of a walk at 1 m/s
		path := testkit.Must(f.Predict(sighting(5+watched, data.Vec{X: watched}), data.Request{}))[0].Samples[0]
		testkit.Near(t, "the forecast speed", path.Velocity(1, 0.4).X, min(watched/0.4, 1), 0.03)
	}
}

func TestHiddenPeopleWhoOverlapPartOverAStandardStep(t *testing.T) {
	f := Filter{Settings: Settings{ORCA: orca.Params{Radius: 0.5}}}
	o := data.Observation{Step: 0.4, People: []data.Person{
		{ID: "a", Past: data.Path{{}, {}}},
		{ID: "b", Past: data.Path{{X: 0.6}, {X: 0.6}}},
	}}
	testkit.Check(t, f.update(o, 1))
	testkit.Check(t, f.update(data.Observation{Step: 0.4, Time: 0.1}, 1))
	// Each has 0.2 m to go in 0.4 s, and a quarter of that time has passed.
	testkit.Near(t, "the first's position", f.people[0].mean[positionX], -0.05, 0.01)
}

func TestQLearnsByTheSecondAndWithstandsAnOutlier(t *testing.T) {
	learned := func(frames int, seen innovation) float64 {
		var q modelError
		for range frames {
			q.learn([]innovation{seen})
		}
		return math.Log(q.scale())
	}
	slow := learned(5, innovation{surprise: 2, seconds: 0.4})
	testkit.Near(t, "a fast sensor's lesson", learned(20, innovation{surprise: 2, seconds: 0.1}), slow, 0.1*slow)
	testkit.Near(t, "the lesson after long gaps", learned(5, innovation{surprise: 2, seconds: 2}), slow, 1e-12)
	testkit.Near(t, "an outlier's lesson", learned(1, innovation{surprise: 1e6, seconds: 0.4}), 0, 1)
	testkit.Near(t, "the lesson of no misses", learned(1000, innovation{seconds: 0.4}), -math.Log(100), 1e-9)
}
