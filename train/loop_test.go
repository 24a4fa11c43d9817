package train

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/internal/testkit"
)

func TestTheRateWarmsUpAndThenFallsToNearlyNothing(t *testing.T) {
	const (
		steps  = 1000
		warmUp = 30
	)
	for step := 1; step < steps; step++ {
		if rises := learningRate(step, steps) > learningRate(step-1, steps); rises != (step < warmUp) {
			t.Fatalf("whether the rate rises at step %d: %v", step, rises)
		}
	}
	testkit.Near(t, "the peak", learningRate(warmUp, steps), 1, 0.01)
	testkit.Near(t, "the end", learningRate(steps-1, steps), 0.02, 1e-9)
}

// climbing is a stage whose one weight always rises. Its validation loss is some function of that weight.
func climbing(loss func(weight float64) float64) nn.Stage {
	weights := []float32{0}
	return nn.Stage{
		Name: "climb", Weights: weights, Steps: 400, Batch: 1, Rate: 0.02,
		NewWorker: func(int) (nn.Worker, error) {
			return func(*rand.Rand) (float64, []float32, error) { return 0, []float32{-1}, nil }, nil
		},
		NewValidator: func() (func() (float64, error), error) {
			return func() (float64, error) { return loss(float64(weights[0])), nil }, nil
		},
	}
}

func TestAStageEndsWithTheVeryWeightsThatScoredBest(t *testing.T) {
	// The offset keeps every loss near the best in proportion, so the loop never goes back.
	loss := func(weight float64) float64 { return 100 + math.Abs(weight-1.7) }
	stage := climbing(loss)
	r := &run{checkpoint: &checkpoints.Checkpoint{}}
	testkit.Check(t, r.descend(t.Context(), stage))
	testkit.Near(t, "the weight", float64(stage.Weights[0]), 1.7, 0.3)
	testkit.Near(t, "the recorded score", r.checkpoint.Scores[0].Value, loss(float64(stage.Weights[0])), 0)
}

// watched is climbing, with each batch's loss given by a function.
func watched(validation func(weight float64) float64, batchLoss func(*rand.Rand) float64) nn.Stage {
	stage := climbing(validation)
	stage.NewWorker = func(int) (nn.Worker, error) {
		return func(rng *rand.Rand) (float64, []float32, error) { return batchLoss(rng), []float32{-1}, nil }, nil
	}
	return stage
}

func TestAStageFollowsTheScheduleToItsLastStepAndPlotsEachIntervalsLoss(t *testing.T) {
	steps := 0.0
	stage := watched(func(weight float64) float64 { return 100 - weight }, func(*rand.Rand) float64 {
		steps++
		return steps
	})
	stage.Steps = 403
	begun := false
	stage.Begin = func() { begun = steps == 0 }
	r := &run{checkpoint: &checkpoints.Checkpoint{}}
	testkit.Check(t, r.descend(t.Context(), stage))

	// Under a steady gradient each step is as long as the rate, which is half its peak on average.
	testkit.Near(t, "the weight", float64(stage.Weights[0]), 403*stage.Rate/2, 0.1)
	testkit.Near(t, "the best step", float64(r.checkpoint.Scores[0].Step), 403, 0)
	for i, want := range []float64{50.5, 150.5, 250.5, 350.5, 402} {
		testkit.Near(t, "the mean loss since the last review", r.checkpoint.Curve[i].Loss, want, 1e-9)
	}
	if !begun {
		t.Error("the stage was not told that it begins")
	}
}

func TestEverySeedJobAndStepHasBatchesOfItsOwn(t *testing.T) {
	draws := map[uint64]bool{}
	for i := range 4 {
		stage := watched(math.Abs, func(rng *rand.Rand) float64 {
			draws[rng.Uint64()] = true
			return 0
		})
		stage.Steps = 5
		r := &run{checkpoint: &checkpoints.Checkpoint{}}
		r.Seed = uint64(i / 2)
		r.state.Job = i % 2
		testkit.Check(t, r.descend(t.Context(), stage))
	}
	testkit.Near(t, "the number of different batches", float64(len(draws)), 4*5, 0)
}

func TestAStageStopsEarlyOnceItsBestIsLongAgoAndInTheFirstHalf(t *testing.T) {
	for best, want := range map[float64]float64{100: 400, 500: 1000} {
		steps := 0.0
		stage := watched(func(float64) float64 { return 1e6 + math.Abs(steps-best) }, func(*rand.Rand) float64 {
			steps++
			return 0
		})
		stage.Steps = 3000
		stage.StopsEarly = true
		r := &run{checkpoint: &checkpoints.Checkpoint{}}
		testkit.Check(t, r.descend(t.Context(), stage))
		testkit.Near(t, "the number of steps", steps, want, 0)
	}
}
