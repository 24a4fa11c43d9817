package energy

import (
	"slices"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/sfm"
)

// foresight is how many steps ahead on a guide's path a person aims.
const foresight = 2

// routeIntent is the heading and speed that take a person, t steps into a route, to its point foresight steps on.
func routeIntent(at vec, route data.Path, t int, step float64) intent {
	aim := min(t+foresight, len(route))
	gap := route[aim-1].Sub(at)
	return intent{gap.Unit(), gap.Len() / (float64(aim-t) * step)}
}

// Without a guide, samples after the first scatter the intent by these standard deviations.
const (
	headingScatter = 0.2  // rad
	speedScatter   = 0.15 // share of the speed
)

// rollOut is the end of algorithm 5, for one sample: at each step everyone chooses a velocity, and then everyone moves.
func (sc *scene) rollOut(forecast data.Forecast, sample int, fits []personFit, routes data.Forecast, choices []choice, choosers []chooser) {
	if len(fits) == 0 {
		return
	}
	now := snapshot{positions: slices.Clone(sc.history[0].positions), velocities: slices.Clone(sc.history[0].velocities), groups: sc.groups, ground: sc.Map}
	intents := make([]intent, len(fits))
	for i, f := range fits {
		if intents[i] = (intent{f.Heading, f.Speed}); sample > 0 {
			rng := choosers[i].rng
			intents[i] = intent{f.Heading.Turn(data.Heading(headingScatter * rng.NormFloat64())), f.Speed * max(0, 1+speedScatter*rng.NormFloat64())}
		}
	}
	var (
		bodies []body
		found  []sfm.Neighbour
	)
	for t := range forecast[0].Samples[sample] {
		for i := range routes {
			intents[i] = routeIntent(now.positions[i], routes[i].Samples[sample], t, sc.Step)
		}
		speeds, sizes := groupSpeeds(sc.groups, intents)
		now.index.Reset(now.positions, senseRadius)
		for i, at := range now.positions {
			s, group := choices[i].situation, sc.groups[i]
			s.heading, s.speed = intents[i].heading, intents[i].speed
			s.groupSpeed, s.inGroup = speeds[group], sizes[group] > 1
			bodies = now.around(bodies[:0], i, at, &found)
			s.place(at, now.velocities[i], bodies)
		}
		chooseForEveryone(choices, choosers)
		for i, c := range choices {
			v := c.chosen.Limit(max(walkingLimit, 1.5*c.speed, c.velocity.Len()))
			now.positions[i], now.velocities[i] = now.positions[i].Add(v.Scale(sc.Step)), v
			forecast[i].Samples[sample][t] = now.positions[i]
		}
	}
}

// newChoices returns a choice for each person, with room for their surroundings.
func newChoices(fits []personFit) []choice {
	const most = mostPeople + mostObstacles
	choices, situations, others := make([]choice, len(fits)), make([]situation, len(fits)), make([]other, most*len(fits))
	for i := range choices {
		situations[i].others = others[i*most:][:0:most]
		choices[i] = choice{situation: &situations[i], weighting: &fits[i].weighting}
	}
	return choices
}

// chooseForEveryone keeps each person's random draws their own. With terms there are none, and everyone shares a run of each graph.
func chooseForEveryone(choices []choice, choosers []chooser) {
	if len(choosers[0].terms) > 0 {
		choosers[0].choose(choices)
		return
	}
	for i := range choices {
		choosers[i].choose(choices[i : i+1])
	}
}
