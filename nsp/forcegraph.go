package nsp

import (
	"fmt"

	"gorgonia.org/gorgonia"

	"github.com/footfall/footfall/internal/nn"
)

// The columns of a row of pairs.
const (
	walkerAt = 0
	otherAt  = 1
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
	// The spare rows are two people in general position, on whom any sound formula is finite.
	input := func(from *nn.Value, who, at int, spare ...float64) *gorgonia.Node {
		crossing := nn.Crossing{Spare: spare}
		if at == positionAt {
			crossing.Shift = func(row int, position []float64) {
				origin := c.frames[int(pairs.Matrix().Row(row)[who])].origin
				position[0] += origin.X
				position[1] += origin.Y
			}
		}
		return g.ToStock(g.Apply(toGround{c, who, at}, pairs.Extent(), 2, from, pairs), crossing)
	}
	byRow := g.FromStock(fmt.Sprintf("the force %q", f.Name), pairs.Extent(), 2, sources, func() (node *gorgonia.Node, err error) {
		in := ForceInputs{
			Position: input(state, walkerAt, positionAt, 0.3, 0.2),
			Velocity: input(state, walkerAt, velocityAt, 1.1, 0.4),
			Goal:     input(aim, walkerAt, positionAt, 1.2, 0.7),
		}
		for i, w := range f.Weights {
			in.Weights = append(in.Weights, g.ToStock(g.Weight(f.params[i]), nn.Crossing{Scalar: w.scalar()}))
		}
		if f.PerPair {
			in.OtherVelocity = input(state, otherAt, velocityAt, -0.9, 0.5)
			in.Offset, err = gorgonia.Sub(input(state, otherAt, positionAt, 1.6, -0.4), in.Position)
			if err != nil {
				return nil, err
			}
		}
		return f.Build(in)
	})
	return g.Apply(sumOnWalkers{c}, c.rows, 2, byRow, pairs)
}

// selfPairs pairs each walker with themselves.
func (c *crowd) selfPairs(g *nn.Graph, state *nn.Value) *nn.Value {
	return g.Compute(func(out nn.Matrix, _ []nn.Matrix) {
		for i := range out.Rows {
			out.Row(i)[walkerAt] = float32(i)
			out.Row(i)[otherAt] = float32(i)
		}
	}, c.rows, 2, state)
}

// toGround takes a row for each walker, and pairs. For one member of each pair, it
// gives the vector at a column of their row, turned to the ground's axes.
type toGround struct {
	*crowd
	who, at int
}

func (t toGround) Forward(out nn.Matrix, in []nn.Matrix) {
	for i := range out.Rows {
		person := int(in[1].Row(i)[t.who])
		put(out.Row(i), 0, t.frames[person].turnOut(get(in[0].Row(person), t.at)))
	}
}

func (t toGround) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, in []nn.Matrix) {
	for i := range dOut.Rows {
		person := int(in[1].Row(i)[t.who])
		addTo(grads[0].Row(person), t.at, t.frames[person].turnIn(get(dOut.Row(i), 0)))
	}
}

// sumOnWalkers takes a force for each pair, along the ground's axes, and the pairs. It gives each walker's sum, in their frame.
type sumOnWalkers struct{ *crowd }

func (s sumOnWalkers) Forward(out nn.Matrix, in []nn.Matrix) {
	out.Zero()
	for i := range in[0].Rows {
		walker := int(in[1].Row(i)[walkerAt])
		addTo(out.Row(walker), 0, s.frames[walker].turnIn(get(in[0].Row(i), 0)))
	}
}

func (s sumOnWalkers) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, in []nn.Matrix) {
	for i := range in[0].Rows {
		walker := int(in[1].Row(i)[walkerAt])
		put(grads[0].Row(i), 0, s.frames[walker].turnOut(get(dOut.Row(walker), 0)))
	}
}
