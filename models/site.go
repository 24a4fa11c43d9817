package models

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/models/internal/site"
	"github.com/footfall/footfall/nsp"
	"github.com/footfall/footfall/train"
)

// Site is what a live predictor has learned about a place, as far as a person can read it. docs/live.md explains each value.
type Site struct {
	People     int         `json:"people"` // learned from
	Parameters []SiteValue `json:"parameters"`
	// Trust says how far each level of the learning is followed, and how the samples are moved.
	Trust []SiteValue `json:"trust"`
	// Flow is the memory in brief, the best known first.
	Flow []Current `json:"flow"`
}

// SiteValue is a number that is refitted online, beside the prior that it started from.
type SiteValue struct {
	Name   string  `json:"name"`
	Unit   string  `json:"unit,omitempty"`
	Value  float64 `json:"value"`
	Centre float64 `json:"centre"`
	Spread float64 `json:"spread"`
}

// Current is the people who have passed one spot in one direction, on average.
type Current struct {
	Position [2]float64 `json:"position"` // m
	Velocity [2]float64 `json:"velocity"` // m/s
	// Miss is where they were at the end of the horizon, less where the site's parameters put them, in m.
	Miss   [2]float64 `json:"miss"`
	Traces int        `json:"traces"` // forecasts that are remembered there
}

func summarise(s *site.Site) Site {
	values := func(readings []site.Reading) (values []SiteValue) {
		for _, r := range readings {
			values = append(values, SiteValue(r))
		}
		return values
	}
	pair := func(v data.Vec) [2]float64 { return [2]float64{v.X, v.Y} }
	parameters, trust := s.Readings()
	summary := Site{People: s.People(), Parameters: values(parameters), Trust: values(trust), Flow: []Current{}}
	for _, c := range s.Flow() {
		summary.Flow = append(summary.Flow, Current{pair(c.Position), pair(c.Velocity), pair(c.Miss), c.Traces})
	}
	return summary
}

// goalSampler returns a checkpoint's goal sampler. No force acts on its routes, so it needs none of a program's own.
// Whoever follows the routes guards them.
func goalSampler(c *checkpoints.Checkpoint) (nsp.Predictor, error) {
	withoutForces := *c
	withoutForces.Terms = nil
	network, err := nsp.Load(&withoutForces)
	return nsp.Predictor{Model: network, Variant: nsp.Waypoints, NoGuard: true}, err
}

func siteSampler(p nsp.Predictor) site.Sampler {
	config := p.Model.Config()
	return site.Sampler{Predict: p.Predict, Step: config.Step, Observed: config.Observed, Horizon: config.Horizon, Modes: config.Modes}
}

// sitePriorFitter trains what a live predictor starts from: the prior on a site, and the calibration of regions.
var sitePriorFitter = &train.Fitter{
	Name: site.PriorName,
	Fit: func(ctx context.Context, split data.Split, c *checkpoints.Checkpoint) (float64, error) {
		if !c.Has(nsp.Name) {
			return 0, errors.New("it builds on a trained goal sampler; train nsp too, or give Options.Init")
		}
		sampler, err := goalSampler(c)
		if err != nil {
			return 0, err
		}
		if err := calibrate(ctx, sampler, split, c); err != nil {
			return 0, err
		}
		return site.FitPrior(ctx, siteSampler(sampler), split, c)
	},
}

// readSite returns the site of a checkpoint, or nil if it has neither a prior on one nor a learned one.
func readSite(c *checkpoints.Checkpoint) (*Site, error) {
	if !c.Has(site.PriorName) && !c.Has(site.LearnedName) {
		return nil, nil
	}
	sampler, err := goalSampler(c)
	if err != nil {
		return nil, err
	}
	s, err := site.Load(c, siteSampler(sampler), 0)
	if err != nil {
		return nil, err
	}
	return new(summarise(s)), nil
}

func describeSite(c *checkpoints.Checkpoint) ([]Fact, error) {
	s, err := readSite(c)
	if s == nil {
		return nil, err
	}
	list := func(values []SiteValue, format func(SiteValue) string) string {
		var parts []string
		for _, v := range values {
			parts = append(parts, strings.TrimSpace(v.Name+" "+format(v)+" "+v.Unit))
		}
		return strings.Join(parts, ", ")
	}
	prior := func(v SiteValue) string { return fmt.Sprintf("%.2f ± %.2f", v.Centre, v.Spread) }
	value := func(v SiteValue) string { return fmt.Sprintf("%.2f", v.Value) }
	facts := []Fact{{"prior on a site", list(s.Parameters, prior)}}
	if c.Has(site.LearnedName) {
		facts = append(facts,
			Fact{"learned site", fmt.Sprintf("from %d people, with %d currents in its memory", s.People, len(s.Flow))},
			Fact{"its parameters", list(s.Parameters, value)},
			Fact{"its trust", list(s.Trust, value)})
	}
	return facts, nil
}

// watchSite puts a learner between the goal sampler and the energy, if there is a goal sampler.
func (l *Live) watchSite() (err error) {
	p, o := l.predictor.(energy.Predictor), l.options
	var place *site.Site
	switch guide := p.Guide.(type) {
	case nil:
		return nil
	case *site.Site:
		place = guide
	case nsp.Predictor:
		if o.NoAdapt {
			return nil
		}
		place, err = site.Load(o.Checkpoint, siteSampler(guide), l.request.Seed)
	}
	if err != nil {
		return err
	}
	levels := site.Levels{NoNetwork: o.NoNetwork, NoMemory: o.NoMemory, NoPerson: o.NoPerson}
	l.learner, err = site.NewLearner(place, levels, o.NoAdapt, l.request.Seed)
	p.Guide = l.learner
	l.predictor = p
	return err
}

// Learns reports whether the predictor is learning the place. That needs online, a goal sampler, and no NoAdapt.
func (l *Live) Learns() bool { return l.learner != nil && !l.options.NoAdapt }

// Site returns what has been learned about the place, or the zero value if the predictor has no site.
func (l *Live) Site() Site {
	if l.learner == nil {
		return Site{}
	}
	return summarise(l.learner.Site)
}

// Checkpoint returns the checkpoint that the predictor started from, with all that it has learned
// since, and no ids. Later frames do not change it, so another goroutine may save it.
func (l *Live) Checkpoint() (*checkpoints.Checkpoint, error) {
	if !l.Learns() {
		return l.options.Checkpoint, nil
	}
	c, err := l.learner.Store(l.options.Checkpoint)
	if err == nil && l.regions != nil {
		err = l.regions.Store(c)
	}
	return c, err
}
