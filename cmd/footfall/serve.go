package main

import (
	"errors"
	"os/signal"
	"syscall"

	"github.com/footfall/footfall/cmd/footfall/internal/stream"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/safefile"
	"github.com/footfall/footfall/models"
)

// liveOptions describes the chosen model as a live predictor, without a map.
func (s *settings) liveOptions(c chosen) models.LiveOptions {
	return models.LiveOptions{
		Model:      c.Name,
		Checkpoint: c.from.Checkpoint,
		Options:    s.options,
		Coverage:   s.coverage,
		Window:     s.window(),
		Samples:    s.samples,
		Seed:       &s.seed,
		NoAdapt:    s.noAdapt,
		NoNetwork:  s.noNetwork,
		NoMemory:   s.noMemory,
		NoPerson:   s.noPerson,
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
	options.Explain, options.KeepHidden = f.explain, f.keepHidden
	options.Map, err = data.ReadMap(f.reading)
	if err != nil {
		return err
	}
	live, err := models.NewLive(options)
	if err != nil {
		return c.from.Blame(err)
	}
	tell := func(message string) { warn(f.cmd, message) }
	server := &stream.Server{Live: live, FPS: f.reading.FPS, Latest: f.latest, Warn: tell, Reword: asFlags}
	server.MetresPerUnit, err = f.reading.MetresPerUnit()
	if err != nil {
		return misuse{err}
	}
	if f.savePath == "" {
		return server.Serve(f.cmd.Context(), f.cmd.InOrStdin(), f.cmd.OutOrStdout())
	}
	if safefile.Same(f.checkpoint, f.savePath) { // the stream's state: what replaces it holds all that it does
		safefile.AllowReplacing(f.savePath)
	}
	release, err := f.claimSitePath("--save", f.savePath, live)
	if err != nil {
		return err
	}
	defer release()
	signal.Ignore(syscall.SIGPIPE) // so that a reader who goes away ends the stream with an error, and the site is still saved
	site := &saver{live: live, path: f.savePath, warn: tell}
	server.AfterFrame = site.afterFrame
	err = server.Serve(interruptible(f.cmd), f.cmd.InOrStdin(), f.cmd.OutOrStdout())
	return errors.Join(err, site.finish())
}
