package stream

import (
	"encoding/json"
	"errors"
	"math"
	"strings"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/textfile"
)

// jsonLine is a line as it is written, in the stream's own units. A key that is absent leaves its field nil.
type jsonLine struct {
	T          *textfile.JSONNumber `json:"t"`
	Time       *textfile.JSONNumber `json:"time"`  // another name for t
	Frame      *textfile.JSONNumber `json:"frame"` // a frame number, which counts only if there is no time
	People     []entry              `json:"people"`
	Detections []entry              `json:"detections"`
	Robot      *jsonRobot           `json:"robot"`
	Reset      bool                 `json:"reset"`
}

// knownKeys lists the keys of jsonLine and of its parts. Any other key gets a warning.
var knownKeys = strings.Fields("t time frame people detections robot reset id x y vx vy goal path")

// jsonRobot is where a robot is, and where it plans to be after each step.
type jsonRobot struct {
	X    measure `json:"x"`
	Y    measure `json:"y"`
	Path []entry `json:"path"`
}

// entry is a person, a detection (which has no id) or a bare point.
type entry struct {
	ID   textfile.JSONID `json:"id"`
	X    measure         `json:"x"`
	Y    measure         `json:"y"`
	VX   measure         `json:"vx"`
	VY   measure         `json:"vy"`
	Goal *entry          `json:"goal"`
}

// UnmarshalJSON accepts [x, y] as well as an object.
func (e *entry) UnmarshalJSON(raw []byte) error {
	type plain entry // lacks this method, which would otherwise call itself
	if raw[0] != '[' {
		return json.Unmarshal(raw, (*plain)(e))
	}

	var both []measure
	if err := json.Unmarshal(raw, &both); err != nil || len(both) != 2 {
		return errors.New("a point is [x, y]")
	}
	e.X = both[0]
	e.Y = both[1]
	return nil
}

// hasKeys reports whether the entry names both x and y, even if their values are null.
func (e entry) hasKeys() bool { return e.X.given && e.Y.given }

// measure is a number that a tracker may have failed to measure.
type measure struct {
	value float64 // NaN if it was not measured
	given bool    // whether the key was there, whatever its value
}

// UnmarshalJSON takes a number, null, or one of the usual words for no value.
func (m *measure) UnmarshalJSON(raw []byte) error {
	m.value = math.NaN()
	m.given = true

	text := strings.Trim(string(raw), `" `)
	if textfile.IsMissing(text) || isNotFinite([]byte(text)) {
		return nil
	}
	return (*textfile.JSONNumber)(&m.value).UnmarshalJSON(raw)
}

// pair makes a vector of two measures. If the key of either is absent, both parts are NaN.
func pair(x, y measure) data.Vec {
	if !x.given || !y.given {
		return data.Vec{X: math.NaN(), Y: math.NaN()}
	}
	return data.Vec{X: x.value, Y: y.value}
}
