package nsp

import (
	"math/rand/v2"
	"reflect"
	"testing"

	G "gorgonia.org/gorgonia"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
)

// network is a layer on every input of a pair.
var network = Force{
	Name: "network", PerPair: true,
	Weights: []Weight{{Name: "layer", Rows: 2, Cols: 2, Spread: 0.5}, {Name: "gain", Start: 0.2}},
	Build: func(in ForceInputs) (*G.Node, error) {
		toGoal := G.Must(G.Sub(in.Goal, in.Position))
		sum := G.Must(G.ReduceAdd(G.Nodes{in.Offset, in.Velocity, in.OtherVelocity, toGoal}))
		return G.Mul(in.Weights[1], G.Must(G.Tanh(G.Must(G.Mul(sum, in.Weights[0])))))
	},
}

func TestUsersForcesHaveTheRightGradient(t *testing.T) {
	m, plan := lively()
	m.seeEveryone()
	m.config.Sidestep = 0 // the choice of a side is too sharp for differences of so large a force
	m = testkit.Must(m.With(1, network))
	recordings := synthetic.Split(60, 1).Train
	recordings[0].Table.Map = nil
	windows := corpus.New(recordings, 8, 12)
	checked := 0
	for _, stage := range testkit.Must(m.Stages(plan, windows, windows)) {
		if stage.Name == "force.network" || stage.Name == "joint" { // whose gradient passes through the force
			work := testkit.Must(stage.NewWorker(6))
			testkit.CheckGradient(t, stage.Weights, func() (float64, []float32, error) {
				return work(rand.New(rand.NewPCG(5, 5)))
			})
			checked++
		}
	}
	testkit.Near(t, "stages checked", float64(checked), 2, 0)
}

func TestAForceSeesTheGroundsAxes(t *testing.T) {
	far := vec{X: 5e5, Y: 5e6}
	o := data.Observation{Step: 0.4, People: []data.Person{
		{ID: "north", Past: data.Path{far.Add(vec{Y: -0.4}), far}},
		{ID: "west", Past: data.Path{far.Add(vec{X: 1.2, Y: 1}), far.Add(vec{X: 0.7, Y: 1})}},
	}}
	m, _ := lively()
	scaledPosition := func(in ForceInputs) *G.Node { return G.Must(G.Mul(in.Position, G.NewConstant(1e-6))) }
	for name, c := range map[string]struct {
		input func(ForceInputs) *G.Node
		want  vec
	}{
		"velocity":       {func(in ForceInputs) *G.Node { return in.Velocity }, vec{Y: 1}},
		"other_velocity": {func(in ForceInputs) *G.Node { return in.OtherVelocity }, vec{X: -1.25}},
		"offset":         {func(in ForceInputs) *G.Node { return in.Offset }, vec{X: 0.7, Y: 1}},
		"position":       {scaledPosition, far.Scale(1e-6)},
	} {
		build := func(in ForceInputs) (*G.Node, error) { return c.input(in), nil }
		echo := Force{Name: name, PerPair: true, Build: build}
		_, why, err := Predictor{Model: testkit.Must(m.With(1, echo))}.Explain(o, nil, data.Request{Steps: 1})
		testkit.Check(t, err)
		testkit.Near(t, "the error of "+name, why[0][0][0].Added.Dist(c.want), 0, 1e-5)
	}
}

func TestCheckpointsKnowTheirForces(t *testing.T) {
	plain, _ := lively()
	with := testkit.Must(plain.With(1, network))
	o := synthetic.Scene(6, 1)
	predict := func(m *Model) data.Forecast { return testkit.Must(m.Predict(o, data.Request{})) }
	if reflect.DeepEqual(predict(plain), predict(with)) {
		t.Fatal("the force has no effect")
	}
	c := &checkpoints.Checkpoint{}
	for _, m := range []*Model{plain, with} {
		testkit.Check(t, m.Store(c))
		if !reflect.DeepEqual(predict(testkit.Must(LoadWith(c, network))), predict(m)) {
			t.Errorf("with %d forces, the model comes back changed", len(m.forces))
		}
	}
	_, err := Load(c)
	testkit.WantError(t, err, `"network"`, "lacks")
	flat := Force{Name: "flat", Build: func(in ForceInputs) (*G.Node, error) { return G.Sum(in.Velocity, 1) }}
	_, err = plain.With(1, flat)
	testkit.WantError(t, err, `"flat"`, "shape")
}
