// Package stream is the line protocol of `footfall predict --stream`.
package stream

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"unicode/utf8"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/internal/textfile"
	"github.com/footfall/footfall/models"
)

// Server answers each line of positions with a line of forecasts.
type Server struct {
	Live *models.Live
	FPS  float64 // for lines that give a frame number and no time
	// AfterFrame, if set, is told the time of each frame once it is answered.
	AfterFrame func(time float64)
}

type position struct {
	ID textfile.JSONID      `json:"id"`
	X  *textfile.JSONNumber `json:"x"`
	Y  *textfile.JSONNumber `json:"y"`
}

// UnmarshalJSON also accepts [x, y].
func (p *position) UnmarshalJSON(raw []byte) error {
	type plain position
	if raw[0] != '[' {
		return json.Unmarshal(raw, (*plain)(p))
	}
	var pair []*textfile.JSONNumber
	if err := json.Unmarshal(raw, &pair); err != nil || len(pair) != 2 {
		return errors.New("a detection is [x, y]")
	}
	p.X, p.Y = pair[0], pair[1]
	return nil
}

type frame struct {
	T          *textfile.JSONNumber `json:"t"`
	Time       *textfile.JSONNumber `json:"time"`
	Frame      *textfile.JSONNumber `json:"frame"`
	People     []position           `json:"people"`
	Detections []position           `json:"detections"`
}

type answer struct {
	T      float64  `json:"t"`
	Step   float64  `json:"step"`
	People []person `json:"people"`
}

type person struct {
	ID         textfile.JSONID `json:"id"`
	X          float64         `json:"x"`
	Y          float64         `json:"y"`
	Samples    [][][2]float64  `json:"samples"`
	Weights    []float64       `json:"weights"`
	Group      textfile.JSONID `json:"group,omitempty"`
	Speed      *float64        `json:"desired_speed,omitempty"`
	Parameters *energy.Params  `json:"parameters,omitempty"`
}

type refusal struct {
	Line  int    `json:"line"`
	Error string `json:"error"`
}

// Serve runs until the input or the context ends. A bad line gets an error line, and changes nothing.
func (s *Server) Serve(ctx context.Context, input io.Reader, output io.Writer) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	lines, encoder := readLines(ctx, input), json.NewEncoder(output)
	for {
		select {
		case <-ctx.Done():
			return nil
		case next, more := <-lines:
			if !more || next.failure != nil {
				return next.failure
			}
			if err := s.respond(next, encoder); err != nil {
				return err
			}
		}
	}
}

// respond returns an error only if the output fails.
func (s *Server) respond(l line, encoder *json.Encoder) error {
	if l.tooLong {
		return encoder.Encode(refusal{l.number, "the line is past the limit of 16 MiB"})
	}
	a, err := s.answer(l.text)
	if err != nil {
		return encoder.Encode(refusal{l.number, err.Error()})
	}
	err = encoder.Encode(a) // which writes nothing if a value is not finite
	if _, overflowed := errors.AsType[*json.UnsupportedValueError](err); overflowed {
		return encoder.Encode(refusal{l.number, "the forecast overflowed; check that positions are metres and times seconds"})
	}
	if err == nil && s.AfterFrame != nil {
		s.AfterFrame(a.T)
	}
	return err
}

const example = `{"t": 1.5, "people": [{"id": 7, "x": 0.2, "y": 3.1}]}`

func (s *Server) read(line []byte) (seen models.Frame, err error) {
	var f frame
	if !utf8.Valid(line) || bytes.IndexByte(line, 0) >= 0 {
		return seen, errors.New("the line is not UTF-8; a stream takes no other encoding")
	}
	if err := json.Unmarshal(line, &f); err != nil {
		return seen, fmt.Errorf("not a frame (%w); send one such as %s", err, example)
	}
	switch stamp := cmp.Or(f.T, f.Time); {
	case stamp != nil:
		seen.Time = float64(*stamp)
	case f.Frame != nil && s.FPS > 0:
		seen.Time = float64(*f.Frame) / s.FPS
	default:
		return seen, fmt.Errorf("the frame has no t; give seconds, as in %s, or frame with --fps", example)
	}
	if f.People == nil && f.Detections == nil {
		return seen, fmt.Errorf("the frame has neither people nor detections; send [] if nobody is in view, as in %s", example)
	}
	for i, p := range append(f.People, f.Detections...) {
		if p.X == nil || p.Y == nil {
			return seen, fmt.Errorf("entry %d lacks x or y; leave out people who were not measured", i+1)
		}
		at := data.Vec{X: float64(*p.X), Y: float64(*p.Y)}
		if p.ID == "" {
			seen.Detections = append(seen.Detections, at)
		} else {
			seen.People = append(seen.People, data.Sighting{ID: string(p.ID), Position: at})
		}
	}
	return seen, nil
}

func (s *Server) answer(line []byte) (answer, error) {
	seen, err := s.read(line)
	if err != nil {
		return answer{}, err
	}
	forecast, err := s.Live.Predict(seen)
	if err != nil {
		return answer{}, err
	}
	a := answer{seen.Time, forecast.Step, make([]person, len(forecast.People))}
	for i, p := range forecast.People {
		a.People[i] = personOf(p)
	}
	return a, nil
}

func personOf(p models.Person) person {
	written := person{ID: textfile.JSONID(p.ID), X: p.Position.X, Y: p.Position.Y, Weights: p.Weights, Group: textfile.JSONID(p.Group)}
	for _, path := range p.Samples {
		points := make([][2]float64, len(path))
		for t, v := range path {
			points[t] = [2]float64{rounded(v.X), rounded(v.Y)}
		}
		written.Samples = append(written.Samples, points)
	}
	if p.Fit != nil {
		written.Speed = &p.Fit.Speed
		written.Parameters = &p.Fit.Params
	}
	return written
}

// rounded keeps tenths of a millimetre.
func rounded(metres float64) float64 { return math.Round(metres*1e4) / 1e4 }
