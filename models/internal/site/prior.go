package site

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/parallel"
	"github.com/footfall/footfall/sfm"
)

// PriorName is the name of the prior in a checkpoint.
const PriorName = "site"

// Prior is what training learned about each of a site's parameters, in their order.
type Prior []Belief

// Belief is the prior on one parameter.
type Belief struct {
	Name   string  `json:"name"`
	Centre float64 `json:"centre"`
	// Spread is the standard deviation from one recording to another.
	Spread float64 `json:"spread"`
}

// defaultPrior serves a checkpoint that holds none.
func defaultPrior() (p Prior) {
	for _, s := range parameterRanges {
		p = append(p, Belief{s.name, s.centre, s.spread})
	}
	return p
}

// LoadPrior returns a checkpoint's prior, or the default.
func LoadPrior(c *checkpoints.Checkpoint) (Prior, error) {
	if !c.Has(PriorName) {
		return defaultPrior(), nil
	}
	p, err := checkpoints.Settings[Prior](c, PriorName)
	if err != nil {
		return nil, err
	}
	sound := func(b Belief, s setting) bool {
		return b.Name == s.name && s.holds(b.Centre) && b.Spread >= 1e-6 && b.Spread <= 100
	}
	if !slices.EqualFunc(p, parameterRanges[:], sound) {
		return nil, fmt.Errorf("its prior on a site's parameters is not valid: %v; make one with `footfall train site`", p)
	}
	return p, nil
}

func (s setting) holds(value float64) bool { return value >= s.low && value <= s.high }

func (p Prior) settings() []setting {
	settings := slices.Clone(parameterRanges[:])
	for i, b := range p {
		settings[i].centre, settings[i].spread = b.Centre, b.Spread
	}
	return settings
}

func (p Prior) centre() parameters { return parameters(centres(p.settings())) }

// sensorNoises, in m, stand for the sensors that the training recordings were not made with.
var sensorNoises = [...]float64{0, 0.1}

// FitPrior fits the parameters to each training recording, as it is and as a poor sensor would
// see it, and stores their centre and spread. It returns the centre's error on the validation recordings, in m.
func FitPrior(ctx context.Context, sampler Sampler, split data.Split, c *checkpoints.Checkpoint) (float64, error) {
	k := newKnots(sampler.Step, sampler.Horizon)
	fits := make([]*parameters, len(split.Train)*len(sensorNoises))
	err := parallel.For(0, len(fits), func(_, i int) error {
		rng := rand.New(rand.NewPCG(c.Seed, uint64(i)))
		lessons, err := lessonsFrom(sampler, split.Train[i/len(sensorNoises)], sensorNoises[i%len(sensorNoises)], rng)
		if len(lessons) > 0 {
			fits[i] = fitAfresh(lessons, k, rng)
		}
		return cmp.Or(err, ctx.Err())
	})
	if err != nil {
		return 0, err
	}
	prior := priorOf(slices.DeleteFunc(fits, func(p *parameters) bool { return p == nil }))
	centre := prior.centre()
	var errors []float64
	for _, recording := range split.Validation {
		lessons, err := lessonsFrom(sampler, recording, 0, rand.New(rand.NewPCG(0, 0)))
		if err != nil {
			return 0, err
		}
		for _, l := range lessons {
			fitted := centre.route(l, k)
			errors = append(errors, fitted.distance(&l.truth))
		}
	}
	return stat.Mean(errors, nil), checkpoints.SetSettings(c, PriorName, prior)
}

func fitAfresh(lessons []*lesson, k knots, rng *rand.Rand) *parameters {
	const restarts, rounds = 30, 8
	broad := defaultPrior()
	fitted := broad.centre()
	for range restarts {
		parameterFit(broad, k).improve(fitted[:], lessons, rounds, rng)
	}
	return &fitted
}

// priorOf counts the default prior as a few more recordings, since a handful of places cannot show how much places differ.
func priorOf(fits []*parameters) Prior {
	const defaultWeight = 8 // recordings
	prior, count := defaultPrior(), float64(len(fits)+defaultWeight)
	for i := range prior {
		b := &prior[i]
		sum, squares := defaultWeight*b.Centre, defaultWeight*(b.Centre*b.Centre+b.Spread*b.Spread)
		for _, fitted := range fits {
			sum += fitted[i]
			squares += fitted[i] * fitted[i]
		}
		b.Centre = sum / count
		b.Spread = math.Sqrt(squares/count - b.Centre*b.Centre)
	}
	return prior
}

// lessonsFrom forecasts some of a recording's windows, with noise of some metres on what is observed.
func lessonsFrom(sampler Sampler, r *data.Recording, noise float64, rng *rand.Rand) (lessons []*lesson, err error) {
	const most = 300
	windows := slices.Collect(r.Windows(sampler.Observed, sampler.Horizon))
	rng.Shuffle(len(windows), func(i, j int) { windows[i], windows[j] = windows[j], windows[i] })
	k, serials := newKnots(sampler.Step, sampler.Horizon), map[string]int{}
	for _, w := range windows[:min(len(windows), most)] {
		o := r.Observe(int(w.Frame), sampler.Observed)
		for i := range o.People {
			o.People[i].Past = corpus.Disturbed(o.People[i].Past, noise, rng)
		}
		guesses, err := sampler.Predict(o, data.Request{Steps: sampler.Horizon})
		if err != nil {
			return nil, err
		}
		l, id := newCrowd(o, guesses, k).lessonOf(int(w.Person), new([]sfm.Neighbour)), o.People[w.Person].ID
		if serials[id] == 0 {
			serials[id] = len(serials) + 1
		}
		l.person, l.weight = serials[id], 1
		l.truth = k.outlineOf(l.position, r.Truth(int(w.Frame), int(w.Person), sampler.Horizon))
		lessons = append(lessons, l)
	}
	return lessons, nil
}
