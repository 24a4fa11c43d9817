package stream

import (
	"math"

	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/internal/textfile"
	"github.com/footfall/footfall/models"
)

type answer struct {
	T       float64  `json:"t"`
	Step    float64  `json:"step"`
	People  []person `json:"people"`
	Skipped int      `json:"skipped,omitempty"` // frames that got no answer before this one
}

type person struct {
	ID      textfile.JSONID `json:"id"`
	X       float64         `json:"x"`
	Y       float64         `json:"y"`
	Samples [][][2]float64  `json:"samples"`
	Weights []float64       `json:"weights"`
	Age     float64         `json:"age"`
	Hidden  float64         `json:"hidden,omitempty"`
	// Regions holds, for each step: x, y, the semi-axis along the angle, the other semi-axis, and the angle.
	Regions    [][5]float64    `json:"regions,omitempty"`
	Group      textfile.JSONID `json:"group,omitempty"`
	Speed      *float64        `json:"desired_speed,omitempty"`
	Parameters *energy.Params  `json:"parameters,omitempty"`
}

func (s *Server) answerTo(r request, forecast models.Answer) answer {
	a := answer{T: r.stamp, Step: forecast.Step, People: make([]person, len(forecast.People)), Skipped: s.skipped}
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
	if s.unit() != 1 || p.Hidden > 0 { // otherwise the position is repeated exactly
		written.X, written.Y = s.length(p.Position.X), s.length(p.Position.Y)
	}
	for _, path := range p.Samples {
		points := make([][2]float64, len(path))
		for t, v := range path {
			points[t] = [2]float64{s.length(v.X), s.length(v.Y)}
		}
		written.Samples = append(written.Samples, points)
	}
	for _, r := range p.Regions {
		written.Regions = append(written.Regions, [5]float64{s.length(r.Centre.X), s.length(r.Centre.Y), s.length(r.Along), s.length(r.Across), rounded(r.Angle)})
	}
	if p.Fit != nil {
		written.Speed = &p.Fit.Speed
		written.Parameters = &p.Fit.Params
	}
	return written
}

// length turns metres into the stream's unit, and keeps at least tenths of a millimetre.
func (s *Server) length(metres float64) float64 {
	precision := 1e4 * math.Pow(10, max(0, math.Ceil(math.Log10(s.unit()))))
	return math.Round(metres/s.unit()*precision) / precision
}

func rounded(value float64) float64 { return math.Round(value*1e4) / 1e4 }
