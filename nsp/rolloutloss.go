package nsp

import (
	"github.com/footfall/footfall/internal/guard"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/sfm"
)

// A target is where a walker should be. Like a state, it has its point at positionAt.
const (
	targetWeightAt = 2 // the loss for each metre from that point
	targetWidth    = 3
)

// distanceLoss takes states and targets, and sums the weighted distances.
type distanceLoss struct{}

func (distanceLoss) Forward(out nn.Matrix, in []nn.Matrix) {
	states := &in[0]
	targets := &in[1]
	total := 0.0
	for i := range states.Rows {
		target := targets.Row(i)
		distance := get(states.Row(i), positionAt).Dist(get(target, positionAt))
		total += float64(target[targetWeightAt]) * distance
	}
	out.Data[0] = float32(total)
}

func (distanceLoss) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, in []nn.Matrix) {
	states := &in[0]
	targets := &in[1]
	dStates := &grads[0]
	for i := range states.Rows {
		target := targets.Row(i)
		miss := get(states.Row(i), positionAt).Sub(get(target, positionAt))
		weight := float64(target[targetWeightAt] * dOut.Data[0])
		put(dStates.Row(i), positionAt, miss.Unit().Scale(weight))
	}
}

// heldBack adds, as targets, where the walkers would be if obstacles stopped them. Their distance from those is the
// obstacle penalty, so whoever is not held back has no weight. before is the same for the step before, or the
// starting states.
func (c *crowd) heldBack(g *nn.Graph, before, state *nn.Value, weight float64) *nn.Value {
	return g.Compute(func(out nn.Matrix, in []nn.Matrix) {
		starts := &in[0]
		states := &in[1]
		for _, s := range c.scenes {
			for i := s.from; i < s.to; i++ {
				f := &c.frames[i]
				start := f.world(get(starts.Row(i), positionAt))
				wish := f.world(get(states.Row(i), positionAt))
				held := guard.Step(s.ground, start, wish)

				target := out.Row(i)
				put(target, positionAt, f.local(held))
				target[targetWeightAt] = 0
				if held != wish {
					target[targetWeightAt] = float32(weight)
				}
			}
		}
	}, c.rows, targetWidth, before, state)
}

const (
	overlapMargin = 0.03 // m
	// overlapDistance is the distance in m below which two people are penalised: that of touching, with a margin.
	overlapDistance = 2*sfm.BodyRadius + overlapMargin
)

// overlapLoss takes the states before and after a step, and the pairs. It sums
// how deeply the pairs overlap at their closest, and divides by the number of walkers.
type overlapLoss struct {
	*crowd
	weight float64 // the loss for each metre
}

// each visits the pairs that overlap, with their offset at their closest and the share of the step at which that is.
func (l overlapLoss) each(in []nn.Matrix, visit func(p pair, offset vec, share float64)) {
	before := &in[0]
	after := &in[1]
	pairs := &in[2]
	for i := range pairs.Rows {
		p := l.pair(*pairs, i)
		offset, share := sfm.Closest(p.difference(before.Data, positionAt), p.difference(after.Data, positionAt))
		if offset.Dot(offset) < overlapDistance*overlapDistance {
			visit(*p, offset, share)
		}
	}
}

func (l overlapLoss) Forward(out nn.Matrix, in []nn.Matrix) {
	people := in[0].Rows
	total := 0.0
	l.each(in, func(_ pair, offset vec, _ float64) { total += overlapDistance - offset.Len() })
	out.Data[0] = float32(l.weight * total / float64(people))
}

func (l overlapLoss) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, in []nn.Matrix) {
	people := in[0].Rows
	dBefore := &grads[0]
	dAfter := &grads[1]
	scale := -l.weight * float64(dOut.Data[0]) / float64(people)
	l.each(in, func(p pair, offset vec, share float64) {
		p.addGradient(*dBefore, positionAt, offset.Unit().Scale(scale*(1-share)))
		p.addGradient(*dAfter, positionAt, offset.Unit().Scale(scale*share))
	})
}
