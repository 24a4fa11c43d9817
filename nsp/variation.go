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
	stepSpread  = 0.7
	decoderRows = 512
)

// decoder is the graph that draws residuals.
type decoder struct {
	graph                  *nn.Graph
	past, latent, residual *nn.Value
}

func (m *Model) newDecoder() (d *decoder, err error) {
	d = &decoder{}
	d.graph, err = nn.Compile(&m.params, nn.Span{}, func(g *nn.Graph) *nn.Value {
		rows := nn.Rows(decoderRows)
		d.past, d.latent = g.Input(rows, m.config.pastFeatures()), g.Input(rows, m.config.Latent)
		d.residual = m.cvae.decoder.Apply(g, d.latent, m.cvae.past.Apply(g, d.past))
		return nil
	})
	return d, err
}

func fillNormal(values []float32, sigma float64, rng *rand.Rand) {
	for i := range values {
		values[i] = float32(sigma * rng.NormFloat64())
	}
}

// residuals runs the decoder on count rows, which fill is asked for in order. They are in m.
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
				residuals = append(residuals, get(d.residual.Matrix().Row(row), 0).Scale(residualUnit))
			}
		}
		return nil
	})
	return residuals, err
}

// variations returns a copy of each parent's route, with its waypoints moved by the CVAE from one latent.
func (m *Model) variations(w *walker, routes []data.Path, parents []int, rng *rand.Rand) ([]data.Path, error) {
	c := m.config
	z := make([]float32, c.Latent)
	shifts, err := m.residuals(len(parents)*c.Waypoints, func(i int, past, latent []float32) {
		mode, waypoint := parents[i/c.Waypoints], i%c.Waypoints
		if waypoint == 0 {
			fillNormal(z, routeSpread*roomOf(routes, mode, c.Horizon), rng)
		}
		copy(latent, z)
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

// scattered returns a copy of each parent's route, bent at random by half the gap to the next. With no generator they are plain copies.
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

// addResiduals disturbs finished paths, which are in their walkers' frames. That is how a CVAE that was trained step by step is used.
func (m *Model) addResiduals(o data.Observation, walkers []walker, forecast data.Forecast, seed uint64) error {
	return parallel.For(0, len(walkers), func(_, i int) error {
		rng, samples := o.People[i].Random(^seed), forecast[i].Samples
		steps := len(samples[0])
		z := make([]float32, m.config.Latent)
		residuals, err := m.residuals(len(samples)*steps, func(at int, past, latent []float32) {
			if at%steps == 0 {
				fillNormal(z, stepSpread, rng)
			}
			copy(latent, z)
			m.config.putPast(past, walkers[i].past, samples[at/steps], at%steps)
		})
		for at, residual := range residuals {
			samples[at/steps][at%steps] = samples[at/steps][at%steps].Add(residual)
		}
		return err
	})
}
