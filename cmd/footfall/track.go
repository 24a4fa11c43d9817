package main

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/spf13/cobra"

	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/table"
)

// tracker is the command track.
type tracker struct {
	converter
	score bool
	drop  float64 // a share of the detections
}

func trackCommand() *cobra.Command {
	t := &tracker{}
	t.define(&cobra.Command{
		Use:   "track FILE",
		Short: "Link detections that have no ids into tracks",
		Example: examples(
			"footfall track detections.csv --fps 10 --out tracks.csv",
			"footfall track data/eth-ucy-original/hotel/obsmat.txt --score --drop 0.1"),
		Args: cobra.ExactArgs(1),
	}, t.run)
	t.addFlags()
	t.addLinker()
	t.addSeed()
	t.addJSON()
	t.cmd.Flags().BoolVar(&t.score, "score", false, "hide the file's own ids, and compare the links with them")
	t.cmd.Flags().Var(number(&t.drop, 0, between(0, 0.9)), "drop",
		"with --score, the share of detections to lose at random")
	t.listUnder(scoringHeading, "score", "drop", "seed", "json")
	t.showOnlyWithout("score", "out", "format", "step")
	return t.cmd
}

func (t *tracker) run(cmd *cobra.Command, args []string) error {
	if !t.score && (t.drop > 0 || t.json) {
		return misusef("--drop and --json go with --score")
	}
	t.reading.Detections = !t.score
	detections, err := t.readTable(args[0])
	if err != nil {
		return err
	}
	rng := rand.New(rand.NewPCG(t.seed, 0))
	rows := slices.DeleteFunc(detections.Rows(), func(data.Row) bool { return rng.Float64() < t.drop })
	linked, err := t.linker.Rows(rows, detections.Clock.Rate)
	if err != nil {
		return fmt.Errorf("%s: %w", args[0], err)
	}

	if !t.score {
		tracks, err := data.NewTable(args[0], detections.Clock.Rate, linked)
		if err != nil {
			return err
		}
		tracks.Clock = detections.Clock
		return t.write(tracks)
	}
	score := eval.ScoreLinks(rows, linked)
	if t.json {
		return printJSON(cmd, score)
	}
	return table.Table{Rows: [][]string{
		{"links made", fmt.Sprint(score.Links)},
		{"of those, right", report.Percent(score.Precision)},
		{"true links found", report.Percent(score.Recall)},
		{"identity switches", fmt.Sprint(score.Switches)},
	}}.Write(cmd.OutOrStdout(), table.Text)
}
