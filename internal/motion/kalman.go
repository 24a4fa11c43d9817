package motion

// speedVariance, in m²/s² along each axis, is the variance of the velocity of someone who has been seen once.
const speedVariance = 0.8

// state is a Kalman filter's estimate of a position and a velocity. The velocity is taken to drift at random.
type state struct {
	position, velocity Point

	// The covariance is the same along both axes.
	pp float64 // m², of the position
	pv float64 // m²/s, of the position with the velocity
	vv float64 // m²/s², of the velocity
}

// after predicts the state some seconds later. wander is how fast the velocity's variance grows, in m²/s³.
func (s state) after(seconds, wander float64) state {
	return state{
		position: s.position.plus(s.velocity, seconds),
		velocity: s.velocity,
		pp:       s.pp + seconds*(2*s.pv+seconds*(s.vv+seconds*wander/3)),
		pv:       s.pv + seconds*(s.vv+seconds*wander/2),
		vv:       s.vv + seconds*wander,
	}
}

// correct moves the state towards a fix whose variance is given in m², and returns how surprising the fix was.
func (s *state) correct(fix Point, variance float64) (surprise float64) {
	const outlying = 9 // the squared number of standard deviations past which a fix counts for less

	miss := fix.minus(s.position)
	surprise = surpriseOf(miss, s.pp+variance)

	// A wild fix is treated as though a noisier sensor had made it.
	variance *= max(1, miss.squared()/(outlying*(s.pp+variance)))

	total := s.pp + variance
	s.position = s.position.plus(miss, s.pp/total)
	s.velocity = s.velocity.plus(miss, s.pv/total)
	s.vv -= s.pv * s.pv / total
	s.pv *= variance / total
	s.pp *= variance / total
	return surprise
}

// walk has a state for each fix.
type walk []state

// fit makes it the most probable walk, and returns how surprising the fixes were. It is the Rauch–Tung–Striebel
// smoother: a Kalman filter runs forwards, and a backward pass then lets each state profit from the later fixes.
func (w *walk) fit(fixes []Fix, variance, wander float64) (surprise float64) {
	states := append((*w)[:0], state{position: fixes[0].Point, pp: variance, vv: speedVariance})
	for i := 1; i < len(fixes); i++ {
		next := states[i-1].after(fixes[i].Time-fixes[i-1].Time, wander)
		surprise += next.correct(fixes[i].Point, variance)
		states = append(states, next)
	}

	for i := len(fixes) - 2; i >= 0; i-- {
		states[i] = states[i].given(states[i+1], fixes[i+1].Time-fixes[i].Time, wander)
	}
	*w = states
	return surprise
}

// given corrects a state's position and velocity, once the smoothed state some seconds later is known.
// It leaves the covariance as it was, since the backward pass has no use for a smoothed one.
func (s state) given(later state, seconds, wander float64) state {
	expected := s.after(seconds, wander)
	positionGap := later.position.minus(expected.position)
	velocityGap := later.velocity.minus(expected.velocity)

	// The pulls are those gaps, times the inverse of the expected covariance.
	determinant := expected.pp*expected.vv - expected.pv*expected.pv
	positionPull := Point{}.plus(positionGap, expected.vv/determinant).plus(velocityGap, -expected.pv/determinant)
	velocityPull := Point{}.plus(velocityGap, expected.pp/determinant).plus(positionGap, -expected.pv/determinant)

	// They reach this state through its covariance with the later one.
	s.position = s.position.plus(positionPull, s.pp+seconds*s.pv).plus(velocityPull, s.pv)
	s.velocity = s.velocity.plus(positionPull, s.pv+seconds*s.vv).plus(velocityPull, s.vv)
	return s
}
