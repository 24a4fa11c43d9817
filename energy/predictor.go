package energy

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/guard"
	"github.com/footfall/footfall/internal/parallel"
	"github.com/footfall/footfall/sfm"
)

// Guide is a goal sampler: it proposes where people are going, as one route for each sample.
// A person who follows a route takes their heading and desired speed from it.
type Guide interface {
	Predict(data.Observation, data.Request) (data.Forecast, error)
}

// Predictor forecasts by the energy function. The zero value is the paper's
// online predictor, with no prior. It is safe for concurrent use.
type Predictor struct {
	// Prior, if set, is where each person's swarm starts, and holds their fit near its centre.
	// Without it, the fit rests on their few observed steps alone, and follows their noise.
	Prior *Prior
	// Guide, if set, is the goal sampler whose routes people follow.
	// Without it, each keeps the heading and speed that their past suggests.
	Guide Guide
	// Fixed gives everyone the prior's centre for their traits, and fits nobody.
	// That saves the swarms' time, and loses what a person's own steps say. It needs a Prior.
	Fixed bool

	// Salps and Rounds size each person's swarm. Each is 1 to 100,000, or 0 for the defaults of 12 and 10.
	// More find a closer fit, in a time that grows with their product.
	Salps, Rounds int
	// Headings is how many headings, 3° apart, are tried around the observed one: 1 to 100,000, or 0 for 31.
	// More can follow a sharper turn, and take longer. None is tried with a Guide, or if Prior.RolloutSteps is set.
	Headings int
	// Solver is Alternating by default. Swarm is the paper's, which is slower and cannot take Terms.
	Solver Solver
	// Collision is Linear by default. Anticipatory is slower, and can take neither a Prior nor Terms.
	Collision Collision
	// Group, if set, replaces Fréchet grouping. It returns each person's group as the index of a member.
	Group func(data.Observation) []int
	// Terms are the program's own. With a prior, only those that it was trained with are used.
	// Each adds several runs of its graph to every choice of velocities.
	Terms []*Term
}

// Predict fits everyone and rolls them out together.
func (p Predictor) Predict(o data.Observation, r data.Request) (data.Forecast, error) {
	forecast, _, err := p.predict(o, r, nil)
	return forecast, err
}

// predict is Predict, and also returns the fits. earlier, if set, holds each person's
// parameters from the last frame, or nil for someone new. The whole is the paper's algorithm 5.
func (p Predictor) predict(
	o data.Observation, r data.Request, earlier []*weighting,
) (data.Forecast, []personFit, error) {
	r, err := r.Resolve(o)
	err = cmp.Or(err, p.check(o))
	if err != nil {
		return nil, nil, err
	}
	used, err := p.Prior.choose(p.Terms)
	if err != nil {
		return nil, nil, err
	}

	// Each person is fitted on their own, with random numbers of their own.
	sc := p.scene(o)
	fits := make([]personFit, len(o.People))
	choosers := make([]chooser, len(o.People))
	parallel.Each(0, len(fits), func(_, i int) {
		var last *weighting
		if earlier != nil {
			last = earlier[i]
		}
		choosers[i] = chooser{solver: p.Solver, collision: p.Collision, rng: o.People[i].Random(r.Seed), terms: used}
		fits[i] = p.fit(sc, i, last, &choosers[i])
	})

	// With a goal sampler, each sample follows one route, and is as likely as that route.
	forecast := data.NewForecast(len(o.People), r)
	var routes data.Forecast
	if p.Guide != nil {
		routes, err = p.Guide.Predict(o, r)
		if err != nil {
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

	// The fits report the intent that people set out with, which on a route is not the observed one.
	for i := range routes {
		wish := routeIntent(o.People[i].Past.Last(), routes[i].Samples[0], 0, o.Step)
		fits[i].Heading = wish.heading
		fits[i].Speed = wish.speed
	}
	return forecast, fits, nil
}

// inUse returns the weighting that moves someone, given what was fitted to them. The two differ only on a route.
func (p Predictor) inUse(f personFit, used terms, samples int) weighting {
	if p.Guide == nil || !p.Prior.causal() {
		return f.weighting
	}
	w := p.Prior.onRoute(f.weighting, f.traits, used)

	// The prior's shift was fitted to the best guess, whose changes of speed are doubtful, so it may follow them
	// loosely. Samples are there to show such changes, so people must really stop and start where their routes do.
	if samples > 1 || p.Prior.OnRoute == nil {
		const firm = 3 // the least λ₁ and λ₂, beside 1 for damping
		w.Speed = max(w.Speed, firm)
		w.Direction = max(w.Direction, firm)
	}
	return w
}

// check reports settings that are out of range, or that do not suit each other or the observation.
func (p Predictor) check(o data.Observation) error {
	const (
		most          = 100_000 // salps, rounds or headings
		stepTolerance = 1e-6    // s: steps that differ by less are the same but for rounding
	)
	switch {
	case p.Fixed && p.Prior == nil:
		return errors.New("fixed parameters need a prior")
	case p.Prior != nil && p.Prior.Step != 0 && math.Abs(o.Step-p.Prior.Step) > stepTolerance:
		return fmt.Errorf("the prior was fitted on steps of %g s and is given steps of %g s; "+
			"resample the tracks to %[1]g s", p.Prior.Step, o.Step)
	case len(p.Terms) > 0 && (p.Solver != Alternating || p.Collision != Linear):
		return errors.New("terms need the default solver and the linear collision term")
	case p.Collision == Anticipatory && p.Prior != nil:
		return errors.New("priors are fitted for the linear collision term; use the anticipatory one with online-cold")
	case min(p.Salps, p.Rounds, p.Headings) < 0 || max(p.Salps, p.Rounds, p.Headings) > most:
		return fmt.Errorf("salps, rounds and headings must each be 1 to %d", most)
	}
	return terms(p.Terms).check()
}

// scene groups the people of an observation, and prepares it for fitting.
func (p Predictor) scene(o data.Observation) *scene {
	if p.Group != nil {
		return newScene(o, p.Group(o), p.Prior.causal())
	}
	return newScene(o, Groups(o.People, GroupThreshold), p.Prior.causal())
}

// Landscape returns the energy, in m²/s², of each next velocity for one person of an observation, under their fit.
// It leaves out the terms.
func (p Predictor) Landscape(o data.Observation, fits []Fit, person int) func(velocity data.Vec) float64 {
	sc := p.scene(o)
	f := fits[person]
	group := sc.groups[person]
	s := situation{
		heading:    f.Heading,
		speed:      f.Speed,
		groupSpeed: sc.groupSpeeds[group],
		inGroup:    sc.groupSizes[group] > 1,
	}

	now := &sc.history[0]
	at := now.positions[person]
	s.place(at, now.velocities[person], now.around(nil, person, at, new([]sfm.Neighbour)))

	fitted := personFit{Fit: f, weighting: weighting{Params: f.Params}, traits: traitsOf(sc.moves(person))}
	w := p.inUse(fitted, nil, 1)
	return func(v data.Vec) float64 { return s.energy(&w.Params, v, p.Collision) }
}
