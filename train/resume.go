package train

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/internal/progress"
)

// resumePrefix begins the names of the tensors that only an unfinished run has.
const resumePrefix = "resume."

// startAgain is the advice for a file that cannot be resumed.
const startAgain = "use Options.Force without Options.Resume to start again"

// resumeState, with the tensors named resume.*, is all that a run needs to go
// on. Batches are a function of the seed and step, so that is the random state.
type resumeState struct {
	Job       int     `json:"job"`        // the number of the one under way, from 0
	Started   bool    `json:"started"`    // whether its descent has had its first review
	Step      int     `json:"step"`       // how many steps of that descent are done
	Threads   int     `json:"threads"`    // how batches are divided, kept so that another machine resumes alike
	Best      float64 `json:"best"`       // its least validation loss
	BestStep  int     `json:"best_step"`  // the step of that loss
	LossSum   float64 `json:"loss_sum"`   // of the batches since the last review
	LossCount int     `json:"loss_count"` // the number of those batches
}

// recipe digests everything that decides the result.
func (r *run) recipe() (string, error) {
	h := sha256.New()
	encoder := json.NewEncoder(h)
	err := errors.Join(
		encoder.Encode(r.Settings),
		encoder.Encode(r.Models),
		encoder.Encode(r.checkpoint.Metadata),
		encoder.Encode(r.Forces),
		encoder.Encode(r.Terms),
	)
	for _, t := range r.checkpoint.Tensors {
		h.Write(t.Bytes())
	}
	return hex.EncodeToString(h.Sum(nil)), err
}

// takeUp checks that Out may be replaced, and takes up the run that it holds.
func (r *run) takeUp() (finished bool, err error) {
	if r.Out == "" {
		return false, nil
	}
	_, err = os.Stat(r.Out)
	overwrites := r.Force && !r.Resume
	if errors.Is(err, fs.ErrNotExist) || overwrites {
		return false, nil
	}

	old, err := checkpoints.Load(r.Out)
	switch {
	case !r.Resume && err == nil && old.Resume != nil:
		return false, fmt.Errorf("%s holds an unfinished run; "+
			"add Options.Resume to continue it, or Options.Force to start again", r.Out)
	case !r.Resume:
		return false, fmt.Errorf("%s already exists; "+
			"choose another Options.Out, or add Options.Force to overwrite it", r.Out)
	case err != nil:
		return false, err
	case old.Recipe != r.checkpoint.Recipe:
		return false, r.recipeDiffers(old)
	}

	r.checkpoint = old
	if old.Resume == nil {
		progress.Printf(r.Log, "%s is already finished", r.Out)
		return true, nil
	}
	err = json.Unmarshal(old.Resume, &r.state)
	if err != nil || r.state.Job < 0 || r.state.Step < 0 {
		return false, fmt.Errorf("cannot resume %s: its state is not valid; %s", r.Out, startAgain)
	}
	progress.Printf(r.Log, "resuming %s", r.Out)
	return false, nil
}

// recipeDiffers is the error for a saved run that began with other data or settings.
func (r *run) recipeDiffers(old *checkpoints.Checkpoint) error {
	sameRows := func(a, b checkpoints.Source) bool { return a.SHA256 == b.SHA256 }
	changed := "settings differ"
	if !slices.EqualFunc(old.Data, r.checkpoint.Data, sameRows) {
		changed = "data differ"
	}
	return fmt.Errorf("cannot resume %s: the %s from those it was started with; restore them, or %s",
		r.Out, changed, startAgain)
}

// save brings the checkpoint up to date and writes it. state is the tensors of a descent that is under way.
func (r *run) save(unfinished bool, state ...checkpoints.Tensor) (err error) {
	c := r.checkpoint
	forResuming := func(t checkpoints.Tensor) bool { return strings.HasPrefix(t.Name, resumePrefix) }
	c.Tensors = slices.DeleteFunc(c.Tensors, forResuming)
	c.SetTensors(state...)

	c.Resume = nil
	if unfinished {
		c.Resume, err = json.Marshal(r.state)
		if err != nil {
			return err
		}
	}
	if r.store != nil {
		if err := r.store(c); err != nil {
			return err
		}
	}

	if r.Out == "" {
		return nil
	}
	return c.Save(r.Out)
}

// interrupted returns ErrInterrupted, with how to go on if the run was saved.
func (r *run) interrupted(saveError error) error {
	if saveError != nil || r.Out == "" {
		return errors.Join(ErrInterrupted, saveError)
	}
	return fmt.Errorf("%w and is saved in %s; run it again with Options.Resume to continue", ErrInterrupted, r.Out)
}

// tensors returns what a descent needs to go on. They share their memory with it.
func (d *descent) tensors() []checkpoints.Tensor {
	tensor := func(name string, values []float32) checkpoints.Tensor {
		return checkpoints.Tensor{Name: resumePrefix + name, Shape: []int{len(values)}, Values: values}
	}
	return []checkpoints.Tensor{
		tensor("weights", d.stage.Weights),
		tensor("mean", d.optimiser.Mean),
		tensor("square", d.optimiser.Square),
		tensor("average", d.optimiser.Average),
		tensor("best", d.best),
	}
}

// save stores the best weights as the model, and the rest beside it.
func (d *descent) save() error {
	notFinite := func(v float32) bool { return v-v != 0 } // an infinity less itself is NaN
	state := d.tensors()
	for i := range state {
		state[i].Values = slices.Clone(state[i].Values)
		if slices.ContainsFunc(state[i].Values, notFinite) {
			return d.diverged(nn.ErrNotFinite)
		}
	}
	return d.with(d.best, func() error { return d.run.save(true, state...) })
}

// restore takes back from the checkpoint what save left there.
func (d *descent) restore() error {
	for _, own := range d.tensors() {
		saved, ok := d.checkpoint.Tensor(own.Name)
		if !ok || len(saved.Values) != len(own.Values) {
			return fmt.Errorf("cannot resume %s: tensor %s does not fit; %s", d.Out, own.Name, startAgain)
		}
		copy(own.Values, saved.Values)
	}
	return nil
}
