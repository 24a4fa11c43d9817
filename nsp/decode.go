package nsp

import (
	"math"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/kernel"
)

// A row of the goal sampler's output holds Modes routes and then the best guess, each as Waypoints vectors, and then
// one logit for each route. A vector says how the mean velocity from now to its waypoint differs from the drift.

// routeGain is that difference, in units of pace, for one unit of output.
const routeGain = 0.3

// bestGuess is the mode of the best guess, which follows the routes.
func (c *Config) bestGuess() int { return c.Modes }

// waypointAt is the column of waypoint j of a route.
func (c *Config) waypointAt(mode, j int) int { return 2 * (mode*c.Waypoints + j) }

// logitsAt is the column of the first logit.
func (c *Config) logitsAt() int { return (c.Modes + 1) * 2 * c.Waypoints }

// samplerOutputs is the width of a row.
func (c *Config) samplerOutputs() int { return c.logitsAt() + c.Modes }

// decode fills route, one point a step in the walker's frame, from a row of output.
func (c *Config) decode(route data.Path, output []float32, mode int, v *view) {
	c.join(route, func(j int) vec {
		velocity := v.drift.Add(get(output, c.waypointAt(mode, j)).Scale(routeGain * v.pace))
		return velocity.Scale(float64(c.waypointStep(j)) * c.Step)
	})
}

// join fills route with straight lines from the origin through the waypoints. Past the horizon it carries straight on.
func (c *Config) join(route data.Path, waypoint func(j int) vec) {
	var here, stride vec
	t := 0
	for j := range c.Waypoints {
		arrival := c.waypointStep(j)
		stride = waypoint(j).Sub(here).Scale(1 / float64(arrival-t))
		for ; t < arrival; t++ {
			here = here.Add(stride)
			route[t] = here
		}
	}

	for ; t < len(route); t++ {
		route[t] = route[t-1].Add(stride)
	}
}

// addRouteGradient is the transpose of decode: it adds to dOutput what a gradient at each step of a route implies.
func (c *Config) addRouteGradient(dOutput []float32, mode int, v *view, dRoute data.Path) {
	scale := routeGain * v.pace * c.Step // m that a unit of output moves a waypoint, for each step that it lies ahead
	from := 0
	for j := range c.Waypoints {
		// Each point of the leg to waypoint j is a blend of the leg's two ends, which share its gradient likewise.
		to := c.waypointStep(j)
		var dStart, dEnd vec
		for t := from; t < to; t++ {
			share := float64(t+1-from) / float64(to-from)
			dStart = dStart.Add(dRoute[t].Scale(1 - share))
			dEnd = dEnd.Add(dRoute[t].Scale(share))
		}

		addTo(dOutput, c.waypointAt(mode, j), dEnd.Scale(scale*float64(to)))
		if j > 0 {
			addTo(dOutput, c.waypointAt(mode, j-1), dStart.Scale(scale*float64(from)))
		}
		from = to
	}
}

// routeWeights fills weights with the softmax of a row's logits.
func (c *Config) routeWeights(weights []float64, output []float32) {
	const lowest = -30 // a logit, relative to the top one; it keeps the logarithm of every weight finite

	logits := output[c.logitsAt():]
	top := math.Inf(-1)
	for _, logit := range logits {
		top = max(top, float64(logit))
	}

	total := 0.0
	for i, logit := range logits {
		weights[i] = kernel.Exp(max(float64(logit)-top, lowest))
		total += weights[i]
	}
	for i := range logits {
		weights[i] /= total
	}
}

// decodeAll returns a walker's routes and then the best guess, each at least so many steps long,
// and the weights of the routes.
func (c *Config) decodeAll(w *walker, steps int) (routes []data.Path, weights []float64) {
	steps = max(steps, c.Horizon)
	points := make(data.Path, (c.Modes+1)*steps)
	routes = make([]data.Path, c.Modes+1)
	for mode := range routes {
		routes[mode] = points[mode*steps:][:steps]
		c.decode(routes[mode], w.output, mode, &w.view)
	}

	weights = make([]float64, c.Modes)
	c.routeWeights(weights, w.output)
	return routes, weights
}
