package models

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/footfall/footfall/brvo/orca"
	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/energy/maxent"
	"github.com/footfall/footfall/internal/textfile"
	"github.com/footfall/footfall/nsp"
	"github.com/footfall/footfall/sfm"
)

// parametersVersion is that of the JSON file, which must match exactly.
const parametersVersion = 1

// parameters is the part of a checkpoint that a person can read and edit.
type parameters struct {
	Version     int             `json:"footfall_parameters"`
	StepSeconds float64         `json:"step_seconds"`
	Energy      []*energy.Prior `json:"energy,omitempty"`
	MaxEnt      *maxent.Model   `json:"maxent,omitempty"`
	Helbing     *sfm.Helbing    `json:"helbing,omitempty"`
	ORCA        *orca.Params    `json:"orca,omitempty"`
	// Forces, Site and Units are for reading; edits to them have no effect.
	Forces *nsp.Constants `json:"nsp,omitempty"`
	Site   *Site          `json:"site,omitempty"`
	Units  []unit         `json:"units,omitempty"`
	// Data lists what the parameters were trained on, so that scoring them on it still warns.
	Data []checkpoints.Source `json:"data,omitempty"`
}

// unit tells a reader of the file what one value is measured in. A pure number has the unit "1".
type unit struct {
	Name   string `json:"name"`   // the value's path in the file
	Symbol string `json:"symbol"` // in its model's equations, if it has one
	Unit   string `json:"unit"`
}

// otherUnits are those of all but the energy's own parameters, which package energy lists.
var otherUnits = []unit{
	{Name: "energy.spread", Symbol: "σ", Unit: "natural logarithm"},
	{Name: "energy.noise", Symbol: "σ", Unit: "m/s"},
	{Name: "energy.loss", Symbol: "", Unit: "m²/s²"},

	{Name: "nsp.k_env", Symbol: "k_env", Unit: "m²/s²"},
	{Name: "nsp.sfm_tau", Symbol: "τ", Unit: "s"},
	{Name: "nsp.sfm_k", Symbol: "k", Unit: "m/s²"},
	{Name: "nsp.sfm_k_env", Symbol: "k_env", Unit: "m²/s²"},

	{Name: "maxent.physical.acceleration", Symbol: "θ", Unit: "s³/m²"},
	{Name: "maxent.physical.velocity", Symbol: "θ", Unit: "s/m²"},
	{Name: "maxent.physical.start", Symbol: "θ", Unit: "s²/m²"},
	{Name: "maxent.physical.obstacle", Symbol: "θ", Unit: "m²/s"},
	{Name: "maxent.physical.distance", Symbol: "θ", Unit: "m²/s"},
	{Name: "maxent.classes", Symbol: "θ", Unit: "1"},

	{Name: "helbing.tau", Symbol: "τ", Unit: "s"},
	{Name: "helbing.strength", Symbol: "A", Unit: "m/s²"},
	{Name: "helbing.range", Symbol: "B", Unit: "m"},
	{Name: "helbing.behind", Symbol: "λ", Unit: "1"},
	{Name: "helbing.compression", Symbol: "k₁", Unit: "1/s²"},
	{Name: "helbing.friction", Symbol: "k₂", Unit: "1/(m·s)"},
	{Name: "helbing.noise", Symbol: "ξ", Unit: "m/s^1.5"},

	{Name: "orca.radius", Symbol: "r", Unit: "m"},
	{Name: "orca.horizon", Symbol: "τ", Unit: "s"},
	{Name: "orca.wall_horizon", Symbol: "τ", Unit: "s"},
	{Name: "orca.max_speed", Symbol: "", Unit: "m/s"},
}

// optional loads a part, or returns nil if the checkpoint lacks it. It adds any error to failure.
func optional[T any](
	c *checkpoints.Checkpoint, name string, load func(*checkpoints.Checkpoint) (T, error), failure *error,
) *T {
	if !c.Has(name) {
		return nil
	}
	value, err := load(c)
	*failure = errors.Join(*failure, err)
	return &value
}

// collectParameters takes and checks what the checkpoint has.
func collectParameters(c *checkpoints.Checkpoint) (p parameters, err error) {
	p = parameters{Version: parametersVersion, StepSeconds: c.StepSeconds, Data: c.Data}
	if priors := optional(c, energy.Name, energy.Load, &err); priors != nil {
		p.Energy = *priors
	}
	for _, prior := range p.Energy {
		prior.Curve = nil // the course of training is no parameter
	}

	p.MaxEnt = optional(c, maxent.Name, maxent.Load, &err)
	p.Helbing = optional(c, sfm.HelbingName, loadHelbing, &err)
	p.ORCA = optional(c, orca.Name, loadORCA, &err)
	p.Forces = optional(c, nsp.Name, loadConstants, &err)
	if err == nil {
		p.Site, err = readSite(c)
	}
	return p, err
}

// loadConstants returns those of nsp's force parameters that are the same for everyone.
func loadConstants(c *checkpoints.Checkpoint) (nsp.Constants, error) {
	sampler, err := goalSampler(c)
	if err != nil {
		return nsp.Constants{}, err
	}
	return sampler.Model.Constants(), nil
}

// WriteParameters writes, as JSON with their units, the parameters of a checkpoint
// that a person can read and edit. It leaves out the networks. [Open] takes the file back.
func WriteParameters(w io.Writer, c *checkpoints.Checkpoint) error {
	p, err := collectParameters(c)
	if err != nil {
		return err
	}

	for _, e := range energy.Parameters() {
		if e.Unit == "" {
			e.Unit = "1"
		}
		p.Units = append(p.Units, unit{Name: "energy.centre." + e.Name, Symbol: e.Symbol, Unit: e.Unit})
	}
	p.Units = append(p.Units, otherUnits...)

	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(p)
}

// readParameters makes a checkpoint, with no networks, from a file that WriteParameters wrote.
func readParameters(path string) (*checkpoints.Checkpoint, error) {
	const (
		shortestStep = 0.01 // s
		longestStep  = 60   // s
	)
	var p parameters
	if err := textfile.ReadJSON(path, &p); err != nil {
		return nil, err
	}
	if p.Version != parametersVersion || !(p.StepSeconds >= shortestStep && p.StepSeconds <= longestStep) {
		return nil, fmt.Errorf("%s: expected footfall_parameters %d and a step_seconds of %v to %v; "+
			"start from `footfall export --format json`, or upgrade footfall",
			path, parametersVersion, shortestStep, longestStep)
	}

	c := &checkpoints.Checkpoint{Metadata: checkpoints.Metadata{StepSeconds: p.StepSeconds, Data: p.Data}}
	var err error
	if p.Energy != nil {
		err = checkpoints.SetSettings(c, energy.Name, p.Energy)
	}
	err = errors.Join(
		err,
		store(c, maxent.Name, p.MaxEnt),
		store(c, sfm.HelbingName, p.Helbing),
		store(c, orca.Name, p.ORCA),
	)
	if err != nil {
		return nil, err
	}

	// Collecting the parameters again checks any edits.
	if _, err := collectParameters(c); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return c, nil
}

// store puts a model's settings in a checkpoint, unless they are nil.
func store[T any](c *checkpoints.Checkpoint, name string, settings *T) error {
	if settings == nil {
		return nil
	}
	return checkpoints.SetSettings(c, name, settings)
}
