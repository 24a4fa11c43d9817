package nsp

import (
	"slices"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/internal/testkit"
	"github.com/footfall/footfall/sfm"
)

// curvingTrio is three people on arcs near each other, with every point passed through a function.
func curvingTrio(transform func(vec) vec) data.Observation {
	o := data.Observation{Step: 0.4}
	for person := range 3 {
		var past data.Path
		for step := range 8 {
			angle := float64(person) + 0.1*float64(step)
			past = append(past, transform(data.Heading(angle).Scale(2+0.3*float64(person))))
		}
		o.People = append(o.People, data.Person{Past: past})
	}
	return o
}

func TestADistortedViewIsThePlainViewOfADistortedScene(t *testing.T) {
	m, _ := lively()
	var s *samplerGraph
	testkit.Must(nn.Compile(&m.params, nn.Span{}, func(g *nn.Graph) *nn.Value {
		s = m.addSampler(g, 1)
		return nil
	}))
	features := func(o data.Observation, d distortion) []float32 {
		var index sfm.Index
		index.Reset(sfm.Present(o.People), contextRadius)
		s.reset()
		s.add(o, &index, 0, d)
		neighbours := s.neighbours.Matrix()
		return slices.Concat(s.own.Matrix().Row(0), neighbours.Row(0), neighbours.Row(1))
	}
	for name, c := range map[string]struct {
		distortion distortion
		transform  func(vec) vec
	}{
		"zoom":   {distortion{zoom: 1.3}, func(p vec) vec { return p.Scale(1.3) }},
		"mirror": {distortion{zoom: 1, mirror: true}, func(p vec) vec { return vec{X: p.X, Y: -p.Y} }},
	} {
		got := features(curvingTrio(func(p vec) vec { return p }), c.distortion)
		for i, want := range features(curvingTrio(c.transform), distortion{zoom: 1}) {
			testkit.Near(t, name, float64(got[i]), float64(want), 1e-4)
		}
	}
}
