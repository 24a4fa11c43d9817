package energy

import (
	"cmp"
	"math"
	"math/rand/v2"
)

// choice is a velocity to be chosen, in a situation and under some parameters.
type choice struct {
	*situation
	weighting *weighting
	chosen    vec // m/s: the answer
}

// chooser picks one person's velocities.
type chooser struct {
	solver    Solver
	collision Collision
	rng       *rand.Rand // for the Swarm solver, and the other draws that belong to this person
	terms     terms
	// failure is the first error of a term. The velocities mean nothing after it.
	failure error
}

// velocity returns the one of least energy, ignoring the terms.
func (c *chooser) velocity(s *situation, p *Params) vec {
	if c.solver == Alternating && c.collision == Linear {
		return s.reduce(p).solve()
	}
	return c.search(*s, *p)
}

// choose sets each choice's velocity. It takes many at once,
// since a run of a term's graph costs about the same for one as for a hundred.
func (c *chooser) choose(choices []choice) {
	if len(c.terms) > 0 {
		c.failure = cmp.Or(c.failure, c.terms.solve(choices))
		return
	}
	for i := range choices {
		choices[i].chosen = c.velocity(choices[i].situation, &choices[i].weighting.Params)
	}
}

// misfit is the summed squared error, in m²/s², of the velocities
// that some parameters choose in the situations of some moves (equation 23).
func (c *chooser) misfit(moves []move, w *weighting) (total float64) {
	if len(c.terms) > 0 {
		var totals [1]float64
		c.misfitsWithTerms(moves, []weighting{*w}, totals[:])
		return totals[0]
	}
	return c.misfitUpTo(math.Inf(1), moves, &w.Params)
}

// misfitUpTo is misfit without terms. It stops adding once it is past a limit.
func (c *chooser) misfitUpTo(limit float64, moves []move, p *Params) (total float64) {
	// The swarm solver draws random numbers, so stopping would change its later answers.
	mayStop := c.solver == Alternating && c.collision == Linear
	for i := range moves {
		miss := c.velocity(&moves[i].situation, p).Sub(moves[i].taken)
		total += miss.Dot(miss)
		if total > limit && mayStop {
			break
		}
	}
	return total
}

// misfits stores in totals the misfit at each of some points of the search box. It is for a chooser with terms.
func (c *chooser) misfits(moves []move, points [][]float64, totals []float64) {
	weightings := make([]weighting, len(points))
	for i, x := range points {
		weightings[i] = c.terms.weightingAt(x)
	}
	c.misfitsWithTerms(moves, weightings, totals)
}

// misfitsWithTerms stores in totals the misfit of each weighting. It makes every move under all of them at once.
func (c *chooser) misfitsWithTerms(moves []move, weightings []weighting, totals []float64) {
	choices := make([]choice, 0, len(weightings)*len(moves))
	for w := range weightings {
		for i := range moves {
			choices = append(choices, choice{situation: &moves[i].situation, weighting: &weightings[w]})
		}
	}
	c.choose(choices)

	clear(totals)
	for i, made := range choices {
		miss := made.chosen.Sub(moves[i%len(moves)].taken)
		totals[i/len(moves)] += miss.Dot(miss)
	}
}
