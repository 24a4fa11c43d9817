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
	// Spare fills each row that is not live. It should be an ordinary row: a NaN
	// that is computed from it would spread through its gradient of zero.
	Spare []float64
	// Shift, if set, adds to a live row what float32 would round, such as a far origin.
	Shift func(row int, values []float64)
}

// ToStock returns a node that stock operations may use freely.
func (g *Graph) ToStock(v *Value, c Crossing) *gorgonia.Node {
	shape := tensor.Shape{v.rows.Capacity, v.cols}
	if c.Scalar {
		shape = tensor.ScalarShape()
	}
	a := g.toStock(shape, c)
	if v.needsGrad {
		a.back = func(gradient *gorgonia.Node) (*gorgonia.Node, error) {
			return g.fromStock(g.newGradient(v.rows, v.cols)).applyTo(gradient)
		}
	}
	return gorgonia.Must(a.applyTo(v.node)) // the signature is taken from the node
}

// FromStock calls build, which adds stock operations, and returns its node, a
// matrix of rows × cols, as a value. If build fails or panics, so does Compile.
// The value has a gradient if any of the sources, which build may read, has one.
func (g *Graph) FromStock(name string, rows *Extent, cols int, sources []*Value, build func() (*gorgonia.Node, error)) *Value {
	shape := tensor.Shape{rows.Capacity, cols}
	node, err := buildStock(g.graph, shape, build)
	if err != nil {
		g.failure = fmt.Errorf("%s: %w", name, err)
		return g.Input(rows, cols)
	}
	v := &Value{buffer: g.newBuffer(rows, cols, nil), width: cols}
	v.needsGrad = slices.ContainsFunc(sources, func(source *Value) bool { return source.needsGrad })
	a := g.fromStock(v.buffer)
	a.back = func(gradient *gorgonia.Node) (*gorgonia.Node, error) {
		return g.toStock(shape, Crossing{}).applyTo(gradient)
	}
	v.node = gorgonia.Must(a.applyTo(node)) // the signature is taken from the node
	return v
}

func (g *Graph) toStock(shape tensor.Shape, c Crossing) *adapter {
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

func (g *Graph) fromStock(to *buffer) *adapter {
	copyIn := func(inputs []gorgonia.Value) gorgonia.Value {
		for i, value := range floatsOf(inputs[0])[:to.rows.Live*to.cols] {
			to.data[i] = float32(value)
		}
		return to.tensor
	}
	return &adapter{identity: g.newIdentity("from stock"), output: fusedType, shape: to.tensor.Shape(), do: copyIn}
}

func stockType(shape tensor.Shape) hm.Type {
	if shape.Dims() == 0 {
		return tensor.Float64
	}
	return gorgonia.TensorType{Dims: shape.Dims(), Of: tensor.Float64}
}

func stockValue(shape tensor.Shape, values []float64) gorgonia.Value {
	if shape.Dims() == 0 {
		return gorgonia.NewF64(values[0])
	}
	return tensor.New(tensor.WithShape(shape...), tensor.WithBacking(values))
}

// floatsOf returns a stock value's numbers, row by row.
func floatsOf(v gorgonia.Value) []float64 {
	if view, ok := v.(*tensor.Dense); ok && view.IsMaterializable() {
		v = view.Materialize()
	}
	if scalar, ok := v.Data().(float64); ok {
		return []float64{scalar}
	}
	return v.Data().([]float64)
}

// buildStock runs a user's code, in which gorgonia.Must panics on a mistake, and checks the node that it returns.
func buildStock(g *gorgonia.ExprGraph, want tensor.Shape, build func() (*gorgonia.Node, error)) (node *gorgonia.Node, err error) {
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
		return nil, errors.New("it returned no node of this graph; compute the result from the nodes that it is given")
	case node.Dtype() != tensor.Float64 || !slices.Equal(node.Shape(), want):
		return nil, fmt.Errorf("it returned %v of shape %v; return float64 of shape %v", node.Dtype(), node.Shape(), want)
	}
	return node, nil
}

func stockNodes(g *gorgonia.ExprGraph) (nodes gorgonia.Nodes) {
	for _, n := range g.AllNodes() {
		if n.Dtype() != tensor.Float32 {
			nodes = append(nodes, n)
		}
	}
	return nodes
}

// keepStockValues adds a last node that reads every stock value. Gorgonia lets
// an operation overwrite an input that nothing reads later, and overlooks that
// inputs, constants and reshaped views outlive that.
func keepStockValues(g *gorgonia.ExprGraph) error {
	kept := stockNodes(g)
	if len(kept) == 0 {
		return nil
	}
	nothing := gorgonia.NewF64(0)
	keep := &adapter{
		identity: identity{"keep"},
		output:   tensor.Float64,
		shape:    tensor.ScalarShape(),
		do:       func([]gorgonia.Value) gorgonia.Value { return nothing },
	}
	_, err := keep.applyTo(kept...)
	return err
}
