package experiment

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/cmd/footfall/internal/source"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/models"
	"github.com/footfall/footfall/nsp"
	"github.com/footfall/footfall/train"
)

// Study is a checkpoint and the data to study it on.
type Study struct {
	// Name is that of the data, for titles and messages.
	Name string
	// Split is the data. Every row of a table is scored on its Test part.
	Split data.Split
	// Source is the checkpoint. Complete replaces it with one that has more models.
	Source *source.Source
	// Scoring must have Observed and Horizon filled in.
	Scoring eval.Settings
	// Training is for whatever Complete has to train. It also gives the number of examples, and the seed,
	// by which the sensitivity of the energy's parameters is judged.
	Training train.Settings
	// Extra names models of the catalogue to add to the comparison. Each costs one more pass over the test rows,
	// and perhaps its training.
	Extra []string
	// Guest, if set, is a user's own forecasts, scored on Split.Test.
	Guest *report.Row
	// Origin says how the study was made, for its report.
	Origin report.Origin
	// Log is for progress, and may be nil.
	Log io.Writer
}

// Complete trains whatever the comparison needs and the checkpoint lacks, and reports whether there was any.
// It needs NSP, an energy prior by each method, and any of the extra models that has something to train.
func (s *Study) Complete(ctx context.Context) (trained bool, err error) {
	if !s.Source.Has(nsp.Name) {
		trained = true
		if err := s.addModel(ctx, nsp.Name, s.Training.Fit); err != nil {
			return trained, err
		}
	}

	for _, method := range []energy.Method{energy.SSA, energy.Autodiff} {
		if s.hasPrior(method) {
			continue
		}
		trained = true
		if err := s.addModel(ctx, energy.Name, method); err != nil {
			return trained, err
		}
	}

	for _, model := range models.All() {
		if !slices.Contains(s.Extra, model.Name) || len(model.Trains) == 0 || s.canBuild(model.Name) {
			continue
		}
		trained = true
		if err := s.addModel(ctx, model.Name, s.Training.Fit); err != nil {
			return trained, err
		}
	}
	return trained, nil
}

// addModel trains one model into the study's checkpoint, and keeps the others that are there.
func (s *Study) addModel(ctx context.Context, model string, method energy.Method) (err error) {
	settings := s.Training
	settings.Models = []string{model}
	settings.Fit = method
	options := train.Options{Init: s.Source.Checkpoint, Log: s.Log}
	s.Source.Checkpoint, err = models.Train(ctx, s.Split, settings, options)
	return err
}

func (s *Study) hasPrior(method energy.Method) bool {
	priors, _ := energy.Load(s.Source.Checkpoint) // there may be none
	return slices.ContainsFunc(priors, func(p *energy.Prior) bool { return p.Method == method })
}

func (s *Study) canBuild(model string) bool {
	_, err := s.Source.New(model, models.Options{})
	return err == nil
}

// AssumedNoise is what a filter is told of noise that is added to the observations, as a sensor's data sheet would
// tell it. Both are standard deviations in m. Below the filter's own default it is told nothing, as 0.
func AssumedNoise(added float64) float64 {
	const filtersDefault = 0.02 // m; that of brvo's SensorNoise
	if added < filtersDefault {
		return 0
	}
	return added
}

// contender is a row to score.
type contender struct {
	label     string
	predictor eval.Predictor
	adjust    func(*eval.Settings) // if set, changes the study's scoring for this row alone
}

// score returns a row for each contender, from the test part of the data. It stops between rows if the context ends.
func (s *Study) score(ctx context.Context, contenders ...contender) (rows []report.Row, err error) {
	for _, c := range contenders {
		settings := s.Scoring
		settings.Log = s.Log
		if c.adjust != nil {
			c.adjust(&settings)
		}

		result, err := eval.Score(c.predictor, s.Split.Test, settings)
		if err := errors.Join(err, ctx.Err()); err != nil {
			return nil, err
		}
		rows = append(rows, report.NewRow(c.label, result))
	}
	return rows, nil
}

// strideFor returns the eval.Settings.Every that scores at most about so many of the test windows.
func (s *Study) strideFor(windows int) int {
	return 1 + data.CountWindows(s.Split.Test, s.Scoring.Observed, s.Scoring.Horizon)/windows
}

// busiest returns the recording with the most complete windows. There must be some recording.
func busiest(recordings []*data.Recording, s eval.Settings) *data.Recording {
	windows := func(r *data.Recording) int {
		return data.CountWindows([]*data.Recording{r}, s.Observed, s.Horizon)
	}
	return slices.MaxFunc(recordings, func(a, b *data.Recording) int { return windows(a) - windows(b) })
}

// lineUp is the trained models that a study sets against each other.
type lineUp struct {
	network *nsp.Model

	// The online predictors, which all fit the energy to each person.
	cold      energy.Predictor // with nothing from training
	withPrior energy.Predictor // from the energy prior that autodiff learned
	online    energy.Predictor // from that, and along the goal sampler's routes

	// The energy priors, by the method that learned them.
	autodiff, ssa *energy.Prior
}

// lineUp builds the models from the study's checkpoint.
func (s *Study) lineUp() (l lineUp, err error) {
	l.network, err = s.Source.Network()
	if err != nil {
		return l, err
	}

	l.cold, err = s.energyPredictor("online-cold", models.Options{})
	if err != nil {
		return l, err
	}
	l.withPrior, err = s.energyPredictor("online", models.Options{Fit: energy.Autodiff, NoGoalPrior: true})
	if err != nil {
		return l, err
	}
	l.online, err = s.energyPredictor("online", models.Options{Fit: energy.Autodiff})
	if err != nil {
		return l, err
	}

	bySSA, err := s.energyPredictor(energy.Name, models.Options{Fit: energy.SSA})
	l.autodiff = l.withPrior.Prior
	l.ssa = bySSA.Prior
	return l, err
}

// energyPredictor builds one of the energy's models as its own type, so that its settings can be read and changed.
func (s *Study) energyPredictor(name string, options models.Options) (energy.Predictor, error) {
	built, err := s.Source.New(name, options)
	p, _ := built.(energy.Predictor) // zero after an error
	return p, err
}
