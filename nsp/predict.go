package nsp

import (
	"fmt"
	"math"
	"slices"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/guard"
	"github.com/footfall/footfall/internal/parallel"
)

// Predictor is a model with options of sampling. Only Model must be set.
type Predictor struct {
	Model   *Model
	Variant Variant
	// CVAE adds the CVAE's residuals to the finished paths of a model without [Config.RouteLatent].
	// A model with it needs no telling: its CVAE varies the routes of the samples beyond the modes.
	CVAE bool

	// These are for ablations. NoCVAE scatters those samples at random instead.
	// NoGuard leaves it to the forces alone to keep people out of obstacles and each other.
	NoCVAE, NoGuard bool
}

func (p Predictor) disturbsPaths() bool { return p.CVAE && !p.Model.config.RouteLatent }

// Predict forecasts everyone jointly, with all the forces.
func (m *Model) Predict(o data.Observation, r data.Request) (data.Forecast, error) {
	return Predictor{Model: m}.Predict(o, r)
}

// Predict forecasts everyone jointly.
func (p Predictor) Predict(o data.Observation, r data.Request) (data.Forecast, error) {
	return p.predict(o, nil, r, nil)
}

// PredictToward is Predict with the known goals in place of sampled ones.
func (p Predictor) PredictToward(o data.Observation, goals []data.Goal, r data.Request) (data.Forecast, error) {
	return p.predict(o, goals, r, nil)
}

func (p Predictor) predict(o data.Observation, goals []data.Goal, r data.Request, why *explainer) (data.Forecast, error) {
	m, c := p.Model, p.Model.config
	r, err := r.ResolveToward(o, goals)
	if err != nil {
		return nil, err
	}
	if math.Abs(o.Step-c.Step) > 1e-6 {
		return nil, fmt.Errorf("the model was trained on steps of %g s and is given steps of %g s; resample the tracks to %[1]g s", c.Step, o.Step)
	}
	forecast := data.NewForecast(len(o.People), r)
	walkers, err := m.read(o, p.Variant < Constant)
	if err != nil || len(walkers) == 0 {
		return forecast, err
	}
	j := journey{walkers: walkers, ground: o.Map, steps: r.Steps, end: max(r.Steps, c.Horizon)}
	if slices.ContainsFunc(goals, func(g data.Goal) bool { return g.Known }) {
		j.end = r.Steps
	}
	err = parallel.For(0, len(walkers), func(_, i int) error {
		w := &walkers[i]
		if goals == nil || !goals[i].Known {
			return p.chooseRoutes(w, o.People[i], forecast[i].Weights, r)
		}
		w.routes = slices.Repeat([]data.Path{c.routeTo(w, goals[i].Position, r.Steps)}, r.Samples)
		return nil
	})
	if err != nil {
		return nil, err
	}
	if err := p.follow(j, forecast, why); err != nil {
		return nil, err
	}
	if p.disturbsPaths() {
		if err := m.addResiduals(o, walkers, forecast, r.Seed); err != nil {
			return nil, err
		}
	}
	if err := toWorld(o, walkers, forecast); err != nil || p.NoGuard {
		return forecast, err
	}
	why.around(o, forecast, func() { guard.Apply(o, forecast, c.Clearance) })
	return forecast, nil
}

// follow turns the walkers' routes into paths, sharing the samples among the cores.
func (p Predictor) follow(j journey, forecast data.Forecast, why *explainer) error {
	samples := len(forecast[0].Samples)
	if p.Variant >= Waypoints {
		for i, w := range j.walkers {
			for s, path := range forecast[i].Samples {
				if copy(path, w.routes[s]); p.Variant == Straight {
					copy(path, bend(make(data.Path, len(path)), path.Last(), len(path)))
				}
			}
		}
		return nil
	}
	threads := parallel.Threads(0)
	each := max(1, min(stepperRows/len(j.walkers), (samples+threads-1)/threads))
	return parallel.For(0, (samples+each-1)/each, func(_, chunk int) error {
		j := j
		if j.from, j.to = chunk*each, min((chunk+1)*each, samples); why != nil {
			j.visit = func(t int, s *stepper) { why.record(j, t, s) }
		}
		return p.Model.walk(p.Variant, j, forecast)
	})
}

func toWorld(o data.Observation, walkers []walker, forecast data.Forecast) error {
	for i, prediction := range forecast {
		for _, path := range prediction.Samples {
			for t := range path {
				path[t] = walkers[i].world(path[t])
			}
			if end := path.Last(); math.IsNaN(end.X+end.Y) || math.IsInf(end.X+end.Y, 0) {
				return fmt.Errorf("the forecast of person %q overflowed; check the unit of the tracks, and the checkpoint", o.People[i].ID)
			}
		}
	}
	return nil
}
