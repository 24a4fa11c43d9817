package motion

import "math"

// leastNoise, in m, is too little to be worth smoothing.
const leastNoise = 0.002

// The model of a walk. Variances are along each axis.
const (
	speedVariance = 0.8 // m²/s², of someone seen once
	// wander is how fast the velocity's variance grows, in m²/s³. More follows turns sooner, and lets more noise through.
	wander = 0.1
	// outlying is the squared number of standard deviations past which a fix counts for less.
	outlying = 9
)

// state is a Kalman filter's estimate of a position and velocity.
type state struct {
	position, velocity Point
	pp, pv, vv         float64 // the covariance
}

func (s state) after(seconds float64) state {
	return state{
		position: s.position.plus(s.velocity, seconds),
		velocity: s.velocity,
		pp:       s.pp + seconds*(2*s.pv+seconds*(s.vv+seconds*wander/3)),
		pv:       s.pv + seconds*(s.vv+seconds*wander/2),
		vv:       s.vv + seconds*wander,
	}
}

// correct takes a fix with a variance, and returns how surprising it was.
func (s *state) correct(fix Point, variance float64) (surprise float64) {
	miss := fix.minus(s.position)
	surprise = surpriseOf(miss, s.pp+variance)
	variance *= max(1, miss.squared()/(outlying*(s.pp+variance)))
	total := s.pp + variance
	s.position = s.position.plus(miss, s.pp/total)
	s.velocity = s.velocity.plus(miss, s.pv/total)
	s.vv -= s.pv * s.pv / total
	s.pv *= variance / total
	s.pp *= variance / total
	return surprise
}

// surpriseOf is the negative log-likelihood of a miss, less a constant. Its tails are heavy, as those of sensors are.
func surpriseOf(miss Point, variance float64) float64 {
	const freedom = 6
	spread := 1 + miss.squared()/(freedom*variance)
	return math.Log(variance * spread * spread * spread * spread) // the power is (freedom + 2)/2
}

// smooth replaces the fixes by the most probable walk, by the Rauch–Tung–Striebel smoother.
// As far as they are better explained by someone who stands still, they are drawn to one spot.
func (e *Estimator) smooth(fixes []Fix) {
	variance := e.Noise * e.Noise
	e.states = append(e.states[:0], state{position: fixes[0].Point, pp: variance, vv: speedVariance})
	spot, evidence := fixes[0].Point, 0.0 // of walking, as the logarithm of the odds
	for i := 1; i < len(fixes); i++ {
		next := e.states[i-1].after(fixes[i].Time - fixes[i-1].Time)
		evidence -= next.correct(fixes[i].Point, variance)
		e.states = append(e.states, next)

		offSpot := fixes[i].minus(spot)
		evidence += surpriseOf(offSpot, variance*(1+1/float64(i)))
		spot = spot.plus(offSpot, 1/float64(i+1))
	}
	const priorEvidence = -1 // a false walk costs more than a late one
	walking := 1 / (1 + math.Exp(-evidence-priorEvidence))
	later := e.states[len(fixes)-1]
	for i := len(fixes) - 1; i >= 0; i-- {
		if i < len(fixes)-1 {
			later = e.states[i].given(later, fixes[i+1].Time-fixes[i].Time)
		}
		fixes[i].Point = spot.plus(later.position.minus(spot), walking)
	}
}

// given returns the mean of a state, once the smoothed state some seconds later is known.
func (s state) given(later state, seconds float64) state {
	expected := s.after(seconds)
	position, velocity := later.position.minus(expected.position), later.velocity.minus(expected.velocity)
	// Those differences, times the inverse of the expected covariance.
	determinant := expected.pp*expected.vv - expected.pv*expected.pv
	first := Point{}.plus(position, expected.vv/determinant).plus(velocity, -expected.pv/determinant)
	second := Point{}.plus(velocity, expected.pp/determinant).plus(position, -expected.pv/determinant)
	s.position = s.position.plus(first, s.pp+seconds*s.pv).plus(second, s.pv)
	s.velocity = s.velocity.plus(first, s.pv+seconds*s.vv).plus(second, s.vv)
	return s
}
