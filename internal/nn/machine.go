package nn

import (
	"errors"
	"runtime"
	"sync"

	"gorgonia.org/gorgonia"
	"gorgonia.org/tensor"
)

var (
	building     sync.Mutex // Gorgonia's type inference and counters are global
	errCollision = errors.New("two nodes share a hash")
)

// withoutCollisions compiles a graph, whose nodes are numbered from serial.
// Gorgonia silently merges nodes whose 32-bit hashes agree, so on a collision they are numbered afresh.
func withoutCollisions(compile func(serial int) (*Graph, error)) (*Graph, error) {
	const attempts, mostNodes = 8, 1 << 24
	building.Lock()
	defer building.Unlock()
	for attempt := range attempts {
		g, err := compile(attempt * mostNodes)
		if !errors.Is(err, errCollision) {
			return g, err
		}
	}
	return nil, errCollision
}

func newMachine(g *gorgonia.ExprGraph, e tensor.Engine) (gorgonia.VM, error) {
	if err := keepStockValues(g); err != nil {
		return nil, err
	}
	seen := map[uint32]bool{}
	for _, n := range g.AllNodes() {
		if seen[n.Hashcode()] {
			return nil, errCollision
		}
		seen[n.Hashcode()] = true
	}
	machine := gorgonia.NewTapeMachine(g, gorgonia.WithEngine(e))
	// The machine's finaliser does nothing without a GPU, and as part of a cycle it would keep the graph alive for ever.
	runtime.SetFinalizer(machine, nil)
	return machine, nil
}

// engine takes over the sum that Gorgonia inserts where a fused value has several consumers.
type engine struct {
	gorgonia.StandardEngine
	graph *Graph
}

// Add sums the partial gradients of fused values in place, and leaves every other sum to Gorgonia.
func (e engine) Add(a, b tensor.Tensor, options ...tensor.FuncOpt) (tensor.Tensor, error) {
	sum := e.graph.bufferOf(a)
	if sum == nil || !sum.gradient {
		return e.StandardEngine.Add(a, b, options...)
	}
	part := e.graph.bufferOf(b)
	switch {
	case sum.total && part.total: // they are the same memory
	case part.total:
		e.graph.do(instruction{inputs: []*buffer{part, sum}})
		return b, nil
	default:
		e.graph.do(instruction{inputs: []*buffer{sum, part}})
	}
	return a, nil
}
