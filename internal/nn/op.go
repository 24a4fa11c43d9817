package nn

import (
	"fmt"

	"github.com/chewxy/hm"
	"gorgonia.org/gorgonia"
	"gorgonia.org/tensor"
)

// Function is a differentiable fused operation.
type Function interface {
	// Forward overwrites out.
	Forward(out Matrix, in []Matrix)
	// Backward adds to grads, which arrive as zeros in the shapes of in. It may overwrite dOut.
	Backward(grads []Matrix, dOut, out Matrix, in []Matrix)
}

// overwriter marks a Function whose Backward sets every value itself and skips
// the grads that have no Data.
type overwriter interface{ overwrites() }

// op is one Gorgonia operation that writes into memory of its own.
type op struct {
	identity
	graph  *Graph
	out    *buffer
	views  []Matrix
	run    func(out Matrix, in []Matrix)
	inputs []*Value
	parts  []*buffer // the gradients that a backward operation writes; some may be nil
	f      Function  // nil when no gradient flows back
}

var _ gorgonia.SDOp = (*op)(nil)

// Apply adds f(inputs) to the graph.
func (g *Graph) Apply(f Function, rows *Extent, cols int, inputs ...*Value) *Value {
	return g.apply(&op{identity: identity{fmt.Sprintf("%T", f)}, run: f.Forward, f: f}, rows, cols, inputs)
}

// Compute adds an operation through which no gradient flows. It may set rows.Live.
func (g *Graph) Compute(run func(out Matrix, in []Matrix), rows *Extent, cols int, inputs ...*Value) *Value {
	return g.apply(&op{identity: identity{"compute"}, run: run}, rows, cols, inputs)
}

func (g *Graph) apply(o *op, rows *Extent, cols int, inputs []*Value) *Value {
	o.out, o.inputs = g.newBuffer(rows, cols, nil), inputs
	v := &Value{buffer: o.out, width: cols}
	children := make(gorgonia.Nodes, len(inputs))
	for i, input := range inputs {
		children[i] = input.node
		v.needsGrad = v.needsGrad || input.needsGrad && o.f != nil
	}
	v.node = g.add(o, children...)
	return v
}

func (g *Graph) add(o *op, children ...*gorgonia.Node) *gorgonia.Node {
	o.graph = g
	o.identity = g.newIdentity(o.name)
	o.views = make([]Matrix, len(children))
	// Every value is a float32 matrix and the arity is taken from the children, so this cannot fail.
	return gorgonia.Must(gorgonia.ApplyOp(o, children...))
}

// Do implements gorgonia.Op.
func (o *op) Do(values ...gorgonia.Value) (gorgonia.Value, error) {
	if o.run != nil {
		inputs := make([]*buffer, len(values))
		for i, v := range values {
			inputs[i] = o.graph.bufferOf(v)
		}
		o.graph.do(instruction{o, inputs})
	}
	return o.out.tensor, nil
}

// DiffWRT implements gorgonia.SDOp.
func (o *op) DiffWRT(n int) []bool {
	wanted := make([]bool, n)
	for i, input := range o.inputs {
		wanted[i] = o.f != nil && input.needsGrad
	}
	return wanted
}

// SymDiff implements gorgonia.SDOp: one node computes the gradients of all the
// inputs, and one more for each input hands its part on.
func (o *op) SymDiff(inputs gorgonia.Nodes, output, grad *gorgonia.Node) (gorgonia.Nodes, error) {
	_, lean := o.f.(overwriter)
	parts, views := make([]*buffer, len(inputs)), make([]Matrix, len(inputs))
	backward := &op{identity: identity{"∇" + o.name}, parts: parts}
	_, addsToWeights := o.f.(*dense)
	for i, input := range o.inputs {
		if addsToWeights && input.total != nil {
			parts[i] = o.graph.newTotal(input)
		} else if input.needsGrad || !lean {
			parts[i] = o.graph.newGradient(input.rows, input.cols)
		}
		if input.needsGrad && backward.out == nil {
			backward.out = parts[i]
		}
	}
	backward.run = func(_ Matrix, in []Matrix) {
		for i, part := range parts {
			if part != nil {
				if views[i] = part.Matrix(); !lean {
					views[i].Zero()
				}
			}
		}
		o.f.Backward(views, in[0], in[1], in[2:])
	}
	all := o.graph.add(backward, append(gorgonia.Nodes{grad, output}, inputs...)...)
	grads := make(gorgonia.Nodes, len(inputs))
	for i, input := range o.inputs {
		if parts[i] == backward.out {
			grads[i] = all
		} else if input.needsGrad {
			grads[i] = o.graph.add(&op{identity: identity{"part"}, out: parts[i]}, all)
		}
	}
	return grads, nil
}

var fusedType = gorgonia.TensorType{Dims: 2, Of: tensor.Float32}

// Type implements gorgonia.Op.
func (o *op) Type() hm.Type {
	types := make([]hm.Type, o.Arity()+1)
	for i := range types {
		types[i] = fusedType
	}
	return hm.NewFnType(types...)
}

// InferShape implements gorgonia.Op.
func (o *op) InferShape(...gorgonia.DimSizer) (tensor.Shape, error) {
	return tensor.Shape{o.out.rows.Capacity, o.out.cols}, nil
}

func (o *op) Arity() int { return len(o.views) }
