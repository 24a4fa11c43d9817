package nn

import (
	"fmt"

	"github.com/chewxy/hm"
	"gorgonia.org/gorgonia"
	"gorgonia.org/tensor"
)

// Function is a differentiable fused operation. in has the live rows of the inputs, in the order given to Apply.
type Function interface {
	// Forward overwrites out.
	Forward(out Matrix, in []Matrix)
	// Backward takes dOut, the gradient of the loss with respect to out, and adds to grads the gradients with
	// respect to the inputs. grads arrive as zeros in the shapes of in. It may overwrite dOut.
	Backward(grads []Matrix, dOut, out Matrix, in []Matrix)
}

// overwriter marks a Function whose Backward sets every value of grads itself, so they need not be cleared first.
// It must skip those that have no Data, which belong to inputs that need no gradient.
type overwriter interface{ overwrites() }

// op is one Gorgonia operation that writes into memory of its own. There are three kinds:
//
//   - A forward operation computes a Value.
//   - A backward operation computes the gradients of all the inputs of a forward one.
//   - A part computes nothing. It gives one of those gradients a node of its own.
type op struct {
	identity
	graph *Graph
	out   *buffer
	run   func(out Matrix, in []Matrix) // nil for a part
	views []Matrix                      // the argument in of run, kept so that a run allocates nothing

	// Only a forward operation has these.
	inputs   []*Value
	function Function // nil when no gradient flows back

	// Only a backward operation has these: the gradient that it writes for each input. Some may be nil.
	parts []*buffer
}

var _ gorgonia.SDOp = (*op)(nil)

// Apply adds f(inputs), a matrix of rows × cols, to the graph.
func (g *Graph) Apply(f Function, rows *Extent, cols int, inputs ...*Value) *Value {
	o := &op{identity: identity{name: fmt.Sprintf("%T", f)}, run: f.Forward, function: f}
	return g.apply(o, rows, cols, inputs)
}

// Compute adds an operation through which no gradient flows. It may set rows.Live.
func (g *Graph) Compute(run func(out Matrix, in []Matrix), rows *Extent, cols int, inputs ...*Value) *Value {
	return g.apply(&op{identity: identity{name: "compute"}, run: run}, rows, cols, inputs)
}

// apply gives a forward operation its inputs and its memory, and returns its result.
func (g *Graph) apply(o *op, rows *Extent, cols int, inputs []*Value) *Value {
	o.out = g.newBuffer(rows, cols, nil)
	o.inputs = inputs

	v := &Value{buffer: o.out, width: cols}
	children := make(gorgonia.Nodes, len(inputs))
	for i, input := range inputs {
		children[i] = input.node
		if input.needsGrad && o.function != nil {
			v.needsGrad = true
		}
	}
	v.node = g.add(o, children...)
	return v
}

// add makes the node of an operation of any kind. Gorgonia calls the nodes that it reads its children.
func (g *Graph) add(o *op, children ...*gorgonia.Node) *gorgonia.Node {
	o.graph = g
	o.identity = g.newIdentity(o.name)
	o.views = make([]Matrix, len(children))
	// Every value is a float32 matrix and the arity is taken from the children, so this cannot fail.
	return gorgonia.Must(gorgonia.ApplyOp(o, children...))
}

// Do implements gorgonia.Op. The tape machine calls it to carry the operation out.
func (o *op) Do(values ...gorgonia.Value) (gorgonia.Value, error) {
	if o.run != nil {
		inputs := make([]*buffer, len(values))
		for i, v := range values {
			inputs[i] = o.graph.bufferOf(v)
		}
		o.graph.do(instruction{op: o, inputs: inputs})
	}
	return o.out.tensor, nil
}

// DiffWRT implements gorgonia.SDOp. It says which of the n inputs get a gradient.
func (o *op) DiffWRT(n int) []bool {
	wanted := make([]bool, n)
	for i, input := range o.inputs {
		wanted[i] = o.function != nil && input.needsGrad
	}
	return wanted
}

// SymDiff implements gorgonia.SDOp. Given grad, the node of the output's gradient, it returns the nodes
// of the inputs' gradients.
//
// One backward operation computes them all, but a node has only one value. So that operation's own node
// stands for the first gradient that is needed, and each further one gets a part, which runs after it.
func (o *op) SymDiff(inputs gorgonia.Nodes, output, grad *gorgonia.Node) (gorgonia.Nodes, error) {
	backward := o.newBackward()
	children := append(gorgonia.Nodes{grad, output}, inputs...)
	backwardNode := o.graph.add(backward, children...)

	grads := make(gorgonia.Nodes, len(inputs))
	for i, input := range o.inputs {
		part := backward.parts[i]
		if part == backward.out {
			grads[i] = backwardNode
		} else if input.needsGrad {
			grads[i] = o.graph.add(&op{identity: identity{name: "part"}, out: part}, backwardNode)
		}
	}
	return grads, nil
}

// A backward operation reads the gradient of the forward one's output, that output, and then all of its inputs.
const (
	backwardDOut   = 0
	backwardOut    = 1
	backwardInputs = 2
)

// newBackward returns the operation that calls the function's Backward, with memory for the gradients.
func (o *op) newBackward() *op {
	_, overwrites := o.function.(overwriter)
	_, addsToWeights := o.function.(*dense)

	parts := make([]*buffer, len(o.inputs))
	backward := &op{identity: identity{name: "∇" + o.name}, parts: parts}
	for i, input := range o.inputs {
		if addsToWeights && input.total != nil {
			parts[i] = o.graph.newTotal(input)
		} else if input.needsGrad || !overwrites {
			parts[i] = o.graph.newGradient(input.rows, input.cols)
		}
		if input.needsGrad && backward.out == nil {
			backward.out = parts[i]
		}
	}

	grads := make([]Matrix, len(parts))
	backward.run = func(_ Matrix, in []Matrix) {
		for i, part := range parts {
			if part == nil {
				continue
			}
			grads[i] = part.Matrix()
			if !overwrites {
				grads[i].Zero()
			}
		}
		o.function.Backward(grads, in[backwardDOut], in[backwardOut], in[backwardInputs:])
	}
	return backward
}

// fusedType is the type of everything that a fused operation reads or writes: a float32 matrix.
var fusedType = gorgonia.TensorType{Dims: 2, Of: tensor.Float32}

// Type implements gorgonia.Op. It lists the types of the inputs, and then that of the result.
func (o *op) Type() hm.Type {
	types := make([]hm.Type, o.Arity()+1)
	for i := range types {
		types[i] = fusedType
	}
	return hm.NewFnType(types...)
}

// InferShape implements gorgonia.Op. Gorgonia sees the whole capacity, however many rows are live.
func (o *op) InferShape(...gorgonia.DimSizer) (tensor.Shape, error) {
	return tensor.Shape{o.out.rows.Capacity, o.out.cols}, nil
}

// Arity implements gorgonia.Op. It is the number of children.
func (o *op) Arity() int { return len(o.views) }
