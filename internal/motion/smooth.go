package motion

import "math"

// leastNoise, in m, is too little to be worth smoothing.
const leastNoise = 0.002

// The model of a walk. Variances are along each axis.
const (
	speedVariance = 0.8 // m²/s², of someone seen once
	// A wander is how fast the velocity's variance grows, in m²/s³. More follows turns sooner, and lets more noise through.
	steadyWander, turningWander = 0.01, 0.5
	// outlying is the squared number of standard deviations past which a fix counts for less.
	outlying = 9
)

// state is a Kalman filter's estimate of a position and velocity.
type state struct {
	position, velocity Point
	pp, pv, vv         float64 // the covariance
}

func (s state) after(seconds, wander float64) state {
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

// smooth replaces the fixes by a blend of three accounts of them: a steady walk, one that
// turns or changes its speed, and standing still. Each counts as far as it explains the fixes.
func (e *Estimator) smooth(fixes []Fix) {
	const (
		priorEvidence = -1  // of walking, as the logarithm of the odds: a false walk costs more than a late one
		doubt         = 0.5 // of the evidence between the walks, since neither is how people really move
	)
	variance := e.Noise * e.Noise
	steady := e.steady.fit(fixes, variance, steadyWander)
	turning := e.turning.fit(fixes, variance, turningWander)
	spot, standing := standStill(fixes, variance)

	turns := probability(doubt * (steady - turning))
	walks := probability(standing - min(steady, turning) + priorEvidence)
	for i := range fixes {
		walked := e.steady[i].position.towards(e.turning[i].position, turns)
		fixes[i].Point = spot.towards(walked, walks)
	}
}

func probability(logOdds float64) float64 { return 1 / (1 + math.Exp(-logOdds)) }

// standStill returns the mean of the fixes, and how surprising they are for someone who stands.
func standStill(fixes []Fix, variance float64) (spot Point, surprise float64) {
	spot = fixes[0].Point
	for i := 1; i < len(fixes); i++ {
		surprise += surpriseOf(fixes[i].minus(spot), variance*(1+1/float64(i)))
		spot = spot.towards(fixes[i].Point, 1/float64(i+1))
	}
	return spot, surprise
}

// walk has a state for each fix.
type walk []state

// fit makes it the most probable walk, by the Rauch–Tung–Striebel smoother, and returns how surprising the fixes were.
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

// given returns the mean of a state, once the smoothed state some seconds later is known.
func (s state) given(later state, seconds, wander float64) state {
	expected := s.after(seconds, wander)
	position, velocity := later.position.minus(expected.position), later.velocity.minus(expected.velocity)
	// Those differences, times the inverse of the expected covariance.
	determinant := expected.pp*expected.vv - expected.pv*expected.pv
	first := Point{}.plus(position, expected.vv/determinant).plus(velocity, -expected.pv/determinant)
	second := Point{}.plus(velocity, expected.pp/determinant).plus(position, -expected.pv/determinant)
	s.position = s.position.plus(first, s.pp+seconds*s.pv).plus(second, s.pv)
	s.velocity = s.velocity.plus(first, s.pv+seconds*s.vv).plus(second, s.vv)
	return s
}
