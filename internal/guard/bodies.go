package guard

import (
	"slices"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/parallel"
)

// Clearance, in m, suits a forecast: two bodies and a margin.
const Clearance = 0.42

// crowd is one sample of everyone, with scratch memory for moving them apart.
type crowd struct {
	ground   *data.Map
	presents []vec       // where each person is at the present
	paths    []data.Path // each person's sample, which is bent in place
	shifts   data.Path   // for each person in turn, how far each point of their path is to move; nil until needed
	bent     []bool      // whose paths changed in the last round
	boxes    []box       // around each path
	order    []int       // for nearPairs
	pairs    []pair      // those who may come too near
}

func newCrowd(ground *data.Map, presents []vec, people int) *crowd {
	return &crowd{
		ground:   ground,
		presents: presents,
		paths:    make([]data.Path, people),
		bent:     make([]bool, people),
		boxes:    make([]box, people),
		order:    make([]int, people),
	}
}

// separate bends each sample's paths until no two come within the clearance.
// With a clearance of 0, it parts only those who meet head-on, and by the usual Clearance.
func separate(o data.Observation, forecast data.Forecast, clearance float64) {
	// The pairs are found only once, so they include those whom a bend could bring too near.
	const swerve = 0.3 // m beyond the clearance
	people := len(forecast)
	if people < 2 {
		return
	}
	presents := presentsOf(o)
	headOnOnly := clearance == 0
	if headOnOnly {
		clearance = Clearance
	}

	crowds := make([]*crowd, parallel.Threads(0)) // one for each worker
	parallel.Each(len(crowds), len(forecast[0].Samples), func(worker, k int) {
		if crowds[worker] == nil {
			crowds[worker] = newCrowd(o.Map, presents, people)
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

// bendApart moves the pairs apart, in rounds. Each round finds every shift
// before it makes any, so that the order of the people does not matter.
func (c *crowd) bendApart(clearance float64) {
	// Most people are clear after two rounds, and a knot of several after many.
	// A crush never is, so the work on it is limited.
	const (
		fewestRounds = 8 // that are allowed, however many pairs there are
		mostRounds   = 24
		extraWork    = 50_000 // pairs to look at, after the fewest rounds
	)
	for i := range c.bent {
		c.bent[i] = true
	}

	steps := len(c.paths[0])
	rounds := min(mostRounds, fewestRounds+extraWork/(1+len(c.pairs)))
	for range rounds {
		if !c.findShifts(clearance) {
			return
		}
		for i, path := range c.paths {
			c.bent[i] = c.bend(i, path, c.shifts[i*steps:][:steps], clearance)
		}
		clear(c.shifts)
	}
}

// findShifts adds up the shifts that would part each pair, and reports whether anyone has to move.
// A pair is still clear if neither's path was bent in the last round.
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
		strideA := c.stride(p.a, e.step)
		strideB := c.stride(p.b, e.step)
		shift := e.away().Scale(depth / (strideA + strideB))
		addBump(c.shifts[p.a*steps:][:steps], e.step, shift.Scale(strideA))
		addBump(c.shifts[p.b*steps:][:steps], e.step, shift.Scale(-strideB))
		found = true
	}
	return found
}

// bend adds shifts to a person's path, and holds the result back from obstacles.
// No point moves by more than most metres, since a crush would otherwise fling people out.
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
	const ramp = 4                  // steps over which the shift builds up, and over which it fades
	rise := min(ramp, max(step, 1)) // an early encounter leaves fewer steps to build up in
	for t := range shifts {
		share := min(
			1+float64(t+1-step)/float64(rise), // rises to 1 at the start of the step
			1-float64(t-step)/ramp,            // fades from 1 at its end
			1,
		)
		if share > 0 {
			shifts[t] = shifts[t].Add(shift.Scale(share))
		}
	}
}
