package nn

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/footfall/footfall/internal/kernel"
	"github.com/footfall/footfall/internal/parallel"
)

// Stage is one round of gradient descent that a model asks the training loop for.
type Stage struct {
	Name    string
	Weights []float32 // updated in place
	Steps   int
	Batch   int     // windows a step, over all workers
	Rate    float64 // peak learning rate
	Decay   float64 // weight decay, relative to the rate
	// StopsEarly ends the stage once validation has not improved for a while.
	StopsEarly bool
	// Begin, if set, is called before anything else when the stage starts or resumes.
	Begin func()
	// NewWorker is called once for each thread, when the stage starts.
	NewWorker func(batch int) (Worker, error)
	// NewValidator returns what scores the present weights on validation data; lower is better.
	NewValidator func() (func() (float64, error), error)
}

// Worker draws a batch of its own and differentiates its loss.
type Worker func(rng *rand.Rand) (loss float64, gradient []float32, err error)

// ErrNotFinite reports a step whose loss or gradient was NaN or infinite. The weights are as before it.
var ErrNotFinite = errors.New("the loss is not finite")

const (
	beta1, beta2 = 0.9, 0.99
	clipNorm     = 1.0
)

// Optimiser takes AdamW steps with gradient clipping, and keeps a running average of the weights.
type Optimiser struct {
	Mean, Square, Average []float32

	stage   Stage
	workers []shard
}

type shard struct {
	work     Worker
	source   rand.PCG
	loss     float64
	gradient []float32
	squares  float64 // of its part of the summed gradient
}

// NewOptimiser shares each batch of the stage among threads workers.
func NewOptimiser(stage Stage, threads int) (*Optimiser, error) {
	const smallestShare = 16
	size := len(stage.Weights)
	o := &Optimiser{
		Mean: make([]float32, size), Square: make([]float32, size), Average: slices.Clone(stage.Weights),
		stage: stage, workers: make([]shard, max(1, min(parallel.Threads(threads), stage.Batch/smallestShare))),
	}
	for i := range o.workers {
		var err error
		if o.workers[i].work, err = stage.NewWorker(stage.Batch / len(o.workers)); err != nil {
			return nil, err
		}
	}
	return o, nil
}

// Step takes step number step, counted from 0. Its batches depend on seed and
// step alone, so resuming needs no other random state.
func (o *Optimiser) Step(seed uint64, step int, rate float64) (loss float64, err error) {
	n := len(o.workers)
	err = parallel.For(n, n, func(_, i int) (err error) {
		w := &o.workers[i]
		w.source.Seed(seed, uint64(step*n+i)*0x9e3779b97f4a7c15)
		w.loss, w.gradient, err = w.work(rand.New(&w.source))
		return err
	})
	if err != nil {
		return 0, err
	}
	for i := range o.workers {
		loss += o.workers[i].loss
	}
	norm := math.Sqrt(o.sumGradients()) / float64(n)
	if math.IsNaN(loss+norm) || math.IsInf(loss+norm, 0) {
		return 0, ErrNotFinite
	}
	taken := float64(step + 1)
	update := kernel.AdamStep{
		GradScale: float32(clipNorm / max(norm, clipNorm) / float64(n)),
		MeanRate:  1 - beta1, SquareRate: 1 - beta2,
		Rate:        float32(rate * math.Sqrt(1-math.Pow(beta2, taken)) / (1 - math.Pow(beta1, taken))),
		Keep:        float32(1 - rate*o.stage.Decay),
		AverageRate: float32(min(1, 12/taken)), // averages over about the last twelfth of the steps
	}
	gradient := o.workers[0].gradient
	o.eachPart(func(_ *shard, from, to int) {
		update.Apply(o.stage.Weights[from:to], gradient[from:to], o.Mean[from:to], o.Square[from:to], o.Average[from:to])
	})
	return loss / float64(n), nil
}

// eachPart divides the weights among the workers.
func (o *Optimiser) eachPart(job func(w *shard, from, to int)) {
	n := len(o.workers)
	size := len(o.stage.Weights)
	parallel.Each(n, n, func(_, i int) { job(&o.workers[i], i*size/n, (i+1)*size/n) })
}

// sumGradients adds them into the first worker's, and returns the squared length of the sum.
func (o *Optimiser) sumGradients() (squares float64) {
	o.eachPart(func(w *shard, from, to int) {
		sum := o.workers[0].gradient[from:to]
		for i := 1; i < len(o.workers); i++ {
			kernel.Add(sum, o.workers[i].gradient[from:to])
		}
		w.squares = kernel.SumSquares(sum)
	})
	for i := range o.workers {
		squares += o.workers[i].squares
	}
	return squares
}

// Return goes back to earlier weights, and forgets the way that it was going.
func (o *Optimiser) Return(weights []float32) {
	copy(o.stage.Weights, weights)
	copy(o.Average, weights)
	clear(o.Mean)
}
