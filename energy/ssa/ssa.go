// Package ssa is the salp swarm algorithm (Mirjalili and others, 2017), which
// minimises a function over the unit box without gradients.
package ssa

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// Settings size a search. The zero value is 12 salps for 10 rounds over the whole box.
type Settings struct {
	Salps, Rounds int
	// Leaders explore around the best point, and the others trail them. The default is half the swarm.
	Leaders int
	// Seeds are the first salps' starting points.
	Seeds [][]float64
	// Spread, if set, is the scale of each coordinate: the other salps start that
	// far from the first seed, and leaders move by as much. The default is the box.
	Spread []float64
	// Progress, if set, is told the best cost after each round.
	Progress func(cost float64)
}

// Minimise returns the best point found and its cost. It calls cost Salps·(Rounds+1) times.
func Minimise(cost func(x []float64) float64, dimensions int, s Settings, rng *rand.Rand) (best []float64, least float64) {
	return MinimiseTogether(func(points [][]float64, costs []float64) {
		for i, x := range points {
			costs[i] = cost(x)
		}
	}, dimensions, s, rng)
}

// MinimiseTogether is Minimise for a function that stores the costs of the whole swarm at once.
func MinimiseTogether(measure func(points [][]float64, costs []float64), dimensions int, s Settings, rng *rand.Rand) (best []float64, least float64) {
	salps, rounds := cmp.Or(s.Salps, 12), cmp.Or(s.Rounds, 10)
	leaders := cmp.Or(s.Leaders, (salps+1)/2)
	swarm := make([]float64, (salps+1)*dimensions)
	salp := func(i int) []float64 { return swarm[i*dimensions:][:dimensions] }
	spread := s.Spread
	if spread == nil {
		spread = slices.Repeat([]float64{1}, dimensions)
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
	best, least = salp(salps), math.Inf(1)
	copy(best, salp(0))
	points, costs := make([][]float64, salps), make([]float64, salps)
	for i := range points {
		points[i] = salp(i)
	}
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
		reach := 2 * math.Exp(-math.Pow(4*float64(round)/float64(rounds), 2))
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

func clamp(x float64) float64 { return min(max(x, 0), 1) }
