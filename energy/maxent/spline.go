package maxent

// A path is a cubic Hermite spline: some pieces of equal duration, which meet at knots.
// Each piece is the cubic that has the position and the velocity of the knot at either end.
const pieces = 3

// The controls of a spline are its four knots' velocities, in m/s, and positions, in m.
// The velocity of knot k is control startVelocity+k.
const (
	startVelocity = iota
	_             // the velocities of the two inner knots
	_
	_ // the velocity at the goal
	firstInnerPosition
	secondInnerPosition
	startPosition
	goalPosition
	controls // how many there are

	// free is how many controls a path may vary. They come first; the start and the goal are fixed.
	free = startPosition
)

// spline is one person's path, by its controls.
type spline [controls]vec

// basis holds the weight of each control in something that is linear in them, such as the position at one time.
type basis [controls]float64

// at returns the sum of the controls, weighted by a basis.
func (s *spline) at(b *basis) (v vec) {
	for i, weight := range b {
		v = v.Add(s[i].Scale(weight))
	}
	return v
}

// hermite returns the controls' weights in the position, velocity and acceleration at a share of a duration in s.
func hermite(share, duration float64) (position, velocity, acceleration basis) {
	piece := min(int(share*pieces), pieces-1)
	u := share*pieces - float64(piece) // the share of that piece that has passed
	h := duration / pieces             // s in a piece

	// Four controls bear on a piece: the position and the velocity at its beginning, and those at its end.
	// The weight of each in the position is a cubic in u, where c[n] is the coefficient of uⁿ.
	knots := [...]int{startPosition, firstInnerPosition, secondInnerPosition, goalPosition}
	bearing := [...]int{knots[piece], startVelocity + piece, knots[piece+1], startVelocity + piece + 1}
	cubics := [len(bearing)][4]float64{
		{1, 0, -3, 2},
		{0, h, -2 * h, h},
		{0, 0, 3, -2},
		{0, 0, -h, h},
	}
	for i, control := range bearing {
		c := &cubics[i]
		position[control] = c[0] + u*(c[1]+u*(c[2]+u*c[3]))
		velocity[control] = (c[1] + u*(2*c[2]+3*u*c[3])) / h
		acceleration[control] = (2*c[2] + 6*u*c[3]) / (h * h)
	}
	return position, velocity, acceleration
}

// quadratic is a feature of the form Σᵢⱼ q[i][j]·cᵢ·cⱼ, where the cᵢ are a spline's controls.
type quadratic [controls]basis

// of returns the feature's value for a spline.
func (q *quadratic) of(s *spline) (total float64) {
	for i := range q {
		total += s[i].Dot(s.at(&q[i]))
	}
	return total
}
