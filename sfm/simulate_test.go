package sfm

import (
	"math"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/testkit"
)

// obedient is a model that takes everyone straight to their goal, on time. It keeps what it was shown.
type obedient struct{ shown []data.Observation }

func (m *obedient) PredictToward(o data.Observation, goals []data.Goal, r data.Request) (data.Forecast, error) {
	m.shown = append(m.shown, o)
	var f data.Forecast
	for i, p := range o.People {
		next := p.Past.Last().Lerp(goals[i].Position, 1/float64(r.Steps))
		f = append(f, data.Prediction{Samples: []data.Path{{next, goals[i].Position}}})
	}
	return f, nil
}

func TestWalkersKeepTheirSpeedUntilTheyArriveOrTimeRunsOut(t *testing.T) {
	walkers := []Walker{
		{ID: "leaps the goal", Goal: Vec{X: 3}, Speed: 4},
		{ID: "has too far to go", Start: Vec{Y: 1}, Goal: Vec{Y: 20}, Speed: 1.5},
		{ID: "arrives second", Goal: Vec{X: -2}, Speed: 1},
	}
	var model obedient
	trips := testkit.Must(Simulation{Model: &model, Step: 0.5, Seconds: 3}.Run(t.Context(), walkers))
	if !trips[0].Arrived || trips[1].Arrived || !trips[2].Arrived || len(trips[0].Path) != 3 {
		t.Errorf("the trips are %v", trips)
	}
	wantVec(t, "the first place", trips[1].Path[0], walkers[1].Start, 0)
	wantVec(t, "the place after 3 s", trips[1].Path.Last(), Vec{Y: 5.5}, 1e-9)
	wantVec(t, "the velocity first shown", model.shown[0].People[1].Velocity(0.5), Vec{Y: 1.5}, 1e-9)
	testkit.Near(t, "the time last shown", model.shown[5].Time, 2.5, 1e-9)
}

func TestWalkersSetOutOnTheShortWayRoundAThinWallOrALawn(t *testing.T) {
	lawn := testkit.Must(data.NewMap(Vec{X: -7, Y: -6}, Vec{X: 7, Y: 9}, func(p Vec) data.Ground {
		if math.Abs(p.X) < 4.2 && p.Y > -2 && p.Y < 7 {
			return data.Weak
		}
		return data.Walkable
	}))
	wall := wallMap(data.Segment{From: Vec{X: 0.05, Y: -2}, To: Vec{X: 0.05, Y: 7}},
		data.Segment{From: Vec{X: -7, Y: -6}, To: Vec{X: 7, Y: -6}})
	// They aim for the lawn's nearer corner, or a metre wide of the wall's nearer end.
	for m, aim := range map[*data.Map]Vec{lawn: {X: -4.2, Y: -2}, wall: {Y: -3}} {
		var model obedient
		w := Walker{Start: Vec{X: -6}, Goal: Vec{X: 6}, Speed: 1}
		trips := testkit.Must(Simulation{Model: &model, Map: m, Step: 1, Seconds: 1}.Run(t.Context(), []Walker{w}))
		wantVec(t, "the first stride", trips[0].Path.Velocity(1, 1), aim.Sub(w.Start).Unit(), 0.15)
		if model.shown[0].Map != m {
			t.Error("the model is not shown the map")
		}
	}
}

func TestCollisionsAreWithinTwoRadiiAndTheStepsAskedFor(t *testing.T) {
	for aside, want := range map[float64]float64{0.39: 1.0 / 3, 0.41: 0} {
		// Two pass each other in the second step, by when the first person has gone.
		trips := []Trip{
			{Path: data.Path{{Y: 9}}},
			{Path: data.Path{{X: -4}, {X: -0.5}, {X: 3}, {X: 4}}},
			{Path: data.Path{{X: 4, Y: aside}, {X: 0.5, Y: aside}, {X: -3, Y: aside}, {X: -4}}},
		}
		testkit.Near(t, "the rate", CollisionRate(trips, 0, 4, true), want, 1e-12)
		testkit.Near(t, "the rate after they pass", CollisionRate(trips, 2, 4, true), 0, 0)
	}
}

func TestALongQueueOfPairsIsClusteredIntoThosePairs(t *testing.T) {
	const pairs = 25
	// Each pair is near enough to the next to be linked, and too far to share a centroid with it.
	o := data.Observation{Step: 0.4}
	for i := range 2 * pairs {
		at := Vec{X: 1.79 * float64(i%pairs), Y: 0.4 * float64(i/pairs)}
		o.People = append(o.People, data.Person{Past: data.Path{at.Sub(Vec{X: 0.5}), at}})
	}
	groups := ClusterGroups(o, Cohesion)
	kept := 0.0
	for i, first := range groups {
		testkit.Near(t, "the pairs between someone and their first", float64(i%pairs-first%pairs), 0, 1)
		if first == i%pairs {
			kept++
		}
	}
	testkit.Near(t, "the people in their own pair", kept, 2*pairs, 10)
}
