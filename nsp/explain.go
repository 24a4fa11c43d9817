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
	Tau                          float64 // s
	Goal, Collision, Environment data.Vec
	Neighbours                   []Push
	Added                        data.Vec // the sum of the program's own forces
	// Guard is what the rules against walking through walls and people added, as an acceleration.
	Guard data.Vec
}

// Push is a neighbour in the view sector.
type Push struct {
	Person int     // index in the observation
	K      float64 // m/s²
}

// Explain is PredictToward with the forces behind each step. goals may be nil.
func (p Predictor) Explain(o data.Observation, goals []data.Goal, r data.Request) (data.Forecast, Explanation, error) {
	const mostSteps = 5_000_000
	r, err := r.Resolve(o)
	if err != nil {
		return nil, nil, err
	}
	if len(o.People)*r.Samples*r.Steps > mostSteps {
		return nil, nil, errors.New("people × samples × steps is past the limit of 5 million for an explanation; lower Request.Samples")
	}
	why := &explainer{p.Model.config, make(Explanation, len(o.People))}
	for i := range why.result {
		for range r.Samples {
			why.result[i] = append(why.result[i], make([]Forces, r.Steps))
		}
	}
	forecast, err := p.predict(o, goals, r, why)
	return forecast, why.result, err
}

type explainer struct {
	config Config
	result Explanation
}

func (e *explainer) record(j journey, t int, s *stepper) {
	people := len(j.walkers)
	of := func(row int) *Forces { return &e.result[row%people][j.from+row/people][t] }
	for row := range s.crowd.rows.Live {
		force := func(v *nn.Value) vec {
			if v == nil {
				return vec{}
			}
			return s.crowd.frames[row].turnOut(get(v.Matrix().Row(row), 0))
		}
		tau, _ := e.config.tauRange().at(s.after.tau.Matrix().Data[row])
		*of(row) = Forces{Tau: tau, Goal: force(s.after.goal), Collision: force(s.after.collision), Environment: force(s.after.environment)}
		for _, added := range s.after.added {
			of(row).Added = of(row).Added.Add(force(added))
		}
	}
	for i := 0; s.after.pairs != nil && i < s.after.pairs.Extent().Live; i++ {
		p := s.crowd.pair(s.after.pairs.Matrix(), i)
		k, _ := e.config.kRange().at(s.after.k.Matrix().Data[i])
		of(p.walker).Neighbours = append(of(p.walker).Neighbours, Push{p.other % people, k})
	}
}

// around runs the guard and, unless the explainer is nil, records what it changed.
func (e *explainer) around(o data.Observation, forecast data.Forecast, guard func()) {
	if e == nil {
		guard()
		return
	}
	e.addAccelerations(o, forecast, -1)
	guard()
	e.addAccelerations(o, forecast, 1)
}

func (e *explainer) addAccelerations(o data.Observation, forecast data.Forecast, sign float64) {
	for i, p := range forecast {
		for k, path := range p.Samples {
			at, stride := o.People[i].Past.Last(), vec{}
			for t, next := range path {
				f := &e.result[i][k][t]
				f.Guard = f.Guard.Add(next.Sub(at).Sub(stride).Scale(sign / (o.Step * o.Step)))
				at, stride = next, next.Sub(at)
			}
		}
	}
}
