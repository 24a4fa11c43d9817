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
	"github.com/footfall/footfall/nsp"
)

// BothFits stores a prior by each method, with the autodiff one as the default.
const BothFits energy.Method = "both"

// energyJobs fits a prior by each method, and completes it for the goal sampler's routes if there are any.
func (r *run) energyJobs() ([]job, error) {
	const (
		fewestObserved = 3 // points, which show one change of velocity
		mostWindows    = 1_000_000
	)
	switch {
	case r.Fit != energy.Autodiff && r.Fit != energy.SSA && r.Fit != BothFits:
		return nil, fmt.Errorf("unknown fit %q; use autodiff, ssa or both", r.Fit)
	case r.Model.Observed < fewestObserved || r.EnergyWindows < 1 || r.EnergyWindows > mostWindows:
		return nil, errors.New("the energy prior needs 3 or more observed steps, and 1 to 1000000 energy_windows")
	}

	methods := []energy.Method{r.Fit}
	if r.Fit == BothFits {
		methods = []energy.Method{energy.SSA, energy.Autodiff} // the one that is stored last is the default
	}
	var jobs []job
	for _, method := range methods {
		jobs = append(jobs, r.energyJob(method, "", r.fitPrior))
		if r.hasSamplerBeforeEnergy() {
			jobs = append(jobs, r.energyJob(method, "/routes", r.fitOnRoutes))
		}
	}
	return jobs, nil
}

// hasSamplerBeforeEnergy reports whether the checkpoint will hold a goal sampler when the energy's turn comes.
func (r *run) hasSamplerBeforeEnergy() bool {
	earlier := r.Models[:slices.Index(r.Models, energy.Name)]
	return slices.Contains(earlier, nsp.Name) || (r.Init != nil && r.Init.Has(nsp.Name))
}

// energyFit is one of the fits that make a prior.
type energyFit struct {
	method               energy.Method
	training, validation *energy.Examples
	loop                 nn.Loop
}

// priorFitter does such a fit, and returns the prior with its validation loss.
type priorFitter func(context.Context, energyFit) (*energy.Prior, float64, error)

func (r *run) energyJob(method energy.Method, suffix string, fit priorFitter) job {
	name := energy.Name + "/" + string(method) + suffix
	return job{name: name, do: func(ctx context.Context) error {
		r.store = nil
		loop, done := r.lend(ctx, name)
		defer done()

		prior, loss, err := fit(ctx, energyFit{
			method:     method,
			training:   energy.NewExamples(r.training, r.Model.Observed, r.EnergyWindows, r.Seed),
			validation: energy.NewExamples(r.validation, r.Model.Observed, (r.EnergyWindows+1)/2, 0),
			loop:       loop,
		})
		if err != nil && errors.Is(err, ctx.Err()) { // the swarm starts again on resuming
			return r.interrupted(r.save(true))
		}
		if err != nil {
			return err
		}

		if method == energy.SSA { // a descent has recorded its own score
			r.record(checkpoints.Score{Stage: name, Value: loss})
		}
		return prior.Store(r.checkpoint)
	}}
}

// fitPrior learns the prior for people who have no route to follow.
func (r *run) fitPrior(ctx context.Context, f energyFit) (*energy.Prior, float64, error) {
	prior, loss, err := f.training.Fit(ctx, f.method, r.Terms, f.validation, f.loop)
	if err != nil {
		return nil, 0, err
	}
	return r.validated(*prior), loss, nil
}

// fitOnRoutes completes the prior that was stored last, for people who follow the goal sampler's routes.
func (r *run) fitOnRoutes(ctx context.Context, f energyFit) (*energy.Prior, float64, error) {
	priors, err := energy.Load(r.checkpoint)
	if err != nil {
		return nil, 0, err
	}

	// Users' forces do not act on the routes, so the goal sampler is loaded without them.
	withoutForces := *r.checkpoint
	withoutForces.Terms = nil
	sampler, err := nsp.Load(&withoutForces)
	if err != nil {
		return nil, 0, err
	}

	onRoutes := energy.Predictor{
		Guide: nsp.Predictor{Model: sampler, Variant: nsp.Waypoints, NoGuard: true},
		Terms: r.Terms,
	}
	loss, err := f.training.FitOnRoutes(ctx, priors[0], onRoutes, f.validation, f.loop)
	return priors[0], loss, err
}

// lend offers the training loop to a fit, under a name. done removes its progress bar.
func (r *run) lend(ctx context.Context, name string) (loop nn.Loop, done func()) {
	const ticks = 100 // of the progress bar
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

		ofOtherStage := func(p checkpoints.Point) bool { return p.Stage != name }
		return slices.DeleteFunc(slices.Clone(r.checkpoint.Curve), ofOtherStage), err
	}
	return nn.Loop{Seed: r.Seed, Descend: descend, Progress: showProgress}, func() { bar.Close() }
}

// validated tunes, by forecasts of the validation data, how far a person's own past may move them from the prior's
// centre. A few noisy steps say less about the next seconds than they seem to. So it raises the prior's noise, which
// holds people nearer to the centre, for as long as that helps. It keeps the slopes, which shift the centre by a
// person's traits, only if they help.
func (r *run) validated(prior energy.Prior) *energy.Prior {
	const (
		raise      = 2.5 // the factor by which the noise grows at each try
		mostRaises = 4
	)
	scenes := r.drawScenes(r.validation)
	errorOf := func(p energy.Prior) float64 {
		return scenes.meanError(func(o data.Observation, _ []data.Goal, request data.Request) (data.Forecast, error) {
			return energy.Predictor{Prior: &p, Terms: r.Terms}.Predict(o, request)
		})
	}

	least := errorOf(prior)
	adoptIfBetter := func(other energy.Prior) bool {
		e := errorOf(other)
		if e >= least {
			return false
		}
		prior = other
		least = e
		return true
	}

	for range mostRaises {
		firmer := prior
		firmer.Noise *= raise
		if !adoptIfBetter(firmer) {
			break
		}
	}

	plain := prior
	plain.Slopes = nil
	adoptIfBetter(plain)
	return &prior
}
