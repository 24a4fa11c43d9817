package nsp

import (
	"math"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/nn"
)

const (
	residualUnit = 0.1 // m
	// reconstructionWeight is 1/2σ² for a decoder with σ = 5 cm, in residualUnit.
	reconstructionWeight = 2
)

// cvae models how the truth strays from the best route. One latent stands for the whole
// walk, and the decoder turns it into the residual at each waypoint, given the route up to there.
type cvae struct{ past, residual, latent, decoder nn.MLP }

// pastFeatures are the latest velocities, and the share of the horizon that has passed with its root.
func (c *Config) pastFeatures() int { return 2 * c.Observed }

func newCVAE(p *nn.Params, c Config) cvae {
	return cvae{
		nn.NewMLP(p, "cvae.past", c.pastFeatures(), c.PastEncoder, c.Code, 0.5),
		nn.NewMLP(p, "cvae.residual", 2, c.ResidualEncoder, c.Code, 0.5),
		nn.NewMLP(p, "cvae.latent", 2*c.Code, c.LatentEncoder, 2*c.Latent, 0.1),
		nn.NewMLP(p, "cvae.decoder", c.Latent+c.Code, c.Decoder, 2, 0.1),
	}
}

// putPast describes the walk up to step t of a path that continues past.
func (c *Config) putPast(row []float32, past, path data.Path, t int) {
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

// cvaeInputs are a batch of windows. All but noise have a row for each waypoint of each window.
type cvaeInputs struct {
	past     *nn.Value
	residual *nn.Value // in residualUnit, over the route's room
	room     *nn.Value // see roomOf; it scales the latent, so that a route with wide gaps around it varies more
	window   *nn.Value // whose row it is
	noise    *nn.Value // [windows, Latent] of standard normals
}

func (c *Config) addCVAEInputs(g *nn.Graph, windows int) cvaeInputs {
	rows := nn.Rows(windows * c.Waypoints)
	in := cvaeInputs{
		past: g.Input(rows, c.pastFeatures()), residual: g.Input(rows, 2), room: g.Input(rows, 1), window: g.Input(rows, 1),
		noise: g.Input(nn.Rows(windows), c.Latent),
	}
	for row := range rows.Capacity {
		in.window.Matrix().Data[row] = float32(row / c.Waypoints)
	}
	return in
}

// addLoss adds the negative evidence bound of a window.
func (v cvae) addLoss(g *nn.Graph, in cvaeInputs) *nn.Value {
	rows, windows, latent := in.past.Extent(), in.noise.Extent(), in.noise.Matrix().Cols
	waypoints := rows.Capacity / windows.Capacity
	context := v.past.Apply(g, in.past)
	byWaypoint := v.latent.Apply(g, v.residual.Apply(g, in.residual), context)
	posterior := g.Apply(meanOfRuns{waypoints}, windows, 2*latent, byWaypoint) // [windows, means and log-variances]
	z := nn.Gather(g, g.Apply(reparameterise{}, windows, latent, posterior, in.noise), in.window)
	decoded := v.decoder.Apply(g, g.Apply(scaleRows{}, rows, latent, z, in.room), context)
	relative := g.Apply(scaleRows{divide: true}, rows, 2, decoded, in.room)
	return nn.Sum(g,
		nn.SquaredError(g, relative, in.residual, float32(reconstructionWeight*waypoints)),
		g.Apply(divergence{}, nn.Rows(1), 1, posterior))
}

// meanOfRuns averages each run of so many rows.
type meanOfRuns struct{ length int }

func (m meanOfRuns) Forward(out nn.Matrix, in []nn.Matrix) {
	out.Zero()
	for i := range in[0].Rows {
		mean := out.Row(i / m.length)
		for j, x := range in[0].Row(i) {
			mean[j] += x / float32(m.length)
		}
	}
}

func (m meanOfRuns) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, _ []nn.Matrix) {
	for i := range grads[0].Rows {
		for j, dMean := range dOut.Row(i / m.length) {
			grads[0].Row(i)[j] = dMean / float32(m.length)
		}
	}
}

// scaleRows takes a matrix and a fixed number for each row.
type scaleRows struct{ divide bool }

func (s scaleRows) Forward(out nn.Matrix, in []nn.Matrix) {
	for i := range out.Rows {
		factor := in[1].Data[i]
		if s.divide {
			factor = 1 / factor
		}
		for j, x := range in[0].Row(i) {
			out.Row(i)[j] = factor * x
		}
	}
}

func (s scaleRows) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, in []nn.Matrix) {
	s.Forward(grads[0], []nn.Matrix{dOut, in[1]})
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
