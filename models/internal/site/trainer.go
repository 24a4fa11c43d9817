package site

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/footfall/footfall/internal/nn"
)

// trainer takes the network's steps of gradient descent.
type trainer struct {
	network   *network
	weights   []float32 // being trained
	optimiser *nn.Optimiser
	graph     *nn.Graph
	input     *nn.Value
	loss      *distanceLoss
}

func newTrainer(n *network, k knots) (t *trainer, err error) {
	const decay = 0.8 // of the weights, relative to the rate; with the replay it is how old evidence fades
	t = &trainer{network: n, loss: &distanceLoss{knots: k}}
	trained := n.weights
	trained.Weights = slices.Clone(n.weights.Weights)
	t.weights = trained.Weights
	t.graph, err = nn.Compile(&trained, nn.Span{To: trained.Size()}, func(g *nn.Graph) *nn.Value {
		t.input = g.Input(nn.Rows(batchSize), featureCount)
		return g.Apply(t.loss, nn.Rows(1), 1, n.layers.Apply(g, t.input))
	})
	if err != nil {
		return nil, err
	}
	stage := nn.Stage{
		Weights: t.weights, Batch: batchSize, Decay: decay,
		NewWorker: func(int) (nn.Worker, error) { return t.gradient, nil },
	}
	t.optimiser, err = nn.NewOptimiser(stage, 1)
	if err != nil {
		return nil, err
	}
	t.optimiser.Average = n.weights.Weights // so that proposals come from the average
	return t, nil
}

// gradient draws a batch. Much of how people walk is the same in a mirror, which doubles the little data there is.
func (t *trainer) gradient(rng *rand.Rand) (loss float64, gradient []float32, err error) {
	const recency, mirroredShare = 1.5, 0.4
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

func (e *example) mirror() {
	e.features.mirror()
	for across := 1; across < outputCount; across += 2 {
		e.miss[across] = -e.miss[across]
	}
}

// step needs an example in the replay.
func (t *trainer) step(seed uint64) error {
	const (
		rate = 2e-3
		// The optimiser averages over a twelfth of the steps that it is told of, so it is never told of more than these.
		mostSteps = 3000
	)
	n := t.network
	_, err := t.optimiser.Step(seed<<32^uint64(n.steps), min(n.steps, mostSteps), rate)
	n.steps++
	return err
}

// distanceLoss takes the network's outputs, and gives the mean distance to a batch's misses.
// Unlike a squared error, it lets no wild track pull harder than any other.
type distanceLoss struct {
	knots knots
	batch [batchSize]example
}

// each visits every knot of every row, with the gap in m and the metres for a unit of output.
func (d *distanceLoss) each(outputs nn.Matrix, visit func(row, knot int, gap vec, scale float64)) {
	for row := range outputs.Rows {
		e := &d.batch[row]
		for knot := range knotCount {
			scale := outputScale(float64(e.pace), d.knots, knot)
			visit(row, knot, pairAt(outputs.Row(row), knot).Scale(scale).Sub(pairAt(e.miss[:], knot)), scale)
		}
	}
}

// softLength is rounded off within a centimetre of zero.
func softLength(v vec) float64 { return math.Sqrt(v.Dot(v) + 1e-4) }

func (d *distanceLoss) Forward(out nn.Matrix, in []nn.Matrix) {
	total := 0.0
	d.each(in[0], func(_, knot int, gap vec, _ float64) { total += knotWeights[knot] * softLength(gap) })
	out.Data[0] = float32(total / batchSize)
}

func (d *distanceLoss) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, in []nn.Matrix) {
	share := float64(dOut.Data[0]) / batchSize
	d.each(in[0], func(row, knot int, gap vec, scale float64) {
		putPair(grads[0].Row(row), knot, gap.Scale(share*knotWeights[knot]*scale/softLength(gap)))
	})
}
