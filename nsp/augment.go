package nsp

import (
	"math"
	"math/rand/v2"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/corpus"
)

// The goal sampler's training windows are augmented. It would otherwise learn the training walkers by heart,
// and would fail at other speeds, with other sensors, and without a map.

// These shares of windows are drawn from another form of the corpus. One window can be in several of them.
const (
	reversedShare = 0.35 // played backwards
	retimedShare  = 0.45 // played faster or slower
	earlyShare    = 0.7  // drawn from all that have earlyPoints of history, and not only from the complete ones

	earlyPoints = 3
)

// playSpeeds are those at which recordings are retimed. Unlike a zoom, that changes how long a turn or a halt takes.
var playSpeeds = []float64{0.62, 0.75, 0.87, 1.15, 1.33, 1.6}

// bothWays is a corpus played forwards and backwards.
type bothWays struct{ forwards, backwards *corpus.Corpus }

// corpusForms are the training corpus in the forms that windows are drawn from.
type corpusForms struct {
	complete bothWays // windows with a full past
	early    bothWays // those with a short past too
	retimed  bothWays // empty for a corpus that is large enough without
}

func (c *Config) formsOf(windows *corpus.Corpus) *corpusForms {
	const largeEnough = 300_000 // windows; retiming takes twelve times their memory

	early := min(earlyPoints, c.Observed)
	forms := &corpusForms{
		complete: bothWays{
			forwards:  windows,
			backwards: windows.Vary(c.Observed, c.Horizon, true),
		},
		early: bothWays{
			forwards:  windows.Vary(early, c.Horizon, false),
			backwards: windows.Vary(early, c.Horizon, true),
		},
	}
	if windows.Len() < largeEnough {
		backwards := windows.Retimed(early, c.Horizon, playSpeeds...) // Retimed also reverses
		forms.retimed = bothWays{forwards: backwards.Vary(early, c.Horizon, true), backwards: backwards}
	}
	return forms
}

// choose returns the form that the next window is drawn from.
func (f *corpusForms) choose(rng *rand.Rand) *corpus.Corpus {
	ways := f.complete
	if rng.Float64() < earlyShare {
		ways = f.early
	}
	if rng.Float64() < retimedShare && f.retimed.forwards != nil && f.retimed.forwards.Len() > 0 {
		ways = f.retimed
	}
	// Tracks with few rows can have no window when they are played backwards.
	if rng.Float64() < reversedShare && ways.backwards.Len() > 0 {
		return ways.backwards
	}
	return ways.forwards
}

// These shares of windows are changed once they are drawn.
const (
	maplessShare = 0.4  // lose their map
	aloneShare   = 0.05 // lose all their neighbours
	shortShare   = 0.08 // have part of the history cut off
	noiseShare   = 0.08 // get noise as from a poor sensor, for everyone in view
	jitterShare  = 0.4  // get noise as from careless annotation, for the walker alone
	// This share of the retimed windows is zoomed back to the walker's true speed, so that only the timing changes.
	trueSpeedShare = 0.5
)

// These say by how much.
const (
	noiseMost   = 0.18 // m, the largest standard deviation of a sensor's noise
	jitterMost  = 0.04 // m, likewise for an annotation's
	zoomSpread  = 0.25 // the standard deviation of the logarithm of the zoom
	turnSpread  = 0.1  // rad, that of the frame's turn away from the heading
	hiddenShare = 0.3  // of neighbours, who are left out
)

// augment changes the drawn window at random, and returns how its view is to be distorted.
// A window that was sensed has its noise already.
func (b *samplerBatch) augment(sensed bool, rng *rand.Rand) distortion {
	d := &b.drawn
	if rng.Float64() < maplessShare {
		d.Map = nil
	}
	if rng.Float64() < aloneShare {
		d.index.Reset(nil, contextRadius)
	}
	own := &d.People[d.person]
	if rng.Float64() < shortShare {
		own.Past = own.Past[rng.IntN(len(own.Past)):]
	}

	kind := rng.Float64()
	switch {
	case sensed:
	case kind < noiseShare:
		b.noisy = disturb(b.noisy, d.People, noiseMost*rng.Float64(), rng)
	case kind < noiseShare+jitterShare:
		b.noisy = disturb(b.noisy, d.People[d.person:][:1], jitterMost*rng.Float64(), rng)
	}

	distort := distortion{
		zoom:   math.Exp(zoomSpread * rng.NormFloat64()),
		turn:   turnSpread * rng.NormFloat64(),
		mirror: rng.IntN(2) == 0,
	}
	if rng.Float64() < trueSpeedShare {
		distort.zoom *= b.config.Step / d.recording.Step // which is 1 unless the recording is retimed
	}
	for i := range contextNeighbours {
		if rng.Float64() < hiddenShare {
			distort.hidden |= 1 << i
		}
	}
	return distort
}

// disturb points people at copies of their pasts with noise of sigma metres. It keeps the copies in store.
func disturb(store data.Path, people []data.Person, sigma float64, rng *rand.Rand) data.Path {
	store = store[:0]
	for i, person := range people {
		for _, p := range person.Past {
			noise := vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}.Scale(sigma)
			store = append(store, p.Add(noise))
		}
		people[i].Past = store[len(store)-len(person.Past):]
	}
	return store
}
