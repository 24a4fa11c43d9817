package nsp

import (
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/nn"
)

// These operations lead from the goal sampler's output to what a rollout takes, so that the rollout's gradient can
// reach the goal sampler. A route is a row of one vector for each step.

// The columns of a row of choices.
const (
	modeAt      = 0 // the route that the walker takes
	weightAt    = 1 // what their distance from the truth counts for in the loss
	choiceWidth = 2
)

// chosenRoute takes the goal sampler's output and choices, and gives each walker's route.
type chosenRoute struct {
	config Config
	views  []view
	route  data.Path // scratch
}

func (r chosenRoute) Forward(out nn.Matrix, in []nn.Matrix) {
	outputs := &in[0]
	choices := &in[1]
	for i := range out.Rows {
		mode := int(choices.Row(i)[modeAt])
		r.config.decode(r.route, outputs.Row(i), mode, &r.views[i])
		for t, p := range r.route {
			put(out.Row(i), 2*t, p)
		}
	}
}

func (r chosenRoute) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, in []nn.Matrix) {
	choices := &in[1]
	dOutputs := &grads[0]
	for i := range dOut.Rows {
		for t := range r.route {
			r.route[t] = get(dOut.Row(i), 2*t)
		}
		mode := int(choices.Row(i)[modeAt])
		r.config.addRouteGradient(dOutputs.Row(i), mode, &r.views[i], r.route)
	}
}

// legVelocities takes routes, and gives the mean velocity of each leg, as putGoals does.
type legVelocities struct {
	config Config
	route  data.Path // scratch
}

func (l legVelocities) Forward(out nn.Matrix, in []nn.Matrix) {
	routes := &in[0]
	for i := range out.Rows {
		for t := range l.route {
			l.route[t] = get(routes.Row(i), 2*t)
		}
		l.config.putGoals(out.Row(i), l.route)
	}
}

func (l legVelocities) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, _ []nn.Matrix) {
	c := l.config
	dRoutes := &grads[0]
	for i := range dOut.Rows {
		for j := range c.Waypoints {
			from := c.waypointStep(j - 1)
			to := c.waypointStep(j)
			dLeg := get(dOut.Row(i), 2*j).Scale(1 / (c.Step * float64(to-from)))
			addTo(dRoutes.Row(i), 2*(to-1), dLeg)
			if j > 0 { // the first leg starts at the origin, which is fixed
				addTo(dRoutes.Row(i), 2*(from-1), dLeg.Scale(-1))
			}
		}
	}
}

// aimOnRoute takes routes, and gives the aims of one step, as putAim does.
type aimOnRoute struct {
	aimStep int     // how many steps from the start the goal lies
	seconds float64 // that are left to reach it
}

func (a aimOnRoute) Forward(out nn.Matrix, in []nn.Matrix) {
	routes := &in[0]
	for i := range out.Rows {
		put(out.Row(i), goalAt, get(routes.Row(i), 2*(a.aimStep-1)))
		out.Row(i)[secondsAt] = float32(a.seconds)
	}
}

func (a aimOnRoute) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, _ []nn.Matrix) {
	dRoutes := &grads[0]
	for i := range dOut.Rows {
		put(dRoutes.Row(i), 2*(a.aimStep-1), get(dOut.Row(i), goalAt))
	}
}
