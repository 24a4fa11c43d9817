package energy

import "math"

// This file carries a loss's gradient backwards through the solver: from the chosen velocity to the coefficients of
// the reduced energy, and from those to the parameters and to the situation.

// gradient carries dV, a gradient at the solution v, back to the coefficients. It uses the implicit function theorem:
// when the coefficients change, v moves so as to stay a minimum, however the solver found it.
func (r *reduced) gradient(v, dV vec) (d reduced) {
	const (
		negligible     = 1e-6 // a speed or a length this near to its limit counts as being there
		leastCurvature = 1e-3 // in a flatter minimum the speed's gradient would be huge, and is left out
	)
	speed := v.Len()
	direction := v.Unit()
	length := r.drift.Scale(2 * speed).Add(r.pull).Len() // of 2s·b + a, along which the direction lies
	if speed < negligible || length < negligible {
		return d
	}

	left := direction.Left()
	slant := r.drift.Dot(left) / length    // the direction turns left by twice this for each m/s of speed
	dLeft := speed * dV.Dot(left) / length // with respect to the part of 2s·b + a that points left

	// This is half the energy's second derivative in the speed, when the direction follows the speed.
	curvature := r.quadratic - 2*slant*slant*length
	if speed < maxSpeed-negligible && curvature > leastCurvature {
		dLinear := (dV.Dot(direction) + 2*dLeft*slant*length) / curvature
		d.quadratic = -dLinear * speed
		d.linear = dLinear
		d.drift = direction.Scale(dLinear)
		dLeft += dLinear * slant
	}

	d.pull = left.Scale(dLeft)
	d.drift = d.drift.Add(d.pull.Scale(2 * speed))
	return d
}

// addGradient carries d, a gradient at the coefficients, back to the parameters p, and adds it to total.
func (s *situation) addGradient(total *Params, p *Params, d reduced) {
	total.Speed += d.quadratic + d.linear*s.speed
	total.Direction += d.pull.Dot(s.heading)
	if s.inGroup {
		total.Attraction -= d.pull.Dot(s.attraction)
		total.Group += d.quadratic + d.linear*s.groupSpeed
	}
	for _, o := range s.others {
		dInfluence := d.drift.Dot(o.away) / 2
		gap := p.Distance - o.distance
		root := math.Sqrt(gap*gap + p.Smoothing)
		influence := p.influence(o.distance)

		total.Collision += dInfluence * influence / p.Collision
		total.Distance += dInfluence * influence * (1/root - 1/p.Distance)
		total.Smoothing += dInfluence * p.Collision / (4 * p.Distance * root)
	}
}

// situationSlopes is a gradient with respect to what a situation is made from.
type situationSlopes struct {
	position   vec // with the offsets to other people held fixed
	velocity   vec
	heading    vec
	speed      float64
	groupSpeed float64

	// These are for each of the other people.
	offsets    [mostPeople]vec // from the person to them
	velocities [mostPeople]vec
}

// add adds a multiple of another gradient.
func (s *situationSlopes) add(more *situationSlopes, times float64) {
	s.position = s.position.Add(more.position.Scale(times))
	s.velocity = s.velocity.Add(more.velocity.Scale(times))
	s.heading = s.heading.Add(more.heading.Scale(times))
	s.speed += more.speed * times
	s.groupSpeed += more.groupSpeed * times
	for k := range s.offsets {
		s.offsets[k] = s.offsets[k].Add(more.offsets[k].Scale(times))
		s.velocities[k] = s.velocities[k].Add(more.velocities[k].Scale(times))
	}
}

// across is the part of v at right angles to a unit vector.
// A gradient at x/|x| becomes one at x by keeping that part and dividing it by |x|.
func across(v, unit vec) vec { return v.Sub(unit.Scale(v.Dot(unit))) }

// slopes carries d, a gradient at the coefficients, back to the situation.
func (s *situation) slopes(p *Params, d reduced) situationSlopes {
	result := situationSlopes{velocity: d.drift, heading: d.pull.Scale(p.Direction), speed: p.Speed * d.linear}
	var dAttraction vec
	if s.inGroup {
		result.groupSpeed = p.Group * d.linear
		dAttraction = d.pull.Scale(-p.Attraction)
	}

	for k, o := range s.others {
		// Everyone nearby adds push·away to the drift.
		push := p.influence(o.distance) / 2
		gap := p.Distance - o.distance
		dAway := d.drift.Scale(push)
		dDistance := -d.drift.Dot(o.away) * push / math.Sqrt(gap*gap+p.Smoothing)

		// A companion also adds alignment·away to the attraction, where alignment is own·theirs.
		if o.companion {
			own := s.velocity.Unit()
			theirs := o.velocity.Unit()
			dAway = dAway.Add(dAttraction.Scale(own.Dot(theirs)))
			if own != (vec{}) && theirs != (vec{}) {
				dAlignment := dAttraction.Dot(o.away)
				result.velocity = result.velocity.Add(across(theirs, own).Scale(dAlignment / s.velocity.Len()))
				result.velocities[k] = across(own, theirs).Scale(dAlignment / o.velocity.Len())
			}
		}

		dPosition := across(dAway, o.away).Scale(1 / (o.distance + tiny)).Add(o.away.Scale(dDistance))
		if k < s.people {
			result.offsets[k] = dPosition.Scale(-1)
		} else {
			result.position = result.position.Add(dPosition)
		}
	}
	return result
}
