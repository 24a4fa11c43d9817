package main

import (
	"fmt"
	"io"
	"math/rand/v2"
	"slices"

	"github.com/spf13/cobra"

	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/table"
)

type tracker struct {
	converter
	score bool
	drop  float64
}

func trackCommand() *cobra.Command {
	t := &tracker{}
	t.cmd = newCommand("track FILE", "Link detections that have no ids into tracks",
		"  footfall track detections.csv --fps 10 --out tracks.csv\n  footfall track data/eth-ucy-original/hotel/obsmat.txt --score --drop 0.1", cobra.ExactArgs(1), t.run)
	t.addFlags()
	t.addLinker()
	t.addSeed()
	t.addJSON()
	t.cmd.Flags().BoolVar(&t.score, "score", false, "hide the file's own ids, and compare the links with them")
	t.cmd.Flags().Var(number(&t.drop, 0, 0, 0.9), "drop", "with --score, the share of detections to lose at random")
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
		{"links made", fmt.Sprint(score.Links)}, {"of those, right", report.Percent(score.Precision)},
		{"true links found", report.Percent(score.Recall)}, {"identity switches", fmt.Sprint(score.Switches)},
	}}.Write(cmd.OutOrStdout(), table.Text)
}

func groupsCommand() *cobra.Command {
	var truth string
	s := &settings{}
	s.cmd = newCommand("groups FILE", "List who walks together at one frame, or score that against annotations",
		"  footfall groups tracks.txt --at 400\n  footfall groups data/eth-ucy-original/eth/obsmat.txt --truth data/eth-ucy-original/eth/groups.txt", cobra.ExactArgs(1),
		func(_ *cobra.Command, args []string) error { return s.groups(args[0], truth) })
	s.addReading()
	s.addWindow()
	s.addGrouping()
	s.addAt()
	s.addJSON()
	s.cmd.Flags().StringVar(&truth, "truth", "", "`file` in which each line lists the ids of one group")
	s.cmd.MarkFlagsMutuallyExclusive("at", "truth")
	return s.cmd
}

func (s *settings) groups(path, truthFile string) error {
	group := s.options.Group
	if err := s.settleWindow(nil); err != nil {
		return err
	}
	tracks, err := s.readTable(path)
	if err != nil {
		return err
	}
	if truthFile == "" {
		return s.listGroups(s.cmd.OutOrStdout(), tracks, group)
	}
	truth, err := eval.ReadGroups(truthFile)
	if err != nil {
		return err
	}
	recording, err := tracks.Resample(s.step)
	if err != nil {
		return err
	}
	score := eval.ScoreGroups(group, recording, truth, s.observed)
	if s.json {
		return printJSON(s.cmd, score)
	}
	return table.Table{Rows: [][]string{
		{"precision over pairs", fmt.Sprintf("%.3f", score.Precision)}, {"recall over pairs", fmt.Sprintf("%.3f", score.Recall)},
		{"groups found whole", fmt.Sprintf("%.3f", score.Accuracy)},
	}}.Write(s.cmd.OutOrStdout(), table.Text)
}

func (s *settings) listGroups(w io.Writer, tracks *data.Table, group func(data.Observation) []int) error {
	if s.json {
		return misusef("--json goes with --truth; the list is CSV")
	}
	at, o, err := s.observe(tracks)
	if err != nil {
		return err
	}
	rows := table.NewCSV(w, "frame", "id", "group")
	for i, first := range group(o) {
		rows.Add(tracks.Clock.Format(at), o.People[i].ID, o.People[first].ID)
	}
	return rows.Close()
}
