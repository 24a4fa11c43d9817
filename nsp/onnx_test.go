package nsp

import (
	"bytes"
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"testing"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
	"github.com/footfall/footfall/sfm"
)

type namedValues struct {
	Name   string    `json:"name"`
	Shape  []int     `json:"shape"`
	Values []float32 `json:"values"`
}

func named(name string, v *nn.Value) namedValues {
	m := v.Matrix()
	return namedValues{name, []int{m.Rows, m.Cols}, slices.Clone(m.Data[:m.Rows*m.Cols])}
}

func mapped(name string, v *nn.Value, f func(float32) float64) namedValues {
	n := named(name, v)
	for i, x := range n.Values {
		n.Values[i] = float32(f(x))
	}
	return n
}

// onnxCase returns inputs for a batch, and what Go makes of them.
type onnxCase func(m *Model, batch int) (inputs, outputs []namedValues)

func samplerCase(m *Model, batch int) (inputs, outputs []namedValues) {
	c := m.config
	r := testkit.Must(m.newReader(false))
	o := synthetic.Scene(batch, 1)
	o.Map = synthetic.Square()
	var index sfm.Index
	index.Reset(sfm.Present(o.People), contextRadius)
	r.sampler.reset()
	const n = contextNeighbours
	unused := slices.Repeat([]float32{7}, batch*n*neighbourFeatures)
	neighbours := namedValues{"neighbours", []int{batch, n, neighbourFeatures}, unused}
	present := namedValues{"present", []int{batch, n}, make([]float32, batch*n)}
	for i := range batch {
		from := r.sampler.owners.Extent().Live
		r.sampler.add(o, &index, i, distortion{zoom: 1})
		for k := range r.sampler.owners.Extent().Live - from {
			copy(neighbours.Values[(i*n+k)*neighbourFeatures:], r.sampler.neighbours.Matrix().Row(from+k))
			present.Values[i*n+k] = 1
		}
	}
	testkit.Must(0, r.graph.Run())
	routes := namedValues{Name: "routes"}
	weights := namedValues{Name: "weights"}
	shares := make([]float64, c.Modes)
	for i := range batch {
		row := r.sampler.output.Matrix().Row(i)
		for _, x := range row[:c.logitsAt()] {
			routes.Values = append(routes.Values, routeGain*x)
		}
		c.routeWeights(shares, row)
		for _, share := range shares {
			weights.Values = append(weights.Values, float32(share))
		}
	}
	return []namedValues{named("own", r.sampler.own), neighbours, present}, []namedValues{routes, weights}
}

func forceCase(n forceNetwork, encoded, result string, within bounds) onnxCase {
	return func(m *Model, batch int) (inputs, outputs []namedValues) {
		var memory, logit *nn.Value
		g := testkit.Must(nn.Compile(&m.params, nn.Span{}, func(g *nn.Graph) *nn.Value {
			rows := nn.Rows(batch)
			rng := rand.New(rand.NewPCG(1, 1))
			given := []*nn.Value{
				g.Input(rows, stateWidth),
				n.lstm.Memory(g, rows),
				g.Input(rows, n.encoder[0].Weight.Rows),
			}
			inputs = nil
			for i, v := range given {
				fillNormal(v.Matrix().Data, 1, rng)
				inputs = append(inputs, named([]string{"state", "memory", encoded}[i], v))
			}
			memory = n.remember(g, given[0], given[1])
			logit = n.head.Apply(g, n.state.Apply(g, memory), n.encoder.Apply(g, given[2]))
			return nil
		}))
		testkit.Must(0, g.Run())
		return inputs, []namedValues{named("next_memory", memory), mapped(result, logit, func(x float32) float64 {
			value, _ := within.at(x)
			return value
		})}
	}
}

func decoderCase(m *Model, batch int) (inputs, outputs []namedValues) {
	d := testkit.Must(m.newDecoder())
	rng := rand.New(rand.NewPCG(1, 1))
	d.past.Extent().Live = batch
	fillNormal(d.past.Matrix().Data, 1, rng)
	fillNormal(d.latent.Matrix().Data, 1, rng)
	testkit.Must(0, d.graph.Run())
	return []namedValues{named("past", d.past), named("latent", d.latent)},
		[]namedValues{mapped("residual", d.residual, func(x float32) float64 { return residualUnit * float64(x) })}
}

// runONNX skips the test if ONNX Runtime is not at hand.
func runONNX(t *testing.T, file ONNXFile, inputs []namedValues) (outputs []namedValues) {
	if os.Getenv("FOOTFALL_ONNXRUNTIME") == "" {
		t.Skip("needs Node.js, and FOOTFALL_ONNXRUNTIME set to the folder of the onnxruntime-web package")
	}
	node := exec.Command("node", "testdata/run_onnx.js", testkit.Write(t, t.TempDir(), file.Name, string(file.Content)))
	node.Stdin = bytes.NewReader(testkit.Must(json.Marshal(inputs)))
	node.Stderr = os.Stderr
	testkit.Check(t, json.Unmarshal(testkit.Must(node.Output()), &outputs))
	return outputs
}

func checkOutputs(t *testing.T, got, want []namedValues, batch int, tolerance float64) {
	t.Helper()
	for k, output := range want {
		if got[k].Name != output.Name || len(got[k].Values) != len(output.Values) || got[k].Shape[0] != batch {
			t.Fatalf("output %d is %s%v, want %s with %d values",
				k, got[k].Name, got[k].Shape, output.Name, len(output.Values))
		}
		for j, value := range output.Values {
			if !(math.Abs(float64(got[k].Values[j]-value)) <= tolerance) {
				t.Fatalf("%s%v has %g at %d, want %g", output.Name, got[k].Shape, got[k].Values[j], j, value)
			}
		}
	}
}

func TestONNXRuntimeAgreesWithGo(t *testing.T) {
	m, _ := lively()
	files := m.ONNX()
	for i, makeCase := range []onnxCase{
		samplerCase,
		forceCase(m.goal, "goals", "tau", m.config.tauRange()),
		forceCase(m.collision, "pair", "k", m.config.kRange()),
		decoderCase,
	} {
		for _, batch := range []int{1, 9} {
			inputs, want := makeCase(m, batch)
			checkOutputs(t, runONNX(t, files[i], inputs), want, batch, 1e-4)
		}
	}
}

// awkwardScene returns raw inputs, and the same people as Go sees them. rows says where each of those is in the inputs.
func awkwardScene(c Config, people int) (inputs []namedValues, o data.Observation, rows []int) {
	positions := namedValues{Name: "positions", Shape: []int{people, c.Observed, 2}, Values: []float32{}}
	seen := namedValues{Name: "seen", Shape: []int{people, c.Observed}, Values: []float32{}}
	o.Step = c.Step
	for i, person := range synthetic.Scene(people, 3).People {
		past := person.Past[len(person.Past)-c.Observed:]
		last := len(past) - 1
		mask := slices.Repeat([]float32{1}, len(past))
		first := 0
		switch i % 9 {
		case 1: // a newcomer
			first = last
		case 2:
			first = last - 1
		case 3: // has stopped
			past[last-1] = past[last]
			past[max(0, last-2)] = past[last]
		case 4: // never moved
			past = slices.Repeat(past[last:], len(past))
		case 5: // has left
			mask[last] = 0
		case 6: // came late, and was hidden for two steps
			if last > 4 {
				first = 1
				clear(mask[2:4])
				past[2] = past[1].Lerp(past[4], 1.0/3)
				past[3] = past[1].Lerp(past[4], 2.0/3)
			}
		case 7: // only pads the batch
			clear(mask)
		}
		clear(mask[:first])
		for t, p := range past {
			past[t] = vec{X: float64(float32(p.X)), Y: float64(float32(p.Y))}
			if mask[t] == 0 {
				p = vec{X: 1e30, Y: -77}
			}
			positions.Values = append(positions.Values, float32(p.X), float32(p.Y))
		}
		seen.Values = append(seen.Values, mask...)
		if mask[last] == 1 {
			o.People = append(o.People, data.Person{ID: person.ID, Past: past[first:]})
			rows = append(rows, i)
		}
	}
	return []namedValues{positions, seen}, o, rows
}

func TestTheWholeForecastInONNXAgreesWithGo(t *testing.T) {
	builtin := testkit.Must(Load(testkit.Must(checkpoints.Builtin())))
	odd := builtin.config
	odd.Step = 0.25
	odd.Observed = 2
	odd.Horizon = 7
	odd.Waypoints = 3
	odd.Modes = 5
	checkWholeForecast(t, testkit.Must(New(odd, 1)), 9)
	for _, people := range []int{0, 2, 70} {
		checkWholeForecast(t, builtin, people)
	}
}

func checkWholeForecast(t *testing.T, m *Model, people int) {
	c := m.config
	inputs, o, rows := awkwardScene(c, people)
	routes := namedValues{Name: "routes", Values: make([]float32, people*c.Modes*c.Horizon*2)}
	weights := namedValues{Name: "weights", Values: make([]float32, people*c.Modes)}
	best := namedValues{Name: "best", Values: make([]float32, people*c.Horizon*2)}
	predictor := Predictor{Model: m, Variant: Waypoints, NoGuard: true}
	fill := func(into namedValues, samples int) data.Forecast {
		forecast := testkit.Must(predictor.Predict(o, data.Request{Steps: c.Horizon, Samples: samples}))
		for i, own := range forecast {
			for j, p := range slices.Concat(own.Samples...) {
				put(into.Values, 2*(rows[i]*samples*c.Horizon+j), p)
			}
		}
		return forecast
	}
	fill(best, 1)
	for i, own := range fill(routes, c.Modes) {
		for k, weight := range own.Weights {
			weights.Values[rows[i]*c.Modes+k] = float32(weight)
		}
	}
	checkOutputs(t, runONNX(t, m.ONNX()[4], inputs), []namedValues{routes, weights, best}, people, 1e-3)
}
