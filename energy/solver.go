package energy

import "math"

// reduced is the energy of v = s·û as A·s² − 2s·(B + b·û) − a·û, plus a constant.
type reduced struct {
	quadratic, linear float64 // A, B
	drift, pull       vec     // b, a
}

func (s *situation) reduce(p *Params) *reduced {
	r := new(reduced) // which stays on the caller's stack
	r.set(s, p)
	return r
}

func (r *reduced) set(s *situation, p *Params) {
	r.quadratic = 1 + p.Speed
	r.linear = p.Speed * s.speed
	r.pull = s.heading.Scale(p.Direction)
	if s.inGroup {
		r.quadratic += p.Group
		r.linear += p.Group * s.groupSpeed
		r.pull = r.pull.Sub(s.attraction.Scale(p.Attraction))
	}
	// This is half of Params.influence, with the division taken out of the loop.
	var push vec
	for i := range s.others {
		o := &s.others[i]
		gap := p.Distance - o.distance
		push = push.Add(o.away.Scale(gap + math.Sqrt(gap*gap+p.Smoothing)))
	}
	r.drift = s.velocity.Add(push.Scale(p.Collision / (4 * p.Distance)))
}

// solve returns the velocity of least energy. The best direction for a speed s is
// along 2s·b + a, and the best speed for that direction rises with s. So
// alternating from above finds the fastest minimum, and from zero the slowest;
// they can differ only when a and b point apart.
func (r *reduced) solve() vec {
	speed, direction := r.alternate(min((r.linear+r.drift.Len())/r.quadratic, maxSpeed))
	if r.pull.Dot(r.drift) < 0 {
		if slow, way := r.alternate(0); r.at(slow, way) < r.at(speed, direction) {
			speed, direction = slow, way
		}
	}
	return direction.Scale(speed)
}

func (r *reduced) alternate(speed float64) (float64, vec) {
	const tolerance, mostRounds = 1e-4, 40 // m/s
	const still = 1e-9                     // a length below which there is no direction
	// The direction is along u = 2s·b + a. A round needs only |u| and b·u, so u is normalised once, at the end.
	bb := r.drift.Dot(r.drift)
	ab := r.drift.Dot(r.pull)
	inverse := 1 / r.quadratic
	var along vec
	length := 0.0
	for range mostRounds {
		before := speed
		along = r.drift.Scale(2 * speed).Add(r.pull)
		length = along.Len()
		speed = r.linear * inverse
		if length > still {
			speed += (2*before*bb + ab) * inverse / length
		}
		if speed < 0 {
			speed = 0
		} else if speed > maxSpeed {
			speed = maxSpeed
		}
		if math.Abs(speed-before) < tolerance {
			break
		}
	}
	if length <= still {
		return speed, vec{}
	}
	return speed, along.Scale(1 / length)
}

func (r *reduced) at(speed float64, direction vec) float64 {
	return r.quadratic*speed*speed - 2*speed*(r.linear+r.drift.Dot(direction)) - r.pull.Dot(direction)
}

// gradient carries dV, a gradient at the solution v, back to the coefficients, by the implicit function theorem.
func (r *reduced) gradient(v, dV vec) (d reduced) {
	speed, direction := v.Len(), v.Unit()
	length := r.drift.Scale(2 * speed).Add(r.pull).Len()
	if speed < 1e-6 || length < 1e-6 {
		return d
	}
	across := direction.Left()
	slant := r.drift.Dot(across) / length
	dAcross := speed * dV.Dot(across) / length // with respect to the part of 2s·b + a across the direction
	if curvature := r.quadratic - 2*slant*slant*length; speed < maxSpeed-1e-6 && curvature > 1e-3 {
		dSpeed := (dV.Dot(direction) + 2*dAcross*slant*length) / curvature
		d.quadratic, d.linear, d.drift = -dSpeed*speed, dSpeed, direction.Scale(dSpeed)
		dAcross += dSpeed * slant
	}
	d.pull = across.Scale(dAcross)
	d.drift = d.drift.Add(d.pull.Scale(2 * speed))
	return d
}

// addGradient carries a gradient at the coefficients back to the parameters.
func (s *situation) addGradient(total *Params, p *Params, d reduced) {
	total.Speed += d.quadratic + d.linear*s.speed
	total.Direction += d.pull.Dot(s.heading)
	if s.inGroup {
		total.Attraction -= d.pull.Dot(s.attraction)
		total.Group += d.quadratic + d.linear*s.groupSpeed
	}
	for _, o := range s.others {
		dInfluence, gap := d.drift.Dot(o.away)/2, p.Distance-o.distance
		root, influence := math.Sqrt(gap*gap+p.Smoothing), p.influence(o.distance)
		total.Collision += dInfluence * influence / p.Collision
		total.Distance += dInfluence * influence * (1/root - 1/p.Distance)
		total.Smoothing += dInfluence * p.Collision / (4 * p.Distance * root)
	}
}
