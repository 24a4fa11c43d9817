package brvo

import (
	"math"

	"github.com/footfall/footfall/data"
)

// firstError is the first guess at Q, the motion model's error, as standard deviations over a step of 0.4 s.
var firstError = member{
	positionX:  0.01,
	positionY:  0.01,
	velocityX:  0.05,
	velocityY:  0.05,
	preferredX: 0.05,
	preferredY: 0.05,
}

// modelError is what a filter has learned about Q, from all its people and frames together.
// The zero value is the first guess.
//
// Two measured coordinates cannot tell six kinds of error apart, so only Q's size is learned. It grows while the
// filters miss by more than they expect, and shrinks while they miss by less.
//
// A step of expectation-maximisation would change the size by a fraction: the mean surprise less 1, times the share
// of the expected miss that Q accounts for. With a noisy sensor that share is a hundredth, and the size would hardly
// move. So the share is left out, which gives longer steps to the same place.
type modelError struct {
	logScale float64 // the logarithm of Q over the first guess
	evidence float64 // observations so far, counted in steps of 0.4 s
}

// scale is Q over the first guess, as a ratio of variances.
func (q *modelError) scale() float64 { return math.Exp(q.logScale) }

// innovation is what one observation of someone says about Q. The zero value counts for nothing.
type innovation struct {
	surprise float64 // the squared miss over the one that the filter expected
	seconds  float64 // since the person's filter was last advanced
}

// learn takes in one frame.
func (q *modelError) learn(frame []innovation) {
	const (
		outlier = 6   // the most that one surprise counts
		widest  = 100 // the factor by which Q can differ from the first guess

		// A frame is weighed against some observations' worth of inertia, so Q moves fast at first and then settles.
		firstInertia = 10
		inertiaShare = 0.1 // of the evidence so far, which is added to that
		mostInertia  = 200 // so that Q never stops following a change
	)
	var excess, count float64
	for _, seen := range frame {
		weight := min(seen.seconds/data.StandardStep, 1) // a fast sensor's frames share the weight of one step
		excess += weight * (min(seen.surprise, outlier) - 1)
		count += weight
	}

	inertia := min(firstInertia+inertiaShare*q.evidence, mostInertia)
	q.logScale += excess / (count + inertia)
	q.logScale = min(max(q.logScale, -math.Log(widest)), math.Log(widest))
	q.evidence += count
}
