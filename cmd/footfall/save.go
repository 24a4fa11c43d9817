package main

import (
	"fmt"
	"math"
	"os"

	"github.com/footfall/footfall/internal/safefile"
	"github.com/footfall/footfall/models"
)

// claimSitePath checks, before any learning, that a site may be written to the file that a flag names.
// It keeps other runs from that file until release is called.
func (s *settings) claimSitePath(flag, path string, live *models.Live) (release func(), err error) {
	if !live.Learns() {
		return nil, misusef("%s has nothing to keep; give a checkpoint with a goal sampler, "+
			"leave out --no-adapt and --no-goal-sampler, and %s", flag, useOneOf(adapts))
	}
	release, err = safefile.Claim(path)
	if err != nil {
		return nil, err
	}
	old, err := os.Stat(path)
	exists := err == nil && old.Size() > 0
	if exists && !s.force && !safefile.Same(s.checkpoint, path) {
		release()
		return nil, fmt.Errorf("%s already exists; name another file, or add --force to overwrite it. "+
			"A stream carries on from it with --checkpoint", path)
	}
	return release, nil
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
		s.started = true
		s.savedAt = time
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
	done := make(chan error, 1)
	s.writing = done
	go func() { done <- c.Save(s.path) }()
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
