package nsp

import "github.com/footfall/footfall/internal/nn"

// The columns of a walker's state, which is in their own frame.
const (
	positionAt = 0 // x and y, in m
	velocityAt = 2 // x and y, in m/s
	stateWidth = 4
)

// These gains scale the starting weights of a layer, where 1 suits a hidden one.
const (
	codeGain   = 0.5 // for an embedding, or the last layer of an encoder
	memoryGain = 0.7 // for the layer that reads an LSTM
	outputGain = 0.1 // small, so that an untrained network answers with little more than its bias
)

// forceNetwork is the goal network or the collision network: an LSTM follows
// the walker's state, and a head joins it to the code of a route or of a
// neighbour to give the logit of τ or of k.
type forceNetwork struct {
	embed   nn.Dense // from a state to the LSTM's input
	lstm    nn.LSTM
	state   nn.Dense // from the LSTM's memory to the walker's code
	encoder nn.MLP   // from a route's or a pair's features to their code
	head    nn.MLP   // from both codes to one logit
}

// newForceNetwork declares a network whose encoder takes the given number of features.
func newForceNetwork(p *nn.Params, name string, c Config, features int) forceNetwork {
	return forceNetwork{
		embed:   nn.NewDense(p, name+".embed", stateWidth, c.Embedding, true, codeGain),
		lstm:    nn.NewLSTM(p, name+".lstm", c.Embedding, c.Memory),
		state:   nn.NewDense(p, name+".state", c.Memory, c.Code, false, memoryGain),
		encoder: nn.NewMLP(p, name+".encoder", features, c.Encoder, c.Code, codeGain),
		head:    nn.NewMLP(p, name+".head", 2*c.Code, c.Head, 1, outputGain),
	}
}

// outputBias is the one number that is added to every logit.
func (n forceNetwork) outputBias() nn.Param { return n.head[len(n.head)-1].Bias }

// remember returns the memory after one more state.
func (n forceNetwork) remember(g *nn.Graph, state, memory *nn.Value) *nn.Value {
	return n.lstm.Step(g, n.embed.Apply(g, state), memory)
}

// warmUp returns the memory after the observed states, which exclude the present.
func (n forceNetwork) warmUp(g *nn.Graph, rows *nn.Extent, states []*nn.Value) *nn.Value {
	memory := n.lstm.Empty(g, rows)
	for _, state := range states {
		memory = n.remember(g, state, memory)
	}
	return memory
}
