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
