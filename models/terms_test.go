package models

import (
	"encoding/json"
	"os"
	"testing"

	G "gorgonia.org/gorgonia"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/internal/testkit"
	"github.com/footfall/footfall/nsp"
)

// ownTerms are those that testdata/format2.safetensors was trained with.
func ownTerms() Options {
	drag := nsp.Force{
		Name: "drag", Weights: []nsp.Weight{{Name: "strength", Start: -0.5}}, Steps: 2,
		Build: func(in nsp.ForceInputs) (*G.Node, error) { return G.Mul(in.Weights[0], in.Velocity) },
	}
	effort := &energy.Term{
		Name: "effort", Weights: []energy.Parameter{{Name: "strength", Low: 0.1, High: 1}},
		Build: func(in energy.TermInputs) (*G.Node, error) {
			return G.HadamardProd(in.Weights[0], G.Must(G.Sum(G.Must(G.Square(in.Velocity)), 1)))
		},
	}
	return Options{Forces: []nsp.Force{drag}, Terms: []*energy.Term{effort}}
}

// meeting is the observation that the fixtures' forecasts were made from.
func meeting() data.Observation {
	o := data.Observation{Step: data.StandardStep, People: []data.Person{{ID: "east"}, {ID: "west"}}}
	for t := range 8 {
		along := 0.5 * float64(t)
		o.People[0].Past = append(o.People[0].Past, data.Vec{X: 2 + along, Y: 5})
		o.People[1].Past = append(o.People[1].Past, data.Vec{X: 14 - along, Y: 5.4})
	}
	return o
}

// recordedEnd is where a model forecast the first person of the meeting to end, when its fixture was written.
type recordedEnd struct {
	Model string
	// Samples were asked for, if more than one. End is that of the last.
	Samples int `json:",omitempty"`
	End     data.Vec
}

// checkFixture compares forecasts with those in testdata/NAME.json. Fixtures must never be regenerated.
func checkFixture(t *testing.T, name string, o Options) {
	c := testkit.Must(Open("testdata/" + name + ".safetensors"))
	var recorded []recordedEnd
	testkit.Check(t, json.Unmarshal(testkit.Must(os.ReadFile("testdata/"+name+".json")), &recorded))
	if len(recorded) == 0 {
		t.Fatal("no forecast is recorded")
	}
	for _, want := range recorded {
		got := testkit.Must(testkit.Must(New(want.Model, c, o)).Predict(meeting(), data.Request{Samples: want.Samples}))
		last := got[0].Samples[len(got[0].Samples)-1]
		testkit.Near(t, "the shift of "+want.Model+"'s forecast", last.Last().Dist(want.End), 0, 2e-3)
	}
}

func TestFormat2CheckpointKeepsItsForecasts(t *testing.T) { checkFixture(t, "format2", ownTerms()) }

func TestFormat3CheckpointKeepsItsForecasts(t *testing.T) {
	if format := testkit.Must(Open("testdata/format3.safetensors")).Format(); format != 3 {
		t.Errorf("the fixture would be saved again as format %d", format)
	}
	checkFixture(t, "format3", Options{})
}

func TestACheckpointNamesTheTermThatAProgramLacks(t *testing.T) {
	c := testkit.Must(Open("testdata/format2.safetensors"))
	for model, term := range map[string]string{"nsp": "drag", "sfm": "drag", "energy": "effort", "online": "effort"} {
		_, err := New(model, c, Options{})
		testkit.WantError(t, err, term, "lacks")
	}
	if facts := testkit.Must(Describe(c)); facts[0].Value != "drag, in nsp" {
		t.Errorf("it is described as %v", facts)
	}
}

func TestACheckpointFromBeforeATermIgnoresIt(t *testing.T) {
	for _, model := range []string{"nsp", "online"} {
		end := func(o Options) data.Vec {
			p := testkit.Must(New(model, nil, o))
			return testkit.Must(p.Predict(meeting(), data.Request{}))[0].Samples[0].Last()
		}
		testkit.Near(t, "the shift of "+model+"'s forecast", end(ownTerms()).Dist(end(Options{})), 0, 0)
	}
}
