package stream

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/models"
)

// example is the line that error messages show as a good one.
const example = `{"t": 1.5, "people": [{"id": 7, "x": 0.2, "y": 3.1}]}`

// request is a line, understood: a reset, a frame, both, or a problem.
type request struct {
	line    int           // its number in the input
	reset   bool          // whether to forget the time and everyone in view, before the frame
	frame   *models.Frame // in metres and seconds; nil if the line has none
	stamp   float64       // the frame's time, as the answer repeats it
	problem error         // why the line is refused
}

// parse never fails: what is wrong with a line becomes the problem of its request.
func (s *Server) parse(l line) request {
	r := request{line: l.number}
	switch {
	case l.tooLong:
		r.problem = errors.New("the line is past the limit of 16 MiB")
	case !utf8.Valid(l.text) || bytes.IndexByte(l.text, 0) >= 0:
		r.problem = errors.New("the line is not UTF-8; a stream takes no other encoding")
	case string(l.text) == "reset":
		r.reset = true
	default:
		r.problem = s.decode(l.text, &r)
	}
	return r
}

// decode fills in a request from a line of JSON.
func (s *Server) decode(text []byte, r *request) (err error) {
	var written jsonLine
	mended, unknown := scan(text)
	if err := json.Unmarshal(mended, &written); err != nil {
		return fmt.Errorf("not a frame (%w); send one such as %s", err, example)
	}
	s.warnOfKeys(r.line, unknown)

	r.reset = written.Reset
	hasPeople := written.People != nil || written.Detections != nil
	if r.reset && !hasPeople {
		return nil
	}

	f := &models.Frame{}
	f.Time, r.stamp, err = s.timeOf(written)
	if err != nil {
		return err
	}
	if !hasPeople {
		return fmt.Errorf("the frame has neither people nor detections; "+
			"send [] if nobody is in view, as in %s", example)
	}
	if err := s.addEntries(f, append(written.People, written.Detections...)); err != nil {
		return err
	}
	if robot := written.Robot; robot != nil {
		f.Robot = &models.Robot{Position: s.inMetres(robot.X, robot.Y)}
		for _, p := range robot.Path {
			f.Robot.Path = append(f.Robot.Path, s.inMetres(p.X, p.Y))
		}
	}
	r.frame = f
	return nil
}

// timeOf returns a line's time in seconds, and the stamp that its answer gives as t.
// The stamp is the line's own t if it has one, in whatever unit, and otherwise the seconds.
func (s *Server) timeOf(written jsonLine) (seconds, stamp float64, err error) {
	// From this many a second up, a rate can only be that of a clock's ticks, such as milliseconds.
	const fastestCamera = 1000

	t := cmp.Or(written.T, written.Time)
	switch {
	case t != nil && s.FPS >= fastestCamera:
		return float64(*t) / s.FPS, float64(*t), nil
	case t != nil:
		return float64(*t), float64(*t), nil
	case written.Frame != nil && s.FPS > 0:
		seconds = float64(*written.Frame) / s.FPS
		return seconds, seconds, nil
	}
	return 0, 0, fmt.Errorf("the frame has no t; give seconds, as in %s, or frame with --fps", example)
}

// unit is the length of the stream's unit, in metres.
func (s *Server) unit() float64 { return cmp.Or(s.MetresPerUnit, 1) }

func (s *Server) inMetres(x, y measure) data.Vec { return pair(x, y).Scale(s.unit()) }

// addEntries adds people and detections to a frame. It leaves out a velocity or a goal that was not measured.
// A position that was not measured is passed on as NaN, for the predictor to deal with.
func (s *Server) addEntries(f *models.Frame, entries []entry) error {
	if len(entries) > 0 && !slices.ContainsFunc(entries, entry.hasKeys) {
		return errors.New("every entry lacks x or y; use those names, and null for someone who was not measured")
	}

	measured := func(v data.Vec) *data.Vec {
		if math.IsNaN(v.X + v.Y) {
			return nil
		}
		return &v
	}
	for _, e := range entries {
		hint := models.Hint{Velocity: measured(s.inMetres(e.VX, e.VY))}
		if e.Goal != nil {
			hint.Goal = measured(s.inMetres(e.Goal.X, e.Goal.Y))
		}
		f.Hints = append(f.Hints, hint)

		position := s.inMetres(e.X, e.Y)
		if e.ID == "" {
			f.Detections = append(f.Detections, position)
		} else {
			f.People = append(f.People, data.Sighting{ID: string(e.ID), Position: position})
		}
	}
	return nil
}
