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
	Model *Model
	// Variant is Full by default. The others leave forces out, which is quicker but lets paths collide more.
	Variant Variant
	// CVAE adds the CVAE's residuals to the finished paths of a model without [Config.RouteLatent], which spreads
	// them but makes people collide more. A model with RouteLatent needs no telling: its CVAE varies the routes
	// of the samples beyond [Config.Modes].
	CVAE bool

	// NoCVAE, an ablation, scatters those further samples at random instead.
	NoCVAE bool
	// NoGuard, an ablation, leaves it to the forces alone to keep people out of obstacles and each other.
	NoGuard bool
}

// disturbsPaths reports whether the CVAE acts after the forces, and not on the routes.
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

// stepTolerance is the difference, in s, within which an observation's step counts as the model's.
const stepTolerance = 1e-6

// predict makes every forecast. Both goals and why may be nil.
func (p Predictor) predict(
	o data.Observation, goals []data.Goal, r data.Request, why *explainer,
) (data.Forecast, error) {
	m := p.Model
	c := m.config
	r, err := r.ResolveToward(o, goals)
	if err != nil {
		return nil, err
	}
	if math.Abs(o.Step-c.Step) > stepTolerance {
		return nil, fmt.Errorf("the model was trained on steps of %g s and is given steps of %g s; "+
			"resample the tracks to %[1]g s", c.Step, o.Step)
	}

	// Run the goal sampler, and give each person one route for each sample.
	forecast := data.NewForecast(len(o.People), r)
	walkers, err := m.read(o, p.Variant.hasNetworks())
	if err != nil || len(walkers) == 0 {
		return forecast, err
	}
	err = parallel.For(0, len(walkers), func(_, i int) error {
		w := &walkers[i]
		if goals == nil || !goals[i].Known {
			return p.chooseRoutes(w, o.People[i], forecast[i].Weights, r)
		}
		route := c.routeTo(w, goals[i].Position, r.Steps)
		w.routes = slices.Repeat([]data.Path{route}, r.Samples)
		return nil
	})
	if err != nil {
		return nil, err
	}

	// Walk everyone along their routes. The paths are in each walker's own frame.
	j := journey{walkers: walkers, ground: o.Map, steps: r.Steps, end: max(r.Steps, c.Horizon)}
	if slices.ContainsFunc(goals, func(g data.Goal) bool { return g.Known }) {
		j.end = r.Steps
	}
	if err := p.follow(j, forecast, why); err != nil {
		return nil, err
	}
	if p.disturbsPaths() {
		if err := m.addResiduals(o, walkers, forecast, r.Seed); err != nil {
			return nil, err
		}
	}

	if err := toWorld(o, walkers, forecast); err != nil {
		return forecast, err
	}
	if !p.NoGuard {
		why.around(o, forecast, func() { guard.Apply(o, forecast, c.Clearance) })
	}
	return forecast, nil
}

// follow turns the walkers' routes into paths, sharing the samples among the cores.
func (p Predictor) follow(j journey, forecast data.Forecast, why *explainer) error {
	if !p.Variant.hasForces() {
		p.copyRoutes(j.walkers, forecast)
		return nil
	}

	// A chunk has as many samples as fit in a stepper, but few enough to leave work for every core.
	samples := len(forecast[0].Samples)
	threads := parallel.Threads(0)
	perThread := (samples + threads - 1) / threads
	perChunk := max(1, min(stepperRows/len(j.walkers), perThread))
	chunks := (samples + perChunk - 1) / perChunk

	return parallel.For(0, chunks, func(_, chunk int) error {
		part := j
		part.from = chunk * perChunk
		part.to = min(part.from+perChunk, samples)
		if why != nil {
			part.visit = func(t int, s *stepper) { why.record(part, t, s) }
		}
		return p.Model.walk(p.Variant, part, forecast)
	})
}

// copyRoutes makes the paths of a variant without forces.
func (p Predictor) copyRoutes(walkers []walker, forecast data.Forecast) {
	for i, w := range walkers {
		for sample, path := range forecast[i].Samples {
			copy(path, w.routes[sample])
			if p.Variant == Straight {
				standing := make(data.Path, len(path))
				copy(path, bend(standing, path.Last(), len(path)))
			}
		}
	}
}

// toWorld takes the paths from their walkers' frames to the world's coordinates, and checks that they end finite.
func toWorld(o data.Observation, walkers []walker, forecast data.Forecast) error {
	for i, prediction := range forecast {
		for _, path := range prediction.Samples {
			for t := range path {
				path[t] = walkers[i].world(path[t])
			}
			if end := path.Last(); math.IsNaN(end.X+end.Y) || math.IsInf(end.X+end.Y, 0) {
				return fmt.Errorf("the forecast of person %q overflowed; "+
					"check the unit of the tracks, and the checkpoint", o.People[i].ID)
			}
		}
	}
	return nil
}
