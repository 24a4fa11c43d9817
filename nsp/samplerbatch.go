package nsp

import (
	"math/rand/v2"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/sfm"
)

// draw is a random window, in memory that the next draw reuses.
type draw struct {
	data.Observation
	recording *data.Recording
	frame     int       // of the recording, at the window's present
	person    int       // whose window it is, as an index of People
	positions []vec     // everyone's, at the present
	index     sfm.Index // of those positions
}

// next replaces the draw by another, with pasts of up to observed points.
func (d *draw) next(windows *corpus.Corpus, observed int, rng *rand.Rand) {
	recording, window := windows.Draw(rng)
	d.recording = recording
	d.frame = int(window.Frame)
	d.person = int(window.Person)
	d.Observation = recording.ObserveInto(d.People, d.frame, observed)

	d.positions = d.positions[:0]
	for _, p := range d.People {
		d.positions = append(d.positions, p.Past.Last())
	}
	d.index.Reset(d.positions, contextRadius)
}

// samplerBatch fills the goal sampler's graph with random windows.
type samplerBatch struct {
	config      Config
	sampler     *samplerGraph
	loss        *samplerLoss
	forms       func() *corpusForms // of the training corpus; it is called only to augment
	sensorShare float64             // see [Plan]

	// The rest is scratch memory.
	drawn   draw
	noisy   data.Path // the pasts that augment has disturbed
	sensing sensing
}

// newSamplerBatch adds the goal sampler to a graph, for size windows, and returns its loss too.
func (m *Model) newSamplerBatch(
	g *nn.Graph, size int, forms func() *corpusForms, sensorShare float64,
) (*samplerBatch, *nn.Value) {
	b := &samplerBatch{
		config:      m.config,
		sampler:     m.addSampler(g, size),
		forms:       forms,
		sensorShare: sensorShare,
	}
	b.loss = newSamplerLoss(m.config, b.sampler.views)
	return b, g.Apply(b.loss, nn.Rows(1), 1, b.sampler.output)
}

// fill draws from windows or, to augment, from the forms of the training corpus.
func (b *samplerBatch) fill(windows *corpus.Corpus, augment bool, rng *rand.Rand) error {
	d := &b.drawn
	b.sampler.reset()
	for _, truth := range b.loss.truths {
		if augment {
			windows = b.forms().choose(rng)
		}
		d.next(windows, b.config.Observed, rng)

		// Validation windows are sensed too, so that the weights are chosen for sensors.
		sensed := b.sensorShare > 0 && rng.Float64() < b.sensorShare
		if sensed {
			b.sensing.apply(d, b.config, rng)
		}
		distort := distortion{zoom: 1}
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
