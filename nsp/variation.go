package nsp

import (
	"math/rand/v2"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/internal/parallel"
)

const (
	// routeSpread is the standard deviation of a latent when sampling. It was chosen by validation likelihood.
	routeSpread = 1.2
	// stepSpread is the same for a CVAE that was trained step by step.
	stepSpread = 0.7
	// decoderRows is how many residuals are decoded at once.
	decoderRows = 512
)

// decoder is the graph that draws residuals.
type decoder struct {
	graph    *nn.Graph
	past     *nn.Value // an input; see putPast
	latent   *nn.Value // an input
	residual *nn.Value // the output, in residualUnit
}

func (m *Model) newDecoder() (d *decoder, err error) {
	d = &decoder{}
	d.graph, err = nn.Compile(&m.params, nn.Span{}, func(g *nn.Graph) *nn.Value {
		rows := nn.Rows(decoderRows)
		d.past = g.Input(rows, m.config.pastFeatures())
		d.latent = g.Input(rows, m.config.Latent)
		d.residual = m.cvae.decoder.Apply(g, d.latent, m.cvae.past.Apply(g, d.past))
		return nil
	})
	return d, err
}

// fillNormal draws each value from a normal distribution around zero, with the standard deviation sigma.
func fillNormal(values []float32, sigma float64, rng *rand.Rand) {
	for i := range values {
		values[i] = float32(sigma * rng.NormFloat64())
	}
}

// residuals runs the decoder on count rows, and returns their residuals in m. fill is asked for each row in order.
func (m *Model) residuals(count int, fill func(i int, past, latent []float32)) (data.Path, error) {
	residuals := make(data.Path, 0, count)
	err := m.decoders.Use(true, m.newDecoder, func(d *decoder) error {
		for len(residuals) < count {
			rows := min(decoderRows, count-len(residuals))
			d.past.Extent().Live = rows
			for row := range rows {
				fill(len(residuals)+row, d.past.Matrix().Row(row), d.latent.Matrix().Row(row))
			}

			if err := d.graph.Run(); err != nil {
				return err
			}
			for row := range rows {
				residuals = append(residuals, get(d.residual.Matrix().Row(row), vectorAt).Scale(residualUnit))
			}
		}
		return nil
	})
	return residuals, err
}

// variations returns a copy of each parent's route, with its waypoints moved by the CVAE from one latent.
func (m *Model) variations(w *walker, routes []data.Path, parents []int, rng *rand.Rand) ([]data.Path, error) {
	c := m.config
	drawn := make([]float32, c.Latent)
	shifts, err := m.residuals(len(parents)*c.Waypoints, func(i int, past, latent []float32) {
		mode := parents[i/c.Waypoints]
		waypoint := i % c.Waypoints
		if waypoint == 0 {
			fillNormal(drawn, routeSpread*roomOf(routes, mode, c.Horizon), rng)
		}
		copy(latent, drawn)
		c.putPast(past, w.past, routes[mode], c.waypointStep(waypoint)-1)
	})
	if err != nil {
		return nil, err
	}

	varied := make([]data.Path, len(parents))
	for i, mode := range parents {
		varied[i] = make(data.Path, len(routes[mode]))
		c.join(varied[i], func(waypoint int) vec {
			return routes[mode][c.waypointStep(waypoint)-1].Add(shifts[i*c.Waypoints+waypoint])
		})
	}
	return varied, nil
}

// scattered returns a copy of each parent's route, bent at random by half the gap to the next.
// With no generator they are plain copies.
func scattered(routes []data.Path, parents []int, rng *rand.Rand) []data.Path {
	copies := make([]data.Path, len(parents))
	for i, mode := range parents {
		steps := len(routes[mode])
		var shift vec
		if rng != nil {
			shift = vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}.Scale(gapOf(routes, mode, steps) / 2)
		}
		copies[i] = bend(routes[mode], shift, steps)
	}
	return copies
}

// addResiduals disturbs finished paths, which are in their walkers' frames.
// That is how a CVAE that was trained step by step is used.
func (m *Model) addResiduals(o data.Observation, walkers []walker, forecast data.Forecast, seed uint64) error {
	return parallel.For(0, len(walkers), func(_, i int) error {
		rng := o.People[i].Random(^seed) // the complement gives other draws than those of the routes
		samples := forecast[i].Samples
		steps := len(samples[0])

		// There is a row for each step of each sample, and one latent for each sample.
		drawn := make([]float32, m.config.Latent)
		residuals, err := m.residuals(len(samples)*steps, func(row int, past, latent []float32) {
			t := row % steps
			if t == 0 {
				fillNormal(drawn, stepSpread, rng)
			}
			copy(latent, drawn)
			m.config.putPast(past, walkers[i].past, samples[row/steps], t)
		})

		for row, residual := range residuals {
			point := &samples[row/steps][row%steps]
			*point = point.Add(residual)
		}
		return err
	})
}
