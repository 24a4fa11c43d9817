package nn

import (
	"fmt"

	"gorgonia.org/gorgonia"
	"gorgonia.org/tensor"

	"github.com/footfall/footfall/internal/kernel"
)

// Graph is a compiled computation. It is not safe for concurrent use, but many
// graphs may read one Params.
type Graph struct {
	params  *Params
	trained Span // the weights that the gradient is for

	// What has been built.
	graph      *gorgonia.ExprGraph
	buffers    map[*tensor.Dense]*buffer
	weights    map[Param]*Value
	transposes map[Param]*Value // of the weights that dense layers pass a gradient back through
	loss       *Value           // nil if the graph has no gradient
	serial     int              // the number in the name of the latest node
	failure    error            // a mistake found while building, for Compile to return

	// How it runs: on the machine or, once that has been recorded, by replaying the program. See replay.go.
	machine   gorgonia.VM // nil once it has been recorded
	program   []instruction
	recording bool
	workspace kernel.Workspace

	// The gradient. The first three have one entry for each trained matrix that the graph uses.
	learned   []Param
	gradNodes gorgonia.Nodes
	results   []*buffer // the values of gradNodes
	gradient  []float32 // laid out as the trained span is
}

// keepMachine stops Compile from recording. It is for tests, which compare the replay with the machine.
var keepMachine bool

// Compile builds a graph. If build returns a 1×1 loss, each run also gives its gradient with respect to the
// trained span; the other weights are frozen. If it returns nil, the graph only computes its values.
// build may be called more than once.
func Compile(params *Params, trained Span, build func(g *Graph) (loss *Value)) (*Graph, error) {
	return withoutCollisions(func(serial int) (*Graph, error) {
		g := &Graph{
			params:     params,
			trained:    trained,
			graph:      gorgonia.NewGraph(),
			buffers:    map[*tensor.Dense]*buffer{},
			weights:    map[Param]*Value{},
			transposes: map[Param]*Value{},
			serial:     serial,
			gradient:   make([]float32, trained.To-trained.From),
		}
		g.loss = build(g)
		if g.failure != nil {
			return nil, g.failure
		}
		if err := g.differentiate(); err != nil {
			return nil, fmt.Errorf("differentiating the graph: %w", err)
		}

		var err error
		g.machine, err = newMachine(g.graph, engine{graph: g})
		if err != nil {
			return g, err
		}
		onlyFused := len(stockNodes(g.graph)) == 0
		if onlyFused && !keepMachine {
			err = g.record()
		}
		return g, err
	})
}

// differentiate adds the nodes that compute the gradient of the loss, if there is a loss.
func (g *Graph) differentiate() error {
	if g.loss == nil {
		return nil
	}
	// Backpropagation starts from the gradient of the loss with respect to itself.
	dLoss := g.Input(Rows(1), 1)
	dLoss.data[0] = 1

	var learned gorgonia.Nodes
	for _, p := range g.learned {
		learned = append(learned, g.weights[p].node)
	}
	var err error
	g.gradNodes, err = gorgonia.Backpropagate(gorgonia.Nodes{g.loss.node}, gorgonia.Nodes{dLoss.node}, learned)
	return err
}

// Run computes every value from the inputs and the present weights.
func (g *Graph) Run() error {
	if g.machine != nil {
		return g.runMachine()
	}
	for _, in := range g.program {
		in.run()
	}
	return nil
}

// runMachine is Run on Gorgonia's tape machine. It notes which buffers the weights' gradients end up in.
func (g *Graph) runMachine() error {
	g.machine.Reset()
	if err := g.machine.RunAll(); err != nil {
		return err
	}
	g.results = g.results[:0]
	for _, node := range g.gradNodes {
		g.results = append(g.results, g.bufferOf(node.Value()))
	}
	return nil
}

// Gradient runs the graph, and returns its loss and the gradient for the trained span.
// The slice is reused by the next call.
func (g *Graph) Gradient() (loss float64, gradient []float32, err error) {
	clear(g.gradient)
	if err := g.Run(); err != nil {
		return 0, nil, err
	}
	// Dense layers have added to g.gradient itself. The gradient of any other weight is still in its own buffer.
	for i, p := range g.learned {
		if !g.results[i].isTotal {
			copy(g.gradient[p.Offset-g.trained.From:], g.results[i].data)
		}
	}
	return float64(g.loss.data[0]), g.gradient, nil
}

// newIdentity adds a serial number to a name, since Gorgonia treats nodes of the same name as one node.
func (g *Graph) newIdentity(name string) identity {
	g.serial++
	return identity{name: fmt.Sprint(name, "#", g.serial)}
}
