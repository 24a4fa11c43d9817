package main

import (
	"cmp"

	"github.com/footfall/footfall/cmd/footfall/internal/experiment"
	"github.com/footfall/footfall/cmd/footfall/internal/source"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/textfile"
	"github.com/footfall/footfall/models"
	"github.com/footfall/footfall/nsp"
	"github.com/footfall/footfall/train"
)

func (s *settings) window() models.Window {
	return models.Window{Step: s.step, Observed: s.observed, Horizon: s.horizon}
}

func (s *settings) setWindow(w models.Window) {
	s.step = w.Step
	s.observed = w.Observed
	s.horizon = w.Horizon
}

// settleWindow fills in what the user left open: from a checkpoint, which may be nil, and then from the standard
// protocol. It passes the result on to the settings for scoring.
func (s *settings) settleWindow(from *source.Source) error {
	if from == nil {
		from = &source.Source{}
	}
	network, err := models.Lookup(nsp.Name) // which always uses the checkpoint
	if err != nil {
		return err
	}
	w, err := network.Window(from.Checkpoint, s.window())
	if err != nil {
		return from.Blame(err)
	}
	s.setWindow(w)
	s.scoring.Observed = s.observed
	s.scoring.Horizon = s.horizon
	s.scoring.Samples = s.samples
	s.scoring.Seed = s.seed
	return nil
}

func (s *settings) openCheckpoint(path string) (*source.Source, error) {
	from, err := source.Open(path)
	if err == nil && from.Resume != nil {
		warn(s.cmd, from.Name+" is from an unfinished run; `footfall train --resume` completes it")
	}
	return from, err
}

// chosen is the model that the flags ask for, ready to be built.
type chosen struct {
	models.Model
	from    *source.Source
	options models.Options
}

// learnedFrom returns the checkpoint if the model uses it, and otherwise nil.
func (c chosen) learnedFrom() *source.Source {
	if c.Uses(c.from.Checkpoint) {
		return c.from
	}
	return nil
}

// choose opens the checkpoint and settles the window.
func (s *settings) choose() (c chosen, err error) {
	c.Model, err = models.Lookup(s.model)
	if err != nil {
		return c, misuse{err}
	}
	c.from, err = s.openCheckpoint(s.checkpoint)
	if err != nil {
		return c, err
	}
	c.options = s.options
	c.options.SensorNoise = cmp.Or(c.options.SensorNoise, experiment.AssumedNoise(s.scoring.Noise))
	if s.model == "online" && !s.options.NoGoalPrior && !c.from.Has(nsp.Name) {
		warn(s.cmd, c.from.Name+" has no goal sampler, "+
			"so online uses its prior on the parameters only, and learns no place")
	}
	if err := s.settleWindow(c.learnedFrom()); err != nil {
		return c, err
	}
	s.warnIfUncalibrated(c)
	return c, nil
}

// predictor returns the chosen model.
func (s *settings) predictor() (eval.Predictor, chosen, error) {
	c, err := s.choose()
	if err != nil {
		return nil, c, err
	}
	p, err := c.from.New(c.Name, c.options)
	return p, c, err
}

func (s *settings) request() data.Request {
	return data.Request{Steps: s.horizon, Samples: s.samples, Seed: s.seed}
}

// training merges the preset, the file and the flags, in rising order of precedence.
// start is the checkpoint that training continues from, or nil.
func (s *settings) training(start *source.Source) (t train.Settings, err error) {
	t, err = train.Preset(s.preset)
	if err != nil {
		return t, err
	}
	t.Models = []string{"online"} // which holds nsp and the energy prior
	if s.config != "" {
		if err := textfile.ReadJSON(s.config, &t); err != nil {
			return t, err
		}
	}
	if !s.cmd.Flags().Changed("seed") {
		s.seed = t.Seed
	}

	// What a checkpoint does not fix comes from the settings, unless a flag gives it.
	if start == nil || !start.Has(nsp.Name) {
		s.observed = cmp.Or(s.observed, t.Model.Observed)
		s.horizon = cmp.Or(s.horizon, t.Model.Horizon)
	}
	if start == nil {
		s.step = cmp.Or(s.step, t.Model.Step)
	}
	if err := s.settleWindow(start); err != nil {
		return t, err
	}

	t.Seed = s.seed
	t.Model.Step = s.step
	t.Model.Observed = s.observed
	t.Model.Horizon = s.horizon
	t.Model.Waypoints = min(t.Model.Waypoints, t.Model.Horizon)
	return t, nil
}
