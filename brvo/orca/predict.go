package orca

import (
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/guard"
	"github.com/footfall/footfall/sfm"
)

// A person avoids only what is near, which bounds the work for each.
const (
	senseRadius = 4.0 // m within which people are avoided
	mostPeople  = 8   // of those, nearest first
	wallRadius  = 3.0 // m within which walls are avoided
)

// Crowd is everyone at one moment. Once Reset, it may be read concurrently.
//
// Deprecated: It is exported only for Footfall's own packages.
type Crowd struct {
	states    []sfm.State
	positions []vec // of the states, for the index
	ground    *data.Map
	index     sfm.Index
}

// Surroundings are what one person must avoid.
//
// Deprecated: It is exported only for Footfall's own packages.
type Surroundings struct {
	Others []sfm.State
	Walls  []Wall
	found  []sfm.Neighbour // scratch memory for the search
}

// Reset indexes the states, which it keeps.
func (c *Crowd) Reset(states []sfm.State, ground *data.Map) {
	c.states = states
	c.ground = ground
	c.positions = c.positions[:0]
	for _, s := range states {
		c.positions = append(c.positions, s.Position)
	}
	c.index.Reset(c.positions, senseRadius)
}

// Look stores a person's surroundings in s. The obstacles of an image are not among them. As half-planes,
// their ragged edges would stop people who only pass by, so finished paths are held back from them instead.
func (c *Crowd) Look(s *Surroundings, person int) {
	at := c.positions[person]
	s.found = c.index.Nearest(s.found, at, person, mostPeople, nil)
	s.Others = s.Others[:0]
	for _, n := range s.found {
		s.Others = append(s.Others, c.states[n.Index])
	}

	s.Walls = s.Walls[:0]
	for _, w := range c.ground.Walls() {
		if w.Nearest(at).Dist(at) >= wallRadius {
			continue
		}
		// A map's wall has two sides. It is taken in the direction that has the person on its right.
		if w.To.Sub(w.From).Cross(at.Sub(w.From)) > 0 {
			w.From, w.To = w.To, w.From
		}
		// Until it is joined to another, what lies beyond each end is the wall's own far side.
		s.Walls = append(s.Walls, Wall{Segment: w, Before: w.To, After: w.From})
	}
	joinCorners(s.Walls)
}

// joinCorners tells walls that meet about each other. A gap between them would look like a way through,
// and someone who made for it round both would be left with no velocity but zero.
func joinCorners(walls []Wall) {
	const joined = 1e-3 // m between ends that count as one corner
	for i := range walls {
		for j := range walls {
			first := &walls[i]
			next := &walls[j]
			if i != j && first.To.Dist(next.From) < joined {
				first.After = next.To
				next.Before = first.From
			}
		}
	}
}

// Walk moves everyone from their states, which it changes, for steps of dt seconds. At each step it asks
// preferred for each person's preferred velocity, and calls visit once their state has changed.
func (p Params) Walk(
	states []sfm.State,
	ground *data.Map,
	steps int,
	dt float64,
	preferred func(person, step int) data.Vec,
	visit func(person, step int),
) {
	var (
		crowd  Crowd
		around Surroundings
	)
	solver := Solver{Params: p}
	chosen := make([]vec, len(states))
	for t := range steps {
		// Everyone chooses before anyone moves, so that their order does not matter.
		crowd.Reset(states, ground)
		for i, s := range states {
			crowd.Look(&around, i)
			wish := preferred(i, t)
			for _, other := range around.Others {
				wish = guard.KeepRight(wish, other.Position.Sub(s.Position), other.Velocity)
			}
			chosen[i] = solver.Velocity(s, wish, around.Others, around.Walls, dt)
		}

		for i, v := range chosen {
			states[i] = sfm.State{Position: states[i].Position, Velocity: v}.Advance(vec{}, dt)
			visit(i, t)
		}
	}
}

// Predict has everyone prefer their last velocity. All samples are the same.
func (p Params) Predict(o data.Observation, r data.Request) (data.Forecast, error) {
	return p.PredictToward(o, nil, r)
}

// PredictToward has those with a known goal prefer the velocity that gets there on time.
func (p Params) PredictToward(o data.Observation, goals []data.Goal, r data.Request) (data.Forecast, error) {
	r, err := r.ResolveToward(o, goals)
	if err != nil {
		return nil, err
	}

	forecast := data.NewForecast(len(o.People), r)
	states := sfm.States(o)
	preferred := func(i, t int) data.Vec {
		secondsLeft := float64(r.Steps-t) * o.Step
		return sfm.Desired(o, goals, i, states[i].Position, secondsLeft)
	}
	record := func(i, t int) { forecast[i].Samples[0][t] = states[i].Position }
	p.Walk(states, o.Map, r.Steps, o.Step, preferred, record)

	forecast.RepeatFirst()
	guard.Apply(o, forecast, 0)
	return forecast, nil
}
