package nn

import (
	"math/rand/v2"

	"github.com/footfall/footfall/checkpoints"
)

// Stage is one round of gradient descent that a model asks the training loop, in package train, for.
type Stage struct {
	// Name labels the stage in progress bars, scores and loss curves.
	Name string
	// Weights are those that are trained. They are updated in place.
	Weights []float32
	// Steps is the number of updates; the loop leaves out a stage that has none.
	// More take longer, and too few leave the weights unsettled.
	Steps int
	// Batch is the number of examples, usually windows, in a step; at least 1. The workers get equal shares,
	// rounded down. A larger batch gives a steadier gradient and can use more threads, but each step takes longer.
	Batch int
	// Rate is the learning rate at the peak of the loop's schedule: roughly the most that a step moves a weight.
	// It is above 0. Too high a rate makes the loss diverge, and too low a rate needs more steps.
	Rate float64
	// Decay is the weight decay: each step shrinks every weight by the share Decay times the learning rate.
	// 0 turns it off. More guards against overfitting, and too much keeps the model from fitting at all.
	Decay float64
	// StopsEarly ends the stage once validation has not improved for a while.
	// That saves time, but can miss a late improvement.
	StopsEarly bool

	// Begin, if set, is called before anything else when the stage starts or resumes.
	Begin func()
	// NewWorker is called once for each thread when the stage starts, with that thread's share of Batch.
	NewWorker func(batch int) (Worker, error)
	// NewValidator returns a function that scores the present weights on validation data; lower is better.
	NewValidator func() (func() (float64, error), error)
}

// Worker draws a batch of its own and differentiates its loss. The gradient is laid out as Stage.Weights is,
// and the optimiser may overwrite it.
type Worker func(rng *rand.Rand) (loss float64, gradient []float32, err error)

// Loop is the training loop, as it is lent to a model that drives its own fit.
type Loop struct {
	// Seed is the run's seed, for the model's own random draws.
	Seed uint64
	// Descend runs a stage, with validation and resuming, and returns its loss curve. If loss is not nil,
	// the curve shows what it returns, in place of the mean loss of recent batches.
	Descend func(stage Stage, loss func() float64) ([]checkpoints.Point, error)
	// Progress is for a fit that runs no stage. It is told the share that is done, from 0 to 1.
	Progress func(share float64)
}
