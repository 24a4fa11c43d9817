package train

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/footfall/footfall/brvo/orca"
	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/energy/maxent"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/nsp"
	"github.com/footfall/footfall/sfm"
)

// jobs lists all that the run has to do. A resumed run makes the same list, and finds its place by number.
func (r *run) jobs() (jobs []job, err error) {
	for _, model := range r.Models {
		var more []job
		switch model {
		case nsp.Name:
			more, err = r.nspJobs()
		case energy.Name:
			more, err = r.energyJobs()
		case sfm.HelbingName:
			more = []job{swarmJob(r, model, helbingAt, helbingDimensions)}
		case orca.Name:
			more = []job{swarmJob(r, model, orcaAt, orcaDimensions)}
		case maxent.Name:
			more, err = r.maxEntJobs()
		default:
			err = fmt.Errorf("cannot train %q; the models are nsp, energy, maxent, helbing and orca", model)
		}
		if err != nil {
			return nil, err
		}
		jobs = append(jobs, more...)
	}

	for _, fitter := range r.Fitters {
		if fitter.Name == "" || fitter.Fit == nil {
			return nil, errors.New("a Fitter needs a name and a function")
		}
		jobs = append(jobs, r.fitterJob(fitter))
	}
	if len(jobs) == 0 {
		return nil, errors.New("the settings leave nothing to train; name a model, and a stage with some steps")
	}
	return jobs, nil
}

func (r *run) fitterJob(f Fitter) job {
	return job{name: f.Name, do: func(ctx context.Context) error {
		r.store = nil
		loss, err := f.Fit(ctx, r.split, r.checkpoint)
		switch {
		case err != nil && ctx.Err() != nil:
			return r.interrupted(r.save(true))
		case err != nil:
			return fmt.Errorf("fitting %s: %w", f.Name, err)
		case !finite(loss):
			return fmt.Errorf("fitting %s: %w", f.Name, nn.ErrNotFinite)
		}
		r.record(checkpoints.Score{Stage: f.Name, Value: loss})
		return nil
	}}
}

// stageJob descends a stage. store puts the model that it belongs to in a checkpoint.
func (r *run) stageJob(stage nn.Stage, store func(*checkpoints.Checkpoint) error) job {
	return job{name: stage.Name, do: func(ctx context.Context) error {
		r.store = store
		return r.descend(ctx, stage)
	}}
}

// fineTuningSlowdown divides the learning rate of a stage that was trained before, so as not to undo what is there.
const fineTuningSlowdown = 3

func (r *run) nspJobs() ([]job, error) {
	model, err := r.startingNSP()
	if err != nil {
		return nil, err
	}
	model, err = model.With(r.Seed, r.Forces...)
	if err != nil {
		return nil, err
	}

	// The teacher is the model from before fine-tuning, whose answers the goal sampler must keep for other places.
	var teacher *nsp.Model
	if r.fineTunes("sampler") && !r.Forget {
		teacher, err = nsp.LoadWith(r.Init, r.Forces...)
		if err != nil {
			return nil, err
		}
	}

	stages, err := model.StagesAfter(teacher, r.Plan, r.training, r.validation)
	if err != nil {
		return nil, err
	}
	if err := checkStageNames(r.Stages, stages); err != nil {
		return nil, err
	}

	var jobs []job
	for _, stage := range stages {
		if r.fineTunes(stage.Name) {
			stage.Rate /= fineTuningSlowdown
			stage.StopsEarly = !r.NoEarlyStop
		}
		wanted := len(r.Stages) == 0 || slices.Contains(r.Stages, stage.Name)
		if wanted && stage.Steps > 0 {
			jobs = append(jobs, r.stageJob(stage, model.Store))
		}
	}
	return jobs, nil
}

// startingNSP returns the model in the checkpoint, from Init or from an interrupted run, or else a new one.
func (r *run) startingNSP() (*nsp.Model, error) {
	if r.checkpoint.Has(nsp.Name) {
		return nsp.LoadWith(r.checkpoint, r.Forces...)
	}
	if len(r.Stages) > 0 && !slices.Contains(r.Stages, "sampler") {
		return nil, errors.New("the later stages build on a trained sampler; " +
			"add sampler to Settings.Stages, or give Options.Init")
	}
	return nsp.New(r.Model, r.Seed)
}

func checkStageNames(wanted []string, stages []nn.Stage) error {
	var names []string
	for _, stage := range stages {
		names = append(names, stage.Name)
	}
	for _, name := range wanted {
		if !slices.Contains(names, name) {
			return fmt.Errorf("unknown stage %q; use any of: %s", name, strings.Join(names, ", "))
		}
	}
	return nil
}

// fineTunes reports whether a stage of nsp starts from weights that Init has trained already.
func (r *run) fineTunes(stage string) bool {
	if r.Init == nil || !r.Init.Has(nsp.Name) {
		return false
	}
	if name, isForce := strings.CutPrefix(stage, "force."); isForce {
		return slices.Contains(r.Init.Terms, checkpoints.Term{Model: nsp.Name, Name: name})
	}

	// A checkpoint that a program stored by itself has no record of its stages, so all count as trained.
	if len(r.Init.Scores) == 0 {
		return true
	}
	return slices.ContainsFunc(r.Init.Scores, func(s checkpoints.Score) bool { return s.Stage == stage })
}

func (r *run) maxEntJobs() ([]job, error) {
	if r.MaxEntSteps < 1 {
		return nil, errors.New("maxent_steps must be at least 1")
	}

	learner := maxent.NewLearner(r.Model.Observed, r.Model.Horizon)
	if r.checkpoint.Has(maxent.Name) {
		start, err := maxent.Load(r.checkpoint)
		if err != nil {
			return nil, err
		}
		learner.StartFrom(start)
	}

	store := func(c *checkpoints.Checkpoint) error { return learner.Model().Store(c) }
	var jobs []job
	for _, stage := range learner.Stages(r.MaxEntSteps, r.training, r.validation) {
		jobs = append(jobs, r.stageJob(stage, store))
	}
	return jobs, nil
}
