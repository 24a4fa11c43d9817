package nsp

import (
	"math"
	"math/rand/v2"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/motion"
	"github.com/footfall/footfall/sfm"
)

// sensor is a simulated tracker. Shown only annotations, the goal sampler takes
// points that were interpolated between sparse, noisy rows for a smooth walk.
type sensor struct {
	period float64 // s between rows
	noise  float64 // m, the standard deviation of each coordinate
	// persistence is the share of one row's error that remains in the next.
	persistence float64
	heavyTails  bool    // whether a few errors are much larger than the rest
	dropped     float64 // the share of rows that are lost
	// late is how long before the present the last row lies, in s, as when a file is resampled.
	late float64
}

// logUniform draws a number whose logarithm is uniform.
func logUniform(low, high float64, rng *rand.Rand) float64 {
	return low * math.Pow(high/low, rng.Float64())
}

// drawSensor invents a tracker, for a model whose points are step seconds apart.
func drawSensor(step float64, rng *rand.Rand) sensor {
	const (
		// A fast sensor has a period between the first two of these, and a slow one between the last two.
		fastest  = 1.0 / 30 // s
		middling = 0.4      // s
		slowest  = 1.1      // s

		finest       = 0.01 // m of noise
		coarsest     = 0.25 // m of noise
		longestDrift = 1    // s for which errors persist
		mostDropped  = 0.35 // of rows

		// These are shares of sensors.
		slowShare     = 0.55
		exactShare    = 0.08 // have no noise
		driftingShare = 0.25 // have errors that persist
		heavyShare    = 0.6  // have heavy tails
		droppingShare = 0.3  // lose rows
		lateShare     = 0.15 // have no row at the present
	)
	chance := func(share float64) bool { return rng.Float64() < share }

	var s sensor
	s.period = logUniform(fastest, middling, rng)
	if chance(slowShare) {
		s.period = middling + (slowest-middling)*rng.Float64()
	}
	if !chance(exactShare) {
		s.noise = logUniform(finest, coarsest, rng)
	}
	if chance(driftingShare) {
		s.persistence = math.Exp(-s.period / (longestDrift * rng.Float64()))
	}
	s.heavyTails = chance(heavyShare)
	if chance(droppingShare) {
		s.dropped = mostDropped * rng.Float64()
	}
	if chance(lateShare) {
		s.late = min(s.period, step) * rng.Float64()
	}
	return s
}

// error draws one row's own error. It is scaled so that, with what persists, the whole has the sensor's noise.
func (s sensor) error(rng *rand.Rand) vec {
	const (
		wildShare = 0.12 // of the rows of a sensor with heavy tails
		wildness  = 3    // times the usual error, for those rows
	)
	scale := s.noise * math.Sqrt(1-s.persistence*s.persistence)
	if s.heavyTails && rng.Float64() < wildShare {
		scale *= wildness
	}
	return vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}.Scale(scale)
}

// measure appends the rows that the sensor gives of a true walk, over its last so many seconds.
// Their times are from the present, and the last row is never lost.
func (s sensor) measure(fixes []motion.Fix, walk data.Path, step, seconds float64, rng *rand.Rand) []motion.Fix {
	late := min(s.late, seconds)
	offset := vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}.Scale(s.noise)
	for ago := int((seconds - late) / s.period); ago >= 0; ago-- {
		offset = offset.Scale(s.persistence).Add(s.error(rng))
		if ago > 0 && rng.Float64() < s.dropped {
			continue
		}

		time := -late - float64(ago)*s.period
		measured := positionOn(walk, time/step).Add(offset)
		fixes = append(fixes, motion.Fix{Time: time, Point: motion.Point(measured)})
	}
	return fixes
}

// positionOn interpolates a walk at some steps, 0 or fewer, from its end.
func positionOn(walk data.Path, steps float64) vec {
	at := max(float64(len(walk)-1)+steps, 0)
	before := int(at)
	after := min(before+1, len(walk)-1)
	return walk[before].Lerp(walk[after], at-float64(before))
}

// sensing replaces the pasts of a draw by what a sensor would make of them. It is the scratch memory for that.
type sensing struct {
	walks     []data.Person   // everyone's true past
	found     []sfm.Neighbour // the walker and their neighbours
	fixes     []motion.Fix    // the sensor's rows of one person
	points    []motion.Point  // the past that is estimated from those
	pasts     data.Path       // all such pasts, end to end
	estimator motion.Estimator
}

// apply draws one sensor, and rebuilds the pasts of the walker and their neighbours from its rows, as a stream does.
func (s *sensing) apply(d *draw, c Config, rng *rand.Rand) {
	const (
		newcomerShare = 0.1  // of people, whom the sensor has seen for only part of their past
		misjudgement  = 0.2  // the standard deviation of the logarithm of the estimated noise
		slack         = 1e-3 // s within which two times are the same
		nobody        = -1   // is left out of the search, so that it finds the walker too
	)
	device := drawSensor(c.Step, rng)

	// A stream must estimate its sensor's noise, and sees only the part that changes from row to row.
	s.estimator.Noise = device.noise * math.Sqrt(1-device.persistence) * math.Exp(misjudgement*rng.NormFloat64())
	s.estimator.Step = c.Step
	s.estimator.Slack = slack

	// The first point of a past lies between two rows, so the true walks must reach one period further back.
	points := c.Observed + int(device.period/c.Step) + 1
	s.walks = d.recording.ObserveInto(s.walks, d.frame, points).People
	s.found = d.index.Nearest(s.found, d.positions[d.person], nobody, contextNeighbours+1, nil)

	s.pasts = s.pasts[:0]
	for _, n := range s.found {
		walk := s.walks[n.Index].Past
		seconds := float64(len(walk)-1) * c.Step
		if rng.Float64() < newcomerShare {
			seconds *= rng.Float64()
		}

		s.fixes = device.measure(s.fixes[:0], walk, c.Step, seconds, rng)
		s.points = s.estimator.Past(s.points[:0], s.fixes, c.Observed)
		for _, p := range s.points {
			s.pasts = append(s.pasts, vec(p))
		}
		d.People[n.Index].Past = s.pasts[len(s.pasts)-len(s.points):]
	}
}
