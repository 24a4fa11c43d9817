package energy

import "math"

// reduced is the energy, with the linear collision term, gathered by powers of the speed.
// For a velocity of speed s and unit direction û, it is a constant plus
//
//	A·s² − 2s·(B + b·û) − a·û
//
// A reduced also serves to hold a gradient with respect to those four coefficients.
type reduced struct {
	quadratic float64 // A: the sum of the weights of damping, speed and group
	linear    float64 // B, m/s: the desired and the group's speeds, each times its weight
	drift     vec     // b, m/s: the last velocity, plus the push of the others
	pull      vec     // a, m²/s²: towards the goal and towards companions
}

// reduce gathers the energy of a situation. It is short enough to inline, so its result stays on the caller's stack.
func (s *situation) reduce(p *Params) *reduced {
	r := new(reduced)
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

	// Each other pushes by half of Params.influence, whose division is taken out of the loop.
	var push vec
	for i := range s.others {
		o := &s.others[i]
		gap := p.Distance - o.distance
		push = push.Add(o.away.Scale(gap + math.Sqrt(gap*gap+p.Smoothing)))
	}
	r.drift = s.velocity.Add(push.Scale(p.Collision / (4 * p.Distance)))
}

// at returns the energy, less its constant, of a speed and a unit direction.
func (r *reduced) at(speed float64, direction vec) float64 {
	return r.quadratic*speed*speed - 2*speed*(r.linear+r.drift.Dot(direction)) - r.pull.Dot(direction)
}

// solve returns the velocity of least energy.
//
// The best direction for a speed s is along 2s·b + a, and the best speed for that direction, (B + b·û)/A, rises with s.
// So alternating between the two from above finds the fastest minimum, and from zero the slowest.
// They can differ only when a and b point apart.
func (r *reduced) solve() vec {
	fastest := min((r.linear+r.drift.Len())/r.quadratic, maxSpeed)
	speed, direction := r.alternate(fastest)
	if r.pull.Dot(r.drift) < 0 {
		slowSpeed, slowDirection := r.alternate(0)
		if r.at(slowSpeed, slowDirection) < r.at(speed, direction) {
			speed = slowSpeed
			direction = slowDirection
		}
	}
	return direction.Scale(speed)
}

// alternate starts from a speed, and takes the best direction and the best speed in turn until they settle.
// It returns both. The direction is zero if none is better than another.
func (r *reduced) alternate(speed float64) (float64, vec) {
	const (
		tolerance  = 1e-4 // m/s: a smaller change of speed ends the search
		mostRounds = 40
		still      = 1e-9 // m²/s²: a shorter 2s·b + a has no direction
	)
	// The direction is that of along = 2s·b + a. A round needs only |along| and b·along, which is 2s·b·b + b·a,
	// so along is normalised once, at the end.
	driftSquared := r.drift.Dot(r.drift)
	driftDotPull := r.drift.Dot(r.pull)
	inverse := 1 / r.quadratic
	var along vec
	length := 0.0
	for range mostRounds {
		before := speed
		along = r.drift.Scale(2 * speed).Add(r.pull)
		length = along.Len()

		speed = r.linear * inverse
		if length > still {
			speed += (2*before*driftSquared + driftDotPull) * inverse / length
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
