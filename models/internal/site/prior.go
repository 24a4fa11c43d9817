package site

import (
	"fmt"
	"slices"

	"github.com/footfall/footfall/checkpoints"
)

// PriorName is the name of the prior in a checkpoint.
const PriorName = "site"

// Prior is what training learned about each of a site's parameters, in the order of parameterRanges.
type Prior []Belief

// Belief is the prior on one parameter, in that parameter's unit.
type Belief struct {
	Name string `json:"name"`
	// Centre is the value that a new site starts from. It must be within the parameter's range.
	Centre float64 `json:"centre"`
	// Spread is the standard deviation from one recording to another, from 1e-6 to 100.
	// With more, a site leaves the centre sooner, and is more easily misled by its first few people.
	Spread float64 `json:"spread"`
}

// defaultPrior serves a checkpoint that holds none.
func defaultPrior() (p Prior) {
	for _, s := range parameterRanges {
		p = append(p, Belief{Name: s.name, Centre: s.centre, Spread: s.spread})
	}
	return p
}

// LoadPrior returns a checkpoint's prior, or the default.
func LoadPrior(c *checkpoints.Checkpoint) (Prior, error) {
	if !c.Has(PriorName) {
		return defaultPrior(), nil
	}
	p, err := checkpoints.Settings[Prior](c, PriorName)
	if err != nil {
		return nil, err
	}
	if !slices.EqualFunc(p, parameterRanges[:], Belief.suits) {
		return nil, fmt.Errorf("its prior on a site's parameters is not valid: %v; "+
			"make one with `footfall train site`", p)
	}
	return p, nil
}

// suits reports whether the belief is about a setting, and is within its bounds.
func (b Belief) suits(s setting) bool {
	const (
		leastSpread = 1e-6 // the fit divides by it
		mostSpread  = 100
	)
	return b.Name == s.name && s.holds(b.Centre) && b.Spread >= leastSpread && b.Spread <= mostSpread
}

// settings returns the parameters' ranges, with the prior's centres and spreads.
func (p Prior) settings() []setting {
	settings := slices.Clone(parameterRanges[:])
	for i, b := range p {
		settings[i].centre = b.Centre
		settings[i].spread = b.Spread
	}
	return settings
}

func (p Prior) centre() parameters { return parameters(centres(p.settings())) }
