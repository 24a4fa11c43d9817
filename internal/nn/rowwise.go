package nn

import (
	"fmt"
	"slices"

	"gorgonia.org/gorgonia"
	"gorgonia.org/tensor"
)

// RowFunction is a graph of stock operations that gives one number for each row
// of its inputs, with that number's gradient. It is not safe for concurrent use.
type RowFunction struct {
	// Inputs are filled, row by row, before each run.
	Inputs [][]float64

	nodes     gorgonia.Nodes
	output    *gorgonia.Node
	gradients gorgonia.Nodes // by input; nil where none is wanted, or the output does not depend on it
	machine   gorgonia.VM
}

// RowInput describes an input of a RowFunction.
type RowInput struct {
	Cols     int // 0 for a vector
	Gradient bool
}

// CompileRows builds a RowFunction. build returns a vector with one value for each row.
func CompileRows(rows int, inputs []RowInput, build func(inputs gorgonia.Nodes) (*gorgonia.Node, error)) (*RowFunction, error) {
	return withoutCollisions(func(serial int) (f *RowFunction, err error) {
		f = &RowFunction{gradients: make(gorgonia.Nodes, len(inputs))}
		g := gorgonia.NewGraph()
		for i, input := range inputs {
			shape := tensor.Shape{rows}
			if input.Cols > 0 {
				shape = tensor.Shape{rows, input.Cols}
			}
			values := make([]float64, shape.TotalSize())
			f.Inputs = append(f.Inputs, values)
			f.nodes = append(f.nodes, gorgonia.NewTensor(g, tensor.Float64, shape.Dims(), gorgonia.WithShape(shape...),
				gorgonia.WithName(fmt.Sprint("input#", serial+i)), gorgonia.WithValue(stockValue(shape, values))))
		}
		f.output, err = buildStock(g, tensor.Shape{rows}, func() (*gorgonia.Node, error) { return build(slices.Clone(f.nodes)) })
		if err != nil {
			return nil, err
		}
		if err := f.differentiate(g, inputs); err != nil {
			return nil, fmt.Errorf("differentiating it: %w", err)
		}
		f.machine, err = newMachine(g, gorgonia.StandardEngine{})
		return f, err
	})
}

// differentiate takes the gradient of the sum over the rows. Since rows are independent, that is each row's own.
func (f *RowFunction) differentiate(g *gorgonia.ExprGraph, inputs []RowInput) error {
	used := g.SubgraphRoots(f.output).AllNodes()
	var wanted gorgonia.Nodes
	for i, node := range f.nodes {
		if inputs[i].Gradient && used.Contains(node) {
			wanted = append(wanted, node)
		}
	}
	if len(wanted) == 0 {
		return nil
	}
	shape := f.output.Shape().Clone()
	ones := gorgonia.NewVector(g, tensor.Float64, gorgonia.WithShape(shape...), gorgonia.WithName("ones"),
		gorgonia.WithValue(stockValue(shape, slices.Repeat([]float64{1}, shape.TotalSize()))))
	gradients, err := gorgonia.Backpropagate(gorgonia.Nodes{f.output}, gorgonia.Nodes{ones}, wanted)
	for i, gradient := range gradients {
		f.gradients[slices.Index(f.nodes, wanted[i])] = gradient
	}
	return err
}

// Run computes the output and the gradients from the inputs.
func (f *RowFunction) Run() error {
	f.machine.Reset()
	return f.machine.RunAll()
}

// Output returns each row's value after a run.
func (f *RowFunction) Output() []float64 { return floatsOf(f.output.Value()) }

// Uses reports whether an input whose gradient was asked for has any effect.
func (f *RowFunction) Uses(input int) bool { return f.gradients[input] != nil }

// Gradient returns, after a run, each row's gradient with respect to an input that is used.
func (f *RowFunction) Gradient(input int) []float64 { return floatsOf(f.gradients[input].Value()) }
