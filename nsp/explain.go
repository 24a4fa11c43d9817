package nsp

import (
	"errors"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/nn"
)

// Explanation holds what moved each person, indexed by person, sample and step.
type Explanation [][][]Forces

// Forces is what acted on a person during one step, in m/s² along the world's axes.
type Forces struct {
	Tau                          float64 // τ, the time in s in which the goal force would reach the desired velocity
	Goal, Collision, Environment data.Vec
	Neighbours                   []Push   // those whom Collision comes from
	Added                        data.Vec // the sum of the program's own forces
	// Guard is what the rules against walking through walls and people added, as an acceleration.
	Guard data.Vec
}

// Push is a neighbour in the view sector.
type Push struct {
	Person int     // index in the observation
	K      float64 // the strength of their push before it fades with distance, in m/s²
}

// Explain is PredictToward with the forces behind each step. goals may be nil.
func (p Predictor) Explain(o data.Observation, goals []data.Goal, r data.Request) (data.Forecast, Explanation, error) {
	const mostSteps = 5_000_000 // over all people and samples, which bounds the memory
	r, err := r.Resolve(o)
	if err != nil {
		return nil, nil, err
	}
	if len(o.People)*r.Samples*r.Steps > mostSteps {
		return nil, nil, errors.New("people × samples × steps is past the limit of 5 million for an explanation; " +
			"lower Request.Samples")
	}

	why := &explainer{config: p.Model.config, result: make(Explanation, len(o.People))}
	for i := range why.result {
		for range r.Samples {
			why.result[i] = append(why.result[i], make([]Forces, r.Steps))
		}
	}
	forecast, err := p.predict(o, goals, r, why)
	return forecast, why.result, err
}

// explainer fills an Explanation while a forecast is made.
type explainer struct {
	config Config
	result Explanation
}

// record keeps the forces of step t, which the stepper has just taken.
func (e *explainer) record(j journey, t int, s *stepper) {
	people := len(j.walkers)
	forcesOf := func(row int) *Forces {
		person := row % people
		sample := j.from + row/people
		return &e.result[person][sample][t]
	}

	for row := range s.crowd.rows.Live {
		inWorld := func(force *nn.Value) vec {
			if force == nil {
				return vec{}
			}
			return s.crowd.frames[row].turnOut(get(force.Matrix().Row(row), vectorAt))
		}
		tau, _ := e.config.tauRange().at(s.after.tau.Matrix().Data[row])
		forces := forcesOf(row)
		*forces = Forces{
			Tau:         tau,
			Goal:        inWorld(s.after.goal),
			Collision:   inWorld(s.after.collision),
			Environment: inWorld(s.after.environment),
		}
		for _, added := range s.after.added {
			forces.Added = forces.Added.Add(inWorld(added))
		}
	}

	if s.after.pairs == nil {
		return
	}
	for i := range s.after.pairs.Extent().Live {
		p := s.crowd.pair(s.after.pairs.Matrix(), i)
		k, _ := e.config.kRange().at(s.after.k.Matrix().Data[i])
		forces := forcesOf(p.walker)
		forces.Neighbours = append(forces.Neighbours, Push{Person: p.other % people, K: k})
	}
}

// around runs the guard and, unless the explainer is nil, records what it changed:
// the accelerations of the paths afterwards, less those before.
func (e *explainer) around(o data.Observation, forecast data.Forecast, guard func()) {
	if e == nil {
		guard()
		return
	}
	e.addAccelerations(o, forecast, -1)
	guard()
	e.addAccelerations(o, forecast, 1)
}

// addAccelerations adds sign times each step's acceleration to its Forces.Guard.
// Every path is taken to start from rest, which cancels in the difference.
func (e *explainer) addAccelerations(o data.Observation, forecast data.Forecast, sign float64) {
	for i, prediction := range forecast {
		for sample, path := range prediction.Samples {
			here := o.People[i].Past.Last()
			var lastStride vec
			for t, next := range path {
				stride := next.Sub(here)
				forces := &e.result[i][sample][t]
				forces.Guard = forces.Guard.Add(stride.Sub(lastStride).Scale(sign / (o.Step * o.Step)))
				here = next
				lastStride = stride
			}
		}
	}
}
