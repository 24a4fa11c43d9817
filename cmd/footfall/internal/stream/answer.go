package stream

import (
	"math"

	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/internal/textfile"
	"github.com/footfall/footfall/models"
)

// answer is the line that goes out for a frame.
type answer struct {
	T       float64  `json:"t"`    // the request's stamp
	Step    float64  `json:"step"` // s between the points of a sample
	People  []person `json:"people"`
	Skipped int      `json:"skipped,omitempty"` // frames that got no answer before this one
}

// person is one person of an answer. Positions and lengths are in the stream's unit.
type person struct {
	ID      textfile.JSONID `json:"id"`
	X       float64         `json:"x"`
	Y       float64         `json:"y"`
	Samples [][][2]float64  `json:"samples"`          // [sample][step], each as x and y
	Weights []float64       `json:"weights"`          // one for each sample
	Age     float64         `json:"age"`              // s that the track has lasted
	Hidden  float64         `json:"hidden,omitempty"` // s since they were last seen

	// Regions holds an ellipse for each step: its centre's x and y, the semi-axis along the angle, the other
	// semi-axis, and the angle in radians.
	Regions [][5]float64 `json:"regions,omitempty"`

	// These are there only if the predictor explains its forecasts.
	Group      textfile.JSONID `json:"group,omitempty"`         // the id of one of their group
	Speed      *float64        `json:"desired_speed,omitempty"` // m/s, whatever the stream's unit
	Parameters *energy.Params  `json:"parameters,omitempty"`    // of the energy, as fitted to them
}

func (s *Server) answerTo(r request, forecast models.Answer) answer {
	a := answer{
		T:       r.stamp,
		Step:    forecast.Step,
		People:  make([]person, len(forecast.People)),
		Skipped: s.skipped,
	}
	for i, p := range forecast.People {
		a.People[i] = s.personOf(p)
	}
	return a
}

func (s *Server) personOf(p models.Person) person {
	written := person{
		ID:      textfile.JSONID(p.ID),
		X:       p.Position.X,
		Y:       p.Position.Y,
		Weights: p.Weights,
		Age:     rounded(p.Age),
		Hidden:  rounded(p.Hidden),
		Group:   textfile.JSONID(p.Group),
	}
	// A position that came in metres is repeated exactly. One that is converted or estimated is rounded.
	if s.unit() != 1 || p.Hidden > 0 {
		written.X = s.length(p.Position.X)
		written.Y = s.length(p.Position.Y)
	}

	for _, path := range p.Samples {
		points := make([][2]float64, len(path))
		for t, v := range path {
			points[t] = [2]float64{s.length(v.X), s.length(v.Y)}
		}
		written.Samples = append(written.Samples, points)
	}
	for _, r := range p.Regions {
		written.Regions = append(written.Regions, [5]float64{
			s.length(r.Centre.X),
			s.length(r.Centre.Y),
			s.length(r.Along),
			s.length(r.Across),
			rounded(r.Angle),
		})
	}

	if p.Fit != nil {
		written.Speed = &p.Fit.Speed
		written.Parameters = &p.Fit.Params
	}
	return written
}

// fourDecimals is the factor by which a value is rounded to four decimal places, which keeps the lines short.
const fourDecimals = 1e4

// length turns metres into the stream's unit, and keeps at least tenths of a millimetre.
func (s *Server) length(metres float64) float64 {
	extraDecimals := max(0, math.Ceil(math.Log10(s.unit()))) // for a unit longer than a metre
	precision := fourDecimals * math.Pow(10, extraDecimals)
	return math.Round(metres/s.unit()*precision) / precision
}

func rounded(value float64) float64 { return math.Round(value*fourDecimals) / fourDecimals }
