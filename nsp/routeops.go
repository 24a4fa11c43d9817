package nsp

import (
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/nn"
)

// These operations lead from the sampler's output to what a rollout takes, so that its gradient can reach the sampler.
// A route is a row of x and y for each step.

// The columns of a row of choices.
const (
	modeAt      = 0
	weightAt    = 1 // of the row's distance from the truth
	choiceWidth = 2
)

// chosenRoute takes the sampler's output and choices.
type chosenRoute struct {
	config Config
	views  []view
	route  data.Path // scratch
}

func (r chosenRoute) Forward(out nn.Matrix, in []nn.Matrix) {
	for i := range out.Rows {
		r.config.decode(r.route, in[0].Row(i), int(in[1].Row(i)[modeAt]), &r.views[i])
		for t, p := range r.route {
			put(out.Row(i), 2*t, p)
		}
	}
}

func (r chosenRoute) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, in []nn.Matrix) {
	for i := range dOut.Rows {
		for t := range r.route {
			r.route[t] = get(dOut.Row(i), 2*t)
		}
		r.config.addRouteGradient(grads[0].Row(i), int(in[1].Row(i)[modeAt]), &r.views[i], r.route)
	}
}

// legVelocities is putGoals on routes.
type legVelocities struct {
	config Config
	route  data.Path // scratch
}

func (l legVelocities) Forward(out nn.Matrix, in []nn.Matrix) {
	for i := range out.Rows {
		for t := range l.route {
			l.route[t] = get(in[0].Row(i), 2*t)
		}
		l.config.putGoals(out.Row(i), l.route)
	}
}

func (l legVelocities) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, _ []nn.Matrix) {
	c := l.config
	for i := range dOut.Rows {
		for j := range c.Waypoints {
			from, to := c.waypointStep(j-1), c.waypointStep(j)
			dLeg := get(dOut.Row(i), 2*j).Scale(1 / (c.Step * float64(to-from)))
			addTo(grads[0].Row(i), 2*(to-1), dLeg)
			if j > 0 {
				addTo(grads[0].Row(i), 2*(from-1), dLeg.Scale(-1))
			}
		}
	}
}

// aimOnRoute is putAim on routes.
type aimOnRoute struct {
	aimStep int
	seconds float64
}

func (a aimOnRoute) Forward(out nn.Matrix, in []nn.Matrix) {
	for i := range out.Rows {
		put(out.Row(i), 0, get(in[0].Row(i), 2*(a.aimStep-1)))
		out.Row(i)[secondsAt] = float32(a.seconds)
	}
}

func (a aimOnRoute) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, _ []nn.Matrix) {
	for i := range dOut.Rows {
		put(grads[0].Row(i), 2*(a.aimStep-1), get(dOut.Row(i), 0))
	}
}
