package maxent

import (
	"math"
	"math/rand/v2"

	"github.com/footfall/footfall/internal/nn"
)

// batchLoss is an operation of a graph, whose one input is a set of weights. Its gradient is that of the negative
// log-likelihood of a batch of demonstrations: the features that they show, less those that the model expects.
type batchLoss interface {
	nn.Function
	// reset empties the batch.
	reset()
	// add puts a demonstration in the batch.
	add(d demonstration, rng *rand.Rand)
	// score is what validation compares; lower is better.
	score(m Model) float64
}

// pathMatching is the batchLoss of the physical weights θ, whose logarithms it takes. The likelihood itself is out of
// reach, so its value is θ·(shown − expected) for each agent. With the expectation held fixed, the gradient is right.
type pathMatching struct {
	// These are sums over the batch.
	shown    features // by the demonstrations
	expected features // by the model, within each demonstration's class
	agents   float64
}

func (p *pathMatching) reset() { *p = pathMatching{} }

func (p *pathMatching) add(d demonstration, rng *rand.Rand) {
	const (
		warmUp = burnIn / 2 // Monte Carlo moves from the mode, before those that count
		draws  = 4          // moves that are averaged; more give a steadier gradient, and take longer
	)
	z := d.mode(d.classOf(d.z)).z
	d.wander(z, warmUp, rng)
	for range draws {
		d.wander(z, 1, rng)
		for i, value := range d.features(z) {
			p.expected[i] += value / draws
		}
	}

	for i, value := range d.features(d.z) {
		p.shown[i] += value
	}
	p.agents += float64(len(d.agents))
}

// term is feature i's part in the value. It is also the value's derivative by the logarithm of that feature's weight.
func (p *pathMatching) term(logWeights []float32, i int) float64 {
	return math.Exp(float64(logWeights[i])) * (p.shown[i] - p.expected[i]) / p.agents
}

func (p *pathMatching) Forward(out nn.Matrix, in []nn.Matrix) {
	out.Data[0] = 0
	for i := range p.shown {
		out.Data[0] += float32(p.term(in[0].Data, i))
	}
}

func (p *pathMatching) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, in []nn.Matrix) {
	for i := range p.shown {
		grads[0].Data[i] = dOut.Data[0] * float32(p.term(in[0].Data, i))
	}
}

// score is the discrepancy: the summed relative gaps between shown and expected features.
func (p *pathMatching) score(Model) (total float64) {
	const tiny = 1e-9 // added to the divisor, which is 0 for a feature that never arises, as with no obstacles
	for i, shown := range p.shown {
		total += math.Abs(shown-p.expected[i]) / (shown + p.expected[i] + tiny)
	}
	return total
}

// classMatching is the batchLoss of the class weights: the mean negative log-probability of the classes shown.
type classMatching struct {
	// These have an entry for each demonstration that had a choice of classes.
	modes  [][]mode // by class
	chosen []int    // the class that its people took
}

func (c *classMatching) reset() {
	c.modes = c.modes[:0]
	c.chosen = c.chosen[:0]
}

func (c *classMatching) add(d demonstration, _ *rand.Rand) {
	if len(d.branches) > 0 {
		c.modes = append(c.modes, d.modes())
		c.chosen = append(c.chosen, d.classOf(d.z))
	}
}

func (c *classMatching) score(m Model) (total float64) {
	const leastProbability = 1e-300 // keeps the logarithm finite
	for i, modes := range c.modes {
		probability := m.Classes.probabilities(modes)[c.chosen[i]]
		total -= math.Log(probability+leastProbability) / float64(len(c.modes))
	}
	return total
}

func (c *classMatching) Forward(out nn.Matrix, in []nn.Matrix) {
	out.Data[0] = float32(c.score(Model{Classes: classWeightsOf(in[0].Data)}))
}

func (c *classMatching) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, in []nn.Matrix) {
	weights := classWeightsOf(in[0].Data)
	for i, modes := range c.modes {
		shown := &modes[c.chosen[i]].features
		for class, probability := range weights.probabilities(modes) {
			for k, value := range modes[class].features {
				slope := probability * (shown[k] - value) / float64(len(c.modes))
				grads[0].Data[k] += dOut.Data[0] * float32(slope)
			}
		}
	}
}
