package nn

import (
	"github.com/footfall/footfall/internal/kernel"
)

// Gather returns, for each row of index, the row of x that its first column names.
func Gather(g *Graph, x, index *Value) *Value { return g.Apply(gather{}, index.rows, x.cols, x, index) }

type gather struct{}

func (gather) Forward(out Matrix, in []Matrix) {
	for i := range out.Rows {
		copy(out.Row(i), in[0].Row(int(in[1].Row(i)[0])))
	}
}

func (gather) Backward(grads []Matrix, dOut, _ Matrix, in []Matrix) {
	for i := range dOut.Rows {
		kernel.Add(grads[0].Row(int(in[1].Row(i)[0])), dOut.Row(i))
	}
}

// Attend pools the rows of values that share an owner, which are consecutive.
// Each column of scores is one head: a softmax, beside a fixed score of 0 for
// attending to nobody, over an equal share of the columns of values.
func Attend(g *Graph, values, scores, owners *Value, rows *Extent) *Value {
	return g.Apply(&attend{make([]float32, len(scores.data))}, rows, values.cols, values, scores, owners)
}

type attend struct{ shares []float32 }

func (a *attend) Forward(out Matrix, in []Matrix) {
	values, scores, owners := in[0], in[1], in[2].Data
	heads := scores.Cols
	width := values.Cols / heads
	out.Zero()
	for from, to := 0, 0; from < values.Rows; from = to {
		for to < values.Rows && owners[to] == owners[from] {
			to++
		}
		for h := range heads {
			top := float32(0)
			for i := from; i < to; i++ {
				top = max(top, scores.Data[i*heads+h])
			}
			total := float32(kernel.Exp(float64(-top)))
			for i := from; i < to; i++ {
				a.shares[i*heads+h] = float32(kernel.Exp(float64(scores.Data[i*heads+h] - top)))
				total += a.shares[i*heads+h]
			}
			pooled := out.Row(int(owners[from]))[h*width:][:width]
			for i := from; i < to; i++ {
				a.shares[i*heads+h] /= total
				share := a.shares[i*heads+h]
				for j, x := range values.Row(i)[h*width:][:width] {
					pooled[j] += share * x
				}
			}
		}
	}
}

func (a *attend) Backward(grads []Matrix, dOut, out Matrix, in []Matrix) {
	values, heads := in[0], in[1].Cols
	width := values.Cols / heads
	for i := range values.Rows {
		owner := int(in[2].Data[i])
		for h := range heads {
			share, dScore := a.shares[i*heads+h], float32(0)
			dPooled, pooled := dOut.Row(owner)[h*width:][:width], out.Row(owner)[h*width:][:width]
			dValues := grads[0].Row(i)[h*width:][:width]
			for j, x := range values.Row(i)[h*width:][:width] {
				dValues[j] = share * dPooled[j]
				dScore += dPooled[j] * (x - pooled[j])
			}
			grads[1].Data[i*heads+h] = share * dScore
		}
	}
}
