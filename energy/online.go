package energy

import (
	"cmp"
	"math"
	"math/rand/v2"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy/ssa"
)

// Fit is what was estimated about one person.
type Fit struct {
	Params  Params
	Heading data.Vec // unit, or zero for someone who has not moved
	Speed   float64  // desired, m/s
	Group   int      // index of a member of their group
	Steps   int      // observed steps behind the fit
	// Informed says which parameters the steps bear on: those of groups need a
	// companion, those of collision someone near, and all need the person to move.
	Informed [Dimensions]bool
}

// personFit is a Fit with what only this package needs.
type personFit struct {
	Fit
	weighting weighting // Fit.Params, with the weights of the terms
	traits    traits
}

// fit estimates one person's parameters and intent from their past. earlier, if set, is their fit at the last frame.
func (p Predictor) fit(sc *scene, person int, earlier *weighting, c *chooser) personFit {
	moves := sc.moves(person)
	var w weighting
	if p.Fixed {
		w = c.terms.weightingAt(p.Prior.centreFor(moves, c.terms))
	} else {
		w = c.terms.weightingAt(p.fitPoint(moves, earlier, c, c.rng))
	}

	seen := sc.intents[person]
	f := Fit{
		Params:   w.Params,
		Heading:  seen.heading,
		Speed:    seen.speed,
		Group:    sc.groups[person],
		Steps:    len(moves),
		Informed: informed(moves),
	}
	// A route would replace the estimate, and a causal prior was fitted to the observed heading.
	if p.Guide == nil && !sc.causal {
		headings := cmp.Or(p.Headings, defaultHeadings)
		f.Heading = estimateHeading(sc.People[person].Past, moves, seen.heading, headings, sc.Step, &w, c)
	}
	return personFit{Fit: f, weighting: w, traits: traitsOf(moves)}
}

// fitPoint lets a salp swarm find the point x of the search box that best explains some moves (algorithm 2).
// Without a prior it minimises their misfit. With one it finds the most probable point, by minimising
//
//	misfit/noise² + Σ ((x − centre)/spread)²
//
// So the longer a person is watched, the more their own steps outweigh the prior.
func (p Predictor) fitPoint(moves []move, earlier *weighting, c *chooser, rng *rand.Rand) []float64 {
	settings := ssa.Settings{Salps: p.Salps, Rounds: p.Rounds}
	centre := middleOfBox(c.terms.dimensions())
	variance := 1.0
	if p.Prior != nil {
		centre = p.Prior.centreFor(moves, c.terms)
		variance = p.Prior.Noise * p.Prior.Noise
		settings.Seeds = [][]float64{centre}
		settings.Spread = p.Prior.boxSpread(c.terms)
	}
	if len(moves) == 0 {
		return centre
	}
	if earlier != nil && len(earlier.terms) == len(centre)-Dimensions {
		settings.Seeds = append(settings.Seeds, c.terms.pointOf(*earlier))
	}

	// price is the cost of leaving the prior's centre. Without a prior there is no spread, and so no price.
	price := func(x []float64) (total float64) {
		for d, spread := range settings.Spread {
			deviations := (x[d] - centre[d]) / spread
			total += deviations * deviations
		}
		return total
	}

	// With terms, the whole swarm shares each run of a graph.
	if len(c.terms) > 0 {
		best, _ := ssa.MinimiseTogether(func(points [][]float64, costs []float64) {
			c.misfits(moves, points, costs)
			for i, x := range points {
				costs[i] = costs[i]/variance + price(x)
			}
		}, len(centre), settings, rng)
		return best
	}

	// A swarm follows only its best point, so any other needs to be measured only until it is beaten.
	least := math.Inf(1)
	best, _ := ssa.Minimise(func(x []float64) float64 {
		paid := price(x)
		params := point(x).params()
		limit := (least - paid) * variance
		misfit := c.misfitUpTo(limit, moves, &params)
		if misfit > limit {
			return math.Inf(1)
		}
		cost := misfit/variance + paid
		least = min(least, cost)
		return cost
	}, len(centre), settings, rng)
	return best
}

// informed returns Fit.Informed for some moves.
func informed(moves []move) [Dimensions]bool {
	const (
		walking = 0.2 // m/s: a slower move counts as standing
		near    = 1.5 // m: someone or something closer bears on the collision term
	)
	var moving, grouped, crowded bool
	for _, m := range moves {
		if m.taken.Len() < walking {
			continue
		}
		moving = true
		grouped = grouped || m.inGroup
		for _, o := range m.others {
			crowded = crowded || o.distance < near
		}
	}
	return [...]bool{
		speedIndex:      moving,
		directionIndex:  moving,
		attractionIndex: grouped,
		groupIndex:      grouped,
		collisionIndex:  crowded,
		distanceIndex:   crowded,
		smoothingIndex:  crowded,
	}
}
