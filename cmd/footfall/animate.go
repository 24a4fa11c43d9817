package main

import (
	"cmp"
	"fmt"
	"slices"
	"sort"

	"github.com/spf13/cobra"

	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/progress"
	"github.com/footfall/footfall/models"
)

// animator is the command animate.
type animator struct {
	settings
	from, to string // as the file writes its times
}

func animateCommand() *cobra.Command {
	a := &animator{}
	a.define(&cobra.Command{
		Use:   "animate FILE",
		Short: "Write a page that plays a stretch of a recording with its live forecasts",
		Example: examples(
			"footfall animate data/eth-ucy/crowds_zara01.txt --from 5000 --to 6000 --coverage 0.9 --out zara.html"),
		Args: cobra.ExactArgs(1),
	}, a.run)
	a.addReading()
	a.addWindow()
	a.addModel("online")
	a.cmd.Long += "\n\nThe predictor watches the recording from its start, as a stream would,\n" +
		"and so has learned from all before --from."
	a.addSamples(1)
	a.addNoAdapt()
	a.addCoverage("draw the ellipse that holds each person at the last step with this probability")
	a.addOut("an .html file")
	a.require("out")

	flags := a.cmd.Flags()
	flags.StringVar(&a.from, "from", "", "the first `frame` number or time to show (default: the file's first)")
	flags.StringVar(&a.to, "to", "", "the last `frame` number or time to show (default: a minute later)")
	a.listUnder(mainHeading, "from", "to")
	return a.cmd
}

// stretch returns --from and --to in ticks, the unit of the file's own frame numbers or times.
func (a *animator) stretch(tracks *data.Table) (from, to float64, err error) {
	const usualLength = 60 // s
	clock := tracks.Clock
	first, last := tracks.Span()
	span := fmt.Sprintf("the file runs from %s to %s", clock.Format(first), clock.Format(last))
	parse := func(flag, text string, otherwise float64) (float64, error) {
		if text == "" {
			return otherwise, nil
		}
		ticks, ok := clock.Parse(text)
		if !ok {
			return 0, misusef("--%s %q is not a frame number or time; %s", flag, text, span)
		}
		return ticks, nil
	}

	from, badFrom := parse("from", a.from, first)
	to, badTo := parse("to", a.to, from+usualLength*clock.Rate)
	if err := cmp.Or(badTo, badFrom); err != nil {
		return 0, 0, err
	}
	inStretch := func(r data.Row) bool { return r.Time >= from && r.Time <= to }
	if !slices.ContainsFunc(tracks.Rows(), inStretch) {
		return 0, 0, misusef("nobody is seen between --from and --to; %s", span)
	}
	return from, to, nil
}

func (a *animator) run(cmd *cobra.Command, args []string) error {
	model, err := a.choose()
	if err != nil {
		return err
	}
	live, err := models.NewLive(a.liveOptions(model))
	if err != nil {
		return model.from.Blame(err)
	}
	tracks, err := a.readTable(args[0])
	if err != nil {
		return err
	}
	from, to, err := a.stretch(tracks)
	if err != nil {
		return err
	}

	film := report.NewFilm(tracks, from, to, a.window())
	film.Title = tracks.Name + ": " + a.model
	film.Origin = a.origin(a.checkpoint)
	film.Coverage = a.coverage
	if err := a.play(live, tracks, to, film); err != nil {
		return err
	}
	if err := output(cmd, a.out, film.WriteHTML); err != nil {
		return err
	}
	progress.Printf(cmd.ErrOrStderr(), "wrote %s", a.out)
	return nil
}

// play gives the predictor each frame up to a time in ticks, and the film each answer.
func (a *animator) play(live *models.Live, tracks *data.Table, to float64, film *report.Film) error {
	recording, err := tracks.Resample(a.step)
	if err != nil {
		return err
	}
	rows := tracks.Rows()
	end := sort.Search(len(rows), func(i int) bool { return rows[i].Time > to })
	rows = rows[:end]

	bar := progress.NewBar(a.cmd.ErrOrStderr(), "playing", len(rows))
	defer bar.Close()
	for done := 0; done < len(rows); {
		now := rows[done].Time
		var people []data.Sighting
		for done < len(rows) && rows[done].Time == now {
			people = append(people, data.Sighting{ID: rows[done].ID, Position: rows[done].Position})
			done++
		}
		answer, err := live.Play(now/tracks.Clock.Rate, people, recording.MapAt(now))
		if err != nil {
			return fmt.Errorf("%s, frame %s: %w", tracks.Path, tracks.Clock.Format(now), err)
		}
		if err := film.Add(now, people, answer); err != nil {
			return misusef("%w; bring --to nearer to --from, or lower --samples", err)
		}
		bar.Set(done)
	}
	return nil
}
