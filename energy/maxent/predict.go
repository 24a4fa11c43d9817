package maxent

import (
	"math/rand/v2"
	"slices"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/internal/guard"
	"github.com/footfall/footfall/internal/parallel"
)

const burnIn = 6 // Monte Carlo moves from a mode to a sample

// Predict infers everyone's goal and forecasts. The first sample is the most
// likely joint path to the likeliest goals; the others draw goals, a class and a path.
func (m Model) Predict(o data.Observation, r data.Request) (data.Forecast, error) {
	return m.PredictToward(o, nil, r)
}

// PredictToward is Predict with the known goals in place of inferred ones.
func (m Model) PredictToward(o data.Observation, goals []data.Goal, r data.Request) (data.Forecast, error) {
	r, err := r.ResolveToward(o, goals)
	if err != nil {
		return nil, err
	}
	s, err := newSpace(m.Physical, float64(r.Steps)*o.Step)
	if err != nil {
		return nil, err
	}
	posteriors, wholes := make([]goalPosterior, len(o.People)), map[int]*space{}
	for i, p := range o.People {
		if goals != nil && goals[i].Known {
			posteriors[i] = goalPosterior{[]vec{goals[i].Position}, []float64{1}}
			continue
		}
		if wholes[len(p.Past)] == nil {
			if wholes[len(p.Past)], err = newSpace(m.Physical, s.duration+float64(len(p.Past)-1)*o.Step); err != nil {
				return nil, err
			}
		}
		posteriors[i] = s.posterior(wholes[len(p.Past)], o, p, m.SteadyPast)
	}
	forecast, groups := data.NewForecast(len(o.People), r), energy.Groups(o.People, energy.GroupThreshold)
	parallel.Each(0, r.Samples, func(_, k int) {
		agents, rngs := make([]*agent, len(o.People)), make([]*rand.Rand, len(o.People))
		for i, posterior := range posteriors {
			goal := posterior.likeliest()
			if m.SteadyPast == 0 {
				goal = posterior.mean()
			}
			if k > 0 {
				rngs[i] = o.People[i].Random(r.Seed + uint64(k)<<32)
				goal = posterior.draw(rngs[i])
			}
			agents[i] = s.newAgent(o, i, groups[i], goal)
		}
		for _, j := range s.split(agents) {
			z := m.choose(j, rngs[j.agents[0].person])
			for i, a := range j.agents {
				j.trace(forecast[a.person].Samples[k], z, i)
			}
		}
	})
	guard.Apply(o, forecast, m.Clearance)
	return forecast, nil
}

// choose draws a point, or with no generator takes the mode of the likeliest class.
func (m Model) choose(j *joint, rng *rand.Rand) []vec {
	modes := j.modes()
	probabilities := m.Classes.probabilities(modes)
	if rng == nil {
		return modes[slices.Index(probabilities, slices.Max(probabilities))].z
	}
	z := modes[data.Pick(probabilities, rng)].z
	j.wander(z, burnIn, rng)
	return z
}
