package nn

import (
	"github.com/footfall/footfall/internal/kernel"
)

// Attend pools rows by attention: it sums, for example, what each of a person's neighbours says, weighted by
// how much that neighbour matters. values, scores and owners have the same rows. The one column of owners gives
// the row of the result that each belongs to, and the rows of one owner must be consecutive.
//
// Each column of scores is one head, which pools its own equal part of the columns of values. A row's share
// in a head is a softmax over the owner's rows, beside a fixed score of 0 for attending to nobody:
//
//	share = exp(score) / (1 + Σ exp(score))
//
// An owner who has no rows gets zeros.
func Attend(g *Graph, values, scores, owners *Value, rows *Extent) *Value {
	f := &attend{shares: make([]float32, len(scores.data))}
	return g.Apply(f, rows, values.cols, values, scores, owners)
}

type attend struct {
	shares []float32 // laid out as the scores are; Forward leaves them for Backward
}

// The inputs of attend.
const (
	attendValues = iota
	attendScores
	attendOwners
)

func (a *attend) Forward(out Matrix, in []Matrix) {
	values := in[attendValues]
	scores := in[attendScores]
	owners := in[attendOwners].Data
	heads := scores.Cols
	width := values.Cols / heads // columns for each head

	out.Zero()
	var to int
	for from := 0; from < values.Rows; from = to {
		// The rows [from, to) have one owner.
		for to < values.Rows && owners[to] == owners[from] {
			to++
		}

		for head := range heads {
			// Taking the top score from them all changes no share, and keeps the exponentials from overflowing.
			top := float32(0)
			for i := from; i < to; i++ {
				top = max(top, scores.Data[i*heads+head])
			}

			total := float32(kernel.Exp(float64(-top))) // the term for attending to nobody
			for i := from; i < to; i++ {
				at := i*heads + head
				a.shares[at] = float32(kernel.Exp(float64(scores.Data[at] - top)))
				total += a.shares[at]
			}

			pooled := out.Row(int(owners[from]))[head*width:][:width]
			for i := from; i < to; i++ {
				at := i*heads + head
				a.shares[at] /= total
				share := a.shares[at]
				for j, x := range values.Row(i)[head*width:][:width] {
					pooled[j] += share * x
				}
			}
		}
	}
}

// Backward rests on this: raising a row's score moves the pooled values towards that row's own,
// at the rate share·(x − pooled).
func (a *attend) Backward(grads []Matrix, dOut, out Matrix, in []Matrix) {
	values := in[attendValues]
	heads := in[attendScores].Cols
	width := values.Cols / heads // columns for each head

	for i := range values.Rows {
		owner := int(in[attendOwners].Data[i])
		for head := range heads {
			share := a.shares[i*heads+head]
			dPooled := dOut.Row(owner)[head*width:][:width]
			pooled := out.Row(owner)[head*width:][:width]
			dValues := grads[attendValues].Row(i)[head*width:][:width]

			var dScorePerShare float32
			for j, x := range values.Row(i)[head*width:][:width] {
				dValues[j] = share * dPooled[j]
				dScorePerShare += dPooled[j] * (x - pooled[j])
			}
			grads[attendScores].Data[i*heads+head] = share * dScorePerShare
		}
	}
}
