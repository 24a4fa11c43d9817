package energy

import (
	"math"
	"slices"
)

// trial is one forecast of some examples.
// The crowds take each step together, so that they share the runs of a term's graph.
type trial struct {
	crowds []example
	steps  int // that are forecast
	terms  terms

	// These hold everyone, crowd after crowd.
	choices    [][]choice // by step, and then by person
	weightings []weighting
}

// newTrial keeps the choices of every step only if forGradient is set. Otherwise the steps share their memory.
func newTrial(crowds []example, steps int, added terms, forGradient bool) *trial {
	tr := &trial{crowds: crowds, steps: steps, terms: added, choices: make([][]choice, steps)}
	people := 0
	for _, x := range crowds {
		people += len(x.People)
	}
	tr.weightings = make([]weighting, people)

	for t := range tr.choices {
		if t > 0 && !forGradient {
			tr.choices[t] = tr.choices[0]
			continue
		}
		tr.choices[t] = newChoices(people, func(i int) *weighting { return &tr.weightings[i] })
	}
	return tr
}

// each visits every crowd, with the range of its people among all.
func (tr *trial) each(visit func(crowd int, from, to int)) {
	from := 0
	for i, x := range tr.crowds {
		visit(i, from, from+len(x.People))
		from += len(x.People)
	}
}

// missCost returns the length of a miss, in m, and its gradient.
// The length is rounded off within a centimetre, so that it has a gradient at 0.
func missCost(miss vec) (cost float64, slope vec) {
	const rounding = 0.01 // m
	length := math.Sqrt(miss.Dot(miss) + rounding*rounding)
	return length - rounding, miss.Scale(1 / length)
}

// run forecasts the crowds, and returns the sum of their ADEs, in m.
// Everyone has the weighting w, which slopes, if set, shift by their traits.
func (tr *trial) run(w weighting, slopes *Slopes) (total float64, err error) {
	tr.each(func(crowd, from, _ int) {
		for i, own := range tr.crowds[crowd].traits {
			tr.weightings[from+i] = w
			if slopes != nil {
				tr.weightings[from+i].Params = slopes.shift(w.point(), own).params()
			}
		}
	})

	walks := make([]*walk, len(tr.crowds))
	for i, x := range tr.crowds {
		walks[i] = x.newWalk(slices.Clone(x.intents), x.routes)
	}

	c := chooser{terms: tr.terms}
	for t, choices := range tr.choices {
		tr.each(func(i, from, to int) { walks[i].face(t, choices[from:to]) })
		c.choose(choices)
		tr.each(func(i, from, to int) {
			walks[i].move(choices[from:to])
			x := &tr.crowds[i]
			for person, truth := range x.truths {
				if truth != nil {
					cost, _ := missCost(walks[i].now.positions[person].Sub(truth[t]))
					total += cost / float64(x.scored*tr.steps)
				}
			}
		})
	}
	return total, c.failure
}

// gradient returns the gradient of the last run's result with respect to its weighting, by going back through its
// steps. The trial must have been made for a gradient, and that run must have had no slopes.
func (tr *trial) gradient() (weighting, error) {
	total := weighting{terms: make([]float64, len(tr.weightings[0].terms))}
	people := len(tr.choices[0])
	dSituations := make([]situationSlopes, people)

	// These are the gradients at everyone's state after the step in hand.
	dPositions := make([]vec, people)
	dVelocities := make([]vec, people)

	for t := tr.steps - 1; t >= 0; t-- {
		choices := tr.choices[t]
		tr.each(func(i, from, to int) {
			tr.crowds[i].backThroughMove(t, choices[from:to], dPositions[from:to], dVelocities[from:to])
		})
		if err := tr.terms.gradients(choices, dVelocities, &total, dSituations); err != nil {
			return total, err
		}
		tr.each(func(i, from, to int) {
			tr.crowds[i].backThroughFacing(
				t, choices[from:to], dSituations[from:to], dPositions[from:to], dVelocities[from:to],
			)
		})
	}
	return total, nil
}

// backThroughMove goes back through walk.move at step t. It adds the gradient of that step's
// misses to dPositions, and turns dVelocities into the gradient at the chosen velocities.
func (x *example) backThroughMove(t int, choices []choice, dPositions, dVelocities []vec) {
	for i := range choices {
		c := &choices[i]
		taken := c.taken()
		if truth := x.truths[i]; truth != nil {
			_, slope := missCost(c.position.Add(taken.Scale(x.Step)).Sub(truth[t]))
			dPositions[i] = dPositions[i].Add(slope.Scale(1 / float64(x.scored*len(truth))))
		}

		dVelocities[i] = dVelocities[i].Add(dPositions[i].Scale(x.Step))
		if taken != c.chosen { // at the speed limit, only the direction still follows the choice
			dVelocities[i] = across(dVelocities[i], taken.Unit()).Scale(taken.Len() / max(c.chosen.Len(), creep))
		}
	}
}

// backThroughFacing goes back through walk.face at step t.
// It carries the gradients at that step's situations to the positions and velocities before it.
func (x *example) backThroughFacing(
	t int, choices []choice, dSituations []situationSlopes, dPositions, dVelocities []vec,
) {
	// The earlier velocities act only through the situations, whereas the earlier positions also carry over.
	clear(dVelocities)
	for i := range choices {
		d := &dSituations[i]
		dPositions[i] = dPositions[i].Add(d.position)
		dVelocities[i] = dVelocities[i].Add(d.velocity)
		for k, o := range choices[i].others[:choices[i].people] {
			dPositions[i] = dPositions[i].Sub(d.offsets[k])
			dPositions[o.person] = dPositions[o.person].Add(d.offsets[k])
			dVelocities[o.person] = dVelocities[o.person].Add(d.velocities[k])
		}
	}

	// On a route, the heading and the speeds depend on the positions too.
	for i, route := range x.routes {
		// A person's desired speed also counts in the group speed of every member of their group.
		dSpeed := dSituations[i].speed
		for member, group := range x.groups {
			if group == x.groups[i] {
				dSpeed += dSituations[member].groupSpeed / float64(x.groupSizes[group])
			}
		}

		aim, seconds := routeAim(route, t, x.Step)
		gap := aim.Sub(choices[i].position)
		dGap := across(dSituations[i].heading, gap.Unit()).Scale(1 / (gap.Len() + tiny))
		dPositions[i] = dPositions[i].Sub(dGap).Sub(gap.Unit().Scale(dSpeed / seconds))
	}
}
