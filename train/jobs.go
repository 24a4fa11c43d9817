package train

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/footfall/footfall/brvo/orca"
	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/energy/maxent"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/nsp"
	"github.com/footfall/footfall/sfm"
)

func (r *run) jobs() (jobs []job, err error) {
	for _, model := range r.Models {
		var more []job
		switch model {
		case nsp.Name:
			more, err = r.nspJobs()
		case energy.Name:
			more, err = r.energyJobs()
		case sfm.HelbingName:
			more = []job{fitJob(r, model, helbingAt, 4)}
		case orca.Name:
			more = []job{fitJob(r, model, orcaAt, 3)}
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
	if len(jobs) == 0 {
		return nil, errors.New("the settings leave nothing to train; name a model, and a stage with some steps")
	}
	return jobs, nil
}

func (r *run) stageJob(stage nn.Stage, store func(*checkpoints.Checkpoint) error) job {
	return job{stage.Name, func(ctx context.Context) error {
		r.store = store
		return r.descend(ctx, stage)
	}}
}

func (r *run) nspJobs() (jobs []job, err error) {
	var model *nsp.Model
	if r.checkpoint.Has(nsp.Name) {
		model, err = nsp.Load(r.checkpoint)
	} else if len(r.Stages) > 0 && !slices.Contains(r.Stages, "sampler") {
		err = errors.New("the later stages build on a trained sampler; add sampler to Settings.Stages, or give Options.Init")
	} else {
		model, err = nsp.New(r.Model, r.Seed)
	}
	if err != nil {
		return nil, err
	}
	stages, err := model.Stages(r.Plan, r.training, r.validation)
	if err != nil {
		return nil, err
	}
	for _, name := range r.Stages {
		if !slices.ContainsFunc(stages, func(s nn.Stage) bool { return s.Name == name }) {
			return nil, fmt.Errorf("unknown stage %q; use sampler, goal, collision, joint, sfm or cvae", name)
		}
	}
	for _, stage := range stages {
		if r.Init != nil && r.Init.Has(nsp.Name) {
			stage.Rate /= 3 // fine-tuning should not undo what is there
		}
		if stage.Steps > 0 && (len(r.Stages) == 0 || slices.Contains(r.Stages, stage.Name)) {
			jobs = append(jobs, r.stageJob(stage, model.Store))
		}
	}
	return jobs, nil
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
	var jobs []job
	for _, stage := range learner.Stages(r.MaxEntSteps, r.training, r.validation) {
		jobs = append(jobs, r.stageJob(stage, func(c *checkpoints.Checkpoint) error { return learner.Model().Store(c) }))
	}
	return jobs, nil
}
