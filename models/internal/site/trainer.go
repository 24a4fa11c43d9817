package site

import (
	"math/rand/v2"
	"slices"

	"github.com/footfall/footfall/internal/nn"
)

// trainer takes the network's steps of gradient descent.
type trainer struct {
	network   *network
	weights   []float32 // those being trained, of which the network's own are a running average
	optimiser *nn.Optimiser
	graph     *nn.Graph
	input     *nn.Value // [batchSize, featureCount]
	loss      *distanceLoss
}

// newTrainer starts from a copy of the network's weights.
func newTrainer(n *network, k knots) (t *trainer, err error) {
	const (
		// decay shrinks the weights, relative to the rate. With the replay, it is how old evidence fades.
		decay   = 0.8
		threads = 1
	)
	trained := n.weights
	trained.Weights = slices.Clone(n.weights.Weights)
	t = &trainer{network: n, weights: trained.Weights, loss: &distanceLoss{knots: k}}

	t.graph, err = nn.Compile(&trained, nn.Span{To: trained.Size()}, func(g *nn.Graph) *nn.Value {
		t.input = g.Input(nn.Rows(batchSize), featureCount)
		return g.Apply(t.loss, nn.Rows(1), 1, n.layers.Apply(g, t.input))
	})
	if err != nil {
		return nil, err
	}

	stage := nn.Stage{
		Weights:   t.weights,
		Batch:     batchSize,
		Decay:     decay,
		NewWorker: func(int) (nn.Worker, error) { return t.gradient, nil },
	}
	t.optimiser, err = nn.NewOptimiser(stage, threads)
	if err != nil {
		return nil, err
	}
	t.optimiser.Average = n.weights.Weights // so that proposals come from the average
	return t, nil
}

// gradient draws a batch from the replay, and returns its loss and the gradient of that.
func (t *trainer) gradient(rng *rand.Rand) (loss float64, gradient []float32, err error) {
	const (
		recency = 1.5 // the power of favourNew; 1 would draw evenly
		// Much of how people walk is the same in a mirror, which doubles the little data there is.
		mirroredShare = 0.4
	)
	replay := t.network.replay
	for i := range t.loss.batch {
		e := &t.loss.batch[i]
		*e = *replay[favourNew(len(replay), rng.Float64(), recency)]
		if rng.Float64() < mirroredShare {
			e.mirror()
		}
		copy(t.input.Matrix().Row(i), e.features[:])
	}
	return t.graph.Gradient()
}

// mirror swaps the example's left and right.
func (e *example) mirror() {
	e.features.mirror()
	for across := 1; across < outputCount; across += 2 {
		e.miss[across] = -e.miss[across]
	}
}

// step trains on one batch. It needs an example in the replay.
func (t *trainer) step(seed uint64) error {
	const (
		rate = 2e-3
		// The optimiser averages the weights over the last twelfth of the steps that it is told
		// have been taken. It is never told of more than these, so that the average keeps up.
		mostSteps = 3000
	)
	n := t.network
	stepSeed := (seed << 32) ^ uint64(n.steps) // so that each step of each seed draws another batch
	_, err := t.optimiser.Step(stepSeed, min(n.steps, mostSteps), rate)
	n.steps++
	return err
}
