package testkit

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

const (
	// nudge is how far a weight is moved each way. A smaller one is lost in the rounding of float32,
	// and a larger one feels the curvature of the loss.
	nudge = 2e-3
	// lossPrecision is the rounding error that a loss is taken to have, as a share of its size.
	lossPrecision = 4e-7
	// smallestLoss is the least size that is assumed for that, since a loss near 0 may be a sum of larger terms.
	smallestLoss = 0.1
	// leastEffect is the smallest slope that is compared, as a multiple of the rounding error of a slope.
	leastEffect = 3
	// slopeTolerance is the share of their size by which two slopes may differ, besides that rounding error.
	slopeTolerance = 0.02

	mostChecked   = 60 // weights; each costs two runs
	checksPerMiss = 12 // at most one in this many may disagree
)

// CheckGradient compares gradient with central differences of its loss, for up to 60 of the weights that have
// any effect. A few may disagree, since a nudge can cross the kink of a ReLU or change who is a neighbour.
//
// gradient must return the loss and its gradient at the present weights, which are changed in place and restored.
func CheckGradient(t *testing.T, weights []float32, gradient func() (float64, []float32, error)) {
	t.Helper()
	loss := func() float64 {
		value, _, err := gradient()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
	centralDifference := func(i int) float64 {
		kept := weights[i]
		weights[i] = kept + nudge
		above := loss()
		weights[i] = kept - nudge
		below := loss()
		weights[i] = kept
		return (above - below) / (2 * nudge)
	}

	baseLoss, exact, err := gradient()
	if err != nil {
		t.Fatal(err)
	}
	exact = slices.Clone(exact) // the next call may overwrite it
	rounding := lossPrecision * max(math.Abs(baseLoss), smallestLoss) / nudge

	var checked, wrong int
	order := rand.New(rand.NewPCG(1, 1)).Perm(len(weights))
	for _, i := range order {
		numeric := centralDifference(i)
		size := max(math.Abs(numeric), math.Abs(float64(exact[i])))
		if size < leastEffect*rounding {
			continue
		}

		agrees := math.Abs(numeric-float64(exact[i])) <= slopeTolerance*size+rounding
		if !agrees {
			t.Logf("weight %d: gradient %g, differences give %g", i, exact[i], numeric)
			wrong++
		}
		checked++
		if checked == mostChecked {
			break
		}
	}
	if checked == 0 || wrong*checksPerMiss > checked {
		t.Errorf("%d of %d gradients disagree with finite differences", wrong, checked)
	}
}
