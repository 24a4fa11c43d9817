package energy

// The built-in energy has an almost closed-form minimum, and keeps it when a
// linear or a quadratic term is added. So users' terms are replaced by such a
// model of them around the best velocity so far, again and again: a proximal
// gradient method, which needs only the terms' first derivatives.

// search is the state of that method for one choice.
type search struct {
	builtIn reduced
	best    probe
	// stiffness weighs the squared distance from the best velocity. It stands for the terms' curvature.
	stiffness float64
}

// solve sets each choice's velocity to the one of least energy, with the terms.
func (all terms) solve(choices []choice) error {
	const mostRounds, tolerance = 30, 1e-4 // m/s
	searches, probes := make([]*search, len(choices)), make([]probe, len(choices))
	for i := range choices {
		c := &choices[i]
		searches[i] = &search{builtIn: *c.reduce(&c.weighting.Params)}
		probes[i] = probe{choice: c, at: searches[i].builtIn.solveMoving()}
	}
	for round := 0; round < mostRounds && len(probes) > 0; round++ {
		if err := all.measure(probes, velocityOnly); err != nil {
			return err
		}
		unsettled := 0
		for i, tried := range probes {
			s := searches[i]
			s.consider(tried)
			tried.chosen = s.best.at
			next := s.builtIn.with(s.best.at, s.best.slope, s.stiffness).solveMoving()
			if next.Dist(s.best.at) > tolerance {
				searches[unsettled] = s
				probes[unsettled] = probe{choice: tried.choice, at: next}
				unsettled++
			}
		}
		probes = probes[:unsettled]
	}
	return nil
}

// consider keeps a velocity that lowers the energy, and otherwise shortens the next stride.
func (s *search) consider(tried probe) {
	if s.best.choice == nil {
		s.best = tried
		return
	}
	stride := tried.at.Sub(s.best.at)
	curvature := tried.slope.Sub(s.best.slope).Dot(stride) / (2 * stride.Dot(stride))
	if s.total(tried) <= s.total(s.best) {
		s.best = tried
		s.stiffness = max(curvature, 0)
		return
	}
	s.stiffness = max(curvature, 2*s.stiffness+1)
}

func (s *search) total(p probe) float64 { return s.builtIn.at(p.at.Len(), p.at.Unit()) + p.energy }

// with adds slope·v + stiffness·|v − around|² to the energy.
func (r reduced) with(around, slope vec, stiffness float64) reduced {
	r.quadratic += stiffness
	r.drift = r.drift.Add(around.Scale(stiffness)).Sub(slope.Scale(0.5))
	return r
}

const creep = 1e-6 // m/s

// solveMoving is solve, but never quite zero, where the direction and so many a term have no derivative.
func (r reduced) solveMoving() vec {
	if v := r.solve(); v.Len() >= creep {
		return v
	}
	if way := r.pull.Unit(); way != (vec{}) {
		return way.Scale(creep)
	}
	return vec{X: creep}
}

// gradients carries a gradient at each solved choice's velocity back to the built-in
// parameters and the terms' weights, which it adds to total, and to the choice's situation.
// It uses the implicit function theorem.
//
// The solution v is that of the built-in energy with its drift less half the terms'
// slope g(v). With J for how a solution follows the drift and H for ∂g/∂v, a gradient d
// at v acts on the built-in energy as the e for which (I + H·J/2)·e = d. Gorgonia has no
// second derivatives, so H and its other derivatives are central differences of its first ones.
func (all terms) gradients(choices []choice, dVelocities []vec, total *weighting, dSituations []situationSlopes) error {
	const nudge = 1e-5 // m/s
	if len(all) == 0 {
		for i := range choices {
			c := &choices[i]
			d := c.reduce(&c.weighting.Params).gradient(c.chosen, dVelocities[i])
			c.addGradient(&total.Params, &c.weighting.Params, d)
			dSituations[i] = c.slopes(&c.weighting.Params, d)
		}
		return nil
	}
	clear(dSituations)
	nudges := [...]vec{{X: nudge}, {X: -nudge}, {Y: nudge}, {Y: -nudge}}
	var probes []probe
	for i := range choices {
		for _, by := range nudges {
			probes = append(probes, probe{choice: &choices[i], at: choices[i].chosen.Add(by)})
		}
	}
	if err := all.measure(probes, everything); err != nil {
		return err
	}
	for i := range choices {
		c, near := &choices[i], probes[i*len(nudges):]
		east, west, north, south := near[0], near[1], near[2], near[3]
		curvature := matrix2{east.slope.Sub(west.slope).Scale(0.5 / nudge), north.slope.Sub(south.slope).Scale(0.5 / nudge)}
		// The mean of that curvature goes into the closed form, where the solution would otherwise not always be a minimum.
		stiffness := max(0, curvature.first.X+curvature.second.Y) / 4
		curvature.first.X -= 2 * stiffness
		curvature.second.Y -= 2 * stiffness
		r := c.reduce(&c.weighting.Params).with(c.chosen, east.slope.Lerp(west.slope, 0.5), stiffness)
		column := func(axis vec) vec { return axis.Add(curvature.times(r.gradient(c.chosen, axis).drift).Scale(0.5)) }
		effective, ok := matrix2{column(vec{X: 1}), column(vec{Y: 1})}.solve(dVelocities[i])
		if !ok {
			continue
		}
		d := r.gradient(c.chosen, effective)
		c.addGradient(&total.Params, &c.weighting.Params, d)
		dSituations[i] = c.slopes(&c.weighting.Params, d)
		for k, by := range nudges {
			share := -d.drift.Dot(by) / (4 * nudge * nudge) // of this probe, in the central difference along −d.drift/2
			dSituations[i].add(near[k].situationSlopes, share)
			for w, slope := range near[k].weightSlopes {
				total.terms[w] += share * slope
			}
		}
	}
	return nil
}

// matrix2 is a 2×2 matrix, by its columns.
type matrix2 struct{ first, second vec }

func (m matrix2) times(v vec) vec { return m.first.Scale(v.X).Add(m.second.Scale(v.Y)) }

// solve returns the x for which m·x = v. It refuses a determinant that is not clearly positive, as at a minimum it is.
func (m matrix2) solve(v vec) (x vec, ok bool) {
	const flat = 1e-3
	determinant := m.first.Cross(m.second)
	if !(determinant > flat) {
		return vec{}, false
	}
	return vec{X: v.Cross(m.second), Y: m.first.Cross(v)}.Scale(1 / determinant), true
}
