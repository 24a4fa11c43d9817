package site

import (
	"math"

	"github.com/footfall/footfall/data"
)

// The columns of a sampling. The goal sampler's routes already cover some of
// the best guess's miss, so these two are fitted to the error of the best of them.
const (
	// sampleShift is the share of the best guess's correction that each route takes.
	sampleShift = iota
	// sampleSpread multiplies each route's distance from the best guess.
	sampleSpread
	samplingCount
)

var samplingRanges = [samplingCount]setting{
	sampleShift:  {name: "sample_shift", low: 0, high: 1.25, centre: 0.2, spread: 0.8},
	sampleSpread: {name: "sample_spread", low: 0.5, high: 2, centre: 1, spread: 0.1},
}

// sampling says how the routes are moved when several samples are asked for.
type sampling [samplingCount]float64

// widening is the share by which a lesson's routes move away from its best guess.
func (s *sampling) widening(l *lesson) float64 {
	return (s[sampleSpread] - 1) * l.earned(peopleForParameters)
}

// bestError is the error of the best of a finished lesson's routes once they are moved, in m.
//
// A route moves to route + widening·(route − guess) + shift·correction. Moving the truth the opposite
// way gives the same distances, divided by 1 + widening, and spares moving every route.
func (s *sampling) bestError(l *lesson) float64 {
	widening := s.widening(l)
	unshifted := l.truth.plus(l.correction, -s[sampleShift])
	target := unshifted.plus(l.guess, widening).times(1 / (1 + widening))

	least := math.Inf(1)
	for i := range l.routes {
		least = min(least, l.routes[i].distance(&target))
	}
	return least * (1 + widening)
}

// correctSamples moves a person's routes, and weighs them by where others have gone from there.
func (s *Site) correctSamples(p data.Prediction, guess data.Path, l *lesson, votes []vote) {
	shift := l.correction.times(s.sampling[sampleShift])
	widening := s.sampling.widening(l)
	for _, path := range p.Samples {
		for t := range path {
			path[t] = path[t].Add(path[t].Sub(guess[t]).Scale(widening))
		}
		s.knots.shift(path, &shift)
	}

	// The votes are for the end of the horizon, which shorter routes do not reach.
	if len(p.Samples[0]) >= s.sampler.Horizon {
		reweigh(p, s.sampler.Horizon-1, l.position, votes)
	}
}

// reweigh gives each vote to the route that is nearest to it at a step.
func reweigh(p data.Prediction, step int, present vec, votes []vote) {
	// The goal sampler's own weights count as this many votes. With fewer, a handful of traces would outvote them.
	const samplersVotes = 15.0

	total := samplersVotes
	for i := range p.Weights {
		p.Weights[i] *= samplersVotes
	}

	for _, v := range votes {
		end := present.Add(v.end)
		nearest := 0
		least := math.Inf(1) // m²
		for i, path := range p.Samples {
			gap := path[step].Sub(end)
			if squared := gap.Dot(gap); squared < least {
				nearest = i
				least = squared
			}
		}
		p.Weights[nearest] += v.weight
		total += v.weight
	}

	for i := range p.Weights {
		p.Weights[i] /= total
	}
}
