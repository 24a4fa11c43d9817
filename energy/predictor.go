package energy

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy/ssa"
	"github.com/footfall/footfall/internal/guard"
	"github.com/footfall/footfall/internal/parallel"
	"github.com/footfall/footfall/sfm"
)

// Guide proposes where people are going. Its paths serve as the prior for heading and desired speed.
type Guide interface {
	Predict(data.Observation, data.Request) (data.Forecast, error)
}

// Predictor forecasts by the energy function. The zero value is the paper's
// online predictor, with no prior. It is safe for concurrent use.
type Predictor struct {
	Prior *Prior // seeds and regularises the swarm
	Guide Guide
	// Fixed gives everyone the prior's centre for their traits, and fits nobody.
	Fixed bool

	Salps, Rounds int // 12 and 10 by default
	Headings      int // 31 by default
	Solver        Solver
	Collision     Collision
	// Group, if set, replaces Fréchet grouping. It returns each person's group as the index of a member.
	Group func(data.Observation) []int
	// Terms are the program's own. With a prior, only those that it was trained with are used.
	Terms []*Term
}

// Fit is what was estimated about one person.
type Fit struct {
	Params  Params
	Heading data.Vec // unit, or zero for someone who has not moved
	Speed   float64  // desired, m/s
	Group   int      // index of a member of their group
	Steps   int      // observed steps behind the fit
	// Informed says which parameters the steps bear on: those of groups need a
	// companion, those of collision someone near, and all need the person to move.
	Informed [Dimensions]bool
}

// personFit is a Fit with the weights of the terms.
type personFit struct {
	Fit
	weighting weighting
	traits    traits
}

// Predict fits everyone and rolls them out together.
func (p Predictor) Predict(o data.Observation, r data.Request) (data.Forecast, error) {
	forecast, _, err := p.predict(o, r, nil)
	return forecast, err
}

// predict takes earlier, which may hold each person's parameters from the last frame.
func (p Predictor) predict(o data.Observation, r data.Request, earlier []*weighting) (data.Forecast, []personFit, error) {
	r, err := r.Resolve(o)
	if err = cmp.Or(err, p.check(o)); err != nil {
		return nil, nil, err
	}
	used, err := p.Prior.choose(p.Terms)
	if err != nil {
		return nil, nil, err
	}
	sc := p.scene(o)
	fits, choosers := make([]personFit, len(o.People)), make([]chooser, len(o.People))
	parallel.Each(0, len(fits), func(_, i int) {
		var last *weighting
		if earlier != nil {
			last = earlier[i]
		}
		choosers[i] = chooser{solver: p.Solver, collision: p.Collision, rng: o.People[i].Random(r.Seed), terms: used}
		fits[i] = p.fit(sc, i, last, &choosers[i])
	})
	forecast := data.NewForecast(len(o.People), r)
	var routes data.Forecast
	if p.Guide != nil {
		if routes, err = p.Guide.Predict(o, r); err != nil {
			return nil, nil, err
		}
		for i := range routes {
			copy(forecast[i].Weights, routes[i].Weights)
		}
	}
	choices := newChoices(len(fits), func(i int) *weighting { return new(p.inUse(fits[i], used, r.Samples)) })
	for sample := range r.Samples {
		sc.rollOut(forecast, sample, fits, routes, choices, choosers)
	}
	for _, c := range choosers {
		if c.failure != nil {
			return nil, nil, c.failure
		}
	}
	guard.Apply(o, forecast, p.Prior.clearance())
	for i := range routes {
		wish := routeIntent(o.People[i].Past.Last(), routes[i].Samples[0], 0, o.Step)
		fits[i].Heading, fits[i].Speed = wish.heading, wish.speed
	}
	return forecast, fits, nil
}

// inUse returns the weighting that moves someone, given what was fitted to them.
func (p Predictor) inUse(f personFit, used terms, samples int) weighting {
	if p.Guide == nil || !p.Prior.causal() {
		return f.weighting
	}
	w := p.Prior.onRoute(f.weighting, f.traits, used)
	// The shift suits a best guess, whose changes of speed are doubtful. Among samples, such changes are the point.
	if samples > 1 || p.Prior.OnRoute == nil {
		const firm = 3 // beside 1 for damping
		w.Speed = max(w.Speed, firm)
		w.Direction = max(w.Direction, firm)
	}
	return w
}

func (p Predictor) check(o data.Observation) error {
	const most = 100_000
	switch {
	case p.Fixed && p.Prior == nil:
		return errors.New("fixed parameters need a prior")
	case p.Prior != nil && p.Prior.Step != 0 && math.Abs(o.Step-p.Prior.Step) > 1e-6:
		return fmt.Errorf("the prior was fitted on steps of %g s and is given steps of %g s; resample the tracks to %[1]g s", p.Prior.Step, o.Step)
	case len(p.Terms) > 0 && (p.Solver != Alternating || p.Collision != Linear):
		return errors.New("terms need the default solver and the linear collision term")
	case p.Collision == Anticipatory && p.Prior != nil:
		return errors.New("priors are fitted for the linear collision term; use the anticipatory one with online-cold")
	case min(p.Salps, p.Rounds, p.Headings) < 0 || max(p.Salps, p.Rounds, p.Headings) > most:
		return fmt.Errorf("salps, rounds and headings must each be 1 to %d", most)
	}
	return terms(p.Terms).check()
}

func (p Predictor) scene(o data.Observation) *scene {
	if p.Group != nil {
		return newScene(o, p.Group(o), p.Prior.causal())
	}
	return newScene(o, Groups(o.People, GroupThreshold), p.Prior.causal())
}

func (p Predictor) fit(sc *scene, person int, earlier *weighting, c *chooser) personFit {
	moves, seen := sc.moves(person), sc.intents[person]
	var w weighting
	if p.Fixed {
		w = c.terms.weightingAt(p.Prior.centreFor(moves, c.terms))
	} else {
		w = c.terms.weightingAt(p.fitPoint(moves, earlier, c, c.rng))
	}
	f := Fit{Params: w.Params, Heading: seen.heading, Speed: seen.speed, Group: sc.groups[person], Steps: len(moves), Informed: informed(moves)}
	if p.Guide == nil && !sc.causal { // a causal prior was fitted to the observed heading
		f.Heading = estimateHeading(sc.People[person].Past, moves, seen.heading, cmp.Or(p.Headings, 31), sc.Step, &w, c)
	}
	return personFit{f, w, traitsOf(moves)}
}

// fitPoint is algorithm 2, and returns a point of the search box. With a prior it finds the most
// probable one: the longer a person is watched, the more their own steps outweigh the prior.
func (p Predictor) fitPoint(moves []move, earlier *weighting, c *chooser, rng *rand.Rand) []float64 {
	settings := ssa.Settings{Salps: p.Salps, Rounds: p.Rounds}
	centre := slices.Repeat([]float64{0.5}, c.terms.dimensions())
	variance := 1.0
	if p.Prior != nil {
		centre = p.Prior.centreFor(moves, c.terms)
		variance = p.Prior.Noise * p.Prior.Noise
		settings.Seeds = [][]float64{centre}
		settings.Spread = p.Prior.boxSpread(c.terms)
	}
	if len(moves) == 0 {
		return centre
	}
	if earlier != nil && len(earlier.terms) == len(centre)-Dimensions {
		settings.Seeds = append(settings.Seeds, c.terms.pointOf(*earlier))
	}
	price := func(x []float64) (total float64) { // of leaving the prior's centre
		for d, spread := range settings.Spread {
			z := (x[d] - centre[d]) / spread
			total += z * z
		}
		return total
	}
	if len(c.terms) > 0 {
		best, _ := ssa.MinimiseTogether(func(points [][]float64, costs []float64) {
			c.misfits(moves, points, costs)
			for i, x := range points {
				costs[i] = costs[i]/variance + price(x)
			}
		}, len(centre), settings, rng)
		return best
	}
	// A swarm follows only its best point, so any other needs to be measured only until it is beaten.
	least := math.Inf(1)
	best, _ := ssa.Minimise(func(x []float64) float64 {
		paid := price(x)
		params := point(x).params()
		limit := (least - paid) * variance
		misfit := c.misfitUpTo(limit, moves, &params)
		if misfit > limit {
			return math.Inf(1)
		}
		least = min(least, misfit/variance+paid)
		return misfit/variance + paid
	}, len(centre), settings, rng)
	return best
}

func informed(moves []move) [Dimensions]bool {
	const walking, near = 0.2, 1.5 // m/s, m
	var moving, grouped, crowded bool
	for _, m := range moves {
		if m.taken.Len() < walking {
			continue
		}
		moving, grouped = true, grouped || m.inGroup
		for _, o := range m.others {
			crowded = crowded || o.distance < near
		}
	}
	return [...]bool{moving, moving, grouped, grouped, crowded, crowded, crowded}
}

// Landscape returns the energy of each next velocity for one person of an observation, under their fit. It leaves out the terms.
func (p Predictor) Landscape(o data.Observation, fits []Fit, person int) func(velocity data.Vec) float64 {
	sc, f := p.scene(o), fits[person]
	group, now := sc.groups[person], &sc.history[0]
	s := situation{heading: f.Heading, speed: f.Speed, groupSpeed: sc.groupSpeeds[group], inGroup: sc.groupSizes[group] > 1}
	s.place(now.positions[person], now.velocities[person], now.around(nil, person, now.positions[person], new([]sfm.Neighbour)))
	w := p.inUse(personFit{f, weighting{Params: f.Params}, traitsOf(sc.moves(person))}, nil, 1)
	return func(v data.Vec) float64 { return s.energy(&w.Params, v, p.Collision) }
}
