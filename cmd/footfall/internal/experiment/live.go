package experiment

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/progress"
	"github.com/footfall/footfall/internal/safefile"
	"github.com/footfall/footfall/models"
	"github.com/footfall/footfall/train"
)

// Players starts a new live predictor for each recording.
func Players(o models.LiveOptions) func() (eval.Player, error) {
	return func() (eval.Player, error) {
		live, err := models.NewLive(o)
		if err != nil {
			return nil, err
		}
		return live.Play, nil
	}
}

// LiveStudy asks what watching a place adds.
type LiveStudy struct {
	Name       string
	Recordings []*data.Recording
	Options    models.LiveOptions // of online, with a checkpoint
	Scoring    eval.Settings
	Extra      []string // models to add to the table
	Origin     report.Origin
	Log        io.Writer
}

// liveContender is a row to play.
type liveContender struct {
	label   string
	options models.LiveOptions
}

// contenders switches the levels on one by one.
func (s *LiveStudy) contenders() []liveContender {
	with := func(change func(*models.LiveOptions)) models.LiveOptions {
		o := s.Options
		change(&o)
		return o
	}
	all := []liveContender{
		{report.RowFrozen, with(func(o *models.LiveOptions) { o.NoAdapt = true })},
		{report.RowParameters, with(func(o *models.LiveOptions) { o.NoNetwork, o.NoMemory, o.NoPerson = true, true, true })},
		{report.RowNetwork, with(func(o *models.LiveOptions) { o.NoMemory, o.NoPerson = true, true })},
		{report.RowMemory, with(func(o *models.LiveOptions) { o.NoPerson = true })},
		{report.RowPerson, s.Options},
	}
	for _, name := range append([]string{report.RowCV}, s.Extra...) {
		all = append(all, liveContender{name, with(func(o *models.LiveOptions) { o.Model = name })})
	}
	return all
}

// Compare plays the recordings to each contender.
func (s *LiveStudy) Compare(ctx context.Context) (c report.LiveComparison, err error) {
	c = report.LiveComparison{Data: s.Name, Seen: train.Seen(s.Options.Checkpoint, s.Recordings)}
	if err := s.watch(ctx, &c); err != nil {
		return c, err
	}
	for _, contender := range s.contenders() {
		progress.Printf(s.Log, "playing %s: %s", s.Name, contender.label)
		start := Players(contender.options)
		result, err := s.play(ctx, start, s.Recordings)
		if err != nil {
			return c, err
		}
		c.Rows = append(c.Rows, report.NewRow(contender.label, result))
	}
	c.Conclude()
	return c, nil
}

// play is eval.ScoreLive, until the context ends.
func (s *LiveStudy) play(ctx context.Context, start func() (eval.Player, error), recordings []*data.Recording) (eval.Result, error) {
	scoring := s.Scoring
	scoring.Log = s.Log
	return eval.ScoreLive(func() (eval.Player, error) {
		player, err := start()
		return func(time float64, people []data.Sighting, ground *data.Map) (eval.Answer, error) {
			if ctx.Err() != nil {
				return eval.Answer{}, ctx.Err()
			}
			return player(time, people, ground)
		}, err
	}, recordings, scoring)
}

// watch plays the recording with the most windows, and notes what its site learns over time.
func (s *LiveStudy) watch(ctx context.Context, c *report.LiveComparison) error {
	const readings = 60
	live, err := models.NewLive(s.Options)
	if err != nil {
		return err
	}
	if !live.Learns() {
		return errors.New("the checkpoint has no goal sampler, so online cannot learn a place; give one that holds nsp")
	}
	windows := func(r *data.Recording) int {
		return data.CountWindows([]*data.Recording{r}, s.Scoring.Observed, s.Scoring.Horizon)
	}
	r := slices.MaxFunc(s.Recordings, func(a, b *data.Recording) int { return windows(a) - windows(b) })
	first, last := r.Table.Span()
	start, length := first/r.Table.Clock.Rate, (last-first)/r.Table.Clock.Rate
	c.Watched, c.Map = r.Table.Name, r.Table.Map
	noting := func(time float64, people []data.Sighting, ground *data.Map) (eval.Answer, error) {
		answer, err := live.Play(time, people, ground)
		if time-start >= length*float64(len(c.History))/readings {
			site := live.Site()
			c.History = append(c.History, report.Reading{Minutes: (time - start) / 60, Values: slices.Concat(site.Parameters, site.Trust)})
		}
		return answer, err
	}
	if _, err := s.play(ctx, func() (eval.Player, error) { return noting, nil }, []*data.Recording{r}); err != nil {
		return fmt.Errorf("%s: %w", s.Name, err)
	}
	c.Site = live.Site()
	return nil
}

// WriteLiveComparison leaves report.html and comparison.json in a folder.
func WriteLiveComparison(folder string, c report.LiveComparison, origin report.Origin) error {
	err := safefile.Write(filepath.Join(folder, "report.html"), func(w io.Writer) error { return c.WriteHTML(w, origin) })
	c.Rows = forReading(c.Rows)
	return errors.Join(err, writeJSON(filepath.Join(folder, "comparison.json"), c))
}
