package nn

import "github.com/footfall/footfall/internal/kernel"

// LSTM is a long short-term memory: a layer that carries a memory from each step to the next. The memory is
// one matrix, [hidden | cell], and a dense layer that is given it reads only the hidden half.
// The file cell.go of package kernel gives the equations.
type LSTM struct {
	Gates Dense // [input | hidden] → [input gate | forget | candidate | output]
	Width int   // values in each half of the memory, and in each gate
}

// A row of memory, and a row of gates, has this many parts of Width values.
const (
	memoryParts = 2
	gateParts   = 4
)

// NewLSTM declares a layer. A width that is a multiple of 16 is fastest, since the assembly then takes it
// on every processor.
func NewLSTM(p *Params, name string, inputs, width int) LSTM {
	const gain = 0.5 // of the gates' starting weights, relative to those of a ReLU layer
	gates := NewDense(p, name, inputs+width, gateParts*width, false, gain)
	return LSTM{Gates: gates, Width: width}
}

// Memory adds an input that holds a memory, for a graph that carries on from an earlier run.
func (l LSTM) Memory(g *Graph, rows *Extent) *Value {
	memory := g.Input(rows, memoryParts*l.Width)
	memory.width = l.Width
	return memory
}

// Empty adds the memory from before the first step. It is all zeros, and must not be filled.
func (l LSTM) Empty(g *Graph, rows *Extent) *Value {
	memory := l.Memory(g, rows)
	memory.isZero = true
	return memory
}

// Step returns the memory after input x.
func (l LSTM) Step(g *Graph, x, memory *Value) *Value {
	gates := l.Gates.Apply(g, x, memory)
	next := g.Apply(cell{}, x.rows, memoryParts*l.Width, gates, memory)
	next.width = l.Width
	return next
}

// cell is the Function that turns the gates and the previous memory into the next memory.
// Forward overwrites the gates with their activations, for Backward. That is safe because nothing else reads them.
type cell struct{}

// The inputs of cell.
const (
	cellGates = iota
	cellPrevious
)

func (cell) overwrites() {}

func (cell) Forward(out Matrix, in []Matrix) {
	kernel.CellForward(out, in[cellGates], in[cellPrevious])
}

func (cell) Backward(grads []Matrix, dOut, out Matrix, in []Matrix) {
	dPrevious := grads[cellPrevious]
	if dPrevious.Data == nil {
		// Nobody wants this gradient, but the kernel must write it somewhere. dOut will do,
		// since each of its values is read before it is overwritten.
		dPrevious = dOut
	}
	kernel.CellBackward(grads[cellGates], dPrevious, dOut, out, in[cellGates], in[cellPrevious])
}
