package nn

import (
	"errors"
	"fmt"
	"slices"

	"github.com/chewxy/hm"
	"gorgonia.org/gorgonia"
	"gorgonia.org/tensor"
)

// Stock operations, Gorgonia's own, share a graph with fused ones under three rules:
//
//   - They work on float64 copies, so they never touch a weight or a fused operation's memory.
//   - They have fixed shapes, so they also compute the rows that are not live. Those get no gradient.
//   - None overwrites its input; see keepStockValues.

// Crossing says how a value is shown to stock operations. The zero value copies a matrix.
type Crossing struct {
	// Scalar shows a 1×1 value as a scalar.
	Scalar bool
	// Spare fills each row that is not live; nil leaves zeros. It should be an ordinary row. Such a row's gradient
	// is zero, but zero times NaN is NaN, so a division by zero there would still spoil the weights' gradient.
	Spare []float64
	// Shift, if set, is given the float64 copy of each live row. It can add an offset, such as a far origin,
	// that would cost too much precision in float32.
	Shift func(row int, values []float64)
}

// ToStock returns a float64 copy of v, as a node that stock operations may use freely. Its gradient flows back to v.
func (g *Graph) ToStock(v *Value, c Crossing) *gorgonia.Node {
	shape := tensor.Shape{v.rows.Capacity, v.cols}
	if c.Scalar {
		shape = tensor.ScalarShape()
	}
	a := g.stockAdapter(shape, c)
	if v.needsGrad {
		a.back = func(gradient *gorgonia.Node) (*gorgonia.Node, error) {
			partial := g.newGradient(v.rows, v.cols)
			return g.fusedAdapter(partial).applyTo(gradient)
		}
	}
	// An adapter takes its input's type from the node, so this cannot fail.
	return gorgonia.Must(a.applyTo(v.node))
}

// FromStock calls build, which adds stock operations, and returns its node, a matrix of rows × cols, as a value.
// sources are the values that build may read through ToStock. The result has a gradient if any of them has one.
//
// If build fails or panics, Compile returns an error that starts with name.
func (g *Graph) FromStock(
	name string,
	rows *Extent,
	cols int,
	sources []*Value,
	build func() (*gorgonia.Node, error),
) *Value {
	shape := tensor.Shape{rows.Capacity, cols}
	node, err := buildStock(g.graph, shape, build)
	if err != nil {
		g.failure = fmt.Errorf("%s: %w", name, err)
		return g.Input(rows, cols) // a stand-in, so that the caller can finish building
	}

	v := &Value{buffer: g.newBuffer(rows, cols, nil), width: cols}
	v.needsGrad = slices.ContainsFunc(sources, func(source *Value) bool { return source.needsGrad })
	a := g.fusedAdapter(v.buffer)
	a.back = func(gradient *gorgonia.Node) (*gorgonia.Node, error) {
		return g.stockAdapter(shape, Crossing{}).applyTo(gradient)
	}
	// An adapter takes its input's type from the node, so this cannot fail.
	v.node = gorgonia.Must(a.applyTo(node))
	return v
}

// stockAdapter returns an operation that copies a fused value into a new float64 one.
func (g *Graph) stockAdapter(shape tensor.Shape, c Crossing) *adapter {
	copyOut := func(inputs []gorgonia.Value) gorgonia.Value {
		from := g.bufferOf(inputs[0])
		values := make([]float64, from.rows.Capacity*from.cols)
		for row := range from.rows.Capacity {
			to := values[row*from.cols:][:from.cols]
			if row >= from.rows.Live {
				copy(to, c.Spare)
				continue
			}
			for col, value := range from.Matrix().Row(row) {
				to[col] = float64(value)
			}
			if c.Shift != nil {
				c.Shift(row, to)
			}
		}
		return stockValue(shape, values)
	}
	return &adapter{identity: g.newIdentity("to stock"), output: stockType(shape), shape: shape, do: copyOut}
}

// fusedAdapter returns an operation that copies the live rows of a stock value into a buffer.
func (g *Graph) fusedAdapter(to *buffer) *adapter {
	copyIn := func(inputs []gorgonia.Value) gorgonia.Value {
		live := floatsOf(inputs[0])[:to.rows.Live*to.cols]
		for i, value := range live {
			to.data[i] = float32(value)
		}
		return to.tensor
	}
	return &adapter{identity: g.newIdentity("from stock"), output: fusedType, shape: to.tensor.Shape(), do: copyIn}
}

// stockType is the type of a float64 scalar or tensor.
func stockType(shape tensor.Shape) hm.Type {
	if shape.Dims() == 0 {
		return tensor.Float64
	}
	return gorgonia.TensorType{Dims: shape.Dims(), Of: tensor.Float64}
}

// stockValue wraps values as a scalar or a tensor. A tensor shares their memory.
func stockValue(shape tensor.Shape, values []float64) gorgonia.Value {
	if shape.Dims() == 0 {
		return gorgonia.NewF64(values[0])
	}
	return tensor.New(tensor.WithShape(shape...), tensor.WithBacking(values))
}

// floatsOf returns a stock value's numbers, row by row.
func floatsOf(v gorgonia.Value) []float64 {
	// The data of a slice or a transpose is that of the whole, original tensor, until it is copied out.
	if view, ok := v.(*tensor.Dense); ok && view.IsMaterializable() {
		v = view.Materialize()
	}
	if scalar, ok := v.Data().(float64); ok {
		return []float64{scalar}
	}
	return v.Data().([]float64)
}

// buildStock runs a user's code, in which gorgonia.Must panics on a mistake, and checks the node that it returns.
func buildStock(
	g *gorgonia.ExprGraph,
	want tensor.Shape,
	build func() (*gorgonia.Node, error),
) (node *gorgonia.Node, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("building it panicked: %v", cause)
		}
	}()

	node, err = build()
	switch {
	case err != nil:
		return nil, err
	case node == nil || node.Graph() != g:
		return nil, errors.New("it returned no node of this graph; " +
			"compute the result from the nodes that it is given")
	case node.Dtype() != tensor.Float64 || !slices.Equal(node.Shape(), want):
		return nil, fmt.Errorf("it returned %v of shape %v; return float64 of shape %v",
			node.Dtype(), node.Shape(), want)
	}
	return node, nil
}

// stockNodes returns the nodes that are not fused values, which are all float32.
func stockNodes(g *gorgonia.ExprGraph) (nodes gorgonia.Nodes) {
	for _, n := range g.AllNodes() {
		if n.Dtype() != tensor.Float32 {
			nodes = append(nodes, n)
		}
	}
	return nodes
}

// keepStockValues adds a last node that reads every stock value, so that none is ever overwritten.
// Gorgonia lets an operation overwrite an input that no later node reads. But it overlooks that the next
// run reads the graph's inputs and constants again, and that a reshaped view shares its source's memory.
func keepStockValues(g *gorgonia.ExprGraph) error {
	kept := stockNodes(g)
	if len(kept) == 0 {
		return nil
	}
	nothing := gorgonia.NewF64(0)
	keep := &adapter{
		identity: identity{name: "keep"},
		output:   tensor.Float64,
		shape:    tensor.ScalarShape(),
		do:       func([]gorgonia.Value) gorgonia.Value { return nothing },
	}
	_, err := keep.applyTo(kept...)
	return err
}
