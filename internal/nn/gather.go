package nn

import (
	"github.com/footfall/footfall/internal/kernel"
)

// Gather returns, for each row of index, the row of x whose number is in its first column.
// A row of x may be taken any number of times.
func Gather(g *Graph, x, index *Value) *Value { return g.Apply(gather{}, index.rows, x.cols, x, index) }

type gather struct{}

// The inputs of gather.
const (
	gatherSource = iota
	gatherIndex
)

// rowNumberColumn is the column of an index that names a row of the source. Any others are ignored.
const rowNumberColumn = 0

func (gather) Forward(out Matrix, in []Matrix) {
	for i := range out.Rows {
		from := int(in[gatherIndex].Row(i)[rowNumberColumn])
		copy(out.Row(i), in[gatherSource].Row(from))
	}
}

func (gather) Backward(grads []Matrix, dOut, _ Matrix, in []Matrix) {
	for i := range dOut.Rows {
		from := int(in[gatherIndex].Row(i)[rowNumberColumn])
		kernel.Add(grads[gatherSource].Row(from), dOut.Row(i))
	}
}
