package nsp

import (
	"math"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/sfm"
)

// attentionHeads is the number of separate weightings by which the neighbours are pooled.
const attentionHeads = 4

// sampler is the goal sampler, which proposes routes. decode.go says how to read its output.
type sampler struct {
	neighbour nn.MLP   // from a neighbour's features to their code
	score     nn.Dense // from that code to a score for each attention head
	trunk     nn.MLP   // from the walker's own features and the pooled codes to the output
}

func newSampler(p *nn.Params, c Config) sampler {
	// These scale the starting weights.
	const (
		scoreGain = 0.3  // attention starts nearly even
		trunkGain = 0.02 // routes start near where fanOut puts them
	)
	neighbour := nn.NewEncoder(p, "sampler.neighbour", neighbourFeatures, c.SamplerNeighbour)
	trunkInputs := c.ownFeatures() + neighbour.Outputs()
	return sampler{
		neighbour: neighbour,
		score:     nn.NewDense(p, "sampler.score", neighbour.Outputs(), attentionHeads, false, scoreGain),
		trunk:     nn.NewMLP(p, "sampler.trunk", trunkInputs, c.SamplerHidden, c.samplerOutputs(), trunkGain),
	}
}

// fanOut starts the ends of the routes on a sunflower spiral, so that each wins some windows and learns.
func (s sampler) fanOut(p *nn.Params, c Config) {
	const radius = 1.5 // of the spiral, in units of output
	bias := p.Of(s.trunk[len(s.trunk)-1].Bias)
	for mode := range c.Modes {
		angle := float64(mode) * math.Pi * (3 - math.Sqrt(5)) // the golden angle for each route
		end := data.Heading(angle).Scale(radius * float64(mode) / float64(c.Modes))
		for j := range c.Waypoints {
			put(bias, c.waypointAt(mode, j), end.Scale(float64(j+1)/float64(c.Waypoints)))
		}
	}
}

// samplerGraph is the goal sampler's part of a graph, with what is needed to fill its inputs.
type samplerGraph struct {
	own        *nn.Value // [people, own features]
	neighbours *nn.Value // [pairs, neighbourFeatures]
	owners     *nn.Value // [pairs, 1]: the row of the person whose neighbour this is
	output     *nn.Value // [people, routes and logits]

	views []view          // one for each person
	found []sfm.Neighbour // scratch
}

// addSampler adds the goal sampler to a graph, for up to capacity people.
func (m *Model) addSampler(g *nn.Graph, capacity int) *samplerGraph {
	c := m.config
	people := nn.Rows(capacity)
	pairs := nn.Rows(capacity * contextNeighbours)
	s := &samplerGraph{
		own:        g.Input(people, c.ownFeatures()),
		neighbours: g.Input(pairs, neighbourFeatures),
		owners:     g.Input(pairs, 1),
		views:      make([]view, capacity),
	}
	for i := range s.views {
		s.views[i] = view{step: c.Step, past: make(data.Path, c.Observed)}
	}

	codes := m.sampler.neighbour.Apply(g, s.neighbours)    // [pairs, width]
	scores := m.sampler.score.Apply(g, codes)              // [pairs, attentionHeads]
	crowd := nn.Attend(g, codes, scores, s.owners, people) // [people, width]
	s.output = m.sampler.trunk.Apply(g, s.own, crowd)
	return s
}

// reset removes every person and neighbour.
func (s *samplerGraph) reset() {
	s.own.Extent().Live = 0
	s.owners.Extent().Live = 0
}

// distortion is how a training window is augmented. With only zoom 1 it changes nothing.
type distortion struct {
	zoom   float64 // scales all lengths
	turn   float64 // of the frame away from the heading, in radians
	mirror bool    // swaps left and right
	hidden uint    // bit i leaves out the i-th nearest neighbour
}

// add appends the rows of one person and their neighbours. index holds everyone's present position.
func (s *samplerGraph) add(o data.Observation, index *sfm.Index, person int, d distortion) *view {
	people := s.own.Extent()
	pairs := s.owners.Extent()
	v := &s.views[people.Live]
	past := o.People[person].Past
	past = past[max(0, len(past)-len(v.past)):]

	v.frame = frameOf(past)
	v.zoom = d.zoom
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
