package energy

// termNudge, in m/s, is how far to each side of a solution the terms are probed.
// Gorgonia has no second derivatives, so those of the terms are central differences of their first ones.
const termNudge = 1e-5

// The probes around one solution.
const (
	eastProbe = iota
	westProbe
	northProbe
	southProbe
	probesPerChoice
)

// gradients carries dVelocities, a gradient at each solved choice's velocity, backwards. It adds the part for the
// built-in parameters and the terms' weights to total, and stores the part for each situation in dSituations.
//
// It uses the implicit function theorem. The solution v is that of the built-in energy with its drift lowered by half
// the terms' slope g(v). That slope itself follows v, so there is a feedback. Let J be how a solution follows the
// drift, and H be ∂g/∂v. Then a gradient d at v acts on the built-in energy as the effective gradient e for which
//
//	(I + H·J/2)·e = d
func (all terms) gradients(choices []choice, dVelocities []vec, total *weighting, dSituations []situationSlopes) error {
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
	nudges := [probesPerChoice]vec{
		eastProbe:  {X: termNudge},
		westProbe:  {X: -termNudge},
		northProbe: {Y: termNudge},
		southProbe: {Y: -termNudge},
	}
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
		c := &choices[i]
		near := (*[probesPerChoice]probe)(probes[i*probesPerChoice:])
		curvature := matrix2{ // H
			first:  near[eastProbe].slope.Sub(near[westProbe].slope).Scale(0.5 / termNudge),
			second: near[northProbe].slope.Sub(near[southProbe].slope).Scale(0.5 / termNudge),
		}

		// The mean of that curvature moves into the closed form, of which v would otherwise not always be a minimum.
		stiffness := max(0, curvature.first.X+curvature.second.Y) / 4
		curvature.first.X -= 2 * stiffness
		curvature.second.Y -= 2 * stiffness
		termSlope := near[eastProbe].slope.Lerp(near[westProbe].slope, 0.5)
		r := c.reduce(&c.weighting.Params).with(c.chosen, termSlope, stiffness)

		// column is (I + H·J/2)·axis.
		column := func(axis vec) vec {
			return axis.Add(curvature.times(r.gradient(c.chosen, axis).drift).Scale(0.5))
		}
		feedback := matrix2{first: column(vec{X: 1}), second: column(vec{Y: 1})}
		effective, ok := feedback.solve(dVelocities[i])
		if !ok {
			continue
		}

		d := r.gradient(c.chosen, effective)
		c.addGradient(&total.Params, &c.weighting.Params, d)
		dSituations[i] = c.slopes(&c.weighting.Params, d)

		// The terms' weights and inputs act through g, at which the gradient is −d.drift/2.
		// Each probe has a share in the central difference along that vector.
		for k, by := range nudges {
			share := -d.drift.Dot(by) / (4 * termNudge * termNudge)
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

// solve returns the x for which m·x = v, by Cramer's rule.
// At a proper minimum the determinant is clearly positive, so it refuses any other.
func (m matrix2) solve(v vec) (x vec, ok bool) {
	const leastDeterminant = 1e-3
	determinant := m.first.Cross(m.second)
	if !(determinant > leastDeterminant) {
		return vec{}, false
	}
	return vec{X: v.Cross(m.second), Y: m.first.Cross(v)}.Scale(1 / determinant), true
}
