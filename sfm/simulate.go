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
	Start, Goal Vec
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
	Model   Steerer
	Map     *data.Map // may be nil
	Step    float64   // s
	Seconds float64
}

// Run walks everyone to their goal, where they leave. At each step the model is
// given a goal a few seconds ahead, on the shortest way around the obstacles.
func (s Simulation) Run(ctx context.Context, walkers []Walker) ([]Trip, error) {
	const planned, arrival = 6, 0.6 // steps; m
	if !(s.Step > 0 && s.Seconds > 0) || s.Seconds/s.Step*float64(len(walkers)) > 5e7 || len(walkers) > 5000 {
		return nil, errors.New("a simulation needs a positive step and duration, at most 5000 people and at most 50 million positions")
	}
	navigator, routes, trips := NewNavigator(s.Map), make([]Route, len(walkers)), make([]Trip, len(walkers))
	parallel.Each(0, len(walkers), func(_, i int) {
		w := walkers[i]
		routes[i] = navigator.To(w.Goal)
		// Everyone is already under way; this first point is taken off at the end.
		trips[i] = Trip{data.Path{w.Start.Sub(routes[i].Heading(w.Start).Scale(w.Speed * s.Step)), w.Start}, w.Start.Dist(w.Goal) < arrival}
	})
	for step := 0; float64(step)*s.Step < s.Seconds; step++ {
		o := data.Observation{Step: s.Step, Time: float64(step) * s.Step, Map: s.Map}
		var goals []data.Goal
		var active []int
		for i, w := range walkers {
			if path := trips[i].Path; !trips[i].Arrived {
				o.People = append(o.People, data.Person{ID: w.ID, Past: path[max(0, len(path)-data.StandardObserved):]})
				goals = append(goals, data.Goal{Position: path.Last().Add(routes[i].Heading(path.Last()).Scale(w.Speed * planned * s.Step)), Known: true})
				active = append(active, i)
			}
		}
		if len(active) == 0 {
			break
		}
		forecast, err := s.Model.PredictToward(o, goals, data.Request{Steps: planned})
		if err = errors.Join(err, ctx.Err()); err != nil {
			return nil, err
		}
		for k, i := range active {
			stride := data.Segment{From: trips[i].Path.Last(), To: forecast[k].Samples[0][0]}
			trips[i] = Trip{append(trips[i].Path, stride.To), stride.Nearest(walkers[i].Goal).Dist(walkers[i].Goal) < arrival}
		}
	}
	for i := range trips {
		trips[i].Path = trips[i].Path[1:]
	}
	return trips, nil
}

// CollisionRate is the share of all pairs that collide from step from up to step to (NSP's
// equation 9), either at the steps alone, as that paper samples them, or between them too.
func CollisionRate(trips []Trip, from, to int, between bool) float64 {
	if len(trips) < 2 || to <= from {
		return 0
	}
	paths := make([]data.Path, len(trips))
	for i, trip := range trips {
		paths[i] = trip.Path[min(from, len(trip.Path)):min(to, len(trip.Path))]
	}
	return float64(collisions(paths, between)) / float64(len(trips)*(len(trips)-1)/2)
}
