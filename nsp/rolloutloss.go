package nsp

import (
	"github.com/footfall/footfall/internal/guard"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/sfm"
)

// A target is a row of x, y and a weight.
const (
	targetWeightAt = 2
	targetWidth    = 3
)

// distanceLoss takes states and targets, and sums the weighted distances.
type distanceLoss struct{}

func (distanceLoss) Forward(out nn.Matrix, in []nn.Matrix) {
	total := 0.0
	for i := range in[0].Rows {
		target := in[1].Row(i)
		total += float64(target[targetWeightAt]) * get(in[0].Row(i), positionAt).Dist(get(target, 0))
	}
	out.Data[0] = float32(total)
}

func (distanceLoss) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, in []nn.Matrix) {
	for i := range in[0].Rows {
		target := in[1].Row(i)
		put(grads[0].Row(i), positionAt, get(in[0].Row(i), positionAt).Sub(get(target, 0)).Unit().Scale(float64(target[targetWeightAt]*dOut.Data[0])))
	}
}

// heldBack adds, as targets, where the walkers would be if obstacles stopped them, given where they would
// have been a step before. Their distance from those is the obstacle penalty. Whoever is not held back has no weight.
func (c *crowd) heldBack(g *nn.Graph, before, state *nn.Value, weight float64) *nn.Value {
	return g.Compute(func(out nn.Matrix, in []nn.Matrix) {
		for _, s := range c.scenes {
			for i := s.from; i < s.to; i++ {
				f, row := c.frames[i], out.Row(i)
				wish := f.world(get(in[1].Row(i), positionAt))
				held := guard.Step(s.ground, f.world(get(in[0].Row(i), positionAt)), wish)
				put(row, 0, f.local(held))
				row[targetWeightAt] = 0
				if held != wish {
					row[targetWeightAt] = float32(weight)
				}
			}
		}
	}, c.rows, targetWidth, before, state)
}

// clearance is the distance in m below which two people overlap, with a margin.
const clearance = 2*sfm.BodyRadius + 0.03

// overlapLoss takes the states before and after a step and the pairs, and sums
// how deeply the pairs overlap at their closest, for each walker.
type overlapLoss struct {
	*crowd
	weight float64
}

func (l overlapLoss) each(in []nn.Matrix, visit func(p pair, offset vec, share float64)) {
	for i := range in[2].Rows {
		p := l.pair(in[2], i)
		if offset, share := sfm.Closest(p.difference(in[0].Data, positionAt), p.difference(in[1].Data, positionAt)); offset.Dot(offset) < clearance*clearance {
			visit(*p, offset, share)
		}
	}
}

func (l overlapLoss) Forward(out nn.Matrix, in []nn.Matrix) {
	total := 0.0
	l.each(in, func(_ pair, offset vec, _ float64) { total += clearance - offset.Len() })
	out.Data[0] = float32(l.weight * total / float64(in[0].Rows))
}

func (l overlapLoss) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, in []nn.Matrix) {
	scale := -l.weight * float64(dOut.Data[0]) / float64(in[0].Rows)
	l.each(in, func(p pair, offset vec, share float64) {
		p.addGradient(grads[0], positionAt, offset.Unit().Scale(scale*(1-share)))
		p.addGradient(grads[1], positionAt, offset.Unit().Scale(scale*share))
	})
}
