package nn

import "github.com/footfall/footfall/internal/kernel"

// LSTM is a recurrent cell. Its memory is one matrix, [hidden | cell]; a dense
// layer that is given the memory reads the hidden half.
type LSTM struct {
	Gates Dense // [input | hidden] → [input gate | forget | candidate | output]
	Width int
}

// NewLSTM declares a cell.
func NewLSTM(p *Params, name string, inputs, width int) LSTM {
	return LSTM{NewDense(p, name, inputs+width, 4*width, false, 0.5), width}
}

// Memory adds an input that holds the cell's memory.
func (l LSTM) Memory(g *Graph, rows *Extent) *Value {
	memory := g.Input(rows, 2*l.Width)
	memory.width = l.Width
	return memory
}

// Empty adds the memory from before the first step.
func (l LSTM) Empty(g *Graph, rows *Extent) *Value {
	memory := l.Memory(g, rows)
	memory.isZero = true
	return memory
}

// Step returns the memory after input x.
func (l LSTM) Step(g *Graph, x, memory *Value) *Value {
	next := g.Apply(cell{}, x.rows, 2*l.Width, l.Gates.Apply(g, x, memory), memory)
	next.width = l.Width
	return next
}

// cell leaves the activations in its first input, which nothing else reads.
type cell struct{}

func (cell) overwrites() {}

func (cell) Forward(out Matrix, in []Matrix) {
	kernel.CellForward(out, in[0], in[1])
}

func (cell) Backward(grads []Matrix, dOut, out Matrix, in []Matrix) {
	dPrevious := grads[1]
	if dPrevious.Data == nil {
		dPrevious = dOut // unwanted, and each value is read before it is overwritten
	}
	kernel.CellBackward(grads[0], dPrevious, dOut, out, in[0], in[1])
}
