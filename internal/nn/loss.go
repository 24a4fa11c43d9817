package nn

// Sum adds 1×1 losses.
func Sum(g *Graph, losses ...*Value) *Value { return g.Apply(sum{}, Rows(1), 1, losses...) }

type sum struct{}

func (sum) Forward(out Matrix, in []Matrix) {
	out.Data[0] = 0
	for _, loss := range in {
		out.Data[0] += loss.Data[0]
	}
}

func (sum) Backward(grads []Matrix, dOut, _ Matrix, _ []Matrix) {
	for _, grad := range grads {
		grad.Data[0] = dOut.Data[0]
	}
}

// SquaredError is a 1×1 loss: weight times the mean, over the rows, of the squared distance from x to target.
// If x has more columns than target, only its leading ones count. No gradient flows to target.
func SquaredError(g *Graph, x, target *Value, weight float32) *Value {
	return g.Apply(squaredError{weight: weight}, Rows(1), 1, x, target)
}

type squaredError struct{ weight float32 }

// The inputs of squaredError.
const (
	errorEstimate = iota
	errorTarget
)

func (s squaredError) Forward(out Matrix, in []Matrix) {
	rows := in[errorEstimate].Rows
	total := 0.0
	for i := range rows {
		x := in[errorEstimate].Row(i)
		for j, want := range in[errorTarget].Row(i) {
			miss := x[j] - want
			total += float64(miss * miss)
		}
	}
	out.Data[0] = s.weight * float32(total) / float32(rows)
}

func (s squaredError) Backward(grads []Matrix, dOut, _ Matrix, in []Matrix) {
	rows := in[errorEstimate].Rows
	scale := 2 * s.weight * dOut.Data[0] / float32(rows)
	for i := range rows {
		x := in[errorEstimate].Row(i)
		dx := grads[errorEstimate].Row(i)
		for j, want := range in[errorTarget].Row(i) {
			dx[j] = scale * (x[j] - want)
		}
	}
}
