package nn

import (
	"fmt"

	"github.com/footfall/footfall/internal/kernel"
)

// Dense is the layer x·Weight + Bias, with Weight of shape [inputs, outputs].
type Dense struct {
	Weight, Bias Param
	ReLU         bool
}

// NewDense declares a layer. gain scales its starting weights; 1 suits a hidden layer.
func NewDense(p *Params, name string, inputs, outputs int, relu bool, gain float64) Dense {
	return Dense{p.Declare(name+".weight", inputs, outputs, gain*heBound(inputs)), p.Declare(name+".bias", 1, outputs, 0), relu}
}

// Apply feeds the layer its inputs side by side, without joining them in memory.
func (d Dense) Apply(g *Graph, inputs ...*Value) *Value {
	f := &dense{workspace: &g.workspace, relu: d.ReLU}
	all := append(inputs[:len(inputs):len(inputs)], g.Weight(d.Weight), g.Weight(d.Bias))
	flowsBack, total := false, 0
	for _, x := range inputs {
		f.widths = append(f.widths, x.width)
		f.isZero = append(f.isZero, x.isZero)
		flowsBack, total = flowsBack || x.needsGrad, total+x.width
	}
	if total != d.Weight.Rows {
		panic(fmt.Sprintf("nn: %s takes %d inputs, not %d", d.Weight.Name, d.Weight.Rows, total))
	}
	if flowsBack {
		all = append(all, g.transposed(d.Weight))
	}
	return g.Apply(f, inputs[0].rows, d.Weight.Cols, all...)
}

// transposed is computed once a run, however many steps of a rollout use it.
func (g *Graph) transposed(p Param) *Value {
	if g.flipped[p] == nil {
		g.flipped[p] = g.Compute(func(out Matrix, in []Matrix) { kernel.Transpose(out, in[0]) }, Rows(p.Cols), p.Rows, g.Weight(p))
	}
	return g.flipped[p]
}

// dense takes the inputs, the weight, the bias and, for Backward, the weight transposed.
// It adds to the gradients of the weight and the bias.
type dense struct {
	workspace *kernel.Workspace
	widths    []int
	isZero    []bool // never of the first input, nor in a layer with ReLU
	relu      bool
}

func (*dense) overwrites() {}

func (d *dense) Forward(out Matrix, in []Matrix) {
	n, from := len(d.widths), 0
	for i, width := range d.widths {
		if !d.isZero[i] {
			d.workspace.Multiply(out, kernel.Product{
				A: in[i].ColRange(0, width), B: in[n].RowRange(from, from+width),
				Bias: in[n+1].Data, Accumulate: i > 0, ReLU: d.relu && i == n-1,
			})
		}
		from += width
	}
}

func (d *dense) Backward(grads []Matrix, dOut, out Matrix, in []Matrix) {
	if d.relu {
		kernel.MaskReLU(dOut.Data[:dOut.Rows*dOut.Cols], out.Data)
	}
	n, from := len(d.widths), 0
	for i, width := range d.widths {
		if dx := grads[i]; dx.Data != nil {
			dx.ColRange(width, dx.Cols).Zero()
			d.workspace.Multiply(dx.ColRange(0, width), kernel.Product{A: dOut, B: in[n+2].ColRange(from, from+width)})
		}
		if grads[n].Data != nil && !d.isZero[i] {
			d.workspace.Multiply(grads[n].RowRange(from, from+width), kernel.Product{
				A: in[i].ColRange(0, width), TransposeA: true, B: dOut, Accumulate: true,
			})
		}
		from += width
	}
	if grads[n+1].Data != nil {
		d.workspace.AddRows(grads[n+1].Data, dOut)
	}
}

// MLP is ReLU layers and then a linear one.
type MLP []Dense

// NewMLP declares name.0, name.1 and so on. gain scales the last layer's starting weights.
func NewMLP(p *Params, name string, inputs int, hidden []int, outputs int, gain float64) MLP {
	m := NewEncoder(p, name, inputs, hidden)
	if len(hidden) > 0 {
		inputs = hidden[len(hidden)-1]
	}
	return append(m, NewDense(p, fmt.Sprint(name, ".", len(m)), inputs, outputs, false, gain))
}

// NewEncoder declares an MLP without the linear layer.
func NewEncoder(p *Params, name string, inputs int, widths []int) MLP {
	var m MLP
	for i, width := range widths {
		m = append(m, NewDense(p, fmt.Sprint(name, ".", i), inputs, width, true, 1))
		inputs = width
	}
	return m
}

// Apply runs the layers in turn.
func (m MLP) Apply(g *Graph, inputs ...*Value) *Value {
	x := m[0].Apply(g, inputs...)
	for _, layer := range m[1:] {
		x = layer.Apply(g, x)
	}
	return x
}

// Outputs is the width of the last layer.
func (m MLP) Outputs() int { return m[len(m)-1].Weight.Cols }
