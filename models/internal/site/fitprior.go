package site

import (
	"cmp"
	"context"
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

// sensorNoises, in m, stand for the sensors that the training recordings were not made with.
var sensorNoises = [...]float64{0, 0.1}

// FitPrior fits the parameters to each training recording, as it is and as a poor sensor would see it,
// and stores their centre and spread. It returns the centre's error on the validation recordings, in m.
func FitPrior(ctx context.Context, sampler Sampler, split data.Split, c *checkpoints.Checkpoint) (float64, error) {
	k := newKnots(sampler.Step, sampler.Horizon)
	fits := make([]*parameters, len(split.Train)*len(sensorNoises))
	err := parallel.For(0, len(fits), func(_, i int) error {
		recording := split.Train[i/len(sensorNoises)]
		noise := sensorNoises[i%len(sensorNoises)]
		rng := rand.New(rand.NewPCG(c.Seed, uint64(i)))
		lessons, err := lessonsFrom(sampler, recording, noise, rng)
		if len(lessons) > 0 {
			fits[i] = fitAfresh(lessons, k, rng)
		}
		return cmp.Or(err, ctx.Err())
	})
	if err != nil {
		return 0, err
	}

	// A recording with no complete window has no fit.
	prior := priorOf(slices.DeleteFunc(fits, func(p *parameters) bool { return p == nil }))

	loss, err := meanError(prior.centre(), sampler, split.Validation, k)
	if err != nil {
		return 0, err
	}
	return loss, checkpoints.SetSettings(c, PriorName, prior)
}

// meanError is the error of the forecasts under some parameters, in m. It draws the same windows whatever the seed.
func meanError(p parameters, sampler Sampler, recordings []*data.Recording, k knots) (float64, error) {
	const noNoise = 0

	var distances []float64
	for _, recording := range recordings {
		lessons, err := lessonsFrom(sampler, recording, noNoise, rand.New(rand.NewPCG(0, 0)))
		if err != nil {
			return 0, err
		}
		for _, l := range lessons {
			fitted := p.route(l, k)
			distances = append(distances, fitted.distance(&l.truth))
		}
	}
	return stat.Mean(distances, nil), nil
}

// fitAfresh fits the parameters to one recording's lessons, from the default prior.
func fitAfresh(lessons []*lesson, k knots, rng *rand.Rand) *parameters {
	const (
		swarms = 30 // one after another, since each searches nearby and moves only half of the way
		rounds = 8  // of each
	)
	broad := defaultPrior()
	fitted := broad.centre()
	for range swarms {
		parameterFit(broad, k).improve(fitted[:], lessons, rounds, rng)
	}
	return &fitted
}

// priorOf returns the mean and the standard deviation of the fits. It counts the default
// prior as a few more recordings, since a handful of places cannot show how much places differ.
func priorOf(fits []*parameters) Prior {
	const defaultWeight = 8 // recordings

	prior := defaultPrior()
	count := float64(len(fits) + defaultWeight)
	for i := range prior {
		b := &prior[i]
		sum := defaultWeight * b.Centre
		squares := defaultWeight * (b.Centre*b.Centre + b.Spread*b.Spread)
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
// The lessons hold what the parameters need, and no proposals.
func lessonsFrom(sampler Sampler, r *data.Recording, noise float64, rng *rand.Rand) (lessons []*lesson, err error) {
	const most = 300 // windows, which bounds the time that a long recording takes

	windows := slices.Collect(r.Windows(sampler.Observed, sampler.Horizon))
	rng.Shuffle(len(windows), func(i, j int) { windows[i], windows[j] = windows[j], windows[i] })

	k := newKnots(sampler.Step, sampler.Horizon)
	serials := map[string]int{}
	for _, w := range windows[:min(len(windows), most)] {
		frame := int(w.Frame)
		person := int(w.Person)
		o := r.Observe(frame, sampler.Observed)
		for i := range o.People {
			o.People[i].Past = corpus.Disturbed(o.People[i].Past, noise, rng)
		}
		guesses, err := sampler.Predict(o, data.Request{Steps: sampler.Horizon})
		if err != nil {
			return nil, err
		}

		id := o.People[person].ID
		if serials[id] == 0 {
			serials[id] = len(serials) + 1
		}

		l := newCrowd(o, guesses, k).lessonOf(person, new([]sfm.Neighbour))
		l.person = serials[id]
		l.weight = 1
		l.truth = k.outlineOf(l.position, r.Truth(frame, person, sampler.Horizon))
		lessons = append(lessons, l)
	}
	return lessons, nil
}
