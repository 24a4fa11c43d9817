package main

import (
	"github.com/footfall/footfall/cmd/footfall/internal/stream"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/models"
)

// liveOptions describes the chosen model as a live predictor, without a map.
func (s *settings) liveOptions(c chosen) models.LiveOptions {
	return models.LiveOptions{
		Model:      c.Name,
		Checkpoint: c.from.Checkpoint,
		Options:    c.options,
		Window:     s.window(),
		Samples:    s.samples,
		Seed:       &s.seed,
		Gate:       s.linker.Gate,
		MaxAge:     s.linker.MaxAge,
	}
}

// serve is predict --stream.
func (f *forecaster) serve() error {
	if !f.cmd.Flags().Changed("model") {
		f.settings.model = "online"
	}
	c, err := f.choose()
	if err != nil {
		return err
	}
	options := f.liveOptions(c)
	options.Explain = f.explain
	options.Map, err = data.ReadMap(f.reading)
	if err != nil {
		return err
	}
	live, err := models.NewLive(options)
	if err != nil {
		return c.from.Blame(err)
	}
	server := &stream.Server{Live: live, FPS: f.reading.FPS}
	return server.Serve(f.cmd.InOrStdin(), f.cmd.OutOrStdout())
}
