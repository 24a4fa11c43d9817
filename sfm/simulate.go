package sfm

import (
	"context"
	"errors"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/parallel"
)

// Walker is someone to simulate.
type Walker struct {
	ID          string
	Start, Goal Vec     // m
	Speed       float64 // preferred, m/s
}

// Steerer is a model that can walk people towards goals.
type Steerer interface {
	PredictToward(data.Observation, []data.Goal, data.Request) (data.Forecast, error)
}

// Trip is a walker's positions from step 0 until they arrive or time runs out.
type Trip struct {
	Path    data.Path
	Arrived bool
}

// Simulation is a scene in which a model moves everyone.
type Simulation struct {
	// Model is asked for a forecast at every step, and everyone takes the first step of their first sample.
	Model Steerer
	// Map holds the obstacles. If it is nil, all ground is open.
	Map *data.Map
	// Step, in s, must be positive, and one that the model accepts.
	// With a shorter one people react sooner, but the model is run more often.
	Step float64
	// Seconds is the time allowed, and must be positive. With too little, some walkers do not arrive. More costs
	// nothing once all have arrived, but the steps allowed times the walkers may be at most 50 million.
	Seconds float64
}

const (
	plannedSteps = 6   // how far ahead lies the goal that the model is given
	arrival      = 0.6 // m from their goal within which a walker has arrived
)

// Run walks everyone to their goal, where they leave. At each step the model is
// given a goal a few seconds ahead, on the shortest way around the obstacles.
func (s Simulation) Run(ctx context.Context, walkers []Walker) ([]Trip, error) {
	// These bound the memory, since each walker has a route over the whole map, and a position for every step.
	const (
		mostWalkers   = 5000
		mostPositions = 5e7
	)
	positions := s.Seconds / s.Step * float64(len(walkers))
	if !(s.Step > 0 && s.Seconds > 0) || positions > mostPositions || len(walkers) > mostWalkers {
		return nil, errors.New("a simulation needs a positive step and duration, " +
			"at most 5000 people and at most 50 million positions")
	}

	routes, trips := s.setOut(walkers)
	for step := 0; float64(step)*s.Step < s.Seconds; step++ {
		o := data.Observation{Step: s.Step, Time: float64(step) * s.Step, Map: s.Map}
		var goals []data.Goal
		var active []int // the walker that each person in o is
		for i, w := range walkers {
			if trips[i].Arrived {
				continue
			}
			path := trips[i].Path
			past := path[max(0, len(path)-data.StandardObserved):]
			ahead := routes[i].Heading(path.Last()).Scale(w.Speed * plannedSteps * s.Step)
			o.People = append(o.People, data.Person{ID: w.ID, Past: past})
			goals = append(goals, data.Goal{Position: path.Last().Add(ahead), Known: true})
			active = append(active, i)
		}
		if len(active) == 0 {
			break
		}

		forecast, err := s.Model.PredictToward(o, goals, data.Request{Steps: plannedSteps})
		err = errors.Join(err, ctx.Err())
		if err != nil {
			return nil, err
		}

		for k, i := range active {
			trip := &trips[i]
			goal := walkers[i].Goal
			stride := data.Segment{From: trip.Path.Last(), To: forecast[k].Samples[0][0]}
			trip.Path = append(trip.Path, stride.To)
			trip.Arrived = stride.Nearest(goal).Dist(goal) < arrival
		}
	}

	for i := range trips {
		trips[i].Path = trips[i].Path[1:] // without the point before the start
	}
	return trips, nil
}

// setOut finds each walker's route, and begins their trip. The trip's first point
// lies a step before the start, so that the model sees them already under way.
func (s Simulation) setOut(walkers []Walker) ([]Route, []Trip) {
	navigator := NewNavigator(s.Map)
	routes := make([]Route, len(walkers))
	trips := make([]Trip, len(walkers))
	parallel.Each(0, len(walkers), func(_, i int) {
		w := walkers[i]
		routes[i] = navigator.To(w.Goal)
		stride := routes[i].Heading(w.Start).Scale(w.Speed * s.Step)
		trips[i] = Trip{
			Path:    data.Path{w.Start.Sub(stride), w.Start},
			Arrived: w.Start.Dist(w.Goal) < arrival,
		}
	})
	return routes, trips
}
