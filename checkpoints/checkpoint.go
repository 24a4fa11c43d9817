// Package checkpoints reads and writes Footfall's checkpoint: one safetensors
// file of float32 tensors, with its origin and each model's settings as JSON in
// the metadata. It knows no model.
package checkpoints

import (
	"encoding/json"
	"fmt"
	"slices"
)

// Version is the format that Save writes, unless the checkpoint needs a later one; see [Checkpoint.Format].
const Version = 1

// Tensor is a named row-major array.
type Tensor struct {
	Name   string
	Shape  []int
	Values []float32
}

// Checkpoint is a file's contents.
type Checkpoint struct {
	Metadata
	Tensors []Tensor
}

// Metadata is everything but the tensors.
type Metadata struct {
	StepSeconds float64 `json:"step_seconds"`
	Seed        uint64  `json:"seed"`
	Preset      string  `json:"preset,omitempty"`
	// Recipe is a digest of the settings and data of the run that wrote the file.
	Recipe string `json:"recipe,omitempty"`
	// Data lists the rows that trained the models or chose among their weights.
	Data   []Source `json:"data"`
	Scores []Score  `json:"validation"`
	Curve  []Point  `json:"curve,omitempty"`
	// Models holds one entry for each model in the file.
	Models []Model `json:"models"`
	// Terms lists what programs have added to those models.
	Terms []Term `json:"terms,omitempty"`
	// Resume is the training loop's state. It is present only while training is unfinished.
	Resume json.RawMessage `json:"resume,omitempty"`
}

// Model is one model's settings, in a form that its own package defines.
type Model struct {
	Name     string          `json:"name"`
	Settings json.RawMessage `json:"settings"`
	// Format, if set, is the earliest format whose readers understand the settings.
	Format int `json:"format,omitempty"`
}

// Source identifies the rows taken from one recording.
type Source struct {
	Name    string `json:"name"`
	Scene   string `json:"scene,omitempty"` // of a known benchmark, whatever the version
	Role    string `json:"role"`            // "train" or "validation"
	Windows int    `json:"windows"`
	SHA256  string `json:"sha256"`
	// Sketch is a sample of hashes of short runs of positions, by which the rows
	// are recognised in a file that was renamed, cut or reordered.
	Sketch []byte `json:"sketch,omitempty"`
}

// Score is the best validation result of one stage of training.
type Score struct {
	Stage string  `json:"stage"`
	Step  int     `json:"step"`
	Value float64 `json:"value"`
}

// Point is one point of a loss curve.
type Point struct {
	Stage      string  `json:"stage"`
	Step       int     `json:"step"`
	Loss       float64 `json:"loss"`
	Validation float64 `json:"validation"`
}

// Tensor finds a tensor by name.
func (c *Checkpoint) Tensor(name string) (Tensor, bool) {
	i := slices.IndexFunc(c.Tensors, func(t Tensor) bool { return t.Name == name })
	if i < 0 {
		return Tensor{}, false
	}
	return c.Tensors[i], true
}

// SetTensors adds tensors, replacing those of the same names.
func (c *Checkpoint) SetTensors(tensors ...Tensor) {
	for _, t := range tensors {
		c.Tensors = append(slices.DeleteFunc(c.Tensors, func(old Tensor) bool { return old.Name == t.Name }), t)
	}
}

// Has reports whether the checkpoint holds the named model.
func (c *Checkpoint) Has(model string) bool {
	return slices.ContainsFunc(c.Models, func(m Model) bool { return m.Name == model })
}

// Settings decodes the settings of the named model.
func Settings[T any](c *Checkpoint, model string) (settings T, err error) {
	for _, m := range c.Models {
		if m.Name == model {
			if err := json.Unmarshal(m.Settings, &settings); err != nil {
				return settings, fmt.Errorf("the settings of %s cannot be read (%w); train it again", model, err)
			}
			return settings, nil
		}
	}
	return settings, fmt.Errorf("it holds no %s model; make one with `footfall train %s`", model, model)
}

// SetSettings adds or replaces the settings of the named model.
func SetSettings[T any](c *Checkpoint, model string, settings T) error {
	encoded, err := json.Marshal(settings)
	if err != nil {
		return fmt.Errorf("storing %s: %w", model, err)
	}
	c.Models = append(slices.DeleteFunc(c.Models, func(m Model) bool { return m.Name == model }), Model{Name: model, Settings: encoded})
	return nil
}
