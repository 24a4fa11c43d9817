package maxent

import (
	"math/rand/v2"
	"slices"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/internal/guard"
	"github.com/footfall/footfall/internal/parallel"
)

// burnIn is the number of Monte Carlo moves from a class's most likely point to a sample.
// Fewer would leave samples too near that point, and more take longer.
const burnIn = 6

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
	posteriors, err := m.posteriors(s, o, goals)
	if err != nil {
		return nil, err
	}

	forecast := data.NewForecast(len(o.People), r)
	groups := energy.Groups(o.People, energy.GroupThreshold)
	parallel.Each(0, r.Samples, func(_, sample int) {
		const sampleShift = 32 // bits: it keeps one seed's later samples from repeating the next seed's draws
		agents := make([]*agent, len(o.People))
		rngs := make([]*rand.Rand, len(o.People)) // nil for the first sample, which draws nothing
		for i, posterior := range posteriors {
			var goal vec
			switch {
			case sample > 0:
				rngs[i] = o.People[i].Random(r.Seed + uint64(sample)<<sampleShift)
				goal = posterior.draw(rngs[i])
			case m.SteadyPast == 0:
				goal = posterior.mean()
			default:
				goal = posterior.likeliest()
			}
			agents[i] = s.newAgent(o, i, groups[i], goal)
		}

		for _, j := range s.split(agents) {
			z := m.choose(j, rngs[j.agents[0].person])
			for i, a := range j.agents {
				j.trace(forecast[a.person].Samples[sample], z, i)
			}
		}
	})
	guard.Apply(o, forecast, m.Clearance)
	return forecast, nil
}

// posteriors returns the distribution of each person's goal. s is the space of the horizon, and goals may be nil.
func (m Model) posteriors(s *space, o data.Observation, goals []data.Goal) ([]goalPosterior, error) {
	posteriors := make([]goalPosterior, len(o.People))
	wholes := map[int]*space{} // the spaces that cover a past and the horizon, by the number of points in that past
	for i, p := range o.People {
		if goals != nil && goals[i].Known {
			posteriors[i] = certainGoal(goals[i].Position)
			continue
		}
		points := len(p.Past)
		if wholes[points] == nil {
			whole, err := newSpace(m.Physical, s.duration+float64(points-1)*o.Step)
			if err != nil {
				return nil, err
			}
			wholes[points] = whole
		}
		posteriors[i] = s.posterior(wholes[points], o, p, m.SteadyPast)
	}
	return posteriors, nil
}

// choose draws a class, and a point within it. With no generator it takes the most likely point of the likeliest class.
func (m Model) choose(j *joint, rng *rand.Rand) []vec {
	modes := j.modes()
	probabilities := m.Classes.probabilities(modes)
	if rng == nil {
		likeliest := slices.Index(probabilities, slices.Max(probabilities))
		return modes[likeliest].z
	}
	z := modes[data.Pick(probabilities, rng)].z
	j.wander(z, burnIn, rng)
	return z
}
