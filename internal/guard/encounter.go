package guard

import (
	"cmp"
	"slices"

	"github.com/footfall/footfall/data"
)

// box is the smallest rectangle around a path.
type box struct{ low, high vec }

func boxOf(present vec, path data.Path) box {
	b := box{low: present, high: present}
	for _, p := range path {
		b.low = vec{X: min(b.low.X, p.X), Y: min(b.low.Y, p.Y)}
		b.high = vec{X: max(b.high.X, p.X), Y: max(b.high.Y, p.Y)}
	}
	return b
}

// within reports whether two boxes come within gap metres along both axes.
func (b *box) within(other *box, gap float64) bool {
	return b.low.X-gap < other.high.X && other.low.X-gap < b.high.X &&
		b.low.Y-gap < other.high.Y && other.low.Y-gap < b.high.Y
}

// pair is two people, by their indices, with the lower first.
type pair struct{ a, b int }

// nearPairs appends the pairs whose boxes come within a gap. order is scratch memory, as long as boxes.
func nearPairs(pairs []pair, boxes []box, order []int, gap float64) []pair {
	const mostEach = 64 // keeps a heap of people on one spot from costing their number squared
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(boxes[a].low.X, boxes[b].low.X), a-b) })

	// With the boxes in order along x, each need only be compared with those that start before it ends.
	for at, a := range order {
		found := 0
		for _, b := range order[at+1:] {
			if boxes[b].low.X-gap >= boxes[a].high.X || found == mostEach {
				break
			}
			if boxes[a].within(&boxes[b], gap) {
				pairs = append(pairs, pair{a: min(a, b), b: max(a, b)})
				found++
			}
		}
	}
	return pairs
}

// encounter is the moment at which two people are nearest.
type encounter struct {
	step    int // the index of the point that they are walking to
	offset  vec // of the first from the second
	closing vec // the change in that offset during the step
}

// nearestApproach returns the closest encounter of two paths, between steps too, and how many metres too near it is.
// The depth is 0 if they keep the clearance. Those who start nearer than that may stay as they are.
func nearestApproach(startA, startB vec, a, b data.Path, clearance float64) (e encounter, depth float64) {
	const slack = 0.005 // m too near that is let pass, so that the bending comes to an end
	before := startA.Sub(startB)
	allowed := min(clearance, before.Len())
	tooNear := max(0, allowed-slack)

	leastSquared := tooNear * tooNear
	found := false
	for t := range a {
		after := a[t].Sub(b[t])
		closing := after.Sub(before)
		// Most steps end too far apart to have come near on the way.
		// The test needs no square root, since (x + y)² is at most 2(x² + y²).
		if after.Dot(after) < 2*(leastSquared+closing.Dot(closing)) {
			offset := data.Segment{From: before, To: after}.Nearest(vec{})
			if offset.Dot(offset) < leastSquared {
				e = encounter{step: t, offset: offset, closing: closing}
				leastSquared = offset.Dot(offset)
				found = true
			}
		}
		before = after
	}

	if !found {
		return e, 0
	}
	return e, allowed - e.offset.Len()
}

// away is the direction in which the first person should step. If neither side is nearer, it is to their right.
func (e encounter) away() vec {
	if e.offset.Len() > deadAhead {
		return e.offset.Unit()
	}
	right := e.closing.Unit().Left().Scale(-1)
	return cmp.Or(right, vec{X: 1}) // if they move as one, any direction will do
}
