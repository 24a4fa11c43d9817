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

const resumePrefix = "resume."

// resumeState, with the tensors named resume.*, is all that a run needs to go
// on. Batches are a function of the seed and step, so that is the random state.
type resumeState struct {
	Job       int     `json:"job"`
	Started   bool    `json:"started"`
	Step      int     `json:"step"`
	Threads   int     `json:"threads"` // how batches are divided, kept so that another machine resumes alike
	Best      float64 `json:"best"`
	BestStep  int     `json:"best_step"`
	LossSum   float64 `json:"loss_sum"`
	LossCount int     `json:"loss_count"`
}

// recipe digests everything that decides the result.
func (r *run) recipe() (string, error) {
	h := sha256.New()
	encoder := json.NewEncoder(h)
	err := errors.Join(
		encoder.Encode(r.Settings), encoder.Encode(r.Models), encoder.Encode(r.checkpoint.Metadata),
		encoder.Encode(r.Forces), encoder.Encode(r.Terms))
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
	if _, err := os.Stat(r.Out); errors.Is(err, fs.ErrNotExist) || r.Force && !r.Resume {
		return false, nil
	}
	old, err := checkpoints.Load(r.Out)
	switch {
	case !r.Resume && err == nil && old.Resume != nil:
		return false, fmt.Errorf("%s holds an unfinished run; add Options.Resume to continue it, or Options.Force to start again", r.Out)
	case !r.Resume:
		return false, fmt.Errorf("%s already exists; choose another Options.Out, or add Options.Force to overwrite it", r.Out)
	case err != nil:
		return false, err
	case old.Recipe != r.checkpoint.Recipe:
		changed := "settings differ"
		if !slices.EqualFunc(old.Data, r.checkpoint.Data, func(a, b checkpoints.Source) bool { return a.SHA256 == b.SHA256 }) {
			changed = "data differ"
		}
		return false, fmt.Errorf("cannot resume %s: the %s from those it was started with; restore them, or use Options.Force without Options.Resume to start again", r.Out, changed)
	}
	if r.checkpoint = old; old.Resume == nil {
		progress.Printf(r.Log, "%s is already finished", r.Out)
		return true, nil
	}
	if err := json.Unmarshal(old.Resume, &r.state); err != nil || min(r.state.Job, r.state.Step) < 0 {
		return false, fmt.Errorf("cannot resume %s: its state is not valid; use Options.Force without Options.Resume to start again", r.Out)
	}
	progress.Printf(r.Log, "resuming %s", r.Out)
	return false, nil
}

// save brings the checkpoint up to date and writes it.
func (r *run) save(unfinished bool, state ...checkpoints.Tensor) (err error) {
	c := r.checkpoint
	c.Tensors = slices.DeleteFunc(c.Tensors, func(t checkpoints.Tensor) bool { return strings.HasPrefix(t.Name, resumePrefix) })
	c.SetTensors(state...)
	if c.Resume = nil; unfinished {
		c.Resume, err = json.Marshal(r.state)
	}
	if err == nil && r.store != nil {
		err = r.store(c)
	}
	if err != nil || r.Out == "" {
		return err
	}
	return c.Save(r.Out)
}

func (r *run) interrupted(saveError error) error {
	if saveError != nil || r.Out == "" {
		return errors.Join(ErrInterrupted, saveError)
	}
	return fmt.Errorf("%w and is saved in %s; run it again with Options.Resume to continue", ErrInterrupted, r.Out)
}

func (d *descent) tensors() []checkpoints.Tensor {
	o := d.optimiser
	var tensors []checkpoints.Tensor
	for i, values := range [][]float32{d.stage.Weights, o.Mean, o.Square, o.Average, d.best} {
		name := []string{"weights", "mean", "square", "average", "best"}[i]
		tensors = append(tensors, checkpoints.Tensor{Name: resumePrefix + name, Shape: []int{len(values)}, Values: values})
	}
	return tensors
}

// save stores the best weights as the model, and the rest beside it.
func (d *descent) save() error {
	state := d.tensors()
	for i := range state {
		if state[i].Values = slices.Clone(state[i].Values); slices.ContainsFunc(state[i].Values, func(v float32) bool { return v-v != 0 }) {
			return d.diverged(nn.ErrNotFinite)
		}
	}
	return d.with(d.best, func() error { return d.run.save(true, state...) })
}

func (d *descent) restore() error {
	for _, own := range d.tensors() {
		saved, ok := d.checkpoint.Tensor(own.Name)
		if !ok || len(saved.Values) != len(own.Values) {
			return fmt.Errorf("cannot resume %s: tensor %s does not fit; use Options.Force without Options.Resume to start again", d.Out, own.Name)
		}
		copy(own.Values, saved.Values)
	}
	return nil
}
