package eval

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
)

func TestEachSettingChoosesItsFramesAndPeople(t *testing.T) {
	// One person stays throughout, and the others are there from frame 2 to 8 and from 5 to 8.
	var frames []synthetic.Frame
	for frame := range 13 {
		f := synthetic.Frame{Time: 0.4 * float64(frame)}
		for i, stay := range [][2]int{{0, 12}, {2, 8}, {5, 8}} {
			if stay[0] <= frame && frame <= stay[1] {
				f.People = append(f.People, data.Sighting{ID: fmt.Sprint(i), Position: vec{Y: float64(i)}})
			}
		}
		frames = append(frames, f)
	}
	for want, s := range map[string]Settings{
		"5:[0 1] 6:[0 1] ":            {Observed: 4, Horizon: 2, SocialGAN: true},
		"3:[0] 6:[0 1] 9:[0] ":        {Observed: 4, Horizon: 2, Every: 3},
		"3:[0] 7:[0 1 2] 11:[0] ":     {Observed: 4, Horizon: 2, Protocol: Rolling},
		"2:[0] 5:[0 1] 8:[0] 11:[0] ": {Observed: 3, Horizon: 2, Protocol: Rolling},
	} {
		got := ""
		for _, trial := range testkit.Must(Trials([]*data.Recording{synthetic.Record(frames)}, s)) {
			got += fmt.Sprintf("%d:%v ", trial.Frame, trial.Scored)
		}
		if got != want {
			t.Errorf("%+v scores %s, want %s", s, got, want)
		}
	}
}

func TestRollingScoresEachStepOverThoseWhoReachIt(t *testing.T) {
	// The first is missed by 1 m and leaves. The second is missed by 0.5 m and then by 1 m.
	recordings := slices.Concat(settingOff(1, 1), settingOff(2, 0.5))
	r := testkit.Must(Score(widening{}, recordings, Settings{Protocol: Rolling, Observed: 2, Horizon: 2}))
	if want := []float64{0.75, 1}; !slices.Equal(r.ByStep, want) {
		t.Errorf("the errors by step are %v, want %v", r.ByStep, want)
	}
	testkit.Near(t, "the coverage", *r.Coverage, 1, 0)
	testkit.Near(t, "the mean area of each one's last circle", *r.FinalArea, (math.Pi+4*math.Pi)/2, 1e-12)
}

// listening notes what it is given for the one trial that it may be scored on.
type listening struct {
	ConstantVelocity
	goals   []data.Goal
	request data.Request
}

func (l *listening) PredictToward(o data.Observation, goals []data.Goal, r data.Request) (data.Forecast, error) {
	*l = listening{goals: goals, request: r}
	return l.ConstantVelocity.PredictToward(o, goals, r)
}

func TestThePredictorAndTheResultAreToldTheSettings(t *testing.T) {
	leaving := standing(5, 4)
	walking := data.Path{{}, {}, {}, {X: 0.5}, {X: 1}}
	s := Settings{Protocol: Standard, Observed: 3, Horizon: 2, Samples: 4, Seed: 7, Oracle: GivenGoals, Noise: 1e-9}
	l := &listening{}
	r := testkit.Must(Score(l, recordingOf(leaving, walking), s))

	wantGoals := []data.Goal{{}, {Position: vec{X: 1}, Known: true}}
	if l.request != (data.Request{Steps: 2, Samples: 4, Seed: 7}) || !slices.Equal(l.goals, wantGoals) {
		t.Errorf("the request is %+v, and the goals are %v", l.request, l.goals)
	}
	testkit.Near(t, "the ADE of an even walk to the goal", r.ADE, 0, 1e-6)
	stated := Settings{Protocol: r.Protocol, Observed: r.Observed, Horizon: r.Horizon, Samples: r.Samples, Seed: 7}
	stated.Oracle = r.Oracle
	stated.Noise = r.Noise
	if stated != s || r.StepSeconds != 0.4 || r.Unit != "m" {
		t.Errorf("the result states %+v, in steps of %g s and in %s", stated, r.StepSeconds, r.Unit)
	}
}

func TestNoiseHasItsSizeAndIsIndependentBetweenAxesPeopleAndSeeds(t *testing.T) {
	const points = 900
	noise := func(person int, seed uint64) (xs, ys []float64) {
		s := Settings{Observed: points, Horizon: 1, Noise: 0.1, Seed: seed}
		trial := testkit.Must(Trials(recordingOf(standing(0, points+1), standing(0, points+1)), s))[0]
		for _, p := range trial.Observe().People[person].Past {
			xs = append(xs, p.X)
			ys = append(ys, p.Y)
		}
		return xs, ys
	}
	xs, ys := noise(0, 1)
	otherPerson, _ := noise(1, 1)
	otherSeed, _ := noise(0, 2)
	for _, other := range [][]float64{ys, otherPerson, otherSeed} {
		testkit.Near(t, "the standard deviation", stat.StdDev(other, nil), 0.1, 0.01)
		testkit.Near(t, "a correlation", stat.Correlation(xs, other, nil), 0, 0.15)
	}
}

func TestBaselinesContinueTheLastStepsInEverySample(t *testing.T) {
	o := data.Observation{Step: 0.4, People: []data.Person{{ID: "a", Past: data.Path{{}, {X: 1}, {X: 3}}}}}
	r := data.Request{Steps: 2, Samples: 2}
	steady := testkit.Must(ConstantVelocity{}.PredictToward(o, []data.Goal{{Known: false}}, r))[0].Samples[1]
	quickening := testkit.Must(ConstantAcceleration{}.Predict(o, r))[0].Samples[1]
	if !slices.Equal(steady, data.Path{{X: 5}, {X: 7}}) || !slices.Equal(quickening, data.Path{{X: 6}, {X: 10}}) {
		t.Errorf("constant velocity gives %v, and constant acceleration %v", steady, quickening)
	}
}
