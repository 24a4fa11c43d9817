package nsp

import (
	"math"
	"math/rand/v2"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/internal/parallel"
)

const (
	residualUnit = 0.1 // m
	// reconstructionWeight is 1/2σ² for a decoder with σ = 3 cm, in residualUnit.
	reconstructionWeight = 5
	// latentSpread is σ_latent when sampling. The modes already cover part of the residual, so below 1 gives the best validation likelihood.
	latentSpread = 0.7
	decoderRows  = 512
)

// cvae models the residual at one step, truth minus the forces' position, given the steps before it.
type cvae struct{ past, residual, latent, decoder nn.MLP }

// pastFeatures are the latest velocities, and the share of the horizon that has passed with its root.
func (c Config) pastFeatures() int { return 2 * c.Observed }

func newCVAE(p *nn.Params, c Config) cvae {
	return cvae{
		nn.NewMLP(p, "cvae.past", c.pastFeatures(), c.PastEncoder, c.Code, 0.5),
		nn.NewMLP(p, "cvae.residual", 2, c.ResidualEncoder, c.Code, 0.5),
		nn.NewMLP(p, "cvae.latent", 2*c.Code, c.LatentEncoder, 2*c.Latent, 0.1),
		nn.NewMLP(p, "cvae.decoder", c.Latent+c.Code, c.Decoder, 2, 0.1),
	}
}

// putPast describes the walk up to step t of a path that continues past.
func (c Config) putPast(row []float32, past, path data.Path, t int) {
	at := func(i int) vec {
		if i < 0 {
			return past[len(past)+i]
		}
		return path[i]
	}
	for i := range c.Observed - 1 {
		put(row, 2*i, at(t-i).Sub(at(t-i-1)).Scale(1/c.Step).Limit(10))
	}
	passed := min(float64(t+1)/float64(c.Horizon), 1)
	put(row, 2*c.Observed-2, vec{X: 4*passed - 2, Y: 4*math.Sqrt(passed) - 2})
}

// addLoss adds the negative evidence bound. noise is [rows, Latent] of standard normals.
func (v cvae) addLoss(g *nn.Graph, past, residual, noise *nn.Value) *nn.Value {
	context := v.past.Apply(g, past)
	posterior := v.latent.Apply(g, v.residual.Apply(g, residual), context) // [rows, means and log-variances]
	z := g.Apply(reparameterise{}, past.Extent(), noise.Matrix().Cols, posterior, noise)
	return nn.Sum(g,
		nn.SquaredError(g, v.decoder.Apply(g, z, context), residual, reconstructionWeight),
		g.Apply(divergence{}, nn.Rows(1), 1, posterior))
}

// deviation is the standard deviation for a log-variance, and its slope. It turns linear above 1, so it cannot overflow.
func deviation(logVariance float32) (sigma, slope float64) {
	if logVariance > 0 {
		return 1 + float64(logVariance)/2, 0.5
	}
	sigma = math.Exp(max(float64(logVariance)/2, -40))
	return sigma, sigma / 2
}

// reparameterise takes a posterior and noise, and gives mean + σ·noise.
type reparameterise struct{}

func (reparameterise) Forward(out nn.Matrix, in []nn.Matrix) {
	for i := range out.Rows {
		posterior := in[0].Row(i)
		for j, noise := range in[1].Row(i) {
			sigma, _ := deviation(posterior[out.Cols+j])
			out.Row(i)[j] = posterior[j] + float32(sigma)*noise
		}
	}
}

func (reparameterise) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, in []nn.Matrix) {
	for i := range dOut.Rows {
		for j, dZ := range dOut.Row(i) {
			_, slope := deviation(in[0].Row(i)[dOut.Cols+j])
			grads[0].Row(i)[j], grads[0].Row(i)[dOut.Cols+j] = dZ, dZ*float32(slope)*in[1].Row(i)[j]
		}
	}
}

// divergence is the mean Kullback–Leibler divergence of a posterior from the standard normal.
type divergence struct{}

func (divergence) Forward(out nn.Matrix, in []nn.Matrix) {
	total, n := 0.0, in[0].Cols/2
	for i := range in[0].Rows {
		for j, mean := range in[0].Row(i)[:n] {
			sigma, _ := deviation(in[0].Row(i)[n+j])
			total += (float64(mean*mean)+sigma*sigma-1)/2 - math.Log(sigma)
		}
	}
	out.Data[0] = float32(total / float64(in[0].Rows))
}

func (divergence) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, in []nn.Matrix) {
	scale, n := dOut.Data[0]/float32(in[0].Rows), in[0].Cols/2
	for i := range in[0].Rows {
		for j, mean := range in[0].Row(i)[:n] {
			sigma, slope := deviation(in[0].Row(i)[n+j])
			grads[0].Row(i)[j], grads[0].Row(i)[n+j] = scale*mean, scale*float32((sigma-1/sigma)*slope)
		}
	}
}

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

// addResiduals disturbs paths that are in their walkers' frames. A path keeps one latent throughout, so it stays smooth.
func (m *Model) addResiduals(o data.Observation, walkers []walker, forecast data.Forecast, seed uint64) error {
	return parallel.For(0, len(walkers), func(_, i int) error {
		rng, samples := o.People[i].Random(^seed), forecast[i].Samples
		steps := len(samples[0])
		residuals, z := make(data.Path, 0, len(samples)*steps), make([]float32, m.config.Latent)
		err := m.decoders.Use(true, m.newDecoder, func(d *decoder) error {
			for len(residuals) < cap(residuals) {
				d.past.Extent().Live = min(decoderRows, cap(residuals)-len(residuals))
				for row := range d.past.Extent().Live {
					at := len(residuals) + row
					if at%steps == 0 {
						fillNormal(z, latentSpread, rng)
					}
					copy(d.latent.Matrix().Row(row), z)
					m.config.putPast(d.past.Matrix().Row(row), walkers[i].past, samples[at/steps], at%steps)
				}
				if err := d.graph.Run(); err != nil {
					return err
				}
				for row := range d.past.Extent().Live {
					residuals = append(residuals, get(d.residual.Matrix().Row(row), 0).Scale(residualUnit))
				}
			}
			return nil
		})
		for at, residual := range residuals {
			samples[at/steps][at%steps] = samples[at/steps][at%steps].Add(residual)
		}
		return err
	})
}
