package data

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/footfall/footfall/internal/testkit"
)

// sight shows a stream someone who walks along x at 1 m/s, at each of some times, and returns their last past.
func sight(s *Stream, times ...float64) (past Path) {
	for _, time := range times {
		past = testkit.Must(s.Observe(time, []Sighting{{"a", Vec{X: time}}})).People[0].Past
	}
	return past
}

func TestAStreamKeepsSomeoneHiddenForTwoSecondsAndNoLonger(t *testing.T) {
	s := Stream{Step: 0.5, Observed: 2}
	sight(&s, 0, 0.5, 1)
	o := testkit.Must(s.Observe(2, nil))
	if o.Step != 0.5 || o.Time != 2 || len(o.People) != 0 {
		t.Errorf("with nobody in view, the observation is %+v", o)
	}
	wantPoints(t, "while hidden", s.Past("a"), Vec{X: 1.5}, Vec{X: 2})
	wantPoints(t, "after 1.9 s", sight(&s, 2.9), Vec{X: 2.4}, Vec{X: 2.9})
	wantPoints(t, "after 2.1 s", sight(&s, 5), Vec{X: 5})

	s.Forget()
	wantPoints(t, "after the clock restarts", sight(&s, 1), Vec{X: 1})
}

func TestAStreamGivesAWholePastAtAnyRate(t *testing.T) {
	for _, period := range []float64{0.001, 0.3, 3} { // the last is longer than anyone may be hidden
		s := Stream{Observed: 10, SensorNoise: 1e-4}
		end := 0.0
		for frame := 0; frame < 30 || end < 4; frame++ {
			end = period * float64(frame)
			sight(&s, end)
		}
		var want Path
		for ago := 9.0; ago >= 0; ago-- {
			want = append(want, Vec{X: end - 0.4*ago})
		}
		wantPoints(t, "the past", s.Past("a"), want...)
	}
}

func TestTheNoiseIsJudgedByEarlierRowsOfTheSameTable(t *testing.T) {
	rows := line("b", every(0, 99, 1)...)
	rng := rand.New(rand.NewPCG(1, 1))
	for frame := 100; frame < 300; frame++ { // the noisy person is first by id, and second in time
		noise := Vec{rng.NormFloat64(), rng.NormFloat64()}.Scale(0.1)
		rows = append(rows, Row{float64(frame), "a", noise})
	}
	rows[0].Position.Y = 0.01
	table := testkit.Must(NewTable("t", 25, rows))
	testkit.Near(t, "the noise before there is evidence", table.noiseAt(2), 0.05, 0)
	testkit.Near(t, "the noise while the rows are exact", table.noiseAt(99), 0, 1e-3)

	// Smoothing, by the noise of later rows, would move the first row.
	wantPoints(t, "the start", testkit.Must(table.Resample(0.4)).Observe(2, 8).People[0].Past[:1], rows[0].Position)

	early, late := table.partition(func(r row) bool { return r.time < 100 })
	testkit.Near(t, "the noise of the early part", early.noiseAt(299), 0, 1e-3)
	testkit.Near(t, "the noise of the late part", late.noiseAt(299), 0.1, 0.02)
}

func TestAJumpIsJudgedByTheTimeAndTheCourseOfTheSamePerson(t *testing.T) {
	for name, c := range map[string]struct {
		frames []int
		places Path
		jumps  bool
	}{
		"a cyclist who misses two rows":  {[]int{0, 10, 20, 50}, Path{{X: 0}, {X: 8}, {X: 16}, {X: 40}}, false},
		"a cyclist who is flung back":    {[]int{0, 10, 20, 30}, Path{{X: 0}, {X: 8}, {X: 16}, {X: 8}}, true},
		"someone who runs while unseen":  {[]int{0, 10, 20, 60}, Path{{X: 0}, {X: 0}, {X: 0}, {X: 9}}, false},
		"someone who moves 9 m in a row": {[]int{0, 10, 20, 30}, Path{{X: 0}, {X: 0}, {X: 0}, {X: 9}}, true},
	} {
		rows := line("a", 1000, 1010) // someone else, far away
		for i, frame := range c.frames {
			rows = append(rows, Row{float64(frame), "b", c.places[i]})
		}
		table := testkit.Must(NewTable("t", 25, rows))
		table.cutJumps(math.Inf(1))
		past := testkit.Must(table.Observe(float64(c.frames[3]), 0.4, 8)).People[0].Past
		if c.jumps != (len(past) == 1) || !c.jumps && len(past) != c.frames[3]/10+1 {
			t.Errorf("%s has the past %v", name, past)
		}
	}
}
