package main

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/footfall/footfall/cmd/footfall/internal/experiment"
	"github.com/footfall/footfall/cmd/footfall/internal/source"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/safefile"
	"github.com/footfall/footfall/internal/textfile"
	"github.com/footfall/footfall/models"
	"github.com/footfall/footfall/nsp"
	"github.com/footfall/footfall/train"
)

func (s *settings) window() models.Window {
	return models.Window{Step: s.step, Observed: s.observed, Horizon: s.horizon}
}

// settleWindow takes what the user left open from a checkpoint, which may be nil, and then from the standard protocol.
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
	s.step, s.observed, s.horizon = w.Step, w.Observed, w.Horizon
	s.scoring.Observed, s.scoring.Horizon = s.observed, s.horizon
	s.scoring.Samples, s.scoring.Seed = s.samples, s.seed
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
		warn(s.cmd, c.from.Name+" has no goal sampler, so online uses its prior on the parameters only, and learns no place")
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
func (s *settings) training(start *source.Source) (t train.Settings, err error) {
	if t, err = train.Preset(s.preset); err != nil {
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
	if start == nil || !start.Has(nsp.Name) {
		s.observed, s.horizon = cmp.Or(s.observed, t.Model.Observed), cmp.Or(s.horizon, t.Model.Horizon)
	}
	if start == nil {
		s.step = cmp.Or(s.step, t.Model.Step)
	}
	err = s.settleWindow(start)
	t.Seed, t.Model.Step, t.Model.Observed, t.Model.Horizon = s.seed, s.step, s.observed, s.horizon
	t.Model.Waypoints = min(t.Model.Waypoints, t.Model.Horizon)
	return t, err
}

func (s *settings) warnAbout(tables ...*data.Table) {
	var notes []string
	for _, t := range tables {
		notes = append(notes, t.Notes...)
		if apart := t.Clock.Period / t.Clock.Rate; s.step > 0 && apart > 1.25*s.step {
			notes = append(notes, fmt.Sprintf("%s: rows are %.3g s apart and the model's step is %g s, so points between them are interpolated; `footfall train --step %.3[2]g` fits the data's own step", t.Path, apart, s.step))
		}
	}
	slices.Sort(notes)
	warn(s.cmd, slices.Compact(notes)...)
}

func (s *settings) warnAboutRecordings(lists ...[]*data.Recording) {
	var tables []*data.Table
	for _, r := range slices.Concat(lists...) {
		tables = append(tables, r.Table)
	}
	s.warnAbout(tables...)
}

func (s *settings) readTable(path string) (*data.Table, error) {
	s.reading.Present = s.at
	t, err := data.Read(path, s.reading)
	if err == nil {
		t.SensorNoise = s.options.SensorNoise
		s.warnAbout(t)
	}
	return t, err
}

// observe returns the present of a table, in its ticks, and who is there.
func (s *settings) observe(t *data.Table) (at float64, o data.Observation, err error) {
	if _, at = t.Span(); s.at != "" {
		var ok bool
		if at, ok = t.Clock.Parse(s.at); !ok {
			return 0, o, misusef("--at %q is not a frame number or time; the file's last is %s", s.at, t.Clock.Format(lastTime(t)))
		}
	}
	o, err = t.Observe(at, s.step, s.observed)
	if err == nil {
		_, err = data.Request{Steps: 1}.Resolve(o) // not everything that takes an observation checks it
	}
	return at, o, err
}

func lastTime(t *data.Table) float64 {
	_, last := t.Span()
	return last
}

// openDataset counts every file of a data set as an input, even one that this command will not read, such as a fold's test file.
func openDataset(path string, o data.Options) (*data.Dataset, error) {
	d, err := data.Open(path, o)
	if err == nil {
		files, _ := d.Files() // a folder without any is reported when it is read
		safefile.NoteInput(files...)
	}
	return d, err
}

// openData opens --data. A wrong or missing fold is wrong usage.
func (s *settings) openData(needFold bool) (*data.Dataset, error) {
	d, err := openDataset(s.data, s.reading)
	if err != nil {
		return nil, err
	}
	if err := d.CheckFold(s.fold, needFold); err != nil {
		return nil, misuse{err}
	}
	return d, nil
}

func (s *settings) dataName(d *data.Dataset) string {
	if s.fold != "" {
		return d.Version + ", fold " + s.fold
	}
	return d.Version
}
