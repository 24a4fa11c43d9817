package brvo

import (
	"math"

	"github.com/footfall/footfall/data"
)

// modelError is what a filter has learned about Q, from all its people and frames together. The zero value is the first guess.
//
// Two measured coordinates cannot tell six kinds of error apart, so only Q's size is learned. For that size, a step of EM
// is a relative change of (mean surprise − 1) times Q's share of the expected miss. With a noisy sensor that share is a
// hundredth, and EM hardly moves. So the share is left out, which gives longer steps to the same place.
type modelError struct {
	logScale float64 // of Q over the first guess
	evidence float64 // observations so far, counted in steps of 0.4 s
}

func (q *modelError) scale() float64 { return math.Exp(q.logScale) }

// innovation is one observation of someone, some seconds after their last. The zero value counts for nothing.
type innovation struct{ surprise, seconds float64 }

// learn takes in one frame.
func (q *modelError) learn(frame []innovation) {
	const (
		outlier = 6   // the most that one surprise counts
		widest  = 100 // the factor by which Q can differ from the first guess
		// A frame is weighed against this many observations at first, and against more as the evidence grows.
		firstInertia, mostInertia, inertiaShare = 10, 200, 0.1
	)
	excess, count := 0.0, 0.0
	for _, seen := range frame {
		weight := min(seen.seconds/data.StandardStep, 1)
		excess += weight * (min(seen.surprise, outlier) - 1)
		count += weight
	}
	inertia := min(firstInertia+inertiaShare*q.evidence, mostInertia)
	q.logScale += excess / (count + inertia)
	q.logScale = min(max(q.logScale, -math.Log(widest)), math.Log(widest))
	q.evidence += count
}
