package nsp

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/internal/testkit"
)

// alongX is someone alone, whose frame is the ground's own axes.
var alongX = data.Observation{Step: 0.4, People: []data.Person{{ID: "a", Past: data.Path{{X: -1}, {X: -0.5}, {}}}}}

// fixOutput makes a network ignore its input, and returns its output to be set.
func (m *Model) fixOutput(network nn.MLP) []float32 {
	last := network[len(network)-1]
	clear(m.params.Of(last.Weight))
	return m.params.Of(last.Bias)
}

func TestTheLikeliestModeKeepsItsWeightAmongAnyNumberOfSamples(t *testing.T) {
	const (
		likeliest = 7
		share     = 0.8
	)
	m, _ := lively()
	c := m.config
	logits := m.fixOutput(m.sampler.trunk)[c.logitsAt():]
	clear(logits)
	logits[likeliest] = float32(math.Log(share / (1 - share) * float64(c.Modes-1)))
	predictor := Predictor{Model: m, Variant: Waypoints, NoCVAE: true}
	predict := func(samples int) data.Prediction {
		return testkit.Must(predictor.Predict(alongX, data.Request{Samples: samples}))[0]
	}

	all := predict(c.Modes)
	testkit.Near(t, "its weight among all the modes", all.Weights[likeliest], share, 1e-4)

	few := predict(3)
	heaviest := floats.MaxIdx(few.Weights)
	if few.Weights[heaviest] < share-1e-4 || !slices.Equal(few.Samples[heaviest], all.Samples[likeliest]) {
		t.Errorf("three samples have the weights %.3f, or the heaviest is another mode", few.Weights)
	}

	// The likeliest is owed four times as many samples as all the others have, so every further one is a copy of it.
	many := predict(2 * c.Modes)
	withCopies := many.Weights[likeliest] + floats.Sum(many.Weights[c.Modes:])
	testkit.Near(t, "its weight with its copies", withCopies, share, 1e-4)
}

func TestTheDecodersResidualIsAddedToThePath(t *testing.T) {
	residual := vec{X: 0.2, Y: -0.3}
	for _, routeLatent := range []bool{true, false} {
		m, _ := lively()
		m.config.RouteLatent = routeLatent
		clear(m.params.Weights[:m.spans.sampler.To]) // so that all the modes are alike
		put(m.fixOutput(m.cvae.decoder), 0, residual.Scale(1/residualUnit))
		end := func(p Predictor, samples int) vec {
			return testkit.Must(p.Predict(alongX, data.Request{Samples: samples}))[0].Samples[samples-1].Last()
		}
		plain := end(Predictor{Model: m, Variant: Waypoints}, m.config.Modes)
		varied := end(Predictor{Model: m, Variant: Waypoints, CVAE: true}, m.config.Modes+1)
		testkit.Near(t, "the shift's distance from the residual", varied.Sub(plain).Dist(residual), 0, 1e-5)
	}
}

func TestOneLatentVariesAWholeRoute(t *testing.T) {
	m, _ := lively()
	c := &m.config
	c.RouteLatent = true
	clear(m.params.Weights[:m.spans.sampler.To]) // so that all the modes are alike
	m.fixOutput(m.cvae.past)                     // so that the decoder has only the latent to go by
	request := data.Request{Samples: c.Modes + 2}
	samples := testkit.Must(Predictor{Model: m, Variant: Waypoints}.Predict(alongX, request))[0].Samples
	shift := func(sample, waypoint int) vec {
		step := c.waypointStep(waypoint) - 1
		return samples[sample][step].Sub(samples[0][step])
	}
	const rounding = 1e-6 // m
	first := shift(c.Modes, 0)
	testkit.Near(t, "the change in shift along one sample", first.Dist(shift(c.Modes, c.Waypoints-1)), 0, rounding)
	if first.Dist(shift(c.Modes+1, 0)) < 10*rounding {
		t.Error("two samples have the same shift")
	}
}
