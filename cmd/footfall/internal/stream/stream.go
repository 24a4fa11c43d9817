package stream

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/footfall/footfall/models"
)

// Server answers each line of positions with a line of forecasts.
type Server struct {
	// Live is the predictor. It must be set.
	Live *models.Live
	// FPS is the frame numbers in a second, for lines that give a frame and no time; with 0 those are refused.
	// From 1000 up it is also the units of t in a second, so that 1000 reads t as milliseconds.
	// A wrong rate scales every speed that the predictor sees.
	FPS float64
	// MetresPerUnit is the length of the unit that positions come and go in; 0 is metres.
	MetresPerUnit float64
	// Latest answers only the newest of the frames that are waiting; the others are still learned from.
	// That lets a slow machine keep up, but which frames get an answer then depends on timing.
	Latest bool
	// Warn, if set, is told of faults that were survived.
	Warn func(message string)
	// Reword, if set, rewrites the message of each error line, as to name a flag in place of a library's option.
	Reword func(message string) string
	// AfterFrame, if set, is told the time of each frame, in s, once it is dealt with.
	AfterFrame func(time float64)

	unknownKeys map[string]bool // that have been warned of
	skipped     int             // frames since the last answer
}

// refusal is the reply to a line that cannot be used.
type refusal struct {
	Line  int    `json:"line"`
	Error string `json:"error"`
}

// resetDone is the reply to a reset that has no frame.
type resetDone struct {
	Reset bool `json:"reset"`
}

// Serve runs until the input or the context ends. A bad line gets an error line, and the stream goes on.
func (s *Server) Serve(ctx context.Context, input io.Reader, output io.Writer) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()

	lines := readLines(ctx, input, s.Latest)
	encoder := json.NewEncoder(output)
	for {
		var waiting []line
		select {
		case <-ctx.Done():
			return nil
		case next, more := <-lines:
			if !more {
				return nil
			}
			waiting = append(waiting, next)
		}

		// Only with Latest can more lines be waiting.
		for range len(lines) {
			waiting = append(waiting, <-lines)
		}
		if err := s.respondToAll(waiting, encoder); err != nil {
			return err
		}
	}
}

// respondToAll deals with lines that have come together, and forecasts only the last frame among them.
func (s *Server) respondToAll(waiting []line, encoder *json.Encoder) error {
	requests := make([]request, len(waiting))
	newest := 0
	for i, l := range waiting {
		requests[i] = s.parse(l)
		if requests[i].frame != nil {
			newest = i
		}
	}

	for i, r := range requests {
		if err := waiting[i].failure; err != nil {
			return err
		}
		if err := s.respond(r, i == newest, encoder); err != nil {
			return err
		}
	}
	return nil
}

// respond acts on a request, and writes its reply. A frame whose forecast is not wanted is only learned from, and
// gets no reply unless it is refused. respond returns an error only if the output fails.
func (s *Server) respond(r request, wanted bool, encoder *json.Encoder) error {
	refuse := func(problem error) error {
		message := problem.Error()
		if s.Reword != nil {
			message = s.Reword(message)
		}
		return encoder.Encode(refusal{Line: r.line, Error: message})
	}

	if r.problem != nil {
		return refuse(r.problem)
	}
	if r.reset {
		s.Live.Reset()
	}
	if r.frame == nil {
		return encoder.Encode(resetDone{Reset: true})
	}

	forecast, err := s.take(*r.frame, wanted)
	if err != nil {
		return refuse(err)
	}
	s.warn(r.line, forecast.Warnings...)

	if wanted {
		err = encoder.Encode(s.answerTo(r, forecast)) // which writes nothing if a value is not finite
		s.skipped = 0
	} else {
		s.skipped++
	}
	if _, overflowed := errors.AsType[*json.UnsupportedValueError](err); overflowed {
		return refuse(errors.New("the forecast overflowed; check that positions are metres and times seconds"))
	}

	if err == nil && s.AfterFrame != nil {
		s.AfterFrame(r.frame.Time)
	}
	return err
}

// take gives a frame to the predictor. If no forecast is wanted, the answer holds only warnings.
func (s *Server) take(f models.Frame, wanted bool) (a models.Answer, err error) {
	if wanted {
		return s.Live.Predict(f)
	}
	a.Warnings, err = s.Live.Watch(f)
	return a, err
}

func (s *Server) warn(line int, messages ...string) {
	for _, message := range messages {
		if s.Warn != nil {
			s.Warn(fmt.Sprintf("line %d: %s", line, message))
		}
	}
}
