package site

import (
	"math"

	"github.com/footfall/footfall/internal/nn"
)

// distanceLoss is the last node of the training graph. It takes the network's outputs, and gives their mean
// distance to a batch's misses, in m. Unlike a squared error, it lets no wild track pull harder than any other.
type distanceLoss struct {
	knots knots
	batch [batchSize]example
}

// each visits every knot of every row, with the output less the miss in m, and the metres for a unit of output.
func (d *distanceLoss) each(outputs nn.Matrix, visit func(row, knot int, gap vec, scale float64)) {
	for row := range outputs.Rows {
		e := &d.batch[row]
		for knot := range knotCount {
			scale := outputScale(float64(e.pace), d.knots, knot)
			proposed := pairAt(outputs.Row(row), knot).Scale(scale)
			visit(row, knot, proposed.Sub(pairAt(e.miss[:], knot)), scale)
		}
	}
}

// softLength is a length that is rounded off near zero, so that it has a gradient there.
func softLength(v vec) float64 {
	const rounding = 0.01 // m
	return math.Sqrt(v.Dot(v) + rounding*rounding)
}

// Forward sets the loss, which is one number. The only input is the network's outputs, [batchSize, outputCount].
func (d *distanceLoss) Forward(out nn.Matrix, in []nn.Matrix) {
	total := 0.0
	d.each(in[0], func(_, knot int, gap vec, _ float64) {
		total += knotWeights[knot] * softLength(gap)
	})
	out.Data[0] = float32(total / batchSize)
}

// Backward sets the gradient with respect to those outputs. That of a length is the vector divided by the length.
func (d *distanceLoss) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, in []nn.Matrix) {
	share := float64(dOut.Data[0]) / batchSize
	d.each(in[0], func(row, knot int, gap vec, scale float64) {
		slope := gap.Scale(share * knotWeights[knot] * scale / softLength(gap))
		putPair(grads[0].Row(row), knot, slope)
	})
}
