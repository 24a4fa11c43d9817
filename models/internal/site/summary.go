package site

import (
	"cmp"
	"math"
	"slices"
)

// Reading is a number that is refitted online, beside its prior.
type Reading struct {
	Name   string
	Unit   string // empty for a pure number
	Value  float64
	Centre float64 // the mean of the prior
	Spread float64 // its standard deviation
}

// Readings returns the parameters, and then the trust in each level and the changes to the samples.
func (s *Site) Readings() (parameters, others []Reading) {
	values, settings := s.numbers()
	all := make([]Reading, len(values))
	for i, own := range settings {
		all[i] = Reading{Name: own.name, Unit: own.unit, Value: *values[i], Centre: own.centre, Spread: own.spread}
	}
	return all[:parameterCount:parameterCount], all[parameterCount:]
}

// Current is the mean of the memory's traces in one cell that share a direction.
type Current struct {
	Position vec // m
	Velocity vec // m/s
	Miss     vec // m, how far from the forecast those people were at the end of the horizon
	Traces   int
}

// add takes a trace into the means.
func (c *Current) add(t *trace) {
	c.Traces++
	share := 1 / float64(c.Traces)
	c.Position = c.Position.Lerp(t.position, share)
	c.Velocity = c.Velocity.Lerp(t.velocity, share)
	c.Miss = c.Miss.Lerp(t.miss[lastKnot], share)
}

// Flow sums up the memory by cell and by direction. The currents with the most traces come first.
func (s *Site) Flow() (flow []Current) {
	const fewestTraces = 3 // that make a current worth listing

	type group struct {
		cellKey
		direction int
	}
	indexOf := map[group]int{}
	for _, t := range s.memory.all() {
		own := group{cellKey: keyOf(t.position), direction: directionOf(t.velocity)}
		if _, known := indexOf[own]; !known {
			indexOf[own] = len(flow)
			flow = append(flow, Current{})
		}
		flow[indexOf[own]].add(t)
	}

	flow = slices.DeleteFunc(flow, func(c Current) bool { return c.Traces < fewestTraces })
	slices.SortStableFunc(flow, func(a, b Current) int { return cmp.Compare(b.Traces, a.Traces) })
	return flow
}

// directionOf numbers the nearest of eight directions, anticlockwise from X. Those who stand have a number apart.
func directionOf(velocity vec) int {
	const (
		directions  = 8
		noDirection = -1
		strolling   = 0.25 // m/s, up to which someone counts as standing
	)
	if velocity.Len() > strolling {
		turns := math.Atan2(velocity.Y, velocity.X)/(2*math.Pi) + 1 // a whole turn more, so that it is positive
		return int(math.Round(turns*directions)) % directions
	}
	return noDirection
}
