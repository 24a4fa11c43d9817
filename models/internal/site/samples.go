package site

import (
	"math"

	"github.com/footfall/footfall/data"
)

// What becomes of the sampler's other routes. They already cover some of the
// guess's miss, so these two are fitted to the error of the best of them.
const (
	// sampleShift is the share of the guess's correction that each route takes.
	sampleShift = iota
	// sampleSpread multiplies each route's distance from the guess.
	sampleSpread
	samplingCount
)

var samplingRanges = [samplingCount]setting{
	sampleShift:  {"sample_shift", "", 0, 1.25, 0.2, 0.8},
	sampleSpread: {"sample_spread", "", 0.5, 2, 1, 0.1},
}

type sampling [samplingCount]float64

// widening is the share by which a lesson's routes move away from its guess.
func (s *sampling) widening(l *lesson) float64 {
	return (s[sampleSpread] - 1) * l.earned(peopleForParameters)
}

// bestError is the error of the best of a finished lesson's routes.
func (s *sampling) bestError(l *lesson) float64 {
	widening := s.widening(l)
	// Moving the truth the other way spares moving every route.
	target := l.truth.plus(l.correction, -s[sampleShift]).plus(l.guess, widening).times(1 / (1 + widening))
	least := math.Inf(1)
	for i := range l.modes {
		least = min(least, l.modes[i].distance(&target))
	}
	return least * (1 + widening)
}

// correctSamples moves a person's routes, and weighs them by where others have gone from there.
func (s *Site) correctSamples(p data.Prediction, guess data.Path, l *lesson, votes []vote) {
	shift, widening := l.correction.times(s.sampling[sampleShift]), s.sampling.widening(l)
	for _, path := range p.Samples {
		for t := range path {
			path[t] = path[t].Add(path[t].Sub(guess[t]).Scale(widening))
		}
		s.knots.shift(path, &shift)
	}
	if len(p.Samples[0]) >= s.sampler.Horizon {
		reweigh(p, s.sampler.Horizon-1, l.position, votes)
	}
}

// reweigh gives each vote to the route that is nearest to it at a step. The sampler's weights count as a few votes.
func reweigh(p data.Prediction, step int, present vec, votes []vote) {
	const samplersVotes = 15.0
	total := samplersVotes
	for i := range p.Weights {
		p.Weights[i] *= samplersVotes
	}
	for _, v := range votes {
		end, nearest, least := present.Add(v.end), 0, math.Inf(1)
		for i, path := range p.Samples {
			if gap := path[step].Sub(end); gap.Dot(gap) < least {
				nearest, least = i, gap.Dot(gap)
			}
		}
		p.Weights[nearest] += v.weight
		total += v.weight
	}
	for i := range p.Weights {
		p.Weights[i] /= total
	}
}
