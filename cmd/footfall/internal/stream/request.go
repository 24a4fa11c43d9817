package stream

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/textfile"
	"github.com/footfall/footfall/models"
)

const example = `{"t": 1.5, "people": [{"id": 7, "x": 0.2, "y": 3.1}]}`

// request is a line, understood: a reset, a frame, both, or a problem.
type request struct {
	line    int
	reset   bool
	frame   *models.Frame
	stamp   float64 // the time, as the answer repeats it
	problem error
}

// jsonLine is a line as it is written. knownKeys lists its keys, and those of its parts.
type jsonLine struct {
	T          *textfile.JSONNumber `json:"t"`
	Time       *textfile.JSONNumber `json:"time"`
	Frame      *textfile.JSONNumber `json:"frame"`
	People     []entry              `json:"people"`
	Detections []entry              `json:"detections"`
	Robot      *jsonRobot           `json:"robot"`
	Reset      bool                 `json:"reset"`
}

var knownKeys = strings.Fields("t time frame people detections robot reset id x y vx vy goal path")

// measure is a number that a tracker may have failed to measure. It is then NaN.
type measure struct {
	value float64
	given bool // as a key, whatever its value
}

// UnmarshalJSON takes null, and the usual words for no value.
func (m *measure) UnmarshalJSON(raw []byte) error {
	m.value, m.given = math.NaN(), true
	if text := strings.Trim(string(raw), `" `); textfile.IsMissing(text) || isNotFinite([]byte(text)) {
		return nil
	}
	return (*textfile.JSONNumber)(&m.value).UnmarshalJSON(raw)
}

// pair is a vector, of which either part may be absent.
func pair(x, y measure) data.Vec {
	if !x.given || !y.given {
		return data.Vec{X: math.NaN(), Y: math.NaN()}
	}
	return data.Vec{X: x.value, Y: y.value}
}

// entry is a person, a detection or a point.
type entry struct {
	ID   textfile.JSONID `json:"id"`
	X    measure         `json:"x"`
	Y    measure         `json:"y"`
	VX   measure         `json:"vx"`
	VY   measure         `json:"vy"`
	Goal *entry          `json:"goal"`
}

// UnmarshalJSON also accepts [x, y].
func (e *entry) UnmarshalJSON(raw []byte) error {
	type plain entry
	if raw[0] != '[' {
		return json.Unmarshal(raw, (*plain)(e))
	}
	var both []measure
	if err := json.Unmarshal(raw, &both); err != nil || len(both) != 2 {
		return errors.New("a point is [x, y]")
	}
	e.X, e.Y = both[0], both[1]
	return nil
}

func (e entry) hasKeys() bool { return e.X.given && e.Y.given }

type jsonRobot struct {
	X    measure `json:"x"`
	Y    measure `json:"y"`
	Path []entry `json:"path"`
}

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

func (s *Server) decode(text []byte, r *request) (err error) {
	var written jsonLine
	text, unknown := scan(text)
	if err := json.Unmarshal(text, &written); err != nil {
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
		return fmt.Errorf("the frame has neither people nor detections; send [] if nobody is in view, as in %s", example)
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

// timeOf returns the time in s, and as the answer gives it.
func (s *Server) timeOf(written jsonLine) (seconds, stamp float64, err error) {
	const fastestCamera = 1000 // frames a second; a higher rate can only be a clock's
	switch t := cmp.Or(written.T, written.Time); {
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

func (s *Server) unit() float64 { return cmp.Or(s.MetresPerUnit, 1) }

func (s *Server) inMetres(x, y measure) data.Vec { return pair(x, y).Scale(s.unit()) }

// addEntries leaves out a velocity or goal that was not measured. A position that was not is left to the predictor.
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
		position, hint := s.inMetres(e.X, e.Y), models.Hint{Velocity: measured(s.inMetres(e.VX, e.VY))}
		if e.Goal != nil {
			hint.Goal = measured(s.inMetres(e.Goal.X, e.Goal.Y))
		}
		f.Hints = append(f.Hints, hint)
		if e.ID == "" {
			f.Detections = append(f.Detections, position)
		} else {
			f.People = append(f.People, data.Sighting{ID: string(e.ID), Position: position})
		}
	}
	return nil
}
