package train

import (
	"fmt"
	"slices"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/nsp"
)

// prepare finds the windows of the split, and makes the checkpoint that a new run starts from.
func (r *run) prepare() (err error) {
	r.checkpoint = &checkpoints.Checkpoint{}
	if r.Init != nil {
		if err := r.inherit(r.Init); err != nil {
			return err
		}
	}

	if err := r.findWindows(); err != nil {
		return err
	}
	if err := r.addSources(r.split.Train, "train"); err != nil {
		return err
	}
	if err := r.addSources(r.split.Validation, "validation"); err != nil {
		return err
	}

	r.checkpoint.StepSeconds = r.Model.Step
	r.checkpoint.Seed = r.Seed
	r.checkpoint.Preset = r.Preset
	r.checkpoint.Recipe, err = r.recipe()
	return err
}

// inherit takes over the models and the history of an earlier checkpoint, and its shape of nsp.
func (r *run) inherit(start *checkpoints.Checkpoint) error {
	r.checkpoint.Tensors = slices.Clone(start.Tensors)
	r.checkpoint.Models = slices.Clone(start.Models)
	r.checkpoint.Data = slices.Clone(start.Data)
	r.checkpoint.Scores = slices.Clone(start.Scores)
	r.checkpoint.Curve = slices.Clone(start.Curve)
	r.checkpoint.Terms = start.Terms

	if start.Has(nsp.Name) {
		shape, err := checkpoints.Settings[nsp.Config](start, nsp.Name)
		if err != nil {
			return err
		}
		r.Model = shape
	}
	if start.StepSeconds != 0 && start.StepSeconds != r.Model.Step {
		return fmt.Errorf("the models of Options.Init have steps of %g s, not %g s; "+
			"train at that step, or without them", start.StepSeconds, r.Model.Step)
	}
	return nil
}

// findWindows indexes the training and the validation windows. There must be some of each.
func (r *run) findWindows() error {
	c := r.Model
	if c.Observed < 2 || c.Horizon < 1 || max(c.Observed, c.Horizon) > data.MaxSteps {
		return fmt.Errorf("training needs 2 to %d observed steps and 1 to %[1]d predicted, not %d and %d",
			data.MaxSteps, c.Observed, c.Horizon)
	}

	r.training = corpus.New(r.split.Train, c.Observed, c.Horizon)
	r.validation = corpus.New(r.split.Validation, c.Observed, c.Horizon)
	seconds := float64(c.Observed+c.Horizon-1) * c.Step
	switch {
	case r.training.Len() == 0:
		return fmt.Errorf("no training track is long enough for a window of %d + %d steps (%.1f s without a gap); "+
			"lower Config.Observed and Config.Horizon, or check Options.FPS", c.Observed, c.Horizon, seconds)
	case r.validation.Len() == 0:
		return fmt.Errorf("nobody is left for validation, which needs a second person tracked for %.1f s; "+
			"add tracks, or lower Config.Observed and Config.Horizon", seconds)
	}
	return nil
}

// addSources checks the step of each recording, and lists its fingerprint in the checkpoint for [Seen].
func (r *run) addSources(recordings []*data.Recording, role string) error {
	c := r.Model
	for _, recording := range recordings {
		if recording.Step != c.Step {
			return fmt.Errorf("%s has steps of %g s and the model steps of %g s; resample it",
				recording.Table.Path, recording.Step, c.Step)
		}

		source := checkpoints.Source{
			Name:    recording.Table.Name,
			Scene:   recording.Table.Scene,
			Role:    role,
			Windows: data.CountWindows([]*data.Recording{recording}, c.Observed, c.Horizon),
		}
		source.SHA256, source.Sketch = recording.Fingerprint()

		same := func(old checkpoints.Source) bool { return old.SHA256 == source.SHA256 && old.Role == source.Role }
		if !slices.ContainsFunc(r.checkpoint.Data, same) {
			r.checkpoint.Data = append(r.checkpoint.Data, source)
		}
	}
	return nil
}
