package energy

import (
	"cmp"
	"math"
	"math/rand/v2"
)

// choice is a velocity to be chosen.
type choice struct {
	*situation
	weighting *weighting
	chosen    vec
}

// chooser picks one person's velocities.
type chooser struct {
	solver    Solver
	collision Collision
	rng       *rand.Rand
	terms     terms
	// failure is the first error of a term. The velocities mean nothing after it.
	failure error
}

// velocity ignores the terms.
func (c *chooser) velocity(s *situation, p *Params) vec {
	if c.solver == Alternating && c.collision == Linear {
		return s.reduce(p).solve()
	}
	return c.search(*s, *p)
}

// choose takes many choices at once, since a run of a term's graph costs about the same for one as for a hundred.
func (c *chooser) choose(choices []choice) {
	if len(c.terms) > 0 {
		c.failure = cmp.Or(c.failure, c.terms.solve(choices))
		return
	}
	for i := range choices {
		choices[i].chosen = c.velocity(choices[i].situation, &choices[i].weighting.Params)
	}
}

// misfit is equation 23: the summed squared error of the velocities that some parameters choose.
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

// misfits stores the misfit at each point of a search box, which has terms.
func (c *chooser) misfits(moves []move, points [][]float64, totals []float64) {
	weightings := make([]weighting, len(points))
	for i, x := range points {
		weightings[i] = c.terms.weightingAt(x)
	}
	c.misfitsWithTerms(moves, weightings, totals)
}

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
