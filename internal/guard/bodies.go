package guard

import (
	"cmp"
	"slices"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/parallel"
)

// Clearance, in m, suits a forecast: two bodies and a margin.
const Clearance = 0.42

// pair is two people, by their indices.
type pair struct{ a, b int }

// nearPairs appends the pairs whose boxes come within a gap. order is scratch memory, as long as boxes.
func nearPairs(pairs []pair, boxes []box, order []int, gap float64) []pair {
	const mostEach = 64 // keeps a heap of people on one spot from costing their number squared
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(boxes[a].low.X, boxes[b].low.X), a-b) })
	for at, a := range order {
		found := 0
		for _, b := range order[at+1:] {
			if boxes[b].low.X-gap >= boxes[a].high.X || found == mostEach {
				break
			}
			if boxes[a].within(&boxes[b], gap) {
				pairs = append(pairs, pair{min(a, b), max(a, b)})
				found++
			}
		}
	}
	return pairs
}

// encounter is the moment at which two people are nearest.
type encounter struct {
	step    int
	offset  vec // of the first from the second
	closing vec // the change in that offset during the step
}

// nearestApproach returns the closest encounter of two paths, between steps too, if it is
// nearer than the clearance. Those who start nearer than that may stay as they are.
func nearestApproach(startA, startB vec, a, b data.Path, clearance float64) (e encounter, depth float64) {
	const slack = 0.005 // m
	before := startA.Sub(startB)
	allowed := min(clearance, before.Len())
	least := max(0, allowed-slack)
	least *= least
	found := false
	for t := range a {
		after := a[t].Sub(b[t])
		closing := after.Sub(before)
		// Most steps end too far apart to have come near on the way.
		if after.Dot(after) < 2*(least+closing.Dot(closing)) {
			if offset := (data.Segment{From: before, To: after}).Nearest(vec{}); offset.Dot(offset) < least {
				e, least, found = encounter{t, offset, closing}, offset.Dot(offset), true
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
	return cmp.Or(e.closing.Unit().Left().Scale(-1), vec{X: 1})
}

// crowd is one sample of everyone, with scratch memory for moving them apart.
type crowd struct {
	ground   *data.Map
	presents []vec
	paths    []data.Path
	shifts   data.Path // a run for each person, as long as a path
	bent     []bool    // whose paths changed in the last round
	boxes    []box
	order    []int
	pairs    []pair
}

// separate bends each sample's paths until no two come within the clearance.
func separate(o data.Observation, forecast data.Forecast, clearance float64) {
	const swerve = 0.3 // m: a bend may bring this much nearer someone who was clear
	people := len(forecast)
	if people < 2 {
		return
	}
	presents := presentsOf(o)
	headOnOnly := clearance == 0
	if headOnOnly {
		clearance = Clearance
	}
	crowds := make([]*crowd, parallel.Threads(0))
	parallel.Each(len(crowds), len(forecast[0].Samples), func(worker, k int) {
		if crowds[worker] == nil {
			crowds[worker] = &crowd{
				ground: o.Map, presents: presents,
				paths: make([]data.Path, people), bent: make([]bool, people), boxes: make([]box, people), order: make([]int, people),
			}
		}
		c := crowds[worker]
		for i, p := range forecast {
			c.paths[i] = p.Samples[k]
			c.boxes[i] = boxOf(c.presents[i], c.paths[i])
		}
		c.pairs = nearPairs(c.pairs[:0], c.boxes, c.order, clearance+swerve)
		if headOnOnly {
			c.pairs = slices.DeleteFunc(c.pairs, func(p pair) bool { return !meetHeadOn(o, p) })
		}
		c.bendApart(clearance)
	})
}

func presentsOf(o data.Observation) []vec {
	presents := make([]vec, len(o.People))
	for i, p := range o.People {
		presents[i] = p.Past.Last()
	}
	return presents
}

// bendApart finds every shift before it makes any, so that the order of the people does not matter.
func (c *crowd) bendApart(clearance float64) {
	// Most people are clear after two rounds, and a knot of several after many. A crush never is, so the work on it is limited.
	const (
		fewestRounds, mostRounds = 8, 24
		extraWork                = 50_000 // pairs to look at, after the fewest rounds
	)
	for i := range c.bent {
		c.bent[i] = true
	}
	steps := len(c.paths[0])
	for range min(mostRounds, fewestRounds+extraWork/(1+len(c.pairs))) {
		if !c.findShifts(clearance) {
			return
		}
		for i, path := range c.paths {
			c.bent[i] = c.bend(i, path, c.shifts[i*steps:][:steps], clearance)
		}
		clear(c.shifts)
	}
}

// findShifts reports whether anyone has to move. A pair is still clear if neither's path was bent in the last round.
func (c *crowd) findShifts(clearance float64) (found bool) {
	steps := len(c.paths[0])
	for _, p := range c.pairs {
		if !c.bent[p.a] && !c.bent[p.b] {
			continue
		}
		e, depth := nearestApproach(c.presents[p.a], c.presents[p.b], c.paths[p.a], c.paths[p.b], clearance)
		if depth == 0 {
			continue
		}
		if c.shifts == nil {
			c.shifts = make(data.Path, len(c.paths)*steps)
		}
		// Whoever walks faster does more of the stepping aside.
		strideA, strideB := c.stride(p.a, e.step), c.stride(p.b, e.step)
		shift := e.away().Scale(depth / (strideA + strideB))
		addBump(c.shifts[p.a*steps:][:steps], e.step, shift.Scale(strideA))
		addBump(c.shifts[p.b*steps:][:steps], e.step, shift.Scale(-strideB))
		found = true
	}
	return found
}

// bend adds shifts to a person's path, but at most some metres, since a crush would otherwise fling people out.
func (c *crowd) bend(person int, path, shifts data.Path, most float64) (changed bool) {
	if !slices.ContainsFunc(shifts, func(shift vec) bool { return shift != vec{} }) {
		return false
	}
	for t, shift := range shifts {
		path[t] = path[t].Add(shift.Limit(most))
	}
	if c.ground.Solid() {
		follow(c.ground, c.presents[person], path)
	}
	return true
}

// stride is how far a person goes during a step, and a little more so that those who stand can shuffle.
func (c *crowd) stride(person, step int) float64 {
	const shuffle = 0.05 // m
	from := c.presents[person]
	if step > 0 {
		from = c.paths[person][step-1]
	}
	return from.Dist(c.paths[person][step]) + shuffle
}

// addBump adds a shift at both ends of a step, which builds up before it and fades after it.
func addBump(shifts data.Path, step int, shift vec) {
	const ramp = 4 // steps
	rise := min(ramp, max(step, 1))
	for t := range shifts {
		share := min(1+float64(t+1-step)/float64(rise), 1-float64(t-step)/ramp, 1)
		if share > 0 {
			shifts[t] = shifts[t].Add(shift.Scale(share))
		}
	}
}
