// Package stream is the line protocol of `footfall predict --stream`.
package stream

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"unicode/utf8"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/data/link"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/textfile"
)

const maxLine = 16 << 20

// Server answers each line of positions with a line of forecasts.
type Server struct {
	Predictor eval.Predictor
	Request   data.Request
	Stream    data.Stream
	Linker    link.Linker
	FPS       float64 // for lines that give a frame number and no time
	// Group, if set, adds each person's group and, from an energy.Tracker, their fitted parameters.
	Group func(data.Observation) []int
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

// Serve runs until the input ends. A bad line gets an error line, and changes nothing.
func (s *Server) Serve(input io.Reader, output io.Writer) error {
	lines, encoder := bufio.NewReaderSize(input, maxLine), json.NewEncoder(output)
	for number := 1; ; number++ {
		line, err := lines.ReadSlice('\n')
		tooLong := errors.Is(err, bufio.ErrBufferFull)
		for errors.Is(err, bufio.ErrBufferFull) {
			_, err = lines.ReadSlice('\n')
		}
		var failure error
		if line = bytes.Trim(line, " \t\r\n\ufeff"); tooLong {
			failure = encoder.Encode(refusal{number, "the line is past the limit of 16 MiB"})
		} else if len(line) > 0 {
			a, problem := s.answer(line)
			if problem == nil {
				failure = encoder.Encode(a) // which writes nothing if a value is not finite
			}
			if _, overflowed := errors.AsType[*json.UnsupportedValueError](failure); overflowed {
				problem = errors.New("the forecast overflowed; check that positions are metres and times seconds")
			}
			if problem != nil {
				failure = encoder.Encode(refusal{number, problem.Error()})
			}
		}
		if errors.Is(err, io.EOF) {
			return failure
		} else if err = cmp.Or(err, failure); err != nil {
			return err
		}
	}
}

const example = `{"t": 1.5, "people": [{"id": 7, "x": 0.2, "y": 3.1}]}`

func (s *Server) read(line []byte) (time float64, sightings []data.Sighting, err error) {
	var f frame
	if !utf8.Valid(line) || bytes.IndexByte(line, 0) >= 0 {
		return 0, nil, errors.New("the line is not UTF-8; a stream takes no other encoding")
	}
	if err := json.Unmarshal(line, &f); err != nil {
		return 0, nil, fmt.Errorf("not a frame (%w); send one such as %s", err, example)
	}
	switch stamp := cmp.Or(f.T, f.Time); {
	case stamp != nil:
		time = float64(*stamp)
	case f.Frame != nil && s.FPS > 0:
		time = float64(*f.Frame) / s.FPS
	default:
		return 0, nil, fmt.Errorf("the frame has no t; give seconds, as in %s, or frame with --fps", example)
	}
	if f.People == nil && f.Detections == nil {
		return 0, nil, fmt.Errorf("the frame has neither people nor detections; send [] if nobody is in view, as in %s", example)
	}
	var anonymous []data.Vec
	for i, p := range append(f.People, f.Detections...) {
		if p.X == nil || p.Y == nil {
			return 0, nil, fmt.Errorf("entry %d lacks x or y; leave out people who were not measured", i+1)
		}
		if at := (data.Vec{X: float64(*p.X), Y: float64(*p.Y)}); p.ID == "" {
			anonymous = append(anonymous, at)
		} else {
			sightings = append(sightings, data.Sighting{ID: string(p.ID), Position: at})
		}
	}
	if anonymous != nil && sightings != nil {
		return 0, nil, errors.New("some entries have an id and some do not; give ids to all or to none")
	}
	if anonymous != nil {
		sightings, err = s.Linker.Link(time, anonymous)
	}
	return time, sightings, err
}

func (s *Server) answer(line []byte) (a answer, err error) {
	time, sightings, err := s.read(line)
	if err != nil {
		return a, err
	}
	o, err := s.Stream.Observe(time, sightings)
	if err != nil {
		return a, err
	}
	forecast, err := s.Predictor.Predict(o, s.Request)
	if err != nil {
		return a, err
	}
	a = answer{time, o.Step, make([]person, len(o.People))}
	for i, p := range forecast {
		a.People[i] = person{ID: textfile.JSONID(o.People[i].ID), X: sightings[i].Position.X, Y: sightings[i].Position.Y, Weights: p.Weights}
		for _, path := range p.Samples {
			points := make([][2]float64, len(path))
			for t, v := range path {
				points[t] = [2]float64{math.Round(v.X*1e4) / 1e4, math.Round(v.Y*1e4) / 1e4}
			}
			a.People[i].Samples = append(a.People[i].Samples, points)
		}
	}
	if s.Group != nil {
		for i, first := range s.Group(o) {
			a.People[i].Group = textfile.JSONID(o.People[first].ID)
			if tracker, fits := s.Predictor.(*energy.Tracker); fits {
				a.People[i].Speed, a.People[i].Parameters = &tracker.Fits[i].Speed, &tracker.Fits[i].Params
			}
		}
	}
	return a, nil
}
