package nn

import (
	"math"
	"math/rand/v2"
	"slices"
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

// scripted is a stage whose worker number i reports the loss i + 1, and i + 1 times the gradient.
func scripted(t *testing.T, weights, gradient []float32, workers int) Stage {
	made := 0
	return Stage{Weights: weights, Batch: 32 * workers, NewWorker: func(batch int) (Worker, error) {
		testkit.Near(t, "a worker's share of the batch", float64(batch), 32, 0)
		made++
		factor := float32(made)
		return func(*rand.Rand) (float64, []float32, error) {
			own := make([]float32, len(gradient))
			for i, g := range gradient {
				own[i] = factor * g
			}
			return float64(factor), own, nil
		}, nil
	}}
}

func TestStepsAreTextbookAdamWOnTheWorkersClippedMeanGradient(t *testing.T) {
	const (
		size  = 50
		rate  = 0.01
		decay = 0.3
	)
	gradient := make([]float32, size)
	stage := scripted(t, slices.Repeat([]float32{1}, size), gradient, 3) // their mean is twice the gradient
	stage.Decay = decay
	o := testkit.Must(NewOptimiser(stage, 3))

	var mean, square, average [size]float64
	weights := slices.Repeat([]float64{1}, size)
	rng := rand.New(rand.NewPCG(1, 1))
	for taken := 1.0; taken <= 30; taken++ {
		scale := 0.2 * rng.Float64() // about two gradients in three are long enough to be clipped
		length := 0.0
		for i := range gradient {
			gradient[i] = float32(scale * rng.NormFloat64())
			length = math.Hypot(length, 2*float64(gradient[i]))
		}
		testkit.Near(t, "the loss", testkit.Must(o.Step(1, int(taken)-1, rate)), 2, 1e-9)

		for i := range weights {
			g := 2 * float64(gradient[i]) * min(1, clipNorm/length)
			mean[i] = beta1*mean[i] + (1-beta1)*g
			square[i] = beta2*square[i] + (1-beta2)*g*g
			direction := mean[i] / (1 - math.Pow(beta1, taken)) / math.Sqrt(square[i]/(1-math.Pow(beta2, taken)))
			weights[i] -= rate * (direction + decay*weights[i])
			average[i] += (weights[i] - average[i]) * min(1, averagedPart/taken)
		}
	}
	for i := range weights {
		testkit.Near(t, "a weight", float64(stage.Weights[i]), weights[i], 1e-4)
		testkit.Near(t, "its average", float64(o.Average[i]), average[i], 1e-4)
	}
}

func TestAfterAnInfiniteGradientTheOptimiserReturnsAndComesToRest(t *testing.T) {
	weights := []float32{0}
	gradient := []float32{1}
	o := testkit.Must(NewOptimiser(scripted(t, weights, gradient, 1), 1))
	testkit.Must(o.Step(1, 0, 0.1))
	gradient[0] = float32(math.Inf(1))
	_, err := o.Step(1, 1, 0.1)
	testkit.WantError(t, err, "not finite")

	o.Return([]float32{5})
	gradient[0] = 0
	testkit.Must(o.Step(1, 100, 0.1))
	testkit.Near(t, "the weight", float64(weights[0]), 5, 1e-5)
	testkit.Near(t, "its average", float64(o.Average[0]), 5, 1e-5)
}

func TestABatchDependsOnTheSeedAndTheStepAlone(t *testing.T) {
	lastDraw := func(seed uint64, steps ...int) (draw uint64) {
		o := testkit.Must(NewOptimiser(level([]float32{0}, func(rng *rand.Rand) { draw = rng.Uint64() }), 1))
		for _, step := range steps {
			testkit.Must(o.Step(seed, step, 0.1))
		}
		return draw
	}
	if lastDraw(1, 0, 1, 2) != lastDraw(1, 2) || lastDraw(1, 2) == lastDraw(2, 2) {
		t.Error("resuming changes the batch, or the seed does not")
	}
}
