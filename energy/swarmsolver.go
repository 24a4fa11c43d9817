package energy

import (
	"github.com/footfall/footfall/energy/ssa"
)

// Solver chooses how the velocity of least energy is found.
type Solver int

// The solvers.
const (
	// Alternating takes the best direction and the best speed in turn, each in closed form. It draws no random numbers.
	Alternating Solver = iota
	// Swarm is the paper's, a salp swarm with gradient descent (algorithm 3). It is slower, and may miss the minimum.
	Swarm
)

// search is the Swarm solver. It descends from the last velocity. Then a small swarm, seeded with the result,
// proposes other starting points, and it descends from each that is the best so far.
func (c *chooser) search(s situation, p Params) vec {
	const (
		axes      = 2    // of a velocity
		leastGain = 1e-9 // m²/s²: a proposal that gains less, as the seed may by rounding, is not worth a descent
	)
	energy := func(v vec) float64 { return s.energy(&p, v, c.collision) }
	stiffness := 1 + p.Speed
	best, least := descend(energy, s.velocity, stiffness)

	// The swarm's unit box stands for the velocities within ±bound along each axis.
	bound := min(max(walkingLimit, headroom*s.velocity.Len(), headroom*s.speed), maxSpeed)
	try := func(x []float64) float64 {
		v := vec{X: 2*x[0] - 1, Y: 2*x[1] - 1}.Scale(bound)
		e := energy(v)
		if e < least-leastGain {
			best, least = descend(energy, v, stiffness)
		}
		return e
	}
	seed := []float64{0.5 + best.X/bound/2, 0.5 + best.Y/bound/2}
	ssa.Minimise(try, axes, ssa.Settings{Salps: 6, Rounds: 4, Seeds: [][]float64{seed}}, c.rng)
	return best.Limit(maxSpeed)
}

// descend is gradient descent from v by forward differences, with a rate that halves on failure and grows on success.
// It returns the velocity that it reaches, and its energy. The first rate suits an energy of stiffness·|v|².
func descend(energy func(vec) float64, v vec, stiffness float64) (vec, float64) {
	const (
		mostMoves    = 20
		nudge        = 1e-6 // m/s, for the differences
		smallestMove = 1e-3 // m/s: a shorter one ends the descent
		largestMove  = 1    // m/s
		growth       = 1.2  // of the rate, after a move that lowers the energy
	)
	rate := 0.5 / stiffness
	least := energy(v)
	for range mostMoves {
		slope := vec{
			X: energy(v.Add(vec{X: nudge})) - least,
			Y: energy(v.Add(vec{Y: nudge})) - least,
		}.Scale(1 / nudge)

		for {
			move := slope.Scale(-rate).Limit(largestMove)
			if !(move.Len() >= smallestMove) { // a NaN ends it too
				return v, least
			}
			if e := energy(v.Add(move)); e < least {
				v = v.Add(move)
				least = e
				rate *= growth
				break
			}
			rate /= 2
		}
	}
	return v, least
}
