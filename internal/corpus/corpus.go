// Package corpus draws training windows from recordings. A window is one person's observed past with its future.
//
// [New] indexes the windows and [Corpus.Draw] picks one. The rest makes more to train on out of the same recordings:
// other lengths of window, other speeds, time run backwards, and noise.
package corpus

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/footfall/footfall/data"
)

// Corpus draws training windows at random. A recording is drawn in proportion to
// the square root of its windows, so that one crowded scene does not drown the rest.
type Corpus struct {
	recordings []*data.Recording
	windows    [][]data.Window // by recording; none is empty
	cumulative []float64       // by recording, the sum of its weight in the draw and of those before it
	size       int             // windows in all
	horizon    int             // steps
}

// New indexes the complete windows of some recordings: those with observed points of past and horizon steps of future.
func New(recordings []*data.Recording, observed, horizon int) *Corpus {
	c := &Corpus{horizon: horizon}
	totalWeight := 0.0
	for _, r := range recordings {
		windows := slices.Collect(r.Windows(observed, horizon))
		if len(windows) == 0 {
			continue
		}
		totalWeight += math.Sqrt(float64(len(windows)))
		c.recordings = append(c.recordings, r)
		c.windows = append(c.windows, windows)
		c.cumulative = append(c.cumulative, totalWeight)
		c.size += len(windows)
	}
	return c
}

// Vary returns a corpus of the same recordings with other window lengths, and played backwards if asked.
func (c *Corpus) Vary(observed, horizon int, backwards bool) *Corpus {
	recordings := slices.Clone(c.recordings)
	if backwards {
		for i, r := range recordings {
			recordings[i] = r.Reversed()
		}
	}
	return New(recordings, observed, horizon)
}

// Retimed returns a corpus of the same recordings played backwards at each of some speeds, by taking their rows at
// longer and shorter steps: at a speed of 2, people go twice as far in a step. It may be empty.
// Its pasts are interpolated like futures, and so can draw on later rows: it is only to train on.
func (c *Corpus) Retimed(observed, horizon int, speeds ...float64) *Corpus {
	var recordings []*data.Recording
	for _, r := range c.recordings {
		for _, speed := range speeds {
			// A recording that cannot be taken at that step is simply not varied.
			if retimed, err := r.Table.Resample(r.Step * speed); err == nil {
				recordings = append(recordings, retimed.Reversed())
			}
		}
	}
	return New(recordings, observed, horizon)
}

// Len is the number of windows.
func (c *Corpus) Len() int { return c.size }

// Horizon is the number of steps after the present in each window.
func (c *Corpus) Horizon() int { return c.horizon }

// Step is the time step of the recordings, in s. The corpus must not be empty.
func (c *Corpus) Step() float64 { return c.recordings[0].Step }

// Draw returns a window and its recording. The corpus must not be empty.
func (c *Corpus) Draw(rng *rand.Rand) (*data.Recording, data.Window) {
	totalWeight := c.cumulative[len(c.cumulative)-1]
	i := sort.SearchFloat64s(c.cumulative, rng.Float64()*totalWeight)
	windows := c.windows[i]
	return c.recordings[i], windows[rng.IntN(len(windows))]
}

// Disturbed returns a copy of a past, with Gaussian noise on each coordinate. noise is its standard deviation, in m.
func Disturbed(past data.Path, noise float64, rng *rand.Rand) data.Path {
	noisy := make(data.Path, len(past))
	for i, p := range past {
		noisy[i] = p.Add(data.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}.Scale(noise))
	}
	return noisy
}
