// Package train fits every model with one loop, and writes checkpoints from
// which an interrupted run resumes bit for bit.
package train

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/parallel"
	"github.com/footfall/footfall/internal/progress"
	"github.com/footfall/footfall/internal/safefile"
	"github.com/footfall/footfall/nsp"
)

// Settings decide the result of training. Start from [Preset].
type Settings struct {
	Preset string `json:"-"`
	// Models are any of nsp, energy, maxent, helbing and orca.
	Models []string `json:"-"`
	// Stages, if set, limits nsp to these of sampler, goal, collision, joint, environment, routes, force.NAME, sfm and cvae.
	Stages []string      `json:"stages,omitempty"`
	Seed   uint64        `json:"seed"`
	Fit    energy.Method `json:"fit"`
	// Model also holds the time step and window lengths for energy and maxent.
	Model nsp.Config `json:"model"`
	Plan  nsp.Plan   `json:"plan"`
	// EnergyWindows people are drawn, with their neighbours counted, for the energy prior, and MaxEntSteps of feature matching are taken.
	EnergyWindows int `json:"energy_windows"`
	MaxEntSteps   int `json:"maxent_steps"`
	// These are for fine-tuning nsp. Forget lets its goal sampler suit the new rows at any cost to other places.
	// NoEarlyStop runs each stage to its end, which can pay where there are many rows.
	Forget      bool `json:"forget,omitempty"`
	NoEarlyStop bool `json:"no_early_stop,omitempty"`

	// Forces are added to nsp, and Terms to the energy.
	Forces []nsp.Force    `json:"-"`
	Terms  []*energy.Term `json:"-"`
	// Fitters are run after Models, in order.
	Fitters []Fitter `json:"-"`
}

// Fitter trains a model that this package does not know, in one go. A run that is resumed skips those that are done.
type Fitter struct {
	Name string
	// Fit stores the model in the checkpoint, which holds all that was trained
	// before it, and returns its loss on the validation rows. split.Test is empty.
	Fit func(ctx context.Context, split data.Split, c *checkpoints.Checkpoint) (loss float64, err error)
}

// Preset returns the quick, default, sensors or paper settings, for nsp and the energy prior.
func Preset(name string) (Settings, error) {
	model, plan, err := nsp.Preset(name)
	s := Settings{
		Preset: cmp.Or(name, "default"), Models: []string{nsp.Name, energy.Name}, Seed: 1, Fit: energy.Autodiff,
		Model: model, Plan: plan, EnergyWindows: 3000, MaxEntSteps: 300,
	}
	if name == "quick" {
		s.EnergyWindows, s.MaxEntSteps = 1000, 80
	}
	return s, err
}

// Options say where a run starts and what it leaves. The zero value trains from scratch in memory.
type Options struct {
	// Out is saved to as training goes, with the best weights so far. Meanwhile another run to the same file fails.
	Out string
	// Resume continues the run in Out, if there is one; Force overwrites Out.
	Resume, Force bool
	// Init is fine-tuned, and its other models are kept. Its nsp shape replaces Settings.Model.
	Init *checkpoints.Checkpoint
	Log  io.Writer // for progress; may be nil
}

// ErrInterrupted is returned when the context ends. Out can then be resumed.
var ErrInterrupted = errors.New("training was interrupted")

// run is one call of Run.
type run struct {
	Settings
	Options
	split                data.Split
	training, validation *corpus.Corpus
	checkpoint           *checkpoints.Checkpoint
	state                resumeState
	// store, if set, puts the model that is being trained in the checkpoint.
	store func(*checkpoints.Checkpoint) error
	// exactLoss, if set, replaces the mean of recent batches in the curve.
	exactLoss func() float64
}

// job is one step of a run, after which it is saved.
type job struct {
	name string
	do   func(context.Context) error
}

// Run trains on split.Train and chooses among weights on split.Validation, both
// at the time step of the settings. It uses GOMAXPROCS threads.
func Run(ctx context.Context, split data.Split, s Settings, o Options) (*checkpoints.Checkpoint, error) {
	r := &run{Settings: s, Options: o, split: data.Split{Train: split.Train, Validation: split.Validation}, state: resumeState{Threads: parallel.Threads(0)}}
	if o.Out != "" {
		release, err := safefile.Claim(o.Out)
		if err != nil {
			return nil, err
		}
		defer release()
	}
	if err := r.prepare(split); err != nil {
		return nil, err
	}
	if finished, err := r.takeUp(); finished || err != nil {
		return r.checkpoint, err
	}
	jobs, err := r.jobs()
	if err != nil {
		return nil, err
	}
	progress.Printf(r.Log, "training on %d windows, validating on %d", r.training.Len(), r.validation.Len())
	for r.state.Job < len(jobs) {
		j, start := jobs[r.state.Job], time.Now()
		if err := j.do(ctx); err != nil {
			return nil, err
		}
		r.state = resumeState{Job: r.state.Job + 1, Threads: r.state.Threads}
		if err := r.save(r.state.Job < len(jobs)); err != nil {
			return nil, err
		}
		score := r.checkpoint.Scores[len(r.checkpoint.Scores)-1]
		progress.Printf(r.Log, "%-10s validation loss %.4f  %5.1f s", j.name, score.Value, time.Since(start).Seconds())
	}
	return r.checkpoint, nil
}

func (r *run) prepare(split data.Split) (err error) {
	r.checkpoint = &checkpoints.Checkpoint{}
	if start := r.Init; start != nil {
		r.checkpoint.Tensors, r.checkpoint.Models = slices.Clone(start.Tensors), slices.Clone(start.Models)
		r.checkpoint.Data, r.checkpoint.Scores, r.checkpoint.Curve = slices.Clone(start.Data), slices.Clone(start.Scores), slices.Clone(start.Curve)
		r.checkpoint.Terms = start.Terms
		if start.Has(nsp.Name) {
			if r.Model, err = checkpoints.Settings[nsp.Config](start, nsp.Name); err != nil {
				return err
			}
		}
		if start.StepSeconds != 0 && start.StepSeconds != r.Model.Step {
			return fmt.Errorf("the models of Options.Init have steps of %g s, not %g s; train at that step, or without them", start.StepSeconds, r.Model.Step)
		}
	}
	c := r.Model
	if c.Observed < 2 || c.Horizon < 1 || max(c.Observed, c.Horizon) > data.MaxSteps {
		return fmt.Errorf("training needs 2 to %d observed steps and 1 to %[1]d predicted, not %d and %d", data.MaxSteps, c.Observed, c.Horizon)
	}
	r.training, r.validation = corpus.New(split.Train, c.Observed, c.Horizon), corpus.New(split.Validation, c.Observed, c.Horizon)
	length := float64(c.Observed+c.Horizon-1) * c.Step
	switch {
	case r.training.Len() == 0:
		return fmt.Errorf("no training track is long enough for a window of %d + %d steps (%.1f s without a gap); lower Config.Observed and Config.Horizon, or check Options.FPS", c.Observed, c.Horizon, length)
	case r.validation.Len() == 0:
		return fmt.Errorf("nobody is left for validation, which needs a second person tracked for %.1f s; add tracks, or lower Config.Observed and Config.Horizon", length)
	}
	for i, recordings := range [][]*data.Recording{split.Train, split.Validation} {
		for _, recording := range recordings {
			if recording.Step != c.Step {
				return fmt.Errorf("%s has steps of %g s and the model steps of %g s; resample it", recording.Table.Path, recording.Step, c.Step)
			}
			source := checkpoints.Source{Name: recording.Table.Name, Scene: recording.Table.Scene, Role: []string{"train", "validation"}[i]}
			source.Windows = data.CountWindows([]*data.Recording{recording}, c.Observed, c.Horizon)
			source.SHA256, source.Sketch = recording.Fingerprint()
			if !slices.ContainsFunc(r.checkpoint.Data, func(old checkpoints.Source) bool { return old.SHA256 == source.SHA256 && old.Role == source.Role }) {
				r.checkpoint.Data = append(r.checkpoint.Data, source)
			}
		}
	}
	r.checkpoint.StepSeconds, r.checkpoint.Seed, r.checkpoint.Preset = c.Step, r.Seed, r.Preset
	r.checkpoint.Recipe, err = r.recipe()
	return err
}

// Seen reports whether a checkpoint was trained or validated on rows of any of
// the recordings, or on another version of the same benchmark scene.
func Seen(c *checkpoints.Checkpoint, recordings []*data.Recording) bool {
	var sketches [][]byte
	for _, source := range c.Data {
		sketches = append(sketches, source.Sketch)
	}
	return slices.ContainsFunc(recordings, func(r *data.Recording) bool {
		sameScene := func(s checkpoints.Source) bool { return s.Scene != "" && s.Scene == r.Table.Scene }
		return slices.ContainsFunc(c.Data, sameScene) || r.Overlaps(sketches...)
	})
}
