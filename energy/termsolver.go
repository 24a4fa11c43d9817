package energy

// This file finds the velocity of least energy when there are terms.
//
// The built-in energy has an almost closed-form minimum, and keeps it when something linear or quadratic in the
// velocity is added. So each round replaces the terms by their slope at the best velocity so far, with a quadratic
// penalty for straying from it, and solves that. This is a proximal gradient method, and needs only first derivatives.

// search is the state of that method for one choice.
type search struct {
	builtIn reduced
	best    probe // the velocity of least energy so far; it has no choice before the first round
	// stiffness weighs the squared distance from the best velocity. It stands for the terms' curvature.
	stiffness float64
}

// solve sets each choice's velocity to the one of least energy, with the terms.
func (all terms) solve(choices []choice) error {
	const (
		mostRounds = 30
		tolerance  = 1e-4 // m/s: a shorter stride settles a choice
	)
	// Each search starts from the minimum of the built-in energy alone.
	searches := make([]*search, len(choices))
	probes := make([]probe, len(choices))
	for i := range choices {
		c := &choices[i]
		searches[i] = &search{builtIn: *c.reduce(&c.weighting.Params)}
		probes[i] = probe{choice: c, at: searches[i].builtIn.solveMoving()}
	}

	for round := 0; round < mostRounds && len(probes) > 0; round++ {
		if err := all.measure(probes, velocityOnly); err != nil {
			return err
		}

		// The searches that go on are packed at the front, each with its next probe.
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

	// The change of slope along the stride gives the k for which the terms curve like k·|v|².
	stride := tried.at.Sub(s.best.at)
	curvature := tried.slope.Sub(s.best.slope).Dot(stride) / (2 * stride.Dot(stride))
	if s.total(tried) <= s.total(s.best) {
		s.best = tried
		s.stiffness = max(curvature, 0)
		return
	}
	s.stiffness = max(curvature, 2*s.stiffness+1)
}

// total is the whole energy at a probe, less a constant.
func (s *search) total(p probe) float64 { return s.builtIn.at(p.at.Len(), p.at.Unit()) + p.energy }

// with returns the energy with slope·v + stiffness·|v − around|² added.
func (r reduced) with(around, slope vec, stiffness float64) reduced {
	r.quadratic += stiffness
	r.drift = r.drift.Add(around.Scale(stiffness)).Sub(slope.Scale(0.5))
	return r
}

// creep, in m/s, stands in for standing still where a velocity needs a direction.
const creep = 1e-6

// solveMoving is solve, but never returns quite zero. The direction has no derivative there, and nor have many terms.
func (r reduced) solveMoving() vec {
	if v := r.solve(); v.Len() >= creep {
		return v
	}
	if way := r.pull.Unit(); way != (vec{}) {
		return way.Scale(creep)
	}
	return vec{X: creep}
}
