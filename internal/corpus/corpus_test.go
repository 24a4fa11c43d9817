package corpus

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/testkit"
)

// walk is a recording with so many windows of 2 + 1 steps.
func walk(windows int) *data.Recording {
	var rows []data.Row
	for step := range windows + 2 {
		rows = append(rows, data.Row{Time: float64(step), ID: "a", Position: data.Vec{X: 0.5 * float64(step)}})
	}
	return testkit.Must(testkit.Must(data.NewTable("walk", 2.5, rows)).Resample(data.StandardStep))
}

func TestARecordingIsDrawnByTheRootOfItsWindows(t *testing.T) {
	const draws = 4000
	small := walk(10)
	c := New([]*data.Recording{small, walk(90)}, 2, 1)
	rng := rand.New(rand.NewPCG(1, 1))
	share := 0.0
	for range draws {
		if recording, _ := c.Draw(rng); recording == small {
			share += 1.0 / draws
		}
	}
	testkit.Near(t, "the small recording's share", share, 1.0/(1+3), 0.02)
}

func TestEveryWindowIsDrawnEquallyWithinItsRecording(t *testing.T) {
	c := New([]*data.Recording{walk(0), walk(1), walk(4)}, 2, 1)
	if c.Len() != 5 || c.Horizon() != 1 || c.Step() != data.StandardStep {
		t.Errorf("there are %d windows, with %d steps of %g s", c.Len(), c.Horizon(), c.Step())
	}
	shares := make([]float64, 4)
	rng := rand.New(rand.NewPCG(1, 1))
	for range 4000 {
		if r, w := c.Draw(rng); r.Frames() == 6 {
			shares[w.Frame-1] += 1.0 / 4000
		}
	}
	for _, share := range shares {
		testkit.Near(t, "a window's share", share, 2.0/3/4, 0.02)
	}
}

func TestVariedWindowsHaveTheirOwnLengthsDirectionAndSpeed(t *testing.T) {
	original := New([]*data.Recording{walk(11)}, 2, 1) // 13 points, 0.5 m apart
	backwards := original.Vary(3, 2, true)
	for name, c := range map[string]struct {
		corpus  *Corpus
		windows int
		stride  float64
	}{
		"forwards":       {original.Vary(3, 2, false), 9, 0.5},
		"backwards":      {backwards, 9, -0.5},
		"twice reversed": {backwards.Vary(3, 2, true), 9, 0.5},
		"twice as fast":  {original.Retimed(3, 2, 2), 3, -1},
	} {
		r, w := c.corpus.Draw(rand.New(rand.NewPCG(1, 1)))
		present := r.Observe(int(w.Frame), 3).People[w.Person].Past.Last()
		next := r.Truth(int(w.Frame), int(w.Person), 1)[0]
		testkit.Near(t, name+": the stride", next.X-present.X, c.stride, 1e-9)
		testkit.Near(t, name+": the windows", float64(c.corpus.Len()), float64(c.windows), 0)
		testkit.Near(t, name+": the horizon", float64(c.corpus.Horizon()), 2, 0)
	}
	testkit.Near(t, "the windows at two speeds", float64(original.Retimed(3, 2, 1, 2).Len()), 9+3, 0)
}

func TestDisturbingAddsIndependentNoiseToACopy(t *testing.T) {
	const points = 4000
	past := slices.Repeat(data.Path{{X: 3, Y: -2}}, points)
	var xx, xy, yy float64
	for i, p := range Disturbed(past, 0.1, rand.New(rand.NewPCG(1, 1))) {
		noise := p.Sub(past[i])
		xx += noise.X * noise.X / points
		xy += noise.X * noise.Y / points
		yy += noise.Y * noise.Y / points
	}
	testkit.Near(t, "the deviation of x", math.Sqrt(xx), 0.1, 0.005)
	testkit.Near(t, "the deviation of y", math.Sqrt(yy), 0.1, 0.005)
	testkit.Near(t, "their covariance", xy, 0, 0.001)
}
