package main

import (
	"context"
	"fmt"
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
	s.define(&cobra.Command{
		Use:     "demo",
		Short:   "Simulate a crowd, train on it, score the models, and watch a predictor learn the place",
		Example: examples("footfall demo"),
		Args:    cobra.NoArgs,
	}, s.demo)
	s.cmd.Flags().StringVar(&s.out, "out", "footfall-demo",
		"where to write: a folder for the tracks, checkpoint, picture and report")
	s.addSeed()
	return s.cmd
}

func (s *settings) demo(cmd *cobra.Command, _ []string) error {
	ctx := cmd.Context()
	if err := experiment.MakeFolder(s.out); err != nil {
		return err
	}
	study, err := s.trainDemo(ctx)
	if err != nil {
		return err
	}

	picture := filepath.Join(s.out, "forecast.png")
	if err := drawDemo(study, picture); err != nil {
		return err
	}
	tracks := filepath.Join(s.out, "tracks.txt")
	test := study.Split.Test[0].Table
	err = safefile.Write(tracks, func(w io.Writer) error { return data.WriteText(w, test.Clock, test.Rows()) })
	if err != nil {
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

// demoTraining returns less than the quick preset, which is enough for a small simulated world.
func (s *settings) demoTraining() (train.Settings, error) {
	s.preset = "quick"
	t, err := s.training(nil)
	if err != nil {
		return t, err
	}
	t.Models = append(t.Models, "maxent")
	t.Fit = train.BothFits
	t.EnergyWindows = 400
	t.MaxEntSteps = 30
	t.Model.SamplerHidden = []int{128, 128}
	t.Plan.SamplerSteps = 3000
	t.Plan.Batch = 128
	return t, nil
}

// trainDemo simulates a crowd and trains on it. It returns a study that is ready to compare the models.
func (s *settings) trainDemo(ctx context.Context) (*experiment.Study, error) {
	const seconds = 600 // of the crowd
	log := s.cmd.ErrOrStderr()
	split := synthetic.Split(seconds, s.seed)
	progress.Printf(log,
		"This crowd is simulated. The models train on one run of it and are scored on the walkers of another.")

	training, err := s.demoTraining()
	if err != nil {
		return nil, err
	}
	path := filepath.Join(s.out, "demo.safetensors")
	trained, err := models.Train(ctx, split, training, train.Options{Out: path, Force: true, Log: log})
	if err != nil {
		return nil, err
	}
	return &experiment.Study{
		Name:     "a simulated crowd",
		Source:   &source.Source{Name: path, Checkpoint: trained},
		Training: training,
		Split:    split,
		Scoring:  s.scoring,
		Extra:    []string{"ca", "sfm", "orca", "brvo", "maxent"},
		Log:      log,
	}, nil
}

// drawDemo writes a picture of nsp's forecasts at one frame.
func drawDemo(study *experiment.Study, path string) error {
	network, err := study.Source.Network()
	if err != nil {
		return err
	}
	title := fmt.Sprintf("Simulated walkers, with %d forecasts each", benchmarkSamples)
	figure, err := study.SampleFigure(title, network, benchmarkSamples)
	if err != nil {
		return err
	}
	return safefile.WriteBytes(path, figure.PNG())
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

	progress.Printf(s.cmd.OutOrStdout(),
		"\nNow the built-in checkpoint watches that square for %d minutes, with no map, and learns it.", seconds/60)
	study := &experiment.LiveStudy{
		Name:       "a simulated square",
		Recordings: []*data.Recording{recording},
		Options:    models.LiveOptions{Checkpoint: builtin, Seed: &s.seed},
		Origin:     s.origin("", "--data", "FILE", "--protocol", "live"),
	}
	return s.runLiveStudy(ctx, study, filepath.Join(s.out, "live"), true)
}
