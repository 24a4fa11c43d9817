package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/footfall/footfall/cmd/footfall/internal/experiment"
	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/table"
	"github.com/footfall/footfall/models"
)

func adaptCommand() *cobra.Command {
	s := &settings{model: "online"}
	s.cmd = newCommand("adapt FILE", "Learn a place from a recording, as a live predictor would",
		"  footfall adapt hall.csv --out hall.safetensors\n  footfall predict --stream --checkpoint hall.safetensors", cobra.ExactArgs(1), s.adapt)
	s.addReading()
	s.addCheckpoint()
	s.addSeed()
	s.addOut("the checkpoint, with the learned site")
	s.addForce("--out")
	require(s.cmd, "out")
	return s.cmd
}

func (s *settings) adapt(cmd *cobra.Command, args []string) error {
	c, err := s.choose()
	if err != nil {
		return err
	}
	const anyCoverage = 0.9 // the calibration that is saved serves every other too
	options := s.liveOptions(c)
	options.Coverage = anyCoverage
	live, err := models.NewLive(options)
	if err != nil {
		return c.from.Blame(err)
	}
	release, err := s.claimSitePath("--out", s.out, live)
	if err != nil {
		return err
	}
	defer release()
	tracks, err := s.readTable(args[0])
	if err != nil {
		return err
	}
	recording, err := tracks.Resample(s.step)
	if err != nil {
		return err
	}
	recordings := []*data.Recording{recording}
	s.scoring.Log = cmd.ErrOrStderr()
	learning, err := eval.ScoreLive(func() (eval.Player, error) { return live.Play, nil }, recordings, s.scoring)
	if err != nil {
		return fmt.Errorf("%s: %w", tracks.Path, err)
	}
	learned, err := live.Checkpoint()
	if err != nil {
		return err
	}
	if added := learned.Data[len(c.from.Data):]; len(added) > 0 {
		added[0].Name = tracks.Name
	}
	if err := learned.Save(s.out); err != nil {
		return err
	}

	options.NoAdapt, options.Coverage = true, 0
	frozen, err := eval.ScoreLive(experiment.Players(options), recordings, s.scoring)
	if err != nil {
		return err
	}
	t := table.Table{Title: tracks.Name + ": " + report.Describe(learning)}
	t.Add("ADE without learning", fmt.Sprintf("%.3f", frozen.ADE))
	t.Add("ADE while learning", fmt.Sprintf("%.3f", learning.ADE))
	t.Add("difference (paired 95%)", report.Signed(eval.Subtract(learning, frozen)))
	t.Notes = []string{fmt.Sprintf("wrote %s, which has learned from %d people", s.out, live.Site().People)}
	return t.Write(cmd.OutOrStdout(), table.Text)
}
