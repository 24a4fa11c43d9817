package energy

import (
	"github.com/footfall/footfall/energy/ssa"
)

// Solver chooses how the velocity of least energy is found.
type Solver int

// The solvers.
const (
	Alternating Solver = iota // almost closed-form
	Swarm                     // the paper's algorithm 3: a salp swarm with gradient descent
)

// search lets a small swarm, seeded with the last velocity, propose starting points, and descends from each that is the best so far.
func (c *chooser) search(s situation, p Params) vec {
	bound := min(max(walkingLimit, 1.5*s.velocity.Len(), 1.5*s.speed), maxSpeed)
	energy := func(v vec) float64 { return s.energy(&p, v, c.collision) }
	best, least := descend(energy, s.velocity, 1+p.Speed)
	ssa.Minimise(func(x []float64) float64 {
		v := vec{X: 2*x[0] - 1, Y: 2*x[1] - 1}.Scale(bound)
		e := energy(v)
		if e < least-1e-9 {
			best, least = descend(energy, v, 1+p.Speed)
		}
		return e
	}, 2, ssa.Settings{Salps: 6, Rounds: 4, Seeds: [][]float64{{0.5 + best.X/bound/2, 0.5 + best.Y/bound/2}}}, c.rng)
	return best.Limit(maxSpeed)
}

// descend is gradient descent by forward differences, with a step that halves on failure and grows on success.
func descend(energy func(vec) float64, v vec, stiffness float64) (vec, float64) {
	const probe, smallestMove = 1e-6, 1e-3 // m/s
	rate, least := 0.5/stiffness, energy(v)
	for range 20 {
		slope := vec{X: energy(v.Add(vec{X: probe})) - least, Y: energy(v.Add(vec{Y: probe})) - least}.Scale(1 / probe)
		for ; ; rate /= 2 {
			move := slope.Scale(-rate).Limit(1)
			if !(move.Len() >= smallestMove) {
				return v, least
			}
			if e := energy(v.Add(move)); e < least {
				v, least, rate = v.Add(move), e, 1.2*rate
				break
			}
		}
	}
	return v, least
}
