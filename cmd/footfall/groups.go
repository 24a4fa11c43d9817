package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/table"
)

func groupsCommand() *cobra.Command {
	var truth string
	s := &settings{}
	s.define(&cobra.Command{
		Use:   "groups FILE",
		Short: "List who walks together at one frame, or score that against annotations",
		Example: examples(
			"footfall groups tracks.txt --at 400",
			"footfall groups data/eth-ucy-original/eth/obsmat.txt --truth data/eth-ucy-original/eth/groups.txt"),
		Args: cobra.ExactArgs(1),
	}, func(_ *cobra.Command, args []string) error { return s.groups(args[0], truth) })
	s.addReading()
	s.addWindow()
	s.addGrouping()
	s.addAt()
	s.addJSON()
	s.cmd.Flags().StringVar(&truth, "truth", "", "`file` in which each line lists the ids of one group")
	s.exclude("at", "truth")
	s.showOnlyWithout("at", "json")
	s.hide("horizon") // nothing is forecast
	return s.cmd
}

func (s *settings) groups(path, truthFile string) error {
	if err := s.settleWindow(nil); err != nil {
		return err
	}
	tracks, err := s.readTable(path)
	if err != nil {
		return err
	}
	if truthFile == "" {
		return s.listGroups(tracks)
	}

	truth, err := eval.ReadGroups(truthFile)
	if err != nil {
		return err
	}
	recording, err := tracks.Resample(s.step)
	if err != nil {
		return err
	}
	score := eval.ScoreGroups(s.options.Group, recording, truth, s.observed)
	if s.json {
		return printJSON(s.cmd, score)
	}
	return table.Table{Rows: [][]string{
		{"precision over pairs", fmt.Sprintf("%.3f", score.Precision)},
		{"recall over pairs", fmt.Sprintf("%.3f", score.Recall)},
		{"groups found whole", fmt.Sprintf("%.3f", score.Accuracy)},
	}}.Write(s.cmd.OutOrStdout(), table.Text)
}

// listGroups prints each person at --at with the id of the first member of their group.
func (s *settings) listGroups(tracks *data.Table) error {
	if s.json {
		return misusef("--json goes with --truth; the list is CSV")
	}
	at, o, err := s.observe(tracks)
	if err != nil {
		return err
	}
	rows := table.NewCSV(s.cmd.OutOrStdout(), "frame", "id", "group")
	for i, first := range s.options.Group(o) {
		rows.Add(tracks.Clock.Format(at), o.People[i].ID, o.People[first].ID)
	}
	return rows.Close()
}
