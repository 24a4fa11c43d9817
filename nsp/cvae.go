package nsp

import (
	"math"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/nn"
)

const (
	// residualUnit is the unit, in m, in which the CVAE's networks take and give residuals.
	residualUnit = 0.1
	// reconstructionWeight is 1/(2σ²), for a decoder whose errors have a deviation σ of 5 cm, in residualUnit.
	reconstructionWeight = 2
)

// cvae models the residual, by which the truth strays from the best route. One latent stands for the whole
// walk, and the decoder turns it into the residual at each waypoint, given the route up to there.
//
// In training, the latent is drawn from a posterior: a normal distribution that is computed from the true residuals.
// In prediction there are none, so it is drawn around zero.
type cvae struct {
	past     nn.MLP // from the walk so far to its code
	residual nn.MLP // from a true residual to its code
	latent   nn.MLP // from both codes to a posterior: Latent means, and then as many log-variances
	decoder  nn.MLP // from a latent and the walk's code to a residual
}

func newCVAE(p *nn.Params, c Config) cvae {
	return cvae{
		past:     nn.NewMLP(p, "cvae.past", c.pastFeatures(), c.PastEncoder, c.Code, codeGain),
		residual: nn.NewMLP(p, "cvae.residual", 2, c.ResidualEncoder, c.Code, codeGain),
		latent:   nn.NewMLP(p, "cvae.latent", 2*c.Code, c.LatentEncoder, 2*c.Latent, outputGain),
		decoder:  nn.NewMLP(p, "cvae.decoder", c.Latent+c.Code, c.Decoder, 2, outputGain),
	}
}

// The walk so far is described by its latest Observed − 1 velocities, newest first, and then by a clock of two columns:
// the share of the horizon that has passed, and the square root of that.
const (
	pastSpeedLimit = 10  // m/s
	clockRange     = 4.0 // each column of the clock spans this much, around zero
)

// clockAt is the first column of the clock, and pastFeatures the width of the row.
func (c *Config) clockAt() int      { return 2 * (c.Observed - 1) }
func (c *Config) pastFeatures() int { return c.clockAt() + 2 }

// putPast describes the walk up to step t of a path that continues past.
func (c *Config) putPast(row []float32, past, path data.Path, t int) {
	// point counts from the start of the path, so −1 is the present.
	point := func(i int) vec {
		if i < 0 {
			return past[len(past)+i]
		}
		return path[i]
	}
	for ago := range c.Observed - 1 {
		velocity := point(t - ago).Sub(point(t - ago - 1)).Scale(1 / c.Step)
		put(row, 2*ago, velocity.Limit(pastSpeedLimit))
	}

	passed := min(float64(t+1)/float64(c.Horizon), 1)
	put(row, c.clockAt(), vec{
		X: clockRange*passed - clockRange/2,
		Y: clockRange*math.Sqrt(passed) - clockRange/2,
	})
}

// cvaeInputs are a batch of windows. All but noise have a row for each waypoint of each window.
type cvaeInputs struct {
	past     *nn.Value // see putPast
	residual *nn.Value // in residualUnit, divided by the route's room
	room     *nn.Value // see roomOf; it scales the latent, so that a route with wide gaps around it varies more
	window   *nn.Value // the number of the window that the row belongs to
	noise    *nn.Value // [windows, Latent] of standard normals
}

func (c *Config) addCVAEInputs(g *nn.Graph, windows int) cvaeInputs {
	rows := nn.Rows(windows * c.Waypoints)
	in := cvaeInputs{
		past:     g.Input(rows, c.pastFeatures()),
		residual: g.Input(rows, 2),
		room:     g.Input(rows, 1),
		window:   g.Input(rows, 1),
		noise:    g.Input(nn.Rows(windows), c.Latent),
	}
	for row := range rows.Capacity {
		in.window.Matrix().Data[row] = float32(row / c.Waypoints)
	}
	return in
}

// addLoss adds a window's negative evidence bound. That is how badly its residuals are
// rebuilt from a draw of its posterior, plus how far that posterior is from the standard normal.
func (v cvae) addLoss(g *nn.Graph, in cvaeInputs) *nn.Value {
	rows := in.past.Extent()
	windows := in.noise.Extent()
	latentWidth := in.noise.Matrix().Cols
	waypoints := rows.Capacity / windows.Capacity

	// Each waypoint suggests a posterior, and the window's is their mean.
	pastCode := v.past.Apply(g, in.past)
	residualCode := v.residual.Apply(g, in.residual)
	byWaypoint := v.latent.Apply(g, residualCode, pastCode)
	posterior := g.Apply(meanOfRuns{length: waypoints}, windows, 2*latentWidth, byWaypoint)

	// One draw of it is decoded at every waypoint.
	drawn := g.Apply(reparameterise{}, windows, latentWidth, posterior, in.noise)
	latent := nn.Gather(g, drawn, in.window)
	scaled := g.Apply(scaleRows{}, rows, latentWidth, latent, in.room)
	decoded := v.decoder.Apply(g, scaled, pastCode)
	relative := g.Apply(scaleRows{divide: true}, rows, 2, decoded, in.room)

	reconstruction := nn.SquaredError(g, relative, in.residual, float32(reconstructionWeight*waypoints))
	return nn.Sum(g, reconstruction, g.Apply(divergence{}, nn.Rows(1), 1, posterior))
}
