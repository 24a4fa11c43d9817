package guard

import "github.com/footfall/footfall/data"

// deadAhead, in m, is the miss below which neither side is the nearer way round someone.
const deadAhead = 0.01

// isDeadAhead reports whether two people would meet centre to centre, given the other's offset and both velocities.
func isDeadAhead(offset, own, other vec) bool {
	const walking = 0.2 // m/s, the least speed at which they must close
	closing := own.Sub(other)
	// They do not meet if they go the same way, draw apart, or hardly move.
	if own.Dot(other) > 0 || closing.Dot(offset) <= 0 || closing.Dot(closing) < walking*walking {
		return false
	}

	miss := closing.Cross(offset) // the distance by which they would miss, times their closing speed
	return miss*miss < deadAhead*deadAhead*closing.Dot(closing)
}

// meetHeadOn reports whether a pair, as last observed, are dead ahead of each other.
func meetHeadOn(o data.Observation, p pair) bool {
	a := o.People[p.a]
	b := o.People[p.b]
	return isDeadAhead(b.Past.Last().Sub(a.Past.Last()), a.Velocity(o.Step), b.Velocity(o.Step))
}

// KeepRight turns a desired velocity to the right if someone else, at an offset and with a velocity, is dead ahead.
// A push straight away from them has no side to choose, so without this the two would stand face to face for ever.
func KeepRight(desired, offset, other vec) vec {
	const turn = 0.3 // rad
	if !isDeadAhead(offset, desired, other) {
		return desired
	}
	return desired.Turn(data.Heading(-turn))
}
