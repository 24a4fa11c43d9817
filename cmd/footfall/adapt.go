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

// anyCoverage turns regions on where their calibration matters and their size does not: one serves every coverage.
const anyCoverage = 0.9

func adaptCommand() *cobra.Command {
	s := &settings{model: "online"}
	s.define(&cobra.Command{
		Use:   "adapt FILE",
		Short: "Learn a place from a recording, as a live predictor would",
		Example: examples(
			"footfall adapt hall.csv --out hall.safetensors",
			"footfall predict --stream --checkpoint hall.safetensors"),
		Args: cobra.ExactArgs(1),
	}, s.adapt)
	s.addReading()
	s.addCheckpoint()
	s.addSeed()
	s.addOut("the checkpoint, with the learned site")
	s.addForce("--out")
	s.require("out")
	return s.cmd
}

// adapt plays a recording to a live predictor, and saves what it has learned.
func (s *settings) adapt(cmd *cobra.Command, args []string) error {
	model, err := s.choose()
	if err != nil {
		return err
	}
	options := s.liveOptions(model)
	options.Coverage = anyCoverage
	live, err := models.NewLive(options)
	if err != nil {
		return model.from.Blame(err)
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
	player := func() (eval.Player, error) { return live.Play, nil }
	learning, err := eval.ScoreLive(player, recordings, s.scoring)
	if err != nil {
		return fmt.Errorf("%s: %w", tracks.Path, err)
	}

	learned, err := live.Checkpoint()
	if err != nil {
		return err
	}
	// The predictor has added a fingerprint of the frames that it saw, but cannot know their file.
	if added := learned.Data[len(model.from.Data):]; len(added) > 0 {
		added[0].Name = tracks.Name
	}
	if err := learned.Save(s.out); err != nil {
		return err
	}

	// Play the recording again without learning, to say what that gained.
	options.NoAdapt = true
	options.Coverage = 0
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
