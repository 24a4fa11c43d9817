package nn

import (
	"fmt"
	"math"
	"slices"

	"github.com/footfall/footfall/internal/kernel"
)

// Dense is the layer x·Weight + Bias, where x has one example in each row.
type Dense struct {
	Weight Param // [inputs, outputs]
	Bias   Param // [1, outputs]
	ReLU   bool  // replace each negative output by 0
}

// NewDense declares a layer, as name.weight and name.bias. gain scales its starting weights: 1 suits a hidden layer,
// and less makes the outputs start nearer to zero. The bias starts at zero.
func NewDense(p *Params, name string, inputs, outputs int, relu bool, gain float64) Dense {
	weight := p.Declare(name+".weight", inputs, outputs, gain*heBound(inputs))
	bias := p.Declare(name+".bias", 1, outputs, 0)
	return Dense{Weight: weight, Bias: bias, ReLU: relu}
}

// heBound is the bound of He's uniform initialisation. It gives weights a variance of 2/inputs,
// which keeps the variance of activations steady through ReLU layers.
func heBound(inputs int) float64 { return math.Sqrt(6 / float64(inputs)) }

// Apply feeds the layer its inputs side by side, without joining them in memory.
// It panics unless their widths add up to the layer's number of inputs.
func (d Dense) Apply(g *Graph, inputs ...*Value) *Value {
	operands := append(slices.Clip(inputs), g.Weight(d.Weight), g.Weight(d.Bias))

	f := &dense{workspace: &g.workspace, relu: d.ReLU}
	totalWidth := 0
	flowsBack := false
	for _, x := range inputs {
		f.widths = append(f.widths, x.width)
		f.isZero = append(f.isZero, x.isZero)
		totalWidth += x.width
		flowsBack = flowsBack || x.needsGrad
	}
	if totalWidth != d.Weight.Rows {
		panic(fmt.Sprintf("nn: %s takes %d inputs, not %d", d.Weight.Name, d.Weight.Rows, totalWidth))
	}

	if flowsBack {
		operands = append(operands, g.transposed(d.Weight))
	}
	return g.Apply(f, inputs[0].rows, d.Weight.Cols, operands...)
}

// transposed returns a weight's transpose. It is computed once a run, however many layers or steps use it.
func (g *Graph) transposed(p Param) *Value {
	if g.transposes[p] == nil {
		transpose := func(out Matrix, in []Matrix) { kernel.Transpose(out, in[0]) }
		g.transposes[p] = g.Compute(transpose, Rows(p.Cols), p.Rows, g.Weight(p))
	}
	return g.transposes[p]
}

// dense is the Function of a Dense layer. Each input is multiplied by its own band of the weight's rows.
//
// Backward overwrites the gradients of the inputs, but adds to those of the weight and the bias,
// which are the graph's totals (see newTotal).
type dense struct {
	workspace *kernel.Workspace
	widths    []int // for each input, the leading columns that are read
	// isZero marks the inputs that are skipped. The first must not be one, since its product brings in
	// the bias. Nor may a layer with a ReLU have any, since the last input's product applies that.
	isZero []bool
	relu   bool
}

// The operands of a dense are the layer's inputs and then these, counted from the end of the inputs.
const (
	denseWeight     = 0
	denseBias       = 1
	denseTransposed = 2 // the weight's transpose, present only if an input needs a gradient
)

func (*dense) overwrites() {}

func (d *dense) Forward(out Matrix, in []Matrix) {
	inputs := len(d.widths)
	from := 0 // the first row of the weight that belongs to input i
	for i, width := range d.widths {
		if !d.isZero[i] {
			d.workspace.Multiply(out, kernel.Product{
				A:          in[i].ColRange(0, width),
				B:          in[inputs+denseWeight].RowRange(from, from+width),
				Bias:       in[inputs+denseBias].Data,
				Accumulate: i > 0,
				ReLU:       d.relu && i == inputs-1,
			})
		}
		from += width
	}
}

func (d *dense) Backward(grads []Matrix, dOut, out Matrix, in []Matrix) {
	if d.relu {
		kernel.MaskReLU(dOut.Data[:dOut.Rows*dOut.Cols], out.Data)
	}

	inputs := len(d.widths)
	dWeight := &grads[inputs+denseWeight]
	from := 0 // the first row of the weight that belongs to input i
	for i, width := range d.widths {
		// dx = dOut·Weightᵀ, and 0 in the columns that the layer does not read.
		if dx := grads[i]; dx.Data != nil {
			dx.ColRange(width, dx.Cols).Zero()
			d.workspace.Multiply(dx.ColRange(0, width), kernel.Product{
				A: dOut,
				B: in[inputs+denseTransposed].ColRange(from, from+width),
			})
		}
		// dWeight += xᵀ·dOut
		if dWeight.Data != nil && !d.isZero[i] {
			d.workspace.Multiply(dWeight.RowRange(from, from+width), kernel.Product{
				A:          in[i].ColRange(0, width),
				TransposeA: true,
				B:          dOut,
				Accumulate: true,
			})
		}
		from += width
	}

	if dBias := grads[inputs+denseBias].Data; dBias != nil {
		d.workspace.AddRows(dBias, dOut)
	}
}

// MLP is a multilayer perceptron: dense layers, each of which feeds the next.
type MLP []Dense

// NewMLP declares a ReLU layer for each of the hidden widths and then a linear one, as name.0, name.1 and so on.
// gain scales the last layer's starting weights.
func NewMLP(p *Params, name string, inputs int, hidden []int, outputs int, gain float64) MLP {
	m := NewEncoder(p, name, inputs, hidden)
	if len(hidden) > 0 {
		inputs = hidden[len(hidden)-1]
	}
	linear := NewDense(p, fmt.Sprint(name, ".", len(m)), inputs, outputs, false, gain)
	return append(m, linear)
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

// Apply runs the layers in turn. The first takes the inputs side by side.
func (m MLP) Apply(g *Graph, inputs ...*Value) *Value {
	x := m[0].Apply(g, inputs...)
	for _, layer := range m[1:] {
		x = layer.Apply(g, x)
	}
	return x
}

// Outputs is the width of the last layer.
func (m MLP) Outputs() int { return m[len(m)-1].Weight.Cols }
