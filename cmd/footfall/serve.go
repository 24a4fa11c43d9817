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

func (f *forecaster) addStreamFlags() {
	flags := f.cmd.Flags()
	flags.BoolVar(&f.stream, "stream", false,
		"answer each JSON line on standard input; the default model is then online")
	flags.StringVar(&f.savePath, "save", "", "keep what is learned in this checkpoint `file`, every minute and on exit")
	flags.Var(number(&f.keepHidden, 0, between[float64](0, data.MaxHidden)), "keep-hidden",
		"go on forecasting someone who is out of view, for this many seconds")
	flags.BoolVar(&f.latest, "latest", false,
		"when frames are waiting, answer only the newest, and still learn from the rest")
	f.addForce("--save")
	f.addNoAdapt()
	f.addLinker()
	f.listUnder(streamHeading, "save", "force", "no-adapt", "keep-hidden", "latest", "gate", "max-age")
	f.exclude("stream", "at", "goals", "out", "format", "columns", "class", "scene")
}

// serve is predict --stream.
func (f *forecaster) serve() error {
	if !f.cmd.Flags().Changed("model") {
		f.model = "online"
	}
	model, err := f.choose()
	if err != nil {
		return err
	}
	options := f.liveOptions(model)
	options.Explain = f.explain
	options.KeepHidden = f.keepHidden
	options.Map, err = data.ReadMap(f.reading)
	if err != nil {
		return err
	}
	live, err := models.NewLive(options)
	if err != nil {
		return model.from.Blame(err)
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
	return f.serveAndSave(server)
}

// serveAndSave runs a stream, and keeps what it learns in --save.
func (f *forecaster) serveAndSave(server *stream.Server) error {
	// This is the one input that a command may replace: the new checkpoint holds all that the old one does.
	if safefile.Same(f.checkpoint, f.savePath) {
		safefile.AllowReplacing(f.savePath)
	}
	release, err := f.claimSitePath("--save", f.savePath, server.Live)
	if err != nil {
		return err
	}
	defer release()

	// A reader who goes away then ends the stream with an error, and the site is still saved.
	signal.Ignore(syscall.SIGPIPE)
	site := &saver{live: server.Live, path: f.savePath, warn: server.Warn}
	server.AfterFrame = site.afterFrame
	err = server.Serve(interruptible(f.cmd), f.cmd.InOrStdin(), f.cmd.OutOrStdout())
	return errors.Join(err, site.finish())
}
