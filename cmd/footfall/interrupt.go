package main

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/footfall/footfall/internal/progress"
	"github.com/footfall/footfall/internal/safefile"
	"github.com/footfall/footfall/train"
)

// graceful is set by a command that has work to save when it is interrupted.
var graceful atomic.Bool

// interruptible returns the context that Ctrl-C ends, and asks for time to save after that.
func interruptible(cmd *cobra.Command) context.Context {
	graceful.Store(true)
	return cmd.Context()
}

// watchInterrupts returns a context that Ctrl-C ends. The program then exits at once or,
// if the command has work to save, when that is done, time runs out or Ctrl-C comes again.
func watchInterrupts() context.Context {
	const grace = 10 * time.Second
	ctx, cancel := context.WithCancel(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		<-signals
		cancel()
		if graceful.Load() {
			select {
			case <-signals:
			case <-time.After(grace):
			}
		}
		exitInterrupted(nil)
	}()
	return ctx
}

// exiting lets only one of main and the watcher of signals end the program.
var exiting sync.Mutex

// exitInterrupted ends the program after Ctrl-C. err is what the command returned, or nil if it is still running.
func exitInterrupted(err error) {
	exiting.Lock() // never released, so that there is one message
	safefile.Abandon()
	message := "interrupted"
	switch {
	case errors.Is(err, train.ErrInterrupted): // which says how to go on
		message += ": " + err.Error()
	case err != nil && !errors.Is(err, context.Canceled):
		message += "; also, " + err.Error()
	}
	progress.Printf(os.Stderr, "footfall: %s", asFlags(message))
	os.Exit(exitFailure)
}
