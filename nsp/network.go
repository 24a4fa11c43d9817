package nsp

import "github.com/footfall/footfall/internal/nn"

// A walker's state is a row of four columns, in their own frame.
const (
	positionAt = 0
	velocityAt = 2
	stateWidth = 4
)

// forceNetwork is the goal network or the collision network: an LSTM follows
// the walker's state, and a head joins it to the code of a goal or of a
// neighbour to give the logit of τ or of k.
type forceNetwork struct {
	embed   nn.Dense
	lstm    nn.LSTM
	state   nn.Dense
	encoder nn.MLP
	head    nn.MLP
}

func newForceNetwork(p *nn.Params, name string, c Config, encoded int) forceNetwork {
	return forceNetwork{
		nn.NewDense(p, name+".embed", stateWidth, c.Embedding, true, 0.5),
		nn.NewLSTM(p, name+".lstm", c.Embedding, c.Memory),
		nn.NewDense(p, name+".state", c.Memory, c.Code, false, 0.7),
		nn.NewMLP(p, name+".encoder", encoded, c.Encoder, c.Code, 0.5),
		nn.NewMLP(p, name+".head", 2*c.Code, c.Head, 1, 0.1),
	}
}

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
