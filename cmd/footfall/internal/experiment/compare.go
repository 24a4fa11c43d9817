package experiment

import (
	"context"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/progress"
	"github.com/footfall/footfall/models"
	"github.com/footfall/footfall/train"
)

// Compare scores learned and online-fitted parameters on the same windows. It also returns each person's fits as CSV.
func (s *Study) Compare(ctx context.Context) (c report.Comparison, fits []byte, err error) {
	progress.Printf(s.Log, "comparing the models on %s", s.Name)
	l, err := s.lineUp()
	if err != nil {
		return c, nil, err
	}
	contenders, err := s.contenders(l)
	if err != nil {
		return c, nil, err
	}

	c = report.Comparison{
		Data:     s.Name,
		Seen:     train.Seen(s.Source.Checkpoint, s.Split.Test),
		Training: trainingCurves(s.Source.Checkpoint),
		Convergence: []report.Series{
			{Name: "autodiff", Points: l.autodiff.Curve},
			{Name: "SSA", Points: l.ssa.Curve},
		},
	}
	c.Rows, err = s.score(ctx, contenders...)
	if err != nil {
		return c, nil, err
	}
	if err := s.addGuest(ctx, &c, l); err != nil {
		return c, nil, err
	}
	c.Budget, c.History, err = s.sweeps(ctx, l)
	if err != nil {
		return c, nil, err
	}
	c.Parameters, fits, err = s.parameters(l)
	if err != nil {
		return c, nil, err
	}

	c.Conclude()
	c.Pictures, err = s.examples(l.online)
	return c, fits, err
}

// contenders returns the rows that every comparison has, and then the study's extra ones.
func (s *Study) contenders(l lineUp) ([]contender, error) {
	notFitted := l.online
	notFitted.Fixed = true
	all := []contender{
		{label: report.RowCV, predictor: eval.ConstantVelocity{}},
		{label: report.RowAutodiff, predictor: energy.Predictor{Prior: l.autodiff, Fixed: true}},
		{label: report.RowSSA, predictor: energy.Predictor{Prior: l.ssa, Fixed: true}},
		{label: report.RowCold, predictor: l.cold},
		{label: report.RowPrior, predictor: l.withPrior},
		{label: report.RowNotFitted, predictor: notFitted},
		{label: report.RowOnline, predictor: l.online},
		{label: report.RowNSP, predictor: l.network},
	}

	for _, name := range s.Extra {
		p, err := s.Source.New(name, models.Options{SensorNoise: AssumedNoise(s.Scoring.Noise)})
		if err != nil {
			return nil, err
		}
		all = append(all, contender{label: name, predictor: p})
	}
	return all, nil
}

// addGuest adds the guest's row and, if that has several samples, nsp and online with as many.
func (s *Study) addGuest(ctx context.Context, c *report.Comparison, l lineUp) error {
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
		contender{label: report.BestOf(report.RowNSP, samples), predictor: l.network, adjust: asMany},
		contender{label: report.BestOf(report.RowOnline, samples), predictor: l.online, adjust: asMany},
	)
	c.Rows = append(c.Rows, rows...)
	return err
}

// trainingCurves sorts the losses that a checkpoint recorded into two curves for each stage of its training.
func trainingCurves(c *checkpoints.Checkpoint) (stages []report.Stage) {
	const (
		training   = 0
		validation = 1
	)

	for _, p := range c.Curve {
		if len(stages) == 0 || stages[len(stages)-1].Name != p.Stage {
			curves := []report.Series{training: {Name: "training"}, validation: {Name: "validation"}}
			stages = append(stages, report.Stage{Name: p.Stage, Curves: curves})
		}

		curves := stages[len(stages)-1].Curves
		step := float64(p.Step)
		curves[training].Points = append(curves[training].Points, [2]float64{step, p.Loss})
		curves[validation].Points = append(curves[validation].Points, [2]float64{step, p.Validation})
	}
	return stages
}
