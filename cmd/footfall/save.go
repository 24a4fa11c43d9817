package main

import (
	"fmt"
	"math"
	"os"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/internal/safefile"
	"github.com/footfall/footfall/models"
)

// checkSitePath checks, before any learning, that a site may be written to the file that a flag names.
// The checkpoint that is carried on from may be replaced, since the new one holds all that it does.
func (s *settings) checkSitePath(flag, path string, live *models.Live) error {
	if !live.Learns() {
		return misusef("%s has nothing to keep; give a checkpoint with a goal sampler, leave out --no-adapt and --no-goal-prior, and %s",
			flag, useOneOf(adapts))
	}
	if err := safefile.Check(path); err != nil {
		return err
	}
	old, err := os.Stat(path)
	if err != nil || old.Size() == 0 || s.force {
		return nil
	}
	if start, _ := os.Stat(s.checkpoint); !os.SameFile(start, old) {
		return fmt.Errorf("%s already exists; carry on from it with --checkpoint, name another file, or add --force to overwrite it", path)
	}
	return nil
}

// saver writes a stream's site now and then, in the background, so that no answer waits for the disk.
type saver struct {
	live *models.Live
	path string
	warn func(message string)

	started bool
	savedAt float64    // s, by the frames' clock
	writing chan error // nil unless a write is under way
}

// afterFrame starts a write if one is due and the last has ended.
func (s *saver) afterFrame(time float64) {
	const interval = 60 // s
	if !s.started {
		s.started, s.savedAt = true, time
	}
	select {
	case err := <-s.writing:
		s.writing = nil
		s.report(err)
	default:
	}
	if s.writing != nil || math.Abs(time-s.savedAt) < interval {
		return
	}
	s.savedAt = time
	c, err := s.live.Checkpoint()
	if err != nil {
		s.report(err)
		return
	}
	s.writing = make(chan error, 1)
	go func(c *checkpoints.Checkpoint, done chan<- error) { done <- c.Save(s.path) }(c, s.writing)
}

// report lets the stream go on, since forecasts matter more than a full disk.
func (s *saver) report(err error) {
	if err != nil {
		s.warn(err.Error() + "; it will be tried again")
	}
}

// finish writes the site for the last time.
func (s *saver) finish() error {
	if s.writing != nil {
		<-s.writing // whose failure the next write mends or repeats
	}
	c, err := s.live.Checkpoint()
	if err != nil {
		return err
	}
	return c.Save(s.path)
}
