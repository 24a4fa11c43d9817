// Package corpus draws training windows from recordings.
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
	windows    [][]data.Window
	cumulative []float64
	size       int
	horizon    int
}

// New indexes the complete windows of some recordings.
func New(recordings []*data.Recording, observed, horizon int) *Corpus {
	c, total := &Corpus{horizon: horizon}, 0.0
	for _, r := range recordings {
		if windows := slices.Collect(r.Windows(observed, horizon)); len(windows) > 0 {
			total += math.Sqrt(float64(len(windows)))
			c.recordings, c.windows, c.cumulative = append(c.recordings, r), append(c.windows, windows), append(c.cumulative, total)
			c.size += len(windows)
		}
	}
	return c
}

// Vary returns a corpus of the same recordings with other window lengths, and played backwards if asked.
func (c *Corpus) Vary(observed, horizon int, backwards bool) *Corpus {
	recordings := slices.Clone(c.recordings)
	for i := 0; backwards && i < len(recordings); i++ {
		recordings[i] = recordings[i].Reversed()
	}
	return New(recordings, observed, horizon)
}

// Retimed returns a corpus of the same recordings played backwards at each of some speeds, by taking their rows at longer
// and shorter steps. Pasts are interpolated like futures, so it is only to train on. It may be empty.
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
	i := sort.SearchFloat64s(c.cumulative, rng.Float64()*c.cumulative[len(c.cumulative)-1])
	return c.recordings[i], c.windows[i][rng.IntN(len(c.windows[i]))]
}

// Disturbed returns a copy of a past, with Gaussian noise of some metres on each coordinate.
func Disturbed(past data.Path, noise float64, rng *rand.Rand) data.Path {
	noisy := make(data.Path, len(past))
	for i, p := range past {
		noisy[i] = p.Add(data.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}.Scale(noise))
	}
	return noisy
}
