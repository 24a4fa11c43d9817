package site

import (
	"cmp"
	"math"
	"slices"
)

// Reading is a number that is refitted online, beside its prior.
type Reading struct {
	Name, Unit            string
	Value, Centre, Spread float64
}

// Readings returns the parameters, and then the trust in each level and the changes to the samples.
func (s *Site) Readings() (parameters, others []Reading) {
	values, settings := s.numbers()
	all := make([]Reading, len(values))
	for i, own := range settings {
		all[i] = Reading{own.name, own.unit, *values[i], own.centre, own.spread}
	}
	return all[:parameterCount:parameterCount], all[parameterCount:]
}

// Current is the mean of the memory's traces in one cell that share a direction.
type Current struct {
	Position, Velocity vec
	// Miss is how far from the forecast those people were at the end of the horizon.
	Miss   vec
	Traces int
}

// Flow sums up the memory, by cell and by eight directions, with those who stand apart.
func (s *Site) Flow() (flow []Current) {
	const directions, standing, fewestTraces = 8, 0.25, 3 // standing is in m/s
	type group struct {
		cellKey
		direction int
	}
	places := map[group]int{}
	for _, t := range s.memory.all() {
		own := group{keyOf(t.position), directions}
		if t.velocity.Len() > standing {
			turns := math.Atan2(t.velocity.Y, t.velocity.X)/(2*math.Pi) + 1
			own.direction = int(math.Round(turns*directions)) % directions
		}
		if _, known := places[own]; !known {
			places[own] = len(flow)
			flow = append(flow, Current{})
		}
		c := &flow[places[own]]
		c.Traces++
		share := 1 / float64(c.Traces)
		c.Position = c.Position.Lerp(t.position, share)
		c.Velocity = c.Velocity.Lerp(t.velocity, share)
		c.Miss = c.Miss.Lerp(t.miss[lastKnot], share)
	}
	flow = slices.DeleteFunc(flow, func(c Current) bool { return c.Traces < fewestTraces })
	slices.SortStableFunc(flow, func(a, b Current) int { return cmp.Compare(b.Traces, a.Traces) })
	return flow
}
