// Package experiment runs the studies that span several models: the comparison, the benchmark and cross-validation.
package experiment

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/cmd/footfall/internal/source"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/progress"
	"github.com/footfall/footfall/models"
	"github.com/footfall/footfall/nsp"
	"github.com/footfall/footfall/train"
)

// Study is a checkpoint and the data to study it on.
type Study struct {
	Name     string
	Split    data.Split
	Source   *source.Source
	Scoring  eval.Settings
	Training train.Settings
	Extra    []string // models to add to the comparison
	// Guest, if set, is a user's own forecasts, scored on Split.Test.
	Guest  *report.Row
	Origin report.Origin
	Log    io.Writer
}

// Complete trains whatever the comparison needs and the checkpoint lacks, and reports whether there was any.
func (s *Study) Complete(ctx context.Context) (trained bool, err error) {
	add := func(model string, method energy.Method) {
		if err == nil {
			settings := s.Training
			settings.Models, settings.Fit, trained = []string{model}, method, true
			s.Source.Checkpoint, err = models.Train(ctx, s.Split, settings, train.Options{Init: s.Source.Checkpoint, Log: s.Log})
		}
	}
	if !s.Source.Has(nsp.Name) {
		add(nsp.Name, s.Training.Fit)
	}
	for _, method := range []energy.Method{energy.SSA, energy.Autodiff} {
		if err == nil && !s.hasPrior(method) {
			add(energy.Name, method)
		}
	}
	for _, model := range models.All() {
		if err != nil || !slices.Contains(s.Extra, model.Name) || len(model.Trains) == 0 {
			continue
		}
		if _, lacking := s.Source.New(model.Name, models.Options{}); lacking != nil {
			add(model.Name, s.Training.Fit)
		}
	}
	return trained, err
}

func (s *Study) hasPrior(method energy.Method) bool {
	priors, _ := energy.Load(s.Source.Checkpoint) // there may be none
	return slices.ContainsFunc(priors, func(p *energy.Prior) bool { return p.Method == method })
}

// AssumedNoise is what a filter is told of noise that is added to the observations, as
// a sensor's data sheet would tell it. Below the filter's own default it is told nothing.
func AssumedNoise(added float64) float64 {
	const filtersDefault = 0.02 // m
	if added < filtersDefault {
		return 0
	}
	return added
}

// contender is a row to score.
type contender struct {
	label     string
	predictor eval.Predictor
	adjust    func(*eval.Settings)
}

func (s *Study) score(ctx context.Context, contenders ...contender) (rows []report.Row, err error) {
	for _, c := range contenders {
		settings := s.Scoring
		if settings.Log = s.Log; c.adjust != nil {
			c.adjust(&settings)
		}
		result, err := eval.Score(c.predictor, s.Split.Test, settings)
		if err = errors.Join(err, ctx.Err()); err != nil {
			return nil, err
		}
		rows = append(rows, report.NewRow(c.label, result))
	}
	return rows, nil
}

// online holds the three online predictors, and the priors of both methods.
type online struct {
	cold, prior, all energy.Predictor
	autodiff, ssa    *energy.Prior
}

func (s *Study) online() (o online, network *nsp.Model, err error) {
	build := func(name string, options models.Options) (p energy.Predictor) {
		if err != nil {
			return p
		}
		var built eval.Predictor
		built, err = s.Source.New(name, options)
		p, _ = built.(energy.Predictor) // zero after an error
		return p
	}
	network, err = s.Source.Network()
	o.cold = build("online-cold", models.Options{})
	o.prior = build("online", models.Options{Fit: energy.Autodiff, NoGoalPrior: true})
	o.all = build("online", models.Options{Fit: energy.Autodiff})
	o.autodiff = o.prior.Prior
	o.ssa = build(energy.Name, models.Options{Fit: energy.SSA}).Prior
	return o, network, err
}

// Compare scores learned and online-fitted parameters on the same windows. It also returns each person's fits as CSV.
func (s *Study) Compare(ctx context.Context) (c report.Comparison, fits []byte, err error) {
	progress.Printf(s.Log, "comparing the models on %s", s.Name)
	o, network, err := s.online()
	if err != nil {
		return c, nil, err
	}
	notFitted := o.all
	notFitted.Fixed = true
	contenders := []contender{
		{report.RowCV, eval.ConstantVelocity{}, nil},
		{report.RowAutodiff, energy.Predictor{Prior: o.autodiff, Fixed: true}, nil},
		{report.RowSSA, energy.Predictor{Prior: o.ssa, Fixed: true}, nil},
		{report.RowCold, o.cold, nil},
		{report.RowPrior, o.prior, nil},
		{report.RowGuidedNotFit, notFitted, nil},
		{report.RowOnline, o.all, nil},
		{report.RowNSP, network, nil},
	}
	for _, name := range s.Extra {
		p, err := s.Source.New(name, models.Options{SensorNoise: AssumedNoise(s.Scoring.Noise)})
		if err != nil {
			return c, nil, err
		}
		contenders = append(contenders, contender{name, p, nil})
	}
	c = report.Comparison{Data: s.Name, Seen: train.Seen(s.Source.Checkpoint, s.Split.Test), Training: trainingCurves(s.Source.Checkpoint)}
	if c.Rows, err = s.score(ctx, contenders...); err != nil {
		return c, nil, err
	}
	if err := s.addGuest(ctx, &c, network, o.all); err != nil {
		return c, nil, err
	}
	if c.Budget, c.History, err = s.sweeps(ctx, o, network); err != nil {
		return c, nil, err
	}
	c.Convergence = []report.Series{{Name: "autodiff", Points: o.autodiff.Curve}, {Name: "SSA", Points: o.ssa.Curve}}
	if c.Parameters, fits, err = s.parameters(o); err != nil {
		return c, nil, err
	}
	c.Conclude()
	c.Pictures, err = s.examples(o.all)
	return c, fits, err
}

// addGuest adds the guest's row and, if that has several samples, nsp and online with as many.
func (s *Study) addGuest(ctx context.Context, c *report.Comparison, network, online eval.Predictor) error {
	if s.Guest == nil {
		return nil
	}
	c.Guest = s.Guest.Model
	c.Rows = append(c.Rows, *s.Guest)
	samples := s.Guest.Samples
	if samples == 1 {
		return nil
	}
	asMany := func(e *eval.Settings) { e.Samples = samples }
	rows, err := s.score(ctx,
		contender{report.BestOf(report.RowNSP, samples), network, asMany},
		contender{report.BestOf(report.RowOnline, samples), online, asMany})
	c.Rows = append(c.Rows, rows...)
	return err
}

// sweeps scores on about 3,000 windows.
func (s *Study) sweeps(ctx context.Context, o online, network *nsp.Model) (budget, history []report.Series, err error) {
	every := 1 + data.CountWindows(s.Split.Test, s.Scoring.Observed, s.Scoring.Horizon)/3000
	if s.Scoring.Protocol == eval.Rolling {
		every = 1 + every/s.Scoring.Observed
	}
	measure := func(into *report.Series, x int, p eval.Predictor, points int) {
		if err == nil {
			var rows []report.Row
			if rows, err = s.score(ctx, contender{"", p, func(e *eval.Settings) { e.Every, e.History, e.Log = every, points, nil }}); err == nil {
				into.Points = append(into.Points, [2]float64{float64(x), rows[0].ADE})
			}
		}
	}
	for _, c := range []contender{{report.RowCold, o.cold, nil}, {report.RowPrior, o.prior, nil}, {report.RowOnline, o.all, nil}, {report.RowNSP, network, nil}} {
		byBudget, byHistory := report.Series{Name: c.label}, report.Series{Name: c.label}
		if p, swarms := c.predictor.(energy.Predictor); swarms {
			for _, size := range [][2]int{{2, 1}, {6, 4}, {12, 10}, {24, 20}} {
				p.Salps, p.Rounds = size[0], size[1]
				measure(&byBudget, p.Salps*(p.Rounds+1), p, 0)
			}
			budget = append(budget, byBudget)
		}
		for points := 2; points < s.Scoring.Observed; points += (points + 1) / 2 {
			measure(&byHistory, points, c.predictor, points)
		}
		measure(&byHistory, s.Scoring.Observed, c.predictor, 0)
		history = append(history, byHistory)
	}
	return budget, history, err
}

func trainingCurves(c *checkpoints.Checkpoint) (stages []report.Stage) {
	for _, p := range c.Curve {
		if n := len(stages); n == 0 || stages[n-1].Name != p.Stage {
			stages = append(stages, report.Stage{Name: p.Stage, Curves: []report.Series{{Name: "training"}, {Name: "validation"}}})
		}
		for i, loss := range []float64{p.Loss, p.Validation} {
			curve := &stages[len(stages)-1].Curves[i]
			curve.Points = append(curve.Points, [2]float64{float64(p.Step), loss})
		}
	}
	return stages
}
