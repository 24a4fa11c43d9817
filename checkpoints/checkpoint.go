package checkpoints

import (
	"encoding/json"
	"fmt"
	"slices"
)

// Checkpoint is a file's contents.
type Checkpoint struct {
	Metadata
	Tensors []Tensor
}

// Metadata is everything but the tensors.
type Metadata struct {
	// StepSeconds is the time between the positions that the models were trained on.
	StepSeconds float64 `json:"step_seconds"`
	// Seed is the seed of the run that wrote the file.
	Seed uint64 `json:"seed"`
	// Preset names the set of training settings that the run started from.
	Preset string `json:"preset,omitempty"`
	// Recipe is a digest of the settings and data of that run. A run resumes only from a file of its own recipe.
	Recipe string `json:"recipe,omitempty"`
	// Data lists the rows that trained the models or chose among their weights.
	Data []Source `json:"data"`
	// Scores holds the best validation result of each stage of training.
	Scores []Score `json:"validation"`
	// Curve holds the loss curves of all the stages.
	Curve []Point `json:"curve,omitempty"`
	// Models holds one entry for each model in the file.
	Models []Model `json:"models"`
	// Terms lists the forces and energy terms that programs have added to those models.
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
	Name string `json:"name"`
	// Scene is set if the recording is one of a known benchmark's. It is the same in every version of that benchmark.
	Scene string `json:"scene,omitempty"`
	// Role is "train" or "validation".
	Role string `json:"role"`
	// Windows counts the examples that the rows gave, each an observed past with its future.
	Windows int `json:"windows"`
	// SHA256 is a digest of the rows and of any map, in hexadecimal.
	SHA256 string `json:"sha256"`
	// Sketch is a sample of hashes of short runs of positions, by which the rows
	// are recognised in a file that was renamed, cut or reordered.
	Sketch []byte `json:"sketch,omitempty"`
}

// Score is the best validation result of one stage of training.
type Score struct {
	Stage string  `json:"stage"`
	Step  int     `json:"step"`  // optimiser steps taken by then; 0 for a fit that takes none
	Value float64 `json:"value"` // in the stage's own unit; lower is better
}

// Point is one point of a loss curve.
type Point struct {
	Stage      string  `json:"stage"`
	Step       int     `json:"step"`       // optimiser steps taken in the stage
	Loss       float64 `json:"loss"`       // on the training data
	Validation float64 `json:"validation"` // the score on the validation data; lower is better
}

// Tensor finds a tensor by name. Its values are not a copy.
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
		c.Tensors = slices.DeleteFunc(c.Tensors, func(old Tensor) bool { return old.Name == t.Name })
		c.Tensors = append(c.Tensors, t)
	}
}

// Has reports whether the checkpoint holds the named model.
func (c *Checkpoint) Has(model string) bool {
	return slices.ContainsFunc(c.Models, func(m Model) bool { return m.Name == model })
}

// Settings decodes the settings of the named model.
func Settings[T any](c *Checkpoint, model string) (settings T, err error) {
	for _, m := range c.Models {
		if m.Name != model {
			continue
		}
		if err := json.Unmarshal(m.Settings, &settings); err != nil {
			return settings, fmt.Errorf("the settings of %s cannot be read (%w); train it again", model, err)
		}
		return settings, nil
	}
	return settings, fmt.Errorf("it holds no %s model; make one with `footfall train %s`", model, model)
}

// SetSettings adds or replaces the settings of the named model.
func SetSettings[T any](c *Checkpoint, model string, settings T) error {
	encoded, err := json.Marshal(settings)
	if err != nil {
		return fmt.Errorf("storing %s: %w", model, err)
	}
	c.Models = slices.DeleteFunc(c.Models, func(m Model) bool { return m.Name == model })
	c.Models = append(c.Models, Model{Name: model, Settings: encoded})
	return nil
}
