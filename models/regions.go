package models

import (
	"context"
	"math"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/models/internal/region"
	"github.com/footfall/footfall/nsp"
)

// WithRegions adds regions to a predictor's forecasts: for each person and step, an ellipse that holds
// them with the probability coverage, from 0.05 to 0.999. step is that of the observations, in s.
//
// The regions follow the calibration in a checkpoint (nil is the built-in one), which is that of its own
// nsp and online on its validation rows. Only [Live] corrects it for another model or place.
func WithRegions(p eval.Predictor, c *checkpoints.Checkpoint, step, coverage float64) (eval.RegionPredictor, error) {
	if err := region.CheckCoverage(coverage); err != nil {
		return nil, err
	}
	c, err := orBuiltin(c)
	if err != nil {
		return nil, err
	}
	calibration, err := loadCalibration(c, step)
	return withRegions{Predictor: p, calibration: calibration, coverage: coverage}, err
}

type withRegions struct {
	eval.Predictor
	calibration *region.Calibration
	coverage    float64
}

// Regions returns everyone's regions, by step, around their single best forecast.
func (w withRegions) Regions(o data.Observation, r data.Request) ([][]data.Region, error) {
	r.Samples = 1
	best, err := w.Predict(o, r)
	if err != nil {
		return nil, err
	}
	return w.calibration.Around(o, best, w.coverage)
}

// Calibrated reports whether a checkpoint holds a calibration of regions for a step in s.
// Without one, regions start from a rough guess.
func Calibrated(c *checkpoints.Checkpoint, step float64) bool {
	return c.Has(region.Name) && servesStep(c, step)
}

// servesStep reports whether a checkpoint has a goal sampler that was trained at a step in s.
func servesStep(c *checkpoints.Checkpoint, step float64) bool {
	return c.Has(nsp.Name) && math.Abs(c.StepSeconds-step) < sameStep
}

// loadCalibration returns the checkpoint's calibration for a step in s, or a rough one if it has none.
func loadCalibration(c *checkpoints.Checkpoint, step float64) (*region.Calibration, error) {
	if !servesStep(c, step) {
		return region.New(step, data.StandardObserved, data.StandardHorizon, nil), nil
	}

	sampler, err := goalSampler(c)
	if err != nil {
		return nil, err
	}
	calibration := newCalibration(sampler)
	if c.Has(region.Name) {
		err = calibration.Load(c)
	}
	return calibration, err
}

// newCalibration returns a rough calibration whose shapes can draw on the spread of a goal sampler's routes.
func newCalibration(sampler nsp.Predictor) *region.Calibration {
	config := sampler.Model.Config()
	routes := func(o data.Observation, steps int) (data.Forecast, error) {
		return sampler.Predict(o, data.Request{Steps: steps, Samples: config.Modes})
	}
	return region.New(config.Step, config.Observed, config.Horizon, routes)
}

// calibrate stores the calibration of the goal sampler's best guess, which nsp and online follow closely.
func calibrate(ctx context.Context, sampler nsp.Predictor, split data.Split, c *checkpoints.Checkpoint) error {
	calibration := newCalibration(sampler)
	if err := calibration.Fit(ctx, sampler.Predict, split, c.Seed); err != nil {
		return err
	}
	return calibration.Store(c)
}
