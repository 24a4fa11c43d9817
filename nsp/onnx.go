package nsp

import (
	"fmt"

	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/internal/onnx"
)

// ONNXFile is one exported network.
type ONNXFile struct {
	Name    string
	Content []byte
}

// ONNX returns the sampler, one step of the goal and collision networks, the CVAE's decoder, and
// last the sampler with its features, which takes raw positions. docs/checkpoints.md defines their inputs.
func (m *Model) ONNX() (files []ONNXFile) {
	const local = ". Vectors are in the walker's frame."
	for _, network := range []struct {
		name, doc string
		build     func(exporter)
	}{
		{"sampler", "Routes and their weights" + local, exporter.sampler},
		{"goal", "One step of the goal network" + local, exporter.goal},
		{"collision", "One step of the collision network, for pairs of a walker and a neighbour" + local, exporter.collision},
		{"decoder", "The CVAE's decoder" + local, exporter.decoder},
		{"forecast", fmt.Sprintf("Routes for everyone in one scene, in metres and at steps of %g s.", m.config.Step), exporter.forecast},
	} {
		e := exporter{&onnx.Graph{}, m}
		network.build(e)
		files = append(files, ONNXFile{network.name + ".onnx", e.Encode(network.name, network.doc)})
	}
	return files
}

type exporter struct {
	*onnx.Graph
	model *Model
}

func (e exporter) layers(layers nn.MLP, inputs ...string) string {
	x, p := e.Join(-1, inputs...), &e.model.params
	for _, d := range layers {
		x = e.Op("Add", e.Op("MatMul", x, e.Floats(p.Of(d.Weight), d.Weight.Rows, d.Weight.Cols)), e.Floats(p.Of(d.Bias), d.Bias.Cols))
		if d.ReLU {
			x = e.Op("Relu", x)
		}
	}
	return x
}

func (e exporter) softmax(x string, axis int) string {
	return e.OpWith("Softmax", []onnx.Attribute{onnx.Int("axis", axis)}, x)
}

func (e exporter) sampler() {
	const n = contextNeighbours
	c := e.model.config
	routes, weights := e.propose(
		e.Input("own", "the walker's past and the map", c.ownFeatures()),
		e.Input("neighbours", "the nearest people; unused rows must be finite", n, neighbourFeatures),
		e.Input("present", "1 for each row of neighbours that is used, else 0", n))
	e.Output(routes, "routes", "the modes and then the best guess; a waypoint t seconds ahead is t * (drift + pace * routes)", c.Modes+1, c.Waypoints, 2)
	e.Output(weights, "weights", "of the modes", c.Modes)
}

// propose adds the sampler's network, with the inputs and outputs of sampler.onnx.
func (e exporter) propose(own, neighbours, present string) (routes, weights string) {
	const n, excluded = contextNeighbours, 1e9
	c, s := e.model.config, e.model.sampler
	codes := e.layers(s.neighbour, neighbours)
	mask := e.Reshape(present, n, 1)
	scores := e.Op("Add", e.layers(nn.MLP{s.score}, codes), e.Affine(mask, excluded, -excluded)) // [batch, n, heads]
	nobody := e.Affine(e.Slice(scores, 1, 0, 1), 0, 0)
	shares := e.Reshape(e.Slice(e.softmax(e.Join(1, scores, nobody), 1), 1, 0, n), n, attentionHeads, 1)
	width := s.neighbour.Outputs()
	pooled := e.Op("ReduceSum", e.Op("Mul", shares, e.Reshape(codes, n, attentionHeads, width/attentionHeads)), e.Integers(1))
	output := e.layers(s.trunk, own, e.Reshape(pooled, width))
	routes = e.Reshape(e.Affine(e.Slice(output, 1, 0, c.logitsAt()), routeGain, 0), c.Modes+1, c.Waypoints, 2)
	weights = e.softmax(e.Slice(output, 1, c.logitsAt(), c.logitsAt()+c.Modes), 1)
	return routes, weights
}

// forceStep adds a force network, and returns its parameter within a range.
func (e exporter) forceStep(n forceNetwork, encoded string, within bounds) string {
	w := n.lstm.Width
	state := e.Input("state", "x, y in m and vx, vy in m/s", stateWidth)
	memory := e.Input("memory", "the LSTM's hidden and cell values; zeros at first", 2*w)
	gates := e.layers(nn.MLP{n.lstm.Gates}, e.layers(nn.MLP{n.embed}, state), e.Slice(memory, 1, 0, w))
	gate := func(i int, kind string) string { return e.Op(kind, e.Slice(gates, 1, i*w, (i+1)*w)) }
	cell := e.Op("Add", e.Op("Mul", gate(1, "Sigmoid"), e.Slice(memory, 1, w, 2*w)), e.Op("Mul", gate(0, "Sigmoid"), gate(2, "Tanh")))
	hidden := e.Op("Mul", gate(3, "Sigmoid"), e.Op("Tanh", cell))
	e.Output(e.Join(1, hidden, cell), "next_memory", "memory for the next step", 2*w)
	logit := e.layers(n.head, e.layers(nn.MLP{n.state}, hidden), e.layers(n.encoder, encoded))
	return e.Affine(e.Op("Sigmoid", logit), within.high-within.low, within.low)
}

func (e exporter) goal() {
	c := e.model.config
	goals := e.Input("goals", "the mean velocity of each leg of the route, in m/s", 2*c.Waypoints)
	e.Output(e.forceStep(e.model.goal, goals, c.tauRange()), "tau", "s", 1)
}

func (e exporter) collision() {
	pair := e.Input("pair", "offset, relative velocity, own velocity and nearness", pairFeatures)
	e.Output(e.forceStep(e.model.collision, pair, e.model.config.kRange()), "k", "m/s^2", 1)
}

func (e exporter) decoder() {
	c, v := e.model.config, e.model.cvae
	past := e.layers(v.past, e.Input("past", "the latest velocities, newest first, and the time", c.pastFeatures()))
	e.Output(e.Affine(e.layers(v.decoder, e.Input("latent", "normal, and the same for all the steps of one path", c.Latent), past), residualUnit, 0), "residual", "m", 2)
}
