package nn

import (
	"errors"
	"runtime"
	"sync"

	"gorgonia.org/gorgonia"
	"gorgonia.org/tensor"
)

var (
	// building is held while any graph is built, since Gorgonia's type inference and counters are global.
	building     sync.Mutex
	errCollision = errors.New("two nodes share a hash")
)

// withoutCollisions calls compile, which must number the names of its nodes from serial. Gorgonia silently
// merges nodes whose 32-bit hashes agree. So after a collision it tries again with other numbers, which
// give other hashes.
func withoutCollisions(compile func(serial int) (*Graph, error)) (*Graph, error) {
	const (
		attempts  = 8
		mostNodes = 1 << 24 // serial numbers set aside for each attempt
	)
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

// newMachine compiles a finished graph for Gorgonia's tape machine, which runs its operations one after another.
// It returns errCollision if the machine would confuse two nodes.
func newMachine(g *gorgonia.ExprGraph, e tensor.Engine) (gorgonia.VM, error) {
	if err := keepStockValues(g); err != nil {
		return nil, err
	}

	seen := map[uint32]bool{}
	for _, node := range g.AllNodes() {
		if seen[node.Hashcode()] {
			return nil, errCollision
		}
		seen[node.Hashcode()] = true
	}

	machine := gorgonia.NewTapeMachine(g, gorgonia.WithEngine(e))
	// The machine's finaliser does nothing without a GPU. And since the machine and the graph
	// refer to each other, it would keep both from ever being collected.
	runtime.SetFinalizer(machine, nil)
	return machine, nil
}

// engine does the machine's tensor arithmetic. Where several operations read one value, Gorgonia inserts sums
// of their partial gradients. This engine takes those over, so that they cover only the live rows,
// allocate nothing, and can be recorded.
type engine struct {
	gorgonia.StandardEngine
	graph *Graph
}

// Add sums the partial gradients of fused values in place, and leaves every other sum to Gorgonia.
func (e engine) Add(a, b tensor.Tensor, options ...tensor.FuncOpt) (tensor.Tensor, error) {
	first := e.graph.bufferOf(a)
	if first == nil || !first.isGradient {
		return e.StandardEngine.Add(a, b, options...)
	}

	// If either is a weight's total, the sum must end up there.
	second := e.graph.bufferOf(b)
	switch {
	case first.isTotal && second.isTotal:
		return a, nil // they are the same memory, which already holds both
	case second.isTotal:
		e.graph.do(addition(second, first))
		return b, nil
	default:
		e.graph.do(addition(first, second))
		return a, nil
	}
}
