package maxent

import (
	"math"
	"math/rand/v2"
	"slices"
)

// objective returns the cost at z, and stores its gradient.
// Steps in z are in a space's whitened coordinates, where 1 is a lone walker's standard deviation.
type objective func(z, gradient []vec) float64

// rprop moves z to a minimum by resilient propagation (RPROP), and returns its cost.
//
// RPROP uses only the signs of the gradient. Each coordinate goes downhill by a step of its own, which grows while the
// sign stays the same. When the sign flips the minimum has been passed, so the step halves, and the coordinate waits.
func rprop(cost objective, z []vec) float64 {
	const (
		mostRounds   = 80
		firstStep    = 0.1
		largestStep  = 1.0
		smallestStep = 2e-3 // the search ends once no coordinate wants a larger one
		growth       = 1.2  // of a step, for each round in which the sign stays the same
		flat         = 1e-4 // a gentler slope counts as none
	)
	gradient := make([]vec, len(z))
	lastSlopes := make([]vec, len(z)) // zero where a coordinate did not move in the last round
	steps := slices.Repeat([]vec{{X: firstStep, Y: firstStep}}, len(z))

	for range mostRounds {
		value := cost(z, gradient)
		unsettled := false
		move := func(x, step, lastSlope *float64, slope float64) {
			agreement := slope * *lastSlope
			switch {
			case math.Abs(slope) < flat:
				slope = 0
			case agreement < 0:
				unsettled = unsettled || *step > smallestStep
				*step /= 2
				slope = 0
			case agreement > 0:
				*step = min(*step*growth, largestStep)
			}

			*lastSlope = slope
			if slope != 0 {
				*x -= math.Copysign(*step, slope)
				unsettled = unsettled || *step > smallestStep
			}
		}
		for i := range z {
			move(&z[i].X, &steps[i].X, &lastSlopes[i].X, gradient[i].X)
			move(&z[i].Y, &steps[i].Y, &lastSlopes[i].Y, gradient[i].Y)
		}
		if !unsettled {
			return value
		}
	}
	return cost(z, gradient)
}

// hamiltonian makes one Hamiltonian Monte Carlo move of z, under the density exp(−cost) among the allowed points.
// The paper calls this Hybrid Monte Carlo.
//
// z gets a random momentum, and slides over the cost like a puck for a few leapfrog steps. Exact motion would keep the
// sum of cost and kinetic energy the same. Where that has risen, the move is kept with the probability exp(−rise).
func hamiltonian(cost objective, z []vec, allowed func([]vec) bool, rng *rand.Rand) {
	const (
		leaps = 6
		// The time of a leap varies from move to move, so that no direction always swings back to where it began.
		// Longer leaps go further, and are refused more often.
		shortestLeap = 0.15
		leapRange    = 0.2
	)
	leap := shortestLeap + leapRange*rng.Float64()
	proposal := slices.Clone(z)
	gradient := make([]vec, len(z))
	momentum := make([]vec, len(z))
	for i := range momentum {
		momentum[i] = vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}
	}

	// kick lets the gradient act on the momentum for a time, and returns the kinetic energy after it.
	kick := func(time float64) (kinetic float64) {
		for i := range momentum {
			momentum[i] = momentum[i].Sub(gradient[i].Scale(time))
			kinetic += momentum[i].Dot(momentum[i]) / 2
		}
		return kinetic
	}

	before := cost(z, gradient)
	before += kick(0)
	after := 0.0
	for range leaps {
		kick(leap / 2)
		for i := range proposal {
			proposal[i] = proposal[i].Add(momentum[i].Scale(leap))
		}
		after = cost(proposal, gradient)
		after += kick(leap / 2)
	}

	if math.Log(rng.Float64()) < before-after && allowed(proposal) {
		copy(z, proposal)
	}
}
