package models

import (
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
	"github.com/footfall/footfall/sfm"
)

func eachLive(t *testing.T, o LiveOptions, test func(t *testing.T, live *Live)) {
	for _, m := range All() {
		o.Model = m.Name
		t.Run(m.Name, func(t *testing.T) { test(t, testkit.Must(NewLive(o))) })
	}
}

func alone(time float64, at data.Vec) Frame {
	return Frame{Time: time, People: []data.Sighting{{ID: "a", Position: at}}}
}

// eastward is where someone is at a frame of a 10 Hz sensor, who walks east at 1.2 m/s.
func eastward(frame int) data.Vec { return data.Vec{X: 0.12 * float64(frame)} }

// walkEast sends those frames up to one, and returns the last answer.
func walkEast(live *Live, from, to int) (p Person) {
	for frame := from; frame <= to; frame++ {
		p = testkit.Must(live.Predict(alone(float64(frame)/10, eastward(frame)))).People[0]
	}
	return p
}

func reach(p Person) float64 { return p.Samples[0].Last().Dist(p.Position) }

func TestFaultyClocksAreSurvived(t *testing.T) {
	for name, c := range map[string]struct {
		times   []float64
		refused []int
		warning string
	}{
		"one late line":    {[]float64{1, 1.1, 1.05, 1.2, 1.3}, []int{2}, ""},
		"two late lines":   {[]float64{1, 1.3, 1.1, 1.2, 1.4}, []int{2, 3}, ""},
		"a stuck clock":    {[]float64{1, 1, 1, 1, 1.1}, []int{1, 2, 3}, ""},
		"a pause":          {[]float64{1, 1.1, 60, 60.1, 60.05, 60.2}, []int{4}, ""},
		"a restart":        {[]float64{50, 50.1, 0, 0.1, 0.2}, []int{2}, "restarted"},
		"a small setback":  {[]float64{5, 5.1, 4.5, 4.6, 4.7, 4.8}, []int{2, 3}, "restarted"},
		"a spike":          {[]float64{1, 1.1, 1.7e9, 1.3, 1.4}, nil, "spike"},
		"a spike at first": {[]float64{1.7e9, 1.1, 1.2, 1.3}, []int{1}, "restarted"},
		"a spike back":     {[]float64{100, 100.1, 0, 100.3, 100.4}, []int{2}, ""},
	} {
		t.Run(name, func(t *testing.T) {
			eachLive(t, LiveOptions{}, func(t *testing.T, live *Live) {
				var refused []int
				warnings := ""
				for i, time := range c.times {
					a, err := live.Predict(Frame{Time: time, Detections: []data.Vec{eastward(i)}})
					if err != nil {
						refused = append(refused, i)
					}
					warnings += strings.Join(a.Warnings, "")
				}
				warnedRightly := strings.Contains(warnings, c.warning) && (warnings == "") == (c.warning == "")
				if !reflect.DeepEqual(refused, c.refused) || !warnedRightly {
					t.Errorf("it refused %v, and warned %q", refused, warnings)
				}
			})
		})
	}
}

func TestWhatWasLearnedOutlivesTheClock(t *testing.T) {
	live := testkit.Must(NewLive(LiveOptions{}))
	for run := range uint64(2) {
		for _, f := range corner.Frames(0, 5, run) {
			_, _ = live.Predict(Frame{Time: f.Time, People: f.People}) // the first of the second run is late
		}
	}
	testkit.Near(t, "the people learned from", float64(live.Site().People), 10, 0)
}

func TestAJumpStartsANewTrackAndOneWildRowDoesNot(t *testing.T) {
	eachLive(t, LiveOptions{}, func(t *testing.T, live *Live) {
		walkEast(live, 0, 39)
		wild := testkit.Must(live.Predict(alone(4, data.Vec{X: -50}))).People[0]
		back := walkEast(live, 41, 41)
		if wild.ID != "a" || wild.Age != 0 || reach(wild) > 1 || back.Age < 4 || reach(back) < 4 {
			t.Errorf("the wild row gives %+v, and the next %+v", wild, back)
		}
		for frame := 42; frame < 60; frame++ {
			p := testkit.Must(live.Predict(alone(float64(frame)/10, eastward(frame).Add(data.Vec{Y: 6})))).People[0]
			testkit.Near(t, "the new track's age", p.Age, float64(frame-42)/10, 1e-9)
			testkit.Near(t, "its end's y", p.Samples[0].Last().Y, 6, 1)
		}
	})
}

func TestSomeoneStandingInNoiseIsNotSentWalking(t *testing.T) {
	eachLive(t, LiveOptions{}, func(t *testing.T, live *Live) {
		rng := rand.New(rand.NewPCG(1, 1))
		for frame := range 60 {
			at := data.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}.Scale(0.05)
			if got := reach(testkit.Must(live.Predict(alone(float64(frame)/10, at))).People[0]); got > 2 {
				t.Errorf("at frame %d they are forecast to walk %.1f m", frame, got)
			}
		}
	})
}

func TestOtherUnitsGetOneWarning(t *testing.T) {
	for name, c := range map[string]struct {
		length, second float64
		want           string
	}{
		"metres":       {1, 1, ""},
		"centimetres":  {100, 1, "Options.Unit"},
		"shares":       {0.03, 1, "Options.Unit"},
		"milliseconds": {1, 1000, "Options.FPS 1000"},
	} {
		live := testkit.Must(NewLive(LiveOptions{Model: "cv"}))
		var warnings []string
		for _, f := range corner.Frames(0, 12, 1) {
			for i := range f.People {
				f.People[i].Position = f.People[i].Position.Scale(c.length)
			}
			answer := testkit.Must(live.Predict(Frame{Time: f.Time * c.second, People: f.People}))
			warnings = append(warnings, answer.Warnings...)
		}
		if len(warnings) != min(len(c.want), 1) || !strings.Contains(strings.Join(warnings, ""), c.want) {
			t.Errorf("in %s it warns %q", name, warnings)
		}
	}
}

func TestAVelocityAndAGoalAreFollowed(t *testing.T) {
	eachLive(t, LiveOptions{}, func(t *testing.T, live *Live) {
		f := alone(0, data.Vec{})
		f.Hints = []Hint{{Velocity: &data.Vec{X: 1.2}}}
		testkit.Near(t, "a newcomer's end", testkit.Must(live.Predict(f)).People[0].Samples[0].Last().X, 5.5, 1.5)
		walkEast(live, 1, 29)
		for frame, goal := range []data.Vec{{X: 7, Y: 3}, {X: 3.72, Y: -100}} {
			f = alone(3+float64(frame)/10, eastward(30+frame))
			f.Hints = []Hint{{Goal: &goal}}
			want := f.People[0].Position.Add(goal.Sub(f.People[0].Position).Limit(1.2 * 4.8))
			end := testkit.Must(live.Predict(f)).People[0].Samples[0].Last()
			testkit.Near(t, "the gap to the goal", end.Dist(want), 0, 0.5)
		}
	})
}

func TestPeopleKeepClearOfTheRobot(t *testing.T) {
	driving := func(from, stride data.Vec) *Robot {
		r := &Robot{Position: from}
		for t := range 12 {
			r.Path = append(r.Path, from.Add(stride.Scale(float64(t+1))))
		}
		return r
	}
	eachLive(t, LiveOptions{Samples: 3}, func(t *testing.T, live *Live) {
		walkEast(live, 0, 29)
		for i, robot := range []*Robot{
			{Position: data.Vec{X: 6.5}},
			driving(data.Vec{X: 12}, data.Vec{X: -0.5}),
			driving(data.Vec{X: 7, Y: -3}, data.Vec{Y: 0.45}),
			driving(data.Vec{X: 2}, data.Vec{X: 0.9}),
		} {
			f := alone(3+float64(i)/10, eastward(30+i))
			f.Robot = robot
			for _, path := range testkit.Must(live.Predict(f)).People[0].Samples {
				for step := 1; step < len(path); step++ {
					offset, _ := sfm.Closest(path[step-1].Sub(robot.at(step)), path[step].Sub(robot.at(step+1)))
					if offset.Len() < robotClearance-0.02 || path[step].Dist(path[step-1]) > 1.3 {
						t.Fatalf("robot %d: at step %d the gap is %.2f m, on the path %.2f",
							i, step, offset.Len(), path)
					}
				}
			}
		}
	})
}

func TestHiddenPeopleAreForecastForAWhile(t *testing.T) {
	eachLive(t, LiveOptions{KeepHidden: 1, Coverage: 0.9}, func(t *testing.T, live *Live) {
		walkEast(live, 0, 30)
		p := testkit.Must(live.Predict(Frame{Time: 3.8})).People[0]
		testkit.Near(t, "the time hidden", p.Hidden, 0.8, 1e-9)
		testkit.Near(t, "the estimate's error", p.Position.Dist(eastward(38)), 0, 0.01)
		testkit.Near(t, "the reach", reach(p), 5.5, 1.5)
		if later := testkit.Must(live.Predict(Frame{Time: 4.1})); len(later.People) != 0 {
			t.Errorf("after 1.1 s there is still %+v", later.People)
		}
	})
}

func TestSkippedFramesTeachTheSame(t *testing.T) {
	every := testkit.Must(NewLive(LiveOptions{}))
	some := testkit.Must(NewLive(LiveOptions{}))
	for i, f := range corner.Frames(0, 10, 1) {
		frame := Frame{Time: f.Time, People: f.People}
		testkit.Must(every.Predict(frame))
		if i%7 == 0 {
			testkit.Must(some.Predict(frame))
		} else {
			testkit.Must(some.Watch(frame))
		}
	}
	got := some.Site()
	want := every.Site()
	if want.People != 10 || !reflect.DeepEqual(got, want) {
		t.Errorf("it learned %+v, and not %+v", got.Parameters, want.Parameters)
	}
}

func TestRegionsHoldTheirShareForAnyModel(t *testing.T) {
	earlier := testkit.Must(synthetic.Crowd("earlier", 150, 6).Resample(data.StandardStep))
	recording := testkit.Must(synthetic.Crowd("crowd", 300, 7).Resample(data.StandardStep))
	for _, coverage := range []float64{0.5, 0.9} {
		for _, o := range []LiveOptions{{Model: "cv"}, {Model: "ca"}} { // far from what the calibration was made for
			o.Coverage = coverage
			live := testkit.Must(NewLive(o))
			scoreLive(live, earlier)
			live.Reset()
			r := scoreLive(live, recording)
			testkit.Near(t, o.Model+"'s coverage", *r.Coverage, coverage, 0.04)
			testkit.Near(t, o.Model+"'s final coverage", *r.FinalCoverage, coverage, 0.04)
		}
	}
	frozen := scoreLive(testkit.Must(NewLive(LiveOptions{Model: "ca", Coverage: 0.9, NoAdapt: true})), recording)
	if math.Abs(*frozen.FinalCoverage-0.9) < 0.1 {
		t.Errorf("even frozen, the final coverage is %.2f, so this shows nothing", *frozen.FinalCoverage)
	}
}
