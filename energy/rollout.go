package energy

import (
	"slices"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/guard"
	"github.com/footfall/footfall/sfm"
)

// Without a goal sampler, samples after the first scatter the intent by these standard deviations.
const (
	headingScatter = 0.2  // rad
	speedScatter   = 0.15 // share of the speed
)

// rollOut walks everyone through one sample of the forecast (the end of algorithm 5). proposed holds the goal
// sampler's routes, and is nil without one. The fits, choices and choosers are by person.
func (sc *scene) rollOut(
	forecast data.Forecast, sample int, fits []personFit, proposed data.Forecast, choices []choice, choosers []chooser,
) {
	if len(fits) == 0 {
		return
	}
	intents := make([]intent, len(fits))
	for i, f := range fits {
		intents[i] = intent{heading: f.Heading, speed: f.Speed}
		if sample > 0 {
			rng := choosers[i].rng
			intents[i].heading = f.Heading.Turn(data.Heading(headingScatter * rng.NormFloat64()))
			intents[i].speed = f.Speed * max(0, 1+speedScatter*rng.NormFloat64())
		}
	}
	var routes []data.Path
	for _, p := range proposed {
		routes = append(routes, p.Samples[sample])
	}

	w := sc.newWalk(intents, routes)
	for t := range forecast[0].Samples[sample] {
		w.face(t, choices)
		chooseForEveryone(choices, choosers)
		w.move(choices)
		for i, at := range w.now.positions {
			forecast[i].Samples[sample][t] = at
		}
	}
}

// newChoices returns a choice for each of some people, with room for their surroundings.
func newChoices(people int, weightingOf func(person int) *weighting) []choice {
	choices := make([]choice, people)
	situations := make([]situation, people)
	others := make([]other, mostOthers*people)
	for i := range choices {
		situations[i].others = others[i*mostOthers:][:0:mostOthers]
		choices[i] = choice{situation: &situations[i], weighting: weightingOf(i)}
	}
	return choices
}

// chooseForEveryone lets each person's chooser make their choice, which keeps their random draws their own.
// With terms nothing is drawn, so one chooser makes them all, and everyone shares a run of each graph.
func chooseForEveryone(choices []choice, choosers []chooser) {
	if len(choosers[0].terms) > 0 {
		choosers[0].choose(choices)
		return
	}
	for i := range choices {
		choosers[i].choose(choices[i : i+1])
	}
}

// walk is a crowd that is being rolled out, for a forecast or for the offline fit.
// At each step everyone faces their situation, chooses a velocity, and then moves.
type walk struct {
	step    float64 // s
	now     snapshot
	intents []intent
	routes  []data.Path // if set, they replace the intents at each step

	// These are scratch memory.
	groupSpeeds []float64 // m/s, by group
	groupSizes  []int     // by group
	bodies      []body
	found       []sfm.Neighbour
}

// newWalk starts at the scene's present. If there are routes, the walk writes over the intents.
func (sc *scene) newWalk(intents []intent, routes []data.Path) *walk {
	present := &sc.history[0]
	return &walk{
		step:    sc.Step,
		intents: intents,
		routes:  routes,
		now: snapshot{
			positions:  slices.Clone(present.positions),
			velocities: slices.Clone(present.velocities),
			groups:     sc.groups,
			ground:     sc.Map,
		},
		groupSpeeds: make([]float64, len(intents)),
		groupSizes:  make([]int, len(intents)),
	}
}

// face sets the situation of each person's choice at step t.
func (w *walk) face(t int, choices []choice) {
	for i, route := range w.routes {
		w.intents[i] = routeIntent(w.now.positions[i], route, t, w.step)
	}
	averageSpeeds(w.groupSpeeds, w.groupSizes, w.now.groups, w.intents)
	w.now.index.Reset(w.now.positions, senseRadius)

	for i, at := range w.now.positions {
		s := choices[i].situation
		group := w.now.groups[i]
		wish := w.intents[i]
		s.heading = wish.heading
		s.speed = wish.speed
		s.groupSpeed = w.groupSpeeds[group]
		s.inGroup = w.groupSizes[group] > 1

		w.bodies = w.now.around(w.bodies[:0], i, at, &w.found)
		s.place(at, w.now.velocities[i], w.bodies)
		s.keepRight()
	}
}

// keepRight turns the heading of someone who has another person dead ahead.
func (s *situation) keepRight() {
	desired := s.heading.Scale(s.speed)
	for _, o := range s.others[:s.people] {
		if turned := guard.KeepRight(desired, o.away.Scale(-o.distance), o.velocity); turned != desired {
			s.heading = turned.Unit()
			return
		}
	}
}

// move takes everyone one step on, once all have chosen.
func (w *walk) move(choices []choice) {
	for i := range choices {
		v := choices[i].taken()
		w.now.positions[i] = w.now.positions[i].Add(v.Scale(w.step))
		w.now.velocities[i] = v
	}
}

// taken is the chosen velocity, within the speed limit.
// Someone who only creeps stands, and so has no direction for companions to follow.
func (c *choice) taken() vec {
	const standing = 2 * creep // m/s: safely above a creep, however that was rounded
	if c.chosen.Dot(c.chosen) < standing*standing {
		return vec{}
	}
	return c.chosen.Limit(max(walkingLimit, headroom*c.speed, c.velocity.Len()))
}

// foresight is how many steps ahead on a route a person aims. More would smooth the route, and cut its corners.
const foresight = 2

// routeAim is the waypoint that someone t steps into a route aims at, and the seconds until they are due there.
func routeAim(route data.Path, t int, step float64) (aim vec, seconds float64) {
	due := min(t+foresight, len(route))
	return route[due-1], float64(due-t) * step
}

// routeIntent is the heading and speed that take a person to that waypoint on time.
func routeIntent(at vec, route data.Path, t int, step float64) intent {
	aim, seconds := routeAim(route, t, step)
	gap := aim.Sub(at)
	return intent{heading: gap.Unit(), speed: gap.Len() / seconds}
}
