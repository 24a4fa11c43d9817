package train

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/internal/progress"
)

// BothFits stores a prior by each method, with the autodiff one as the default.
const BothFits energy.Method = "both"

func (r *run) energyJobs() ([]job, error) {
	switch {
	case r.Fit != energy.Autodiff && r.Fit != energy.SSA && r.Fit != BothFits:
		return nil, fmt.Errorf("unknown fit %q; use autodiff, ssa or both", r.Fit)
	case r.Model.Observed < 3 || r.EnergyWindows < 1 || r.EnergyWindows > 1_000_000:
		return nil, errors.New("the energy prior needs 3 or more observed steps, and 1 to 1000000 energy_windows")
	case r.Fit == BothFits:
		return []job{r.energyJob(energy.SSA), r.energyJob(energy.Autodiff)}, nil
	}
	return []job{r.energyJob(r.Fit)}, nil
}

func (r *run) energyJob(method energy.Method) job {
	name := energy.Name + "/" + string(method)
	return job{name, func(ctx context.Context) error {
		r.store = nil
		training := energy.NewExamples(r.training, r.Model.Observed, r.EnergyWindows, r.Seed)
		validation := energy.NewExamples(r.validation, r.Model.Observed, (r.EnergyWindows+1)/2, 0)
		loop, done := r.lend(ctx, name)
		defer done()
		prior, loss, err := training.Fit(ctx, method, r.Terms, validation, loop)
		if err != nil && errors.Is(err, ctx.Err()) { // the swarm starts again on resuming
			return r.interrupted(r.save(true))
		}
		if err != nil {
			return err
		}
		if method == energy.SSA { // a descent has recorded its own score
			r.record(checkpoints.Score{Stage: name, Value: loss})
		}
		return r.withSlopesIfBetter(prior).Store(r.checkpoint)
	}}
}

// lend offers the loop to a fit, under a name. done removes its progress bar.
func (r *run) lend(ctx context.Context, name string) (loop nn.Loop, done func()) {
	const ticks = 100
	var bar progress.Bar
	showProgress := func(share float64) {
		if bar == (progress.Bar{}) {
			bar = progress.NewBar(r.Log, name, ticks)
		}
		bar.Set(int(share * ticks))
	}
	descend := func(stage nn.Stage, loss func() float64) ([]checkpoints.Point, error) {
		stage.Name = name
		r.exactLoss = loss
		err := r.descend(ctx, stage)
		r.exactLoss = nil
		return slices.DeleteFunc(slices.Clone(r.checkpoint.Curve), func(p checkpoints.Point) bool { return p.Stage != name }), err
	}
	return nn.Loop{Seed: r.Seed, Descend: descend, Progress: showProgress}, func() { bar.Close() }
}

// withSlopesIfBetter drops the prior's slopes unless they lower the error on validation data.
func (r *run) withSlopesIfBetter(prior *energy.Prior) *energy.Prior {
	scenes := r.drawScenes(r.validation)
	errorOf := func(p *energy.Prior) float64 {
		return scenes.meanError(func(o data.Observation, _ []data.Goal, request data.Request) (data.Forecast, error) {
			return energy.Predictor{Prior: p, Terms: r.Terms}.Predict(o, request)
		})
	}
	plain := *prior
	plain.Slopes = nil
	if errorOf(&plain) <= errorOf(prior) {
		return &plain
	}
	return prior
}
