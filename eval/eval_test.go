package eval

import (
	"math"
	"slices"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
)

type vec = data.Vec

// recordingOf takes each person's positions, one a step from frame 0.
func recordingOf(paths ...data.Path) []*data.Recording {
	var rows []data.Row
	for i, path := range paths {
		for t, p := range path {
			rows = append(rows, data.Row{Time: float64(t), ID: string(rune('a' + i)), Position: p})
		}
	}
	return []*data.Recording{testkit.Must(testkit.Must(data.NewTable("t", 2.5, rows)).Resample(0.4))}
}

// scripted gives the same forecast whatever it sees.
type scripted data.Forecast

func (s scripted) Predict(data.Observation, data.Request) (data.Forecast, error) {
	return data.Forecast(s), nil
}

func TestMetricsByHand(t *testing.T) {
	still := func(y float64) data.Path { return slices.Repeat(data.Path{{Y: y}}, 4) }
	recordings := recordingOf(still(0), still(3))
	weights := []float64{0.5, 0.5}
	recordings[0].Table.Map = testkit.Must(data.NewMap(vec{X: -9, Y: -9}, vec{X: 9, Y: 9}, func(p vec) data.Ground {
		if p.X > 1.5 {
			return data.Obstacle
		}
		return data.Walkable
	}))
	forecast := scripted{
		{Samples: []data.Path{{{}, {X: 2}}, {{Y: 3}, {Y: 1}}}, Weights: weights},     // errors 0, 2 and 3, 1
		{Samples: []data.Path{{{Y: 7}, {Y: 7}}, {{Y: 3}, {Y: 3}}}, Weights: weights}, // errors 4, 4 and 0, 0
	}
	s := Settings{Observed: 2, Horizon: 2, Samples: 2}
	r := testkit.Must(Score(forecast, recordings, s))
	got := []float64{
		float64(r.Windows), r.ADE, r.FDE, r.JointADE, r.JointFDE,
		r.CollisionRate, r.TruthCollisionRate, *r.OnObstacles,
	}
	if want := []float64{2, 0.5, 0.5, 1, 0.5, 0.5, 0, 0.125}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	s.Oracle = BestSteps
	testkit.Near(t, "the per-step oracle's ADE", testkit.Must(Score(forecast, recordings, s)).ADE, 0.25, 0)
	forecast[0].Samples[0][0].X = math.NaN()
	_, err := Score(forecast, recordings, s)
	testkit.WantError(t, err, "finite")
}

func TestRollingAveragesOverStepsAndThenPeople(t *testing.T) {
	// Constant velocity misses a by 1 and 2 at frame 1, and by 4 at frame 3, where only one step is left.
	// It never misses b.
	a := data.Path{{}, {}, {X: 1}, {X: 2}, {X: 7}}
	b := data.Path{{Y: 9}, {Y: 9}, {Y: 9}}
	s := Settings{Protocol: Rolling, Observed: 2, Horizon: 2}
	r := testkit.Must(Score(ConstantVelocity{}, recordingOf(a, b), s))
	testkit.Near(t, "ADE", r.ADE, (1+2+4)/3./2, 1e-12)
	testkit.Near(t, "FDE", r.FDE, (2*2+4)/3./2, 1e-12)
}

func TestLikelihoodMatchesScottsRule(t *testing.T) {
	p := data.Prediction{
		Samples: []data.Path{{{X: 1}}, {{X: -1}}, {{Y: 1}}, {{Y: -1}}},
		Weights: []float64{0.25, 0.25, 0.25, 0.25},
	}
	variance := 2. / 3 / math.Cbrt(4)
	want := -1/(2*variance) - math.Log(2*math.Pi*variance)
	testkit.Near(t, "at the centre", logLikelihood(p, data.Path{{}}), want, 1e-3)
	testkit.Near(t, "far away", logLikelihood(p, data.Path{{X: 99}}), -20, 0)
}

func TestBaselinesNoiseAndPairedIntervals(t *testing.T) {
	var paths []data.Path
	for i := range 30 {
		paths = append(paths, nil)
		for step := 0.0; step < 22; step++ {
			paths[i] = append(paths[i], vec{X: 0.001 * float64(i) * step * step, Y: 5 * float64(i)})
		}
	}
	score := func(p Predictor, s Settings) Result { return testkit.Must(Score(p, recordingOf(paths...), s)) }
	cv := score(ConstantVelocity{}, Settings{})
	ca := score(ConstantAcceleration{}, Settings{})
	testkit.Near(t, "constant acceleration on parabolas", ca.ADE, 0, 1e-9)
	told := score(ConstantVelocity{}, Settings{Oracle: GivenGoals, Noise: 1})
	testkit.Near(t, "FDE with given goals and noise", told.FDE, 0, 1e-9)
	if noisy := score(ConstantAcceleration{}, Settings{Noise: 0.01}); noisy.ADE < 0.1 {
		t.Errorf("noise leaves an ADE of %g", noisy.ADE)
	}
	inInterval := cv.ADEInterval[lowerEnd] < cv.ADE && cv.ADE < cv.ADEInterval[upperEnd]
	if !Subtract(cv, ca).Real() || Subtract(cv, cv).Real() || !inInterval {
		t.Errorf("ADE %g has the interval %v, and the difference is %v", cv.ADE, cv.ADEInterval, Subtract(cv, ca))
	}
	testkit.Near(t, "the mean of folds", Mean(cv, ca).ADE, cv.ADE/2, 1e-9)
}

func TestOneBigGroupHasFullRecallAndPoorPrecision(t *testing.T) {
	still := data.Path{{}, {}}
	allTogether := func(o data.Observation) []int { return make([]int, len(o.People)) }
	got := ScoreGroups(allTogether, recordingOf(still, still, still, still)[0], [][]string{{"a", "b"}}, 8)
	if want := (GroupScore{Precision: 1. / 6, Recall: 1, Accuracy: 1, Pairs: 1}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestAGroupThatIsSplitLosesRecallAndAccuracy(t *testing.T) {
	// Of the group a, b and c, the last is put with d instead. The pair e and f is found, and g is never in view.
	labels := func(data.Observation) []int { return []int{0, 0, 1, 1, 2, 2} }
	recording := recordingOf(slices.Repeat([]data.Path{standing(0, 2)}, 6)...)[0]
	got := ScoreGroups(labels, recording, [][]string{{"c", "b", "a"}, {"e", "f"}, {"d", "g"}}, 8)
	if want := (GroupScore{Precision: 2. / 3, Recall: 0.5, Accuracy: 0.5, Pairs: 4}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestASwapBreaksTwoLinks(t *testing.T) {
	rows := func(ids string) (rows []data.Row) {
		for _, id := range ids {
			rows = append(rows, data.Row{ID: string(id)})
		}
		return rows
	}
	got := ScoreLinks(rows("ababab"), rows("121221"))
	if want := (LinkScore{Links: 4, Precision: 0.5, Recall: 0.5, Switches: 2}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

// The expected figures come from an independent implementation.
func TestConstantVelocityOnTheBenchmarks(t *testing.T) {
	for _, c := range []struct {
		set, fold         string
		windows, filtered int
		ade, fde          float64
	}{
		{"eth-ucy", "eth", 364, 181, 1.0755, 2.2819},
		{"eth-ucy", "hotel", 1197, 1053, 0.3194, 0.6142},
		{"eth-ucy", "univ", 24334, 24334, 0.5242, 1.1651},
		{"eth-ucy", "zara1", 2356, 2253, 0.4272, 0.9524},
		{"eth-ucy", "zara2", 5910, 5833, 0.3239, 0.7244},
		{"sdd", "", 2829, 0, 19.7408, 40.0489},
	} {
		dataset := testkit.Must(data.Open(testkit.RealData(t, c.set), data.Options{}))
		recordings := testkit.Must(dataset.Test(c.fold, 0.4))
		r := testkit.Must(Score(ConstantVelocity{}, recordings, Settings{}))
		testkit.Near(t, c.fold+" windows", float64(r.Windows), float64(c.windows), 0)
		testkit.Near(t, c.fold+" ADE", r.ADE, c.ade, 5e-5)
		testkit.Near(t, c.fold+" FDE", r.FDE, c.fde, 5e-5)
		if c.filtered > 0 {
			filtered := testkit.Must(Score(ConstantVelocity{}, recordings, Settings{SocialGAN: true}))
			testkit.Near(t, c.fold+" filtered windows", float64(filtered.Windows), float64(c.filtered), 0)
		}
	}
}

// diary is a Follower that notes what it is given.
type diary struct {
	ConstantVelocity
	recordings [][]float64 // the times of each one's frames
}

func (d *diary) Forget() { d.recordings = append(d.recordings, nil) }

func (d *diary) Predict(o data.Observation, r data.Request) (data.Forecast, error) {
	times := &d.recordings[len(d.recordings)-1]
	*times = append(*times, o.Time)
	return d.ConstantVelocity.Predict(o, r)
}

func TestAFollowerGetsEachRecordingInOrder(t *testing.T) {
	split := synthetic.Split(80, 1)
	d := &diary{}
	testkit.Must(Score(d, slices.Concat(split.Train, split.Test), Settings{}))
	times := d.recordings
	if len(times) != 2 || !slices.IsSorted(times[0]) || !slices.IsSorted(times[1]) || len(times[1]) == 0 {
		t.Errorf("it was given the times %v", times)
	}
}
