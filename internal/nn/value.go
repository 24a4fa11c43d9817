package nn

import (
	"gorgonia.org/gorgonia"
	"gorgonia.org/tensor"

	"github.com/footfall/footfall/internal/kernel"
)

// Matrix is the view of a value that operations read and write.
type Matrix = kernel.Matrix

// Extent is a number of rows that can change from run to run. Values that have the same rows share one.
type Extent struct {
	Live     int // the leading rows that are computed; 0 to Capacity
	Capacity int // the rows that there is memory for; fixed once a value has this extent
}

// Rows returns an extent that starts full.
func Rows(capacity int) *Extent { return &Extent{Live: capacity, Capacity: capacity} }

// Value is a matrix in a graph: an input, a weight, or the result of an operation.
type Value struct {
	*buffer
	node *gorgonia.Node
	// width is the number of leading columns that a dense layer reads. That is all, except in an LSTM's memory.
	width int
	// needsGrad is set on a trained weight, and on whatever a gradient can flow back to one from.
	needsGrad bool
	// total is a trained weight's part of the graph's gradient. It is nil for any other value.
	total []float32
	// isZero marks an LSTM's memory that is always empty, so that dense layers can skip it.
	isZero bool
}

// buffer is the memory behind a node.
type buffer struct {
	rows   *Extent
	cols   int
	data   []float32     // rows.Capacity × cols, row by row
	tensor *tensor.Dense // what Gorgonia passes around in the buffer's place
	// isGradient marks a partial gradient: what one operation hands back to one of its inputs.
	// It has only one reader, so other partial gradients may be summed into it.
	isGradient bool
	// isTotal marks a partial gradient whose memory is a weight's total. Dense layers add to that in place.
	isTotal bool
}

// Matrix returns the live rows: to be filled for an input, and read after a run for any other value.
func (b *buffer) Matrix() Matrix {
	return Matrix{Rows: b.rows.Live, Cols: b.cols, Stride: b.cols, Data: b.data}
}

// Extent returns the value's rows.
func (b *buffer) Extent() *Extent { return b.rows }

// Input adds a matrix that the caller fills before each run. It starts as zeros.
func (g *Graph) Input(rows *Extent, cols int) *Value {
	return g.leaf("input", g.newBuffer(rows, cols, nil))
}

// Weight returns the value of a parameter. It shares the memory of the Params, so it always has the present weights.
func (g *Graph) Weight(p Param) *Value {
	if v := g.weights[p]; v != nil {
		return v
	}

	v := g.leaf(p.Name, g.newBuffer(Rows(p.Rows), p.Cols, g.params.Of(p)))
	isTrained := g.trained.From <= p.Offset && p.Offset < g.trained.To
	if isTrained {
		v.needsGrad = true
		v.total = g.gradient[p.Offset-g.trained.From:][:len(v.data)]
		g.learned = append(g.learned, p)
	}
	g.weights[p] = v
	return v
}

// leaf adds a node that no operation computes.
func (g *Graph) leaf(name string, b *buffer) *Value {
	node := gorgonia.NewMatrix(g.graph, tensor.Float32,
		gorgonia.WithShape(b.rows.Capacity, b.cols),
		gorgonia.WithName(g.newIdentity(name).name),
		gorgonia.WithValue(b.tensor),
	)
	return &Value{buffer: b, node: node, width: b.cols}
}

// newBuffer wraps data, or new zeros if data is nil.
func (g *Graph) newBuffer(rows *Extent, cols int, data []float32) *buffer {
	if data == nil {
		data = make([]float32, rows.Capacity*cols)
	}
	b := &buffer{rows: rows, cols: cols, data: data}
	b.tensor = tensor.New(tensor.WithShape(rows.Capacity, cols), tensor.WithBacking(data))
	g.buffers[b.tensor] = b
	return b
}

// newGradient returns a partial gradient with memory of its own.
func (g *Graph) newGradient(rows *Extent, cols int) *buffer {
	b := g.newBuffer(rows, cols, nil)
	b.isGradient = true
	return b
}

// newTotal returns a partial gradient whose memory is a trained weight's total, for an operation that adds to it.
func (g *Graph) newTotal(weight *Value) *buffer {
	b := g.newBuffer(weight.rows, weight.cols, weight.total)
	b.isGradient = true
	b.isTotal = true
	return b
}

// bufferOf finds the buffer behind a tensor that Gorgonia has passed. A stock operation's tensor has none.
func (g *Graph) bufferOf(v gorgonia.Value) *buffer { return g.buffers[v.(*tensor.Dense)] }
