package nsp

import (
	"math"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/kernel"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/sfm"
)

const (
	attentionHeads = 4
	routeGain      = 0.3 // paces of velocity for one unit of output
)

// sampler proposes routes. A row of its output holds Modes routes and then the
// best guess, each as Waypoints pairs, and then one logit for each mode.
type sampler struct {
	neighbour nn.MLP
	score     nn.Dense
	trunk     nn.MLP
}

func (c *Config) logitsAt() int { return (c.Modes + 1) * 2 * c.Waypoints }

func newSampler(p *nn.Params, c Config) sampler {
	neighbour := nn.NewEncoder(p, "sampler.neighbour", neighbourFeatures, c.SamplerNeighbour)
	return sampler{
		neighbour,
		nn.NewDense(p, "sampler.score", neighbour.Outputs(), attentionHeads, false, 0.3),
		nn.NewMLP(p, "sampler.trunk", c.ownFeatures()+neighbour.Outputs(), c.SamplerHidden, c.logitsAt()+c.Modes, 0.02),
	}
}

// fanOut starts the modes on a sunflower spiral, so that each wins some windows and learns.
func (s sampler) fanOut(p *nn.Params, c Config) {
	bias := p.Of(s.trunk[len(s.trunk)-1].Bias)
	for mode := range c.Modes {
		offset := data.Heading(float64(mode) * math.Pi * (3 - math.Sqrt(5))).Scale(1.5 * float64(mode) / float64(c.Modes))
		for j := range c.Waypoints {
			put(bias, 2*(mode*c.Waypoints+j), offset.Scale(float64(j+1)/float64(c.Waypoints)))
		}
	}
}

// samplerGraph is the sampler's part of a graph, with what is needed to fill its inputs.
type samplerGraph struct {
	own, neighbours, owners, output *nn.Value
	views                           []view
	found                           []sfm.Neighbour
}

func (m *Model) addSampler(g *nn.Graph, capacity int) *samplerGraph {
	c, people, pairs := m.config, nn.Rows(capacity), nn.Rows(capacity*contextNeighbours)
	s := &samplerGraph{
		own: g.Input(people, c.ownFeatures()), neighbours: g.Input(pairs, neighbourFeatures), owners: g.Input(pairs, 1),
		views: make([]view, capacity),
	}
	for i := range s.views {
		s.views[i] = view{step: c.Step, past: make(data.Path, c.Observed)}
	}
	codes := m.sampler.neighbour.Apply(g, s.neighbours) // [pairs, width]
	crowd := nn.Attend(g, codes, m.sampler.score.Apply(g, codes), s.owners, people)
	s.output = m.sampler.trunk.Apply(g, s.own, crowd) // [people, routes and logits]
	return s
}

func (s *samplerGraph) reset() { s.own.Extent().Live, s.owners.Extent().Live = 0, 0 }

// distortion is how a training window is augmented. With only zoom 1 it changes nothing.
type distortion struct {
	zoom   float64
	turn   float64 // of the frame away from the heading, in radians
	mirror bool
	hidden uint // bit i leaves out the i-th nearest neighbour
}

// add appends the row of one person. index holds everyone's present position.
func (s *samplerGraph) add(o data.Observation, index *sfm.Index, person int, d distortion) *view {
	people, pairs := s.own.Extent(), s.owners.Extent()
	v, past := &s.views[people.Live], o.People[person].Past
	past = past[max(0, len(past)-len(v.past)):]
	v.frame, v.zoom = frameOf(past), d.zoom
	if d.turn != 0 {
		v.ahead = v.ahead.Turn(data.Heading(d.turn))
		v.left = v.ahead.Left()
	}
	if d.mirror {
		v.left = v.left.Scale(-1)
	}
	v.look(past)
	v.describeSelf(s.own.Matrix().Row(people.Live), o.Map)
	s.found = index.Nearest(s.found, v.origin, person, contextNeighbours, nil)
	for i, n := range s.found {
		if d.hidden>>i&1 == 1 {
			continue
		}
		v.describeNeighbour(s.neighbours.Matrix().Row(pairs.Live), o.People[n.Index].Past)
		s.owners.Matrix().Data[pairs.Live] = float32(people.Live)
		pairs.Live++
	}
	people.Live++
	return v
}

// decode fills route, one point a step in the walker's frame, from a row of
// output. Mode number Modes is the best guess.
func (c *Config) decode(route data.Path, output []float32, mode int, v *view) {
	c.join(route, func(waypoint int) vec {
		velocity := v.drift.Add(get(output, 2*(mode*c.Waypoints+waypoint)).Scale(routeGain * v.pace))
		return velocity.Scale(float64(c.waypointStep(waypoint)) * c.Step)
	})
}

// join fills route with straight lines from the origin through the waypoints. Past the horizon it carries straight on.
func (c *Config) join(route data.Path, waypoint func(j int) vec) {
	var from, stride vec
	t := 0
	for j := range c.Waypoints {
		steps := c.waypointStep(j)
		stride = waypoint(j).Sub(from).Scale(1 / float64(steps-t))
		for ; t < steps; t++ {
			from = from.Add(stride)
			route[t] = from
		}
	}
	for ; t < len(route); t++ {
		route[t] = route[t-1].Add(stride)
	}
}

// addRouteGradient is the transpose of decode: it adds to dOutput what a gradient at each step of a route implies.
func (c *Config) addRouteGradient(dOutput []float32, mode int, v *view, dRoute data.Path) {
	scale := routeGain * v.pace * c.Step
	from := 0
	for j := range c.Waypoints {
		to := c.waypointStep(j)
		var dStart, dEnd vec // of this leg
		for t := from; t < to; t++ {
			share := float64(t+1-from) / float64(to-from)
			dStart = dStart.Add(dRoute[t].Scale(1 - share))
			dEnd = dEnd.Add(dRoute[t].Scale(share))
		}
		addTo(dOutput, 2*(mode*c.Waypoints+j), dEnd.Scale(scale*float64(to)))
		if j > 0 {
			addTo(dOutput, 2*(mode*c.Waypoints+j-1), dStart.Scale(scale*float64(from)))
		}
		from = to
	}
}

// modeWeights stores the softmax of a row's logits.
func (c *Config) modeWeights(weights []float64, output []float32) {
	logits, top, total := output[c.logitsAt():], math.Inf(-1), 0.0
	for _, logit := range logits {
		top = max(top, float64(logit))
	}
	for i, logit := range logits {
		weights[i] = kernel.Exp(max(float64(logit)-top, -30))
		total += weights[i]
	}
	for i := range logits {
		weights[i] /= total
	}
}
