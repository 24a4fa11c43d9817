package main

import (
	"context"
	"io"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/footfall/footfall/cmd/footfall/internal/experiment"
	"github.com/footfall/footfall/cmd/footfall/internal/source"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/progress"
	"github.com/footfall/footfall/internal/safefile"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/models"
	"github.com/footfall/footfall/train"
)

func demoCommand() *cobra.Command {
	s := &settings{}
	s.cmd = newCommand("demo", "Simulate a crowd, train on it, score the models, and watch a predictor learn the place", "  footfall demo", cobra.NoArgs, s.demo)
	s.cmd.Flags().StringVar(&s.out, "out", "footfall-demo", "where to write: a folder for the tracks, checkpoint, picture and report")
	s.addSeed()
	return s.cmd
}

func (s *settings) demo(cmd *cobra.Command, _ []string) (err error) {
	const seconds, samples = 600, 20
	ctx := cmd.Context()
	if err := experiment.MakeFolder(s.out); err != nil {
		return err
	}
	study := &experiment.Study{
		Name: "a simulated crowd", Split: synthetic.Split(seconds, s.seed), Log: cmd.ErrOrStderr(),
		Source: &source.Source{Name: filepath.Join(s.out, "demo.safetensors")}, Extra: []string{"ca", "sfm", "orca", "brvo", "maxent"},
	}
	progress.Printf(study.Log, "This crowd is simulated. The models train on one run of it and are scored on the walkers of another.")
	s.preset = "quick"
	if study.Training, err = s.training(nil); err != nil {
		return err
	}
	t := &study.Training // a small simulated world needs less than the quick preset
	t.Models, t.Fit, t.EnergyWindows, t.MaxEntSteps, study.Scoring = append(t.Models, "maxent"), train.BothFits, 400, 30, s.scoring
	t.Model.SamplerHidden, t.Plan.SamplerSteps, t.Plan.Batch = []int{128, 128}, 3000, 128
	if study.Source.Checkpoint, err = models.Train(ctx, study.Split, *t, train.Options{Out: study.Source.Name, Force: true, Log: study.Log}); err != nil {
		return err
	}
	network, err := study.Source.Network()
	if err != nil {
		return err
	}
	figure, err := study.SampleFigure("Simulated walkers, with 20 forecasts each", network, samples)
	if err != nil {
		return err
	}
	picture, tracks, test := filepath.Join(s.out, "forecast.png"), filepath.Join(s.out, "tracks.txt"), study.Split.Test[0].Table
	if err := safefile.WriteBytes(picture, figure.PNG()); err != nil {
		return err
	}
	if err := safefile.Write(tracks, func(w io.Writer) error { return data.WriteText(w, test.Clock, test.Rows()) }); err != nil {
		return err
	}
	study.Origin = s.origin(study.Source.Name, "--data", tracks)
	study.Origin.Caveat = "That file lacks the map of the simulated square, so the figures differ a little."
	if err := s.runStudy(ctx, study, true); err != nil {
		return err
	}
	progress.Printf(cmd.OutOrStdout(), "A forecast is drawn in %s, and the held-out tracks are %s", picture, tracks)
	return s.demoLive(ctx)
}

// demoLive has the built-in checkpoint watch a place whose obstacles it is not told of.
func (s *settings) demoLive(ctx context.Context) error {
	const seconds = 300
	builtin, err := models.Open("")
	if err != nil {
		return err
	}
	place := synthetic.Crowd("the square", seconds, s.seed)
	place.Map = nil
	recording, err := place.Resample(data.StandardStep)
	if err != nil {
		return err
	}
	progress.Printf(s.cmd.OutOrStdout(), "\nNow the built-in checkpoint watches that square for %d minutes, with no map, and learns it.", seconds/60)
	study := &experiment.LiveStudy{
		Name: "a simulated square", Recordings: []*data.Recording{recording},
		Options: models.LiveOptions{Checkpoint: builtin, Seed: &s.seed},
	}
	study.Origin = s.origin("", "--data", "FILE", "--protocol", "live")
	return s.runLiveStudy(ctx, study, filepath.Join(s.out, "live"), true)
}
