package nsp

import (
	"math"
	"math/rand/v2"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/motion"
	"github.com/footfall/footfall/sfm"
)

// sensor is a simulated tracker. Shown only annotations, the sampler takes
// points that were interpolated between sparse, noisy rows for a smooth walk.
type sensor struct {
	period float64 // s between rows
	noise  float64 // m
	// persistence is the share of one row's error that remains in the next.
	persistence float64
	heavyTails  bool
	dropped     float64 // share of rows
	// late is how long before the present the last row lies, in s, as when a file is resampled.
	late float64
}

func logUniform(low, high float64, rng *rand.Rand) float64 {
	return low * math.Pow(high/low, rng.Float64())
}

func drawSensor(step float64, rng *rand.Rand) (s sensor) {
	const (
		fastest, middling, slowest = 1.0 / 30, 0.4, 1.1 // s
		finest, coarsest           = 0.01, 0.25         // m
		longestDrift               = 1                  // s for which errors persist
		mostDropped                = 0.35
		// Shares of sensors.
		slowShare, exactShare, driftingShare, heavyShare, droppingShare, lateShare = 0.55, 0.08, 0.25, 0.6, 0.3, 0.15
	)
	chance := func(share float64) bool { return rng.Float64() < share }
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

// error draws one row's own error.
func (s sensor) error(rng *rand.Rand) vec {
	const wildShare, wildness = 0.12, 3
	scale := s.noise * math.Sqrt(1-s.persistence*s.persistence)
	if s.heavyTails && rng.Float64() < wildShare {
		scale *= wildness
	}
	return vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}.Scale(scale)
}

// measure appends the rows that the sensor gives of a true walk, over its last so many seconds.
func (s sensor) measure(fixes []motion.Fix, walk data.Path, step, seconds float64, rng *rand.Rand) []motion.Fix {
	late := min(s.late, seconds)
	offset := vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}.Scale(s.noise)
	for ago := int((seconds - late) / s.period); ago >= 0; ago-- {
		offset = offset.Scale(s.persistence).Add(s.error(rng))
		if ago > 0 && rng.Float64() < s.dropped {
			continue
		}
		time := -late - float64(ago)*s.period
		fixes = append(fixes, motion.Fix{Time: time, Point: motion.Point(positionOn(walk, time/step).Add(offset))})
	}
	return fixes
}

// positionOn interpolates a walk at some steps, 0 or fewer, from its end.
func positionOn(walk data.Path, steps float64) vec {
	at := max(float64(len(walk)-1)+steps, 0)
	before := int(at)
	return walk[before].Lerp(walk[min(before+1, len(walk)-1)], at-float64(before))
}

// sensing replaces the pasts of a draw by what a sensor would make of them. It is the scratch memory for that.
type sensing struct {
	walks     []data.Person
	found     []sfm.Neighbour
	fixes     []motion.Fix
	points    []motion.Point
	pasts     data.Path
	estimator motion.Estimator
}

func (s *sensing) apply(d *draw, c Config, rng *rand.Rand) {
	const (
		newcomerShare = 0.1
		misjudgement  = 0.2 // the spread of the logarithm of the estimated noise
		slack         = 1e-3
	)
	device := drawSensor(c.Step, rng)
	// The gauge sees only the part of the noise that changes from row to row.
	s.estimator.Noise = device.noise * math.Sqrt(1-device.persistence) * math.Exp(misjudgement*rng.NormFloat64())
	s.estimator.Step, s.estimator.Slack = c.Step, slack
	// The first point of a past lies between rows, one of which is earlier.
	s.walks = d.recording.ObserveInto(s.walks, d.frame, c.Observed+int(device.period/c.Step)+1).People
	s.found = d.index.Nearest(s.found, d.positions[d.person], -1, contextNeighbours+1, nil)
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
