package experiment

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/progress"
	"github.com/footfall/footfall/models"
	"github.com/footfall/footfall/train"
)

// Players returns what [eval.ScoreLive] calls to start a new live predictor for each recording.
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
	// Name is that of the data, for titles and messages.
	Name string
	// Recordings are each played from the start, once for every row of the table. There must be at least one.
	Recordings []*data.Recording
	// Options are those of the model online with every level of learning on. Their checkpoint needs a goal sampler.
	Options models.LiveOptions
	// Scoring must have Observed and Horizon filled in.
	Scoring eval.Settings
	// Extra names models of the catalogue to add to the table.
	Extra []string
	// Origin says how the study was made, for its report.
	Origin report.Origin
	// Log is for progress, and may be nil.
	Log io.Writer
}

// liveContender is a row to play.
type liveContender struct {
	label   string
	options models.LiveOptions
}

// contenders switches the levels of learning on one by one, and then adds constant velocity and the extra models.
func (s *LiveStudy) contenders() []liveContender {
	frozen := s.Options
	frozen.NoAdapt = true

	// Each of these has one level fewer than the last.
	upToMemory := s.Options
	upToMemory.NoPerson = true
	upToNetwork := upToMemory
	upToNetwork.NoMemory = true
	parametersOnly := upToNetwork
	parametersOnly.NoNetwork = true

	all := []liveContender{
		{label: report.RowFrozen, options: frozen},
		{label: report.RowParameters, options: parametersOnly},
		{label: report.RowNetwork, options: upToNetwork},
		{label: report.RowMemory, options: upToMemory},
		{label: report.RowPerson, options: s.Options},
	}
	for _, name := range append([]string{report.RowCV}, s.Extra...) {
		options := s.Options
		options.Model = name
		all = append(all, liveContender{label: name, options: options})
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

// play is eval.ScoreLive with players that fail once the context ends, so that a long recording can be interrupted.
func (s *LiveStudy) play(
	ctx context.Context,
	start func() (eval.Player, error),
	recordings []*data.Recording,
) (eval.Result, error) {
	startInterruptible := func() (eval.Player, error) {
		player, err := start()
		interruptible := func(time float64, people []data.Sighting, ground *data.Map) (eval.Answer, error) {
			if ctx.Err() != nil {
				return eval.Answer{}, ctx.Err()
			}
			return player(time, people, ground)
		}
		return interruptible, err
	}

	scoring := s.Scoring
	scoring.Log = s.Log
	return eval.ScoreLive(startInterruptible, recordings, scoring)
}

// watch plays the recording with the most windows, and notes what its site learns over time.
func (s *LiveStudy) watch(ctx context.Context, c *report.LiveComparison) error {
	const (
		intervals        = 60 // of equal length, at the ends of which the site is read
		secondsPerMinute = 60
	)

	live, err := models.NewLive(s.Options)
	if err != nil {
		return err
	}
	if !live.Learns() {
		return errors.New("the checkpoint has no goal sampler, so online cannot learn a place; give one that holds nsp")
	}

	r := busiest(s.Recordings, s.Scoring)
	c.Watched = r.Table.Name
	c.Map = r.Table.Map

	firstTick, lastTick := r.Table.Span()
	start := firstTick / r.Table.Clock.Rate                 // s
	duration := (lastTick - firstTick) / r.Table.Clock.Rate // s

	playAndNote := func(time float64, people []data.Sighting, ground *data.Map) (eval.Answer, error) {
		answer, err := live.Play(time, people, ground)

		elapsed := time - start
		nextReading := duration * float64(len(c.History)) / intervals
		if elapsed >= nextReading {
			site := live.Site()
			c.History = append(c.History, report.Reading{
				Minutes: elapsed / secondsPerMinute,
				Values:  slices.Concat(site.Parameters, site.Trust),
			})
		}
		return answer, err
	}
	player := func() (eval.Player, error) { return playAndNote, nil }
	if _, err := s.play(ctx, player, []*data.Recording{r}); err != nil {
		return fmt.Errorf("%s: %w", s.Name, err)
	}

	c.Site = live.Site()
	return nil
}
