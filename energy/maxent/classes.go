package maxent

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// Each branch doubles the number of classes, so only the closest few pairs who pass each other are branches.
const (
	mostBranches = 3
	branchWithin = 1.2 // m: how near their lone paths must come
)

// branch is a pair of a joint's agents who may pass on either side.
type branch struct {
	first, second int     // their indices among the agents
	time          int     // the instant at which their lone paths are closest
	gap           float64 // m between them then
	across        vec     // unit: the second passes on this side of the first when they wind anticlockwise
}

// closest returns the instant at which two agents' lone paths are closest, and the gap then, in m.
func closest(a, b *agent) (time int, gap float64) {
	gap = math.Inf(1)
	for t, p := range &a.path {
		if distance := p.Dist(b.path[t]); distance < gap {
			time = t
			gap = distance
		}
	}
	return time, gap
}

// findBranches sets the branches, closest first.
func (j *joint) findBranches() {
	// The ends of a path are fixed, so a pair who are closest outside these instants have little room to choose a side.
	const (
		earliest = 1
		latest   = instants - 3
	)
	for second, other := range j.agents {
		for first, own := range j.agents[:second] {
			// A pair pass each other if the line between them turns by more than a right angle.
			before := other.origin.Sub(own.origin)
			after := other.path[instants-1].Sub(own.path[instants-1])
			passing := before.Dot(after) < 0

			time, gap := closest(own, other)
			if passing && gap < branchWithin && time >= earliest && time <= latest {
				j.branches = append(j.branches, branch{
					first:  first,
					second: second,
					time:   time,
					gap:    gap,
					across: before.Sub(after).Unit().Left(),
				})
			}
		}
	}
	slices.SortStableFunc(j.branches, func(x, y branch) int { return cmp.Compare(x.gap, y.gap) })
	j.branches = j.branches[:min(len(j.branches), mostBranches)]
}

// classOf numbers the class of a point: bit i is set if branch i winds anticlockwise.
func (j *joint) classOf(z []vec) (class int) {
	j.place(z)
	for i, b := range j.branches {
		if j.winding(b.first, b.second) > 0 {
			class |= 1 << i
		}
	}
	return class
}

// mode is the most likely point of a class, with the class's features.
type mode struct {
	z        []vec
	features classFeatures
}

// modes returns the mode of every class, by the class's number.
func (j *joint) modes() []mode {
	modes := make([]mode, 1<<len(j.branches))
	for class := range modes {
		modes[class] = j.mode(class)
	}
	return modes
}

// mode searches for the most likely point of a class.
func (j *joint) mode(class int) mode {
	z := j.origin()
	sides := make([]float64, len(j.branches))
	for i := range j.branches {
		anticlockwise := class >> i & 1
		sides[i] = float64(2*anticlockwise - 1)
		j.putOnSide(z, &j.branches[i], sides[i])
	}

	m := mode{z: z}
	heldToSides := func(z, gradient []vec) float64 { return j.cost(z, gradient, sides) }
	m.features[costFeature] = rprop(heldToSides, z)

	j.place(z)
	for i, b := range j.branches {
		m.features[angleFeature] += j.winding(b.first, b.second) / math.Pi

		// Someone who passes two companions on different sides walks between them.
		for k, other := range j.branches[:i] {
			if sides[i] != sides[k] && j.shareWalkerAndGroup(b, other) {
				m.features[groupFeature]++
			}
		}
	}
	return m
}

// putOnSide makes the smallest change to z that has a pair pass well to one side: +1 or −1, as in joint.cost.
func (j *joint) putOnSide(z []vec, b *branch, side float64) {
	const berth = 0.5 // m to that side
	j.place(z)
	across := b.across.Scale(side)
	apart := j.positions[b.second][b.time].Sub(j.positions[b.first][b.time])
	short := max(0, berth-apart.Dot(across))

	// Each coordinate moves in proportion to its effect on the position at that instant, and both agents move.
	effects := j.whitened[b.time]
	norm := 0.0
	for _, effect := range effects {
		norm += 2 * effect * effect
	}
	for k, effect := range effects {
		push := across.Scale(short * effect / norm)
		z[b.first*free+k] = z[b.first*free+k].Sub(push)
		z[b.second*free+k] = z[b.second*free+k].Add(push)
	}
}

// shareWalkerAndGroup reports whether two branches are one walker passing two members of another group.
func (j *joint) shareWalkerAndGroup(x, y branch) bool {
	// Either agent of a branch may be the walker.
	type roles struct{ walker, passed int }
	for _, inX := range []roles{{x.first, x.second}, {x.second, x.first}} {
		for _, inY := range []roles{{y.first, y.second}, {y.second, y.first}} {
			group := j.agents[inX.passed].group
			if inX.walker == inY.walker && group == j.agents[inY.passed].group && group != j.agents[inX.walker].group {
				return true
			}
		}
	}
	return false
}

// probabilities is the distribution over the classes that have these modes.
func (w ClassWeights) probabilities(modes []mode) []float64 {
	costs := make([]float64, len(modes))
	for i, m := range modes {
		costs[i] = w.Angle*m.features[angleFeature] + w.Group*m.features[groupFeature] + w.Cost*m.features[costFeature]
	}
	return boltzmann(costs)
}

// boltzmann turns costs into probabilities proportional to exp(−cost), in place.
func boltzmann(costs []float64) []float64 {
	least := slices.Min(costs) // costs are measured from this, so that they cannot all underflow
	total := 0.0
	for i, cost := range costs {
		costs[i] = math.Exp(least - cost)
		total += costs[i]
	}
	for i := range costs {
		costs[i] /= total
	}
	return costs
}

// wander makes some Monte Carlo moves of z that stay within its class.
func (j *joint) wander(z []vec, moves int, rng *rand.Rand) {
	class := j.classOf(z)
	cost := func(z, gradient []vec) float64 { return j.cost(z, gradient, nil) }
	inClass := func(z []vec) bool { return j.classOf(z) == class }
	for range moves {
		hamiltonian(cost, z, inClass, rng)
	}
}
