package models

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/models/internal/site"
	"github.com/footfall/footfall/nsp"
	"github.com/footfall/footfall/train"
)

// Site is what a live predictor has learned about a place, as far as a person can read it.
// docs/live.md explains each value.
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
	Centre float64 `json:"centre"` // the mean of the prior
	Spread float64 `json:"spread"` // its standard deviation
}

// Current is the people who have passed one spot in one direction, on average.
type Current struct {
	Position [2]float64 `json:"position"` // m
	Velocity [2]float64 `json:"velocity"` // m/s
	// Miss is where they were at the end of the horizon, less where the site's parameters put them, in m.
	Miss   [2]float64 `json:"miss"`
	Traces int        `json:"traces"` // forecasts that are remembered there
}

// summarise turns a site into its public form.
func summarise(s *site.Site) Site {
	values := func(readings []site.Reading) (values []SiteValue) {
		for _, r := range readings {
			values = append(values, SiteValue(r))
		}
		return values
	}
	pair := func(v data.Vec) [2]float64 { return [2]float64{v.X, v.Y} }

	parameters, trust := s.Readings()
	summary := Site{
		People:     s.People(),
		Parameters: values(parameters),
		Trust:      values(trust),
		Flow:       []Current{}, // so that JSON has a list, and never null
	}
	for _, c := range s.Flow() {
		summary.Flow = append(summary.Flow, Current{
			Position: pair(c.Position),
			Velocity: pair(c.Velocity),
			Miss:     pair(c.Miss),
			Traces:   c.Traces,
		})
	}
	return summary
}

// goalSampler returns a checkpoint's goal sampler, as a predictor whose samples are its routes.
//
// No force acts on the routes, so it needs none of a program's own forces.
// The guard is left to the model that follows them.
func goalSampler(c *checkpoints.Checkpoint) (nsp.Predictor, error) {
	withoutForces := *c
	withoutForces.Terms = nil
	network, err := nsp.Load(&withoutForces)
	return nsp.Predictor{Model: network, Variant: nsp.Waypoints, NoGuard: true}, err
}

// siteSampler describes a goal sampler to package site, which does not know nsp.
func siteSampler(p nsp.Predictor) site.Sampler {
	config := p.Model.Config()
	return site.Sampler{
		Predict:  p.Predict,
		Step:     config.Step,
		Observed: config.Observed,
		Horizon:  config.Horizon,
		Modes:    config.Modes,
	}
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

// loadFixedSite returns a checkpoint's site, for a use in which it learns no more.
func loadFixedSite(c *checkpoints.Checkpoint, sampler nsp.Predictor) (*site.Site, error) {
	const seed = 0 // it only starts the network of a new site, which proposes nothing until it is trained
	return site.Load(c, siteSampler(sampler), seed)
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
	s, err := loadFixedSite(c, sampler)
	if err != nil {
		return nil, err
	}
	return new(summarise(s)), nil
}

// describeSite lists a checkpoint's prior on a site, and what its learned site holds.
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

	facts := []Fact{{Name: "prior on a site", Value: list(s.Parameters, prior)}}
	if c.Has(site.LearnedName) {
		extent := fmt.Sprintf("from %d people, with %d currents in its memory", s.People, len(s.Flow))
		facts = append(facts,
			Fact{Name: "learned site", Value: extent},
			Fact{Name: "its parameters", Value: list(s.Parameters, value)},
			Fact{Name: "its trust", Value: list(s.Trust, value)},
		)
	}
	return facts, nil
}
