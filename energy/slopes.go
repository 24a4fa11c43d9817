package energy

import "math"

// situationSlopes is a gradient with respect to what a situation is made from.
type situationSlopes struct {
	position, velocity, heading vec
	speed, groupSpeed           float64
	// These are for each of the other people: the offset from the person to them, and their velocity.
	offsets, velocities [mostPeople]vec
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
func across(v, unit vec) vec { return v.Sub(unit.Scale(v.Dot(unit))) }

// slopes carries a gradient at the coefficients of the reduced energy back to the situation.
func (s *situation) slopes(p *Params, d reduced) situationSlopes {
	const tiny = 1e-9
	result := situationSlopes{velocity: d.drift, heading: d.pull.Scale(p.Direction), speed: p.Speed * d.linear}
	var dAttraction vec
	if s.inGroup {
		result.groupSpeed = p.Group * d.linear
		dAttraction = d.pull.Scale(-p.Attraction)
	}
	for k, o := range s.others {
		push, gap := p.influence(o.distance)/2, p.Distance-o.distance
		dAway := d.drift.Scale(push)
		dDistance := -d.drift.Dot(o.away) * push / math.Sqrt(gap*gap+p.Smoothing)
		if o.companion {
			own, theirs := s.velocity.Unit(), o.velocity.Unit()
			dAway = dAway.Add(dAttraction.Scale(own.Dot(theirs)))
			if dAlignment := dAttraction.Dot(o.away); own != (vec{}) && theirs != (vec{}) {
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
