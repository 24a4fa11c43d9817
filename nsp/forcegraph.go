package nsp

import (
	"fmt"

	"gorgonia.org/gorgonia"

	"github.com/footfall/footfall/internal/nn"
)

// addForce adds a user's force at one step. Walkers' states are in their own
// frames, so its inputs are turned to the ground's axes and its result is turned back.
func addForce(g *nn.Graph, c *crowd, f addedForce, state, aim, pairs *nn.Value) *nn.Value {
	if !f.PerPair {
		pairs = c.selfPairs(g, state)
	}
	sources := []*nn.Value{state}
	for _, param := range f.params {
		sources = append(sources, g.Weight(param))
	}

	// Gorgonia's own operations also compute the rows that are not in use.
	// Those hold two people in general position, on whom any sound formula is finite.
	var (
		sparePosition      = vec{X: 0.3, Y: 0.2}
		spareVelocity      = vec{X: 1.1, Y: 0.4}
		spareGoal          = vec{X: 1.2, Y: 0.7}
		spareOtherPosition = vec{X: 1.6, Y: -0.4}
		spareOtherVelocity = vec{X: -0.9, Y: 0.5}
	)
	// input gives, for one member of each pair, the vector at a column of their row in from.
	input := func(from *nn.Value, who, at int, spare vec) *gorgonia.Node {
		crossing := nn.Crossing{Spare: []float64{spare.X, spare.Y}}
		if at != velocityAt { // a point also needs its frame's origin, which float32 would round
			crossing.Shift = func(row int, position []float64) {
				origin := c.frames[int(pairs.Matrix().Row(row)[who])].origin
				position[0] += origin.X
				position[1] += origin.Y
			}
		}
		turned := g.Apply(toGround{crowd: c, who: who, at: at}, pairs.Extent(), 2, from, pairs)
		return g.ToStock(turned, crossing)
	}

	build := func() (*gorgonia.Node, error) {
		in := ForceInputs{
			Position: input(state, walkerAt, positionAt, sparePosition),
			Velocity: input(state, walkerAt, velocityAt, spareVelocity),
			Goal:     input(aim, walkerAt, goalAt, spareGoal),
		}
		for i, w := range f.Weights {
			in.Weights = append(in.Weights, g.ToStock(g.Weight(f.params[i]), nn.Crossing{Scalar: w.scalar()}))
		}
		if f.PerPair {
			in.OtherVelocity = input(state, otherAt, velocityAt, spareOtherVelocity)
			otherPosition := input(state, otherAt, positionAt, spareOtherPosition)
			offset, err := gorgonia.Sub(otherPosition, in.Position)
			if err != nil {
				return nil, err
			}
			in.Offset = offset
		}
		return f.Build(in)
	}
	byPair := g.FromStock(fmt.Sprintf("the force %q", f.Name), pairs.Extent(), 2, sources, build)
	return g.Apply(sumOnWalkers{c}, c.rows, 2, byPair, pairs)
}

// selfPairs pairs each walker with themselves.
func (c *crowd) selfPairs(g *nn.Graph, state *nn.Value) *nn.Value {
	return g.Compute(func(out nn.Matrix, _ []nn.Matrix) {
		for i := range out.Rows {
			out.Row(i)[walkerAt] = float32(i)
			out.Row(i)[otherAt] = float32(i)
		}
	}, c.rows, pairWidth, state)
}

// toGround takes a row for each walker, and pairs. For one member of each pair, it
// gives the vector at a column of their row, turned to the ground's axes.
type toGround struct {
	*crowd
	who int // walkerAt or otherAt
	at  int // the vector's column
}

func (t toGround) Forward(out nn.Matrix, in []nn.Matrix) {
	people := &in[0]
	pairs := &in[1]
	for i := range out.Rows {
		person := int(pairs.Row(i)[t.who])
		put(out.Row(i), vectorAt, t.frames[person].turnOut(get(people.Row(person), t.at)))
	}
}

func (t toGround) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, in []nn.Matrix) {
	pairs := &in[1]
	dPeople := &grads[0]
	for i := range dOut.Rows {
		person := int(pairs.Row(i)[t.who])
		addTo(dPeople.Row(person), t.at, t.frames[person].turnIn(get(dOut.Row(i), vectorAt)))
	}
}

// sumOnWalkers takes a force for each pair, along the ground's axes, and the pairs.
// It gives each walker's sum, in their frame.
type sumOnWalkers struct{ *crowd }

func (s sumOnWalkers) Forward(out nn.Matrix, in []nn.Matrix) {
	forces := &in[0]
	pairs := &in[1]
	out.Zero()
	for i := range forces.Rows {
		walker := int(pairs.Row(i)[walkerAt])
		addTo(out.Row(walker), vectorAt, s.frames[walker].turnIn(get(forces.Row(i), vectorAt)))
	}
}

func (s sumOnWalkers) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, in []nn.Matrix) {
	forces := &in[0]
	pairs := &in[1]
	dForces := &grads[0]
	for i := range forces.Rows {
		walker := int(pairs.Row(i)[walkerAt])
		put(dForces.Row(i), vectorAt, s.frames[walker].turnOut(get(dOut.Row(walker), vectorAt)))
	}
}
