package nn

import (
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/footfall/footfall/internal/testkit"
)

// level is a stage with no gradient, whose workers report their generators.
func level(weights []float32, report func(*rand.Rand)) Stage {
	return Stage{Weights: weights, Batch: 256, NewWorker: func(int) (Worker, error) {
		return func(rng *rand.Rand) (float64, []float32, error) {
			report(rng)
			return 0, make([]float32, len(weights)), nil
		}, nil
	}}
}

func TestEachWorkerDrawsAnotherBatchAtEachStep(t *testing.T) {
	const (
		workers = 2
		steps   = 5
	)
	var mutex sync.Mutex
	draws := map[uint64]bool{}
	o := testkit.Must(NewOptimiser(level([]float32{0, 0}, func(rng *rand.Rand) {
		mutex.Lock()
		defer mutex.Unlock()
		draws[rng.Uint64()] = true
	}), workers))
	for step := range steps {
		testkit.Must(o.Step(1, step, 0.1))
	}
	if len(draws) != workers*steps {
		t.Errorf("%d different draws, not %d", len(draws), workers*steps)
	}
}

func TestDecayShrinksWeightsThatNothingHoldsUp(t *testing.T) {
	const (
		rate  = 0.1
		decay = 0.5
	)
	stage := level([]float32{2}, func(*rand.Rand) {})
	stage.Decay = decay
	testkit.Must(testkit.Must(NewOptimiser(stage, 1)).Step(1, 0, rate))
	testkit.Near(t, "the weight", float64(stage.Weights[0]), 2*(1-rate*decay), 1e-6)
}
