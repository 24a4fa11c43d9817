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
	// Data keeps seen_in_training working.
	Data []checkpoints.Source `json:"data,omitempty"`
}

type unit struct {
	Name   string `json:"name"`
	Symbol string `json:"symbol"`
	Unit   string `json:"unit"`
}

// optional loads a part that the checkpoint may lack, and adds any error to failure.
func optional[T any](c *checkpoints.Checkpoint, name string, load func(*checkpoints.Checkpoint) (T, error), failure *error) *T {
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
		prior.Curve = nil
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
		p.Units = append(p.Units, unit{"energy.centre." + e.Name, e.Symbol, e.Unit})
	}
	p.Units = append(p.Units, []unit{
		{"energy.spread", "σ", "natural logarithm"}, {"energy.noise", "σ", "m/s"}, {"energy.loss", "", "m²/s²"},
		{"nsp.k_env", "k_env", "m²/s²"}, {"nsp.sfm_tau", "τ", "s"}, {"nsp.sfm_k", "k", "m/s²"}, {"nsp.sfm_k_env", "k_env", "m²/s²"},
		{"maxent.physical.acceleration", "θ", "s³/m²"}, {"maxent.physical.velocity", "θ", "s/m²"}, {"maxent.physical.start", "θ", "s²/m²"},
		{"maxent.physical.obstacle", "θ", "m²/s"}, {"maxent.physical.distance", "θ", "m²/s"}, {"maxent.classes", "θ", "1"},
		{"helbing.tau", "τ", "s"}, {"helbing.strength", "A", "m/s²"}, {"helbing.range", "B", "m"}, {"helbing.behind", "λ", "1"},
		{"helbing.compression", "k₁", "1/s²"}, {"helbing.friction", "k₂", "1/(m·s)"}, {"helbing.noise", "ξ", "m/s^1.5"},
		{"orca.radius", "r", "m"}, {"orca.horizon", "τ", "s"}, {"orca.wall_horizon", "τ", "s"}, {"orca.max_speed", "", "m/s"},
	}...)
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(p)
}

func readParameters(path string) (*checkpoints.Checkpoint, error) {
	var p parameters
	if err := textfile.ReadJSON(path, &p); err != nil {
		return nil, err
	}
	if p.Version != parametersVersion || !(p.StepSeconds >= 0.01 && p.StepSeconds <= 60) {
		return nil, fmt.Errorf("%s: expected footfall_parameters %d and a step_seconds of 0.01 to 60; start from `footfall export --format json`, or upgrade footfall", path, parametersVersion)
	}
	c := &checkpoints.Checkpoint{Metadata: checkpoints.Metadata{StepSeconds: p.StepSeconds, Data: p.Data}}
	var err error
	if p.Energy != nil {
		err = checkpoints.SetSettings(c, energy.Name, p.Energy)
	}
	if err = errors.Join(err, store(c, maxent.Name, p.MaxEnt), store(c, sfm.HelbingName, p.Helbing), store(c, orca.Name, p.ORCA)); err != nil {
		return nil, err
	}
	if _, err := collectParameters(c); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return c, nil
}

func store[T any](c *checkpoints.Checkpoint, name string, settings *T) error {
	if settings == nil {
		return nil
	}
	return checkpoints.SetSettings(c, name, settings)
}
