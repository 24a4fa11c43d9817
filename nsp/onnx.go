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

// ONNX returns the goal sampler, one step of the goal and collision networks, the CVAE's decoder, and
// last the goal sampler with its features, which takes raw positions. docs/checkpoints.md defines their inputs.
func (m *Model) ONNX() (files []ONNXFile) {
	const local = ". Vectors are in the walker's frame."
	forecastDoc := fmt.Sprintf("Routes for everyone in one scene, in metres and at steps of %g s.", m.config.Step)
	networks := []struct {
		name  string
		build func(exporter)
		doc   string
	}{
		{"sampler", exporter.sampler, "Routes and their weights" + local},
		{"goal", exporter.goal, "One step of the goal network" + local},
		{"collision", exporter.collision,
			"One step of the collision network, for pairs of a walker and a neighbour" + local},
		{"decoder", exporter.decoder, "The CVAE's decoder" + local},
		{"forecast", exporter.forecast, forecastDoc},
	}

	for _, network := range networks {
		e := exporter{Graph: &onnx.Graph{}, model: m}
		network.build(e)
		files = append(files, ONNXFile{Name: network.name + ".onnx", Content: e.Encode(network.name, network.doc)})
	}
	return files
}

// exporter writes parts of a model into one ONNX graph. Its strings are the names of tensors.
type exporter struct {
	*onnx.Graph
	model *Model
}

// These are axes that follow the batch.
const (
	columnAxis    = 1 // of a matrix
	neighbourAxis = 1 // of a tensor with a row for each neighbour
)

// layers adds dense layers, with their weights. The first takes the inputs side by side.
func (e exporter) layers(layers nn.MLP, inputs ...string) string {
	p := &e.model.params
	x := e.Join(lastAxis, inputs...)
	for _, layer := range layers {
		weight := e.Floats(p.Of(layer.Weight), layer.Weight.Rows, layer.Weight.Cols)
		x = e.Op("MatMul", x, weight)
		bias := e.Floats(p.Of(layer.Bias), layer.Bias.Cols)
		x = e.Op("Add", x, bias)
		if layer.ReLU {
			x = e.Op("Relu", x)
		}
	}
	return x
}

func (e exporter) softmax(x string, axis int) string {
	return e.OpWith("Softmax", []onnx.Attribute{onnx.Int("axis", axis)}, x)
}

func (e exporter) sampler() {
	c := e.model.config
	own := e.Input("own", "the walker's past and the map", c.ownFeatures())
	neighbours := e.Input("neighbours", "the nearest people; unused rows must be finite",
		contextNeighbours, neighbourFeatures)
	present := e.Input("present", "1 for each row of neighbours that is used, else 0", contextNeighbours)

	routes, weights := e.propose(own, neighbours, present)

	const routesDoc = "the modes and then the best guess; a waypoint t seconds ahead is t * (drift + pace * routes)"
	e.Output(routes, "routes", routesDoc, c.Modes+1, c.Waypoints, 2)
	e.Output(weights, "weights", "of the modes", c.Modes)
}

// propose adds the goal sampler's network, with the inputs and outputs of sampler.onnx.
func (e exporter) propose(own, neighbours, present string) (routes, weights string) {
	c := e.model.config
	crowd := e.attend(neighbours, present)
	output := e.layers(e.model.sampler.trunk, own, crowd)

	waypoints := e.Slice(output, columnAxis, 0, c.logitsAt())
	routes = e.Reshape(e.Affine(waypoints, routeGain, 0), c.Modes+1, c.Waypoints, 2)

	logits := e.Slice(output, columnAxis, c.logitsAt(), c.samplerOutputs())
	return routes, e.softmax(logits, columnAxis)
}

// attend encodes a person's neighbours and pools them into one row, as nn.Attend does.
func (e exporter) attend(neighbours, present string) string {
	const (
		n        = contextNeighbours
		excluded = 1e9 // is taken from the scores of an unused row, which leaves it no share
	)
	s := e.model.sampler
	width := s.neighbour.Outputs()

	codes := e.layers(s.neighbour, neighbours) // [batch, n, width]
	mask := e.Reshape(present, n, 1)
	scores := e.layers(nn.MLP{s.score}, codes) // [batch, n, heads]
	scores = e.Op("Add", scores, e.Affine(mask, excluded, -excluded))

	// Each head may also attend to nobody, who has a score of 0.
	nobody := e.Affine(e.Slice(scores, neighbourAxis, 0, 1), 0, 0)
	shares := e.softmax(e.Join(neighbourAxis, scores, nobody), neighbourAxis)
	shares = e.Reshape(e.Slice(shares, neighbourAxis, 0, n), n, attentionHeads, 1)

	codesByHead := e.Reshape(codes, n, attentionHeads, width/attentionHeads)
	weighted := e.Op("Mul", shares, codesByHead)
	pooled := e.Op("ReduceSum", weighted, e.Integers(neighbourAxis))
	return e.Reshape(pooled, width)
}

// forceStep adds one step of a force network, and returns its parameter, τ or k, within a range.
func (e exporter) forceStep(n forceNetwork, features string, within bounds) string {
	memoryWidth := 2 * n.lstm.Width
	state := e.Input("state", "x, y in m and vx, vy in m/s", stateWidth)
	memory := e.Input("memory", "the LSTM's hidden and cell values; zeros at first", memoryWidth)

	embedded := e.layers(nn.MLP{n.embed}, state)
	hidden, cell := e.lstmStep(n.lstm, embedded, memory)
	e.Output(e.Join(columnAxis, hidden, cell), "next_memory", "memory for the next step", memoryWidth)

	ownCode := e.layers(nn.MLP{n.state}, hidden)
	otherCode := e.layers(n.encoder, features)
	logit := e.layers(n.head, ownCode, otherCode)
	return e.Affine(e.Op("Sigmoid", logit), within.high-within.low, within.low)
}

// lstmStep is nn.LSTM.Step. It returns the two halves of the memory after input x.
func (e exporter) lstmStep(lstm nn.LSTM, x, memory string) (hidden, cell string) {
	// The memory and the gates are blocks of columns, each as wide as the LSTM.
	const (
		hiddenBlock = 0
		cellBlock   = 1

		inputGate  = 0
		forgetGate = 1
		candidate  = 2
		outputGate = 3
	)
	block := func(of string, i int) string { return e.Slice(of, columnAxis, i*lstm.Width, (i+1)*lstm.Width) }

	gates := e.layers(nn.MLP{lstm.Gates}, x, block(memory, hiddenBlock))
	gate := func(i int, activation string) string { return e.Op(activation, block(gates, i)) }

	kept := e.Op("Mul", gate(forgetGate, "Sigmoid"), block(memory, cellBlock))
	added := e.Op("Mul", gate(inputGate, "Sigmoid"), gate(candidate, "Tanh"))
	cell = e.Op("Add", kept, added)
	hidden = e.Op("Mul", gate(outputGate, "Sigmoid"), e.Op("Tanh", cell))
	return hidden, cell
}

func (e exporter) goal() {
	c := e.model.config
	goals := e.Input("goals", "the mean velocity of each leg of the route, in m/s", 2*c.Waypoints)
	tau := e.forceStep(e.model.goal, goals, c.tauRange())
	e.Output(tau, "tau", "s", 1)
}

func (e exporter) collision() {
	pair := e.Input("pair", "offset, relative velocity, own velocity and nearness", pairFeatures)
	k := e.forceStep(e.model.collision, pair, e.model.config.kRange())
	e.Output(k, "k", "m/s^2", 1)
}

func (e exporter) decoder() {
	c := e.model.config
	past := e.Input("past", "the latest velocities, newest first, and the time", c.pastFeatures())
	pastCode := e.layers(e.model.cvae.past, past)

	latent := e.Input("latent", "normal, and the same for all the steps of one path", c.Latent)
	residual := e.layers(e.model.cvae.decoder, latent, pastCode)
	e.Output(e.Affine(residual, residualUnit, 0), "residual", "m", 2)
}
