package nsp

import (
	"math"
	"math/rand/v2"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/sfm"
)

// Augmentation. The sampler would otherwise learn the training walkers by heart,
// and would fail at other speeds, with other sensors, and without a map.
const (
	zoomSpread  = 0.25 // of the logarithm
	turnSpread  = 0.1  // rad
	hiddenShare = 0.3  // of neighbours
	// The rest are shares of windows.
	reversedShare = 0.35 // played backwards
	retimedShare  = 0.45 // played faster or slower
	earlyShare    = 0.7  // drawn from those with 3 or more points of history, not only the complete ones
	shortShare    = 0.08 // with part of the history cut off
	maplessShare  = 0.4
	aloneShare    = 0.05
	jitterShare   = 0.4  // as from careless annotation
	jitterMost    = 0.04 // m
	noiseShare    = 0.08 // as from a poor sensor, for everyone in view
	noiseMost     = 0.18 // m
	// This share of the retimed windows is zoomed back to the walker's true speed, which leaves only the timing changed.
	trueSpeedShare = 0.5
)

// playSpeeds are those at which recordings are retimed. Unlike a zoom, that changes how long a turn or a halt takes.
var playSpeeds = []float64{0.62, 0.75, 0.87, 1.15, 1.33, 1.6}

// bothWays is a corpus played forwards and backwards.
type bothWays struct{ forwards, backwards *corpus.Corpus }

// variations are the training corpus in the forms that windows are drawn from.
type variations struct {
	complete, early bothWays
	retimed         bothWays // empty for a corpus that is large enough without
}

func (c *Config) vary(windows *corpus.Corpus) *variations {
	const largeEnough = 300_000 // windows; retiming takes twelve times their memory
	early := min(3, c.Observed)
	v := &variations{
		complete: bothWays{windows, windows.Vary(c.Observed, c.Horizon, true)},
		early:    bothWays{windows.Vary(early, c.Horizon, false), windows.Vary(early, c.Horizon, true)},
	}
	if windows.Len() < largeEnough {
		backwards := windows.Retimed(early, c.Horizon, playSpeeds...)
		v.retimed = bothWays{backwards.Vary(early, c.Horizon, true), backwards}
	}
	return v
}

func (v *variations) choose(rng *rand.Rand) *corpus.Corpus {
	ways := v.complete
	if rng.Float64() < earlyShare {
		ways = v.early
	}
	if rng.Float64() < retimedShare && v.retimed.forwards != nil && v.retimed.forwards.Len() > 0 {
		ways = v.retimed
	}
	if rng.Float64() < reversedShare && ways.backwards.Len() > 0 { // tracks with few rows can have no window that way round
		return ways.backwards
	}
	return ways.forwards
}

// samplerBatch fills the sampler's graph with random windows.
type samplerBatch struct {
	config  Config
	sampler *samplerGraph
	loss    *samplerLoss
	drawn   draw
	noisy   data.Path
	varied  func() *variations // of the training corpus
	// sensorShare is the plan's. sensing is the scratch memory for it.
	sensorShare float64
	sensing     sensing
}

// draw is a random window, in memory that the next draw reuses.
type draw struct {
	data.Observation
	recording *data.Recording
	frame     int
	person    int
	positions []vec
	index     sfm.Index
}

func (d *draw) next(windows *corpus.Corpus, observed int, rng *rand.Rand) {
	recording, window := windows.Draw(rng)
	d.recording, d.frame, d.person = recording, int(window.Frame), int(window.Person)
	d.Observation, d.positions = recording.ObserveInto(d.People, d.frame, observed), d.positions[:0]
	for _, p := range d.People {
		d.positions = append(d.positions, p.Past.Last())
	}
	d.index.Reset(d.positions, contextRadius)
}

func (m *Model) newSamplerBatch(g *nn.Graph, size int, varied func() *variations, sensorShare float64) (*samplerBatch, *nn.Value) {
	b := &samplerBatch{config: m.config, sampler: m.addSampler(g, size), varied: varied, sensorShare: sensorShare}
	b.loss = newSamplerLoss(m.config, b.sampler.views)
	return b, g.Apply(b.loss, nn.Rows(1), 1, b.sampler.output)
}

func (b *samplerBatch) fill(windows *corpus.Corpus, augment bool, rng *rand.Rand) error {
	b.sampler.reset()
	for _, truth := range b.loss.truths {
		d, distort := &b.drawn, distortion{zoom: 1}
		if augment {
			windows = b.varied().choose(rng)
		}
		d.next(windows, b.config.Observed, rng)
		sensed := b.sensorShare > 0 && rng.Float64() < b.sensorShare // in validation too, so that weights are chosen for sensors
		if sensed {
			b.sensing.apply(d, b.config, rng)
		}
		if augment {
			distort = b.augment(sensed, rng)
		}
		v := b.sampler.add(d.Observation, &d.index, d.person, distort)
		for t, p := range d.recording.Truth(d.frame, d.person, len(truth)) {
			truth[t] = v.local(p).Scale(v.zoom)
		}
	}
	return nil
}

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
	switch kind := rng.Float64(); {
	case sensed:
	case kind < noiseShare:
		b.noisy = disturb(b.noisy, d.People, noiseMost*rng.Float64(), rng)
	case kind < noiseShare+jitterShare:
		b.noisy = disturb(b.noisy, d.People[d.person:][:1], jitterMost*rng.Float64(), rng)
	}
	distort := distortion{zoom: math.Exp(zoomSpread * rng.NormFloat64()), turn: turnSpread * rng.NormFloat64(), mirror: rng.IntN(2) == 0}
	if rng.Float64() < trueSpeedShare {
		distort.zoom *= b.config.Step / d.recording.Step
	}
	for i := range contextNeighbours {
		if rng.Float64() < hiddenShare {
			distort.hidden |= 1 << i
		}
	}
	return distort
}

// disturb points people at noisy copies of their pasts, which it keeps in store.
func disturb(store data.Path, people []data.Person, sigma float64, rng *rand.Rand) data.Path {
	store = store[:0]
	for i, person := range people {
		for _, p := range person.Past {
			store = append(store, p.Add(vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}.Scale(sigma)))
		}
		people[i].Past = store[len(store)-len(person.Past):]
	}
	return store
}
