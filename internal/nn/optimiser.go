package nn

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/footfall/footfall/internal/kernel"
	"github.com/footfall/footfall/internal/parallel"
)

// ErrNotFinite reports a step whose loss or gradient was NaN or infinite. The weights are as before it.
var ErrNotFinite = errors.New("the loss is not finite")

const (
	// beta1 is the share of the running mean of the gradient that each step keeps, so it remembers about 10 steps.
	beta1 = 0.9
	// beta2 is the same for the running mean of the gradient's square, which remembers about 100.
	beta2 = 0.99
	// clipNorm is the greatest length of a step's gradient. A longer one is scaled down to it,
	// so that one odd batch cannot swamp those means.
	clipNorm = 1.0
	// averagedPart makes the average of the weights cover about the last 1/averagedPart of the steps so far.
	averagedPart = 12
)

// Optimiser takes AdamW steps (see kernel.AdamStep) with gradient clipping. It also keeps a running average of
// the weights, which has less of the batches' noise in it than the latest weights do.
//
// The exported fields have one value for each weight, and are all that resuming needs besides the weights.
type Optimiser struct {
	Mean    []float32 // running mean of the gradient
	Square  []float32 // running mean of the gradient's square
	Average []float32 // running average of the weights

	stage   Stage
	workers []shard
}

// shard is one worker, with what it has computed in the present step.
type shard struct {
	work     Worker
	source   rand.PCG
	loss     float64
	gradient []float32
	squares  float64 // the sum of squares over its part of the summed gradient
}

// NewOptimiser shares each batch of the stage among at most threads workers; 0 means one for each core.
func NewOptimiser(stage Stage, threads int) (*Optimiser, error) {
	const smallestShare = 16 // examples in a step that are worth a worker of their own
	workers := max(1, min(parallel.Threads(threads), stage.Batch/smallestShare))
	o := &Optimiser{
		Mean:    make([]float32, len(stage.Weights)),
		Square:  make([]float32, len(stage.Weights)),
		Average: slices.Clone(stage.Weights),
		stage:   stage,
		workers: make([]shard, workers),
	}
	for i := range o.workers {
		work, err := stage.NewWorker(stage.Batch / workers)
		if err != nil {
			return nil, err
		}
		o.workers[i].work = work
	}
	return o, nil
}

// Step takes step number step, counted from 0, at a learning rate, and returns the workers' mean loss.
// Its batches depend on seed and step alone, so resuming needs no other random state.
func (o *Optimiser) Step(seed uint64, step int, rate float64) (loss float64, err error) {
	if err := o.runWorkers(seed, step); err != nil {
		return 0, err
	}

	workers := float64(len(o.workers))
	totalLoss := 0.0
	for i := range o.workers {
		totalLoss += o.workers[i].loss
	}
	norm := math.Sqrt(o.sumGradients()) / workers // the length of the mean gradient
	if math.IsNaN(totalLoss+norm) || math.IsInf(totalLoss+norm, 0) {
		return 0, ErrNotFinite
	}

	// The running means start at zero, so at first they fall short of the true means by these factors.
	taken := float64(step + 1)
	meanBias := 1 - math.Pow(beta1, taken)
	squareBias := 1 - math.Pow(beta2, taken)

	clipping := clipNorm / max(norm, clipNorm)
	update := kernel.AdamStep{
		GradScale:   float32(clipping / workers),
		MeanRate:    1 - beta1,
		SquareRate:  1 - beta2,
		Rate:        float32(rate * math.Sqrt(squareBias) / meanBias),
		Keep:        float32(1 - rate*o.stage.Decay),
		AverageRate: float32(min(1, averagedPart/taken)),
	}
	sum := o.workers[0].gradient
	o.eachPart(func(_ *shard, from, to int) {
		update.Apply(o.stage.Weights[from:to], sum[from:to], o.Mean[from:to], o.Square[from:to], o.Average[from:to])
	})
	return totalLoss / workers, nil
}

// runWorkers has each worker draw and differentiate its batch for a step.
func (o *Optimiser) runWorkers(seed uint64, step int) error {
	// Multiplying by 2⁶⁴ over the golden ratio spreads consecutive numbers over all 64 bits.
	const spread = 0x9e3779b97f4a7c15
	n := len(o.workers)
	return parallel.For(n, n, func(_, i int) (err error) {
		w := &o.workers[i]
		batchNumber := uint64(step*n + i)
		w.source.Seed(seed, batchNumber*spread)
		w.loss, w.gradient, err = w.work(rand.New(&w.source))
		return err
	})
}

// eachPart divides the weights among the workers, and runs job on each range [from, to) in parallel.
func (o *Optimiser) eachPart(job func(w *shard, from, to int)) {
	n := len(o.workers)
	size := len(o.stage.Weights)
	parallel.Each(n, n, func(_, i int) {
		job(&o.workers[i], i*size/n, (i+1)*size/n)
	})
}

// sumGradients adds the other workers' gradients into the first's, and returns the squared length of the sum.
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

// Return goes back to earlier weights. It forgets the mean gradient, which would carry on the way that it was going.
func (o *Optimiser) Return(weights []float32) {
	copy(o.stage.Weights, weights)
	copy(o.Average, weights)
	clear(o.Mean)
}
