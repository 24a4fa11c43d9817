package energy

import (
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/testkit"
)

// forking is a goal sampler whose first route bears left of x, and whose second bears right.
type forking struct{}

func (forking) Predict(o data.Observation, r data.Request) (data.Forecast, error) {
	forecast := data.NewForecast(len(o.People), r)
	for k, stride := range []vec{{X: 0.5, Y: 0.2}, {X: 0.5, Y: -0.2}} {
		for t := range r.Steps {
			forecast[0].Samples[k][t] = stride.Scale(float64(t + 1))
		}
	}
	return forecast, nil
}

func TestEachSampleFollowsItsOwnRoute(t *testing.T) {
	p := Predictor{Prior: &Prior{Centre: known, RolloutSteps: 12}, Guide: forking{}, Fixed: true}
	o := data.Observation{
		Step:   data.StandardStep,
		People: []data.Person{{ID: "a", Past: data.Path{{X: -1}, {X: -0.5}, {}}}},
	}
	samples := testkit.Must(p.Predict(o, data.Request{Steps: 10, Samples: 2}))[0].Samples
	testkit.Near(t, "the first's end in y", samples[0].Last().Y, 2, 0.2)
	testkit.Near(t, "the second's end in y", samples[1].Last().Y, -2, 0.2)
}

func TestSomeoneWithAnotherDeadAheadBearsRight(t *testing.T) {
	sc := Predictor{}.scene(data.Observation{Step: data.StandardStep, People: []data.Person{
		{ID: "eastward", Past: data.Path{{X: -0.5}, {}}},
		{ID: "westward", Past: data.Path{{X: 2.5}, {X: 2}}},
	}})
	choices := newChoices(2, func(int) *weighting { return &weighting{Params: known} })
	sc.newWalk(sc.intents, nil).face(0, choices)
	if choices[0].heading.Y >= 0 || choices[1].heading.Y <= 0 {
		t.Errorf("they head along %v and %v", choices[0].heading, choices[1].heading)
	}
}
