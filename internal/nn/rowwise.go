package nn

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/graph"
	"gorgonia.org/gorgonia"
	"gorgonia.org/tensor"
)

// RowFunction is a graph of stock operations that gives one number for each row of its inputs, with that
// number's gradient. No row may depend on another. It is not safe for concurrent use.
//
// Gorgonia builds and differentiates it, but its operations are called directly, in order. A search for
// parameters runs it thousands of times, and a tape machine would start a goroutine for every run.
type RowFunction struct {
	// Inputs are filled, row by row, before each run.
	Inputs [][]float64

	steps     []*step // each after those that it reads
	output    *step   // a vector, with one value for each row
	gradients []*step // by input; nil where none is wanted, or the output does not depend on it
}

// step is a node of a RowFunction.
type step struct {
	op     gorgonia.Op // nil for an input
	inputs []*step
	value  gorgonia.Value // from the latest run
}

// RowInput describes an input of a RowFunction.
type RowInput struct {
	Cols     int  // the columns of a matrix, or 0 for a vector of one value for each row
	Gradient bool // also compute the gradient with respect to this input, which makes each run longer
}

// CompileRows builds a RowFunction. build is given a node for each input, and returns a vector with one value
// for each row.
func CompileRows(
	rows int,
	inputs []RowInput,
	build func(inputs gorgonia.Nodes) (*gorgonia.Node, error),
) (*RowFunction, error) {
	building.Lock()
	defer building.Unlock()

	f := &RowFunction{}
	g := gorgonia.NewGraph()
	var nodes gorgonia.Nodes
	for i, input := range inputs {
		shape := tensor.Shape{rows}
		if input.Cols > 0 {
			shape = tensor.Shape{rows, input.Cols}
		}
		values := make([]float64, shape.TotalSize())
		f.Inputs = append(f.Inputs, values)
		nodes = append(nodes, stockInput(g, fmt.Sprint("input#", i), shape, values))
	}

	output, err := buildStock(g, tensor.Shape{rows}, func() (*gorgonia.Node, error) {
		return build(slices.Clone(nodes))
	})
	if err != nil {
		return nil, err
	}
	planned := map[*gorgonia.Node]*step{}
	f.output = f.plan(output, planned)

	// Only an input that planning has reached can affect the output, and so have a gradient.
	var wanted gorgonia.Nodes
	for i, node := range nodes {
		if inputs[i].Gradient && planned[node] != nil {
			wanted = append(wanted, node)
		}
	}
	gradients, err := sumGradients(output, wanted)
	if err != nil {
		return nil, fmt.Errorf("differentiating it: %w", err)
	}
	f.gradients = make([]*step, len(inputs))
	for i, gradient := range gradients {
		input := slices.Index(nodes, wanted[i])
		f.gradients[input] = f.plan(gradient, planned)
	}
	return f, nil
}

// stockInput adds a float64 node that reads values, without copying them.
func stockInput(g *gorgonia.ExprGraph, name string, shape tensor.Shape, values []float64) *gorgonia.Node {
	return gorgonia.NewTensor(g, tensor.Float64, shape.Dims(),
		gorgonia.WithShape(shape...),
		gorgonia.WithName(name),
		gorgonia.WithValue(stockValue(shape, values)),
	)
}

// sumGradients differentiates the sum over the rows. Since rows are independent, that gives each row's own gradient.
func sumGradients(output *gorgonia.Node, wanted gorgonia.Nodes) (gorgonia.Nodes, error) {
	if len(wanted) == 0 {
		return nil, nil
	}
	shape := output.Shape().Clone()
	ones := stockInput(output.Graph(), "ones", shape, slices.Repeat([]float64{1}, shape.TotalSize()))
	return gorgonia.Backpropagate(gorgonia.Nodes{output}, gorgonia.Nodes{ones}, wanted)
}

// plan adds the steps that a node needs, and returns its own. planned holds the nodes that already have a step.
func (f *RowFunction) plan(node *gorgonia.Node, planned map[*gorgonia.Node]*step) *step {
	if planned[node] != nil {
		return planned[node]
	}
	s := &step{op: node.Op(), value: node.Value()}
	if g := node.Graph(); g != nil { // a constant may belong to no graph
		for _, child := range graph.NodesOf(g.From(node.ID())) {
			s.inputs = append(s.inputs, f.plan(child.(*gorgonia.Node), planned))
		}
	}
	planned[node] = s
	if s.op != nil {
		f.steps = append(f.steps, s)
	}
	return s
}

// Run computes the output and the gradients from the inputs. A panic in an operation becomes an error.
func (f *RowFunction) Run() (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("running it panicked: %v", cause)
		}
	}()

	var values []gorgonia.Value
	for _, s := range f.steps {
		values = values[:0]
		for _, input := range s.inputs {
			values = append(values, input.value)
		}
		s.value, err = s.op.Do(values...)
		if err != nil {
			return fmt.Errorf("running %v: %w", s.op, err)
		}
	}
	return nil
}

// Output returns each row's value after a run.
func (f *RowFunction) Output() []float64 { return floatsOf(f.output.value) }

// Uses reports whether an input whose gradient was asked for has any effect.
func (f *RowFunction) Uses(input int) bool { return f.gradients[input] != nil }

// Gradient returns, after a run, each row's gradient with respect to an input that is used.
func (f *RowFunction) Gradient(input int) []float64 { return floatsOf(f.gradients[input].value) }
