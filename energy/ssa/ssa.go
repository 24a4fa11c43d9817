// Package ssa is the salp swarm algorithm (SSA) of Mirjalili and others, 2017. It minimises a function over the unit
// box, where each coordinate runs from 0 to 1, without gradients.
//
// A salp is a point, and the swarm is a chain of them. In each round the leaders, at the front, jump to random points
// around the best one so far, which the paper calls the food. Their reach, its c₁, shrinks from round to round.
// Each of the other salps, the followers, moves halfway to the one ahead of it. [MinimiseTogether] holds the loop.
package ssa

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

const (
	defaultSalps  = 12
	defaultRounds = 10
)

// Settings size a search. The zero value is 12 salps for 10 rounds over the whole box. No count may be negative.
type Settings struct {
	// Salps is the size of the swarm, 12 by default. More are less likely to miss a minimum, and each costs one
	// evaluation a round.
	Salps int
	// Rounds is how often the swarm moves, 10 by default. With more, its reach shrinks more slowly, so it explores for
	// longer and ends nearer the minimum, in proportionally more time.
	Rounds int
	// Leaders is how many salps explore around the best point: by default, half of them, rounded up.
	// More try more new points, and leave fewer followers to try the points in between.
	Leaders int
	// Seeds are the first salps' starting points, inside the box. The result is never worse than any of them,
	// but each takes the place of a random start. Any beyond the number of salps are ignored.
	Seeds [][]float64
	// Spread, if set, is the scale of each coordinate, as a share of the box. The leaders' reach is in these units.
	// If there are seeds, the other salps start around the first, with this as their standard deviation.
	// A small one refines a good seed, but cannot get far from a bad one. The default is the whole box.
	Spread []float64
	// Progress, if set, is told the least cost so far, for the starting points and after each round.
	Progress func(cost float64)
}

// Minimise returns the best point found and its cost. It calls cost Salps·(Rounds+1) times.
func Minimise(
	cost func(x []float64) float64, dimensions int, s Settings, rng *rand.Rand,
) (best []float64, least float64) {
	measure := func(points [][]float64, costs []float64) {
		for i, x := range points {
			costs[i] = cost(x)
		}
	}
	return MinimiseTogether(measure, dimensions, s, rng)
}

// MinimiseTogether is Minimise for a function that stores the costs of the whole swarm at once.
func MinimiseTogether(
	measure func(points [][]float64, costs []float64), dimensions int, s Settings, rng *rand.Rand,
) (best []float64, least float64) {
	salps := cmp.Or(s.Salps, defaultSalps)
	rounds := cmp.Or(s.Rounds, defaultRounds)
	leaders := cmp.Or(s.Leaders, (salps+1)/2)
	spread := s.Spread
	if spread == nil {
		spread = slices.Repeat([]float64{1}, dimensions)
	}

	// One block of memory holds every salp, and then the best point.
	swarm := make([]float64, (salps+1)*dimensions)
	salp := func(i int) []float64 { return swarm[i*dimensions:][:dimensions] }
	points := make([][]float64, salps)
	costs := make([]float64, salps)
	for i := range points {
		points[i] = salp(i)
	}

	for i := range salps {
		for d := range dimensions {
			switch {
			case i < len(s.Seeds):
				salp(i)[d] = s.Seeds[i][d]
			case s.Spread != nil && len(s.Seeds) > 0:
				salp(i)[d] = clamp(s.Seeds[0][d] + spread[d]*rng.NormFloat64())
			default:
				salp(i)[d] = rng.Float64()
			}
		}
	}
	best = salp(salps)
	copy(best, salp(0)) // the answer if no cost is ever finite
	least = math.Inf(1)

	for round := 1; ; round++ {
		measure(points, costs)
		for i, cost := range costs {
			if cost < least {
				least = cost
				copy(best, salp(i))
			}
		}
		if s.Progress != nil {
			s.Progress(least)
		}
		if round > rounds {
			return best, least
		}

		reach := reachAt(round, rounds)
		for i := range salps {
			for d, x := range salp(i) {
				if i < leaders {
					salp(i)[d] = clamp(best[d] + reach*spread[d]*(2*rng.Float64()-1))
				} else {
					salp(i)[d] = (x + salp(i - 1)[d]) / 2
				}
			}
		}
	}
}

// reachAt returns how far a leader may jump in a round, in spreads. It falls along a bell curve, as in the paper.
func reachAt(round, rounds int) float64 {
	const (
		widest = 2 // spreads, before the first round
		decay  = 4 // by the last round the reach has shrunk to exp(−decay²) of that
	)
	return widest * math.Exp(-math.Pow(decay*float64(round)/float64(rounds), 2))
}

// clamp returns the nearest coordinate that lies in the box.
func clamp(x float64) float64 { return min(max(x, 0), 1) }
