package train

import (
	"math"
	"strings"
	"testing"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
	"github.com/footfall/footfall/nsp"
)

// circling is a place where people go round tight circles, at one speed,
// so that what holds there is wrong anywhere else.
func circling(people int) []*data.Recording {
	var rows []data.Row
	for person := range people {
		for step := range 30 {
			at := data.Heading(float64(person) + 0.2*float64(step)).Scale(0.8).Add(data.Vec{X: 0.7 * float64(person)})
			rows = append(rows, data.Row{Time: float64(step), ID: string(rune('a' + person)), Position: at})
		}
	}
	return []*data.Recording{testkit.Must(testkit.Must(data.NewTable("ring", 2.5, rows)).Resample(0.4))}
}

func guessError(c *checkpoints.Checkpoint, r *data.Recording) float64 {
	sampler := nsp.Predictor{Model: testkit.Must(nsp.Load(c)), Variant: nsp.Waypoints, NoGuard: true}
	total := 0.0
	count := 0.0
	for w := range r.Windows(8, 12) {
		forecast := testkit.Must(sampler.Predict(r.Observe(int(w.Frame), 8), data.Request{}))
		ade, _ := forecast[w.Person].Samples[0].Error(r.Truth(int(w.Frame), int(w.Person), 12))
		total += ade
		count++
	}
	return total / math.Max(count, 1)
}

func samplerOnly(steps int) Settings {
	s := testkit.Must(Preset("quick"))
	s.Models = []string{nsp.Name}
	s.Stages = []string{"sampler"}
	s.Plan.SamplerSteps = steps
	s.Plan.Batch = 64
	return s
}

func TestFineTuningLearnsAPlaceWithoutForgettingOthers(t *testing.T) {
	start := testkit.Must(checkpoints.Builtin())
	split := data.Split{Train: circling(12), Validation: circling(8)}
	elsewhere := synthetic.Split(100, 1).Test[0]
	s := samplerOnly(200)
	tuned := testkit.Must(Run(t.Context(), split, s, Options{Init: start}))
	s.Forget = true
	forgetful := testkit.Must(Run(t.Context(), split, s, Options{Init: start}))

	untuned := guessError(start, split.Validation[0])
	after := guessError(tuned, split.Validation[0])
	if after > 0.5*untuned {
		t.Errorf("at the new place, ADE goes from %g to %g", untuned, after)
	}
	before := guessError(start, elsewhere)
	kept := guessError(tuned, elsewhere)
	lost := guessError(forgetful, elsewhere)
	if kept > 1.15*before || lost < 1.5*before {
		t.Errorf("elsewhere, ADE goes from %g to %g, and with Forget to %g", before, kept, lost)
	}
}

func TestFineTuningStopsWhenValidationOnlyGetsWorse(t *testing.T) {
	start := testkit.Must(checkpoints.Builtin())
	split := data.Split{Train: circling(12), Validation: synthetic.Split(100, 1).Test}
	s := samplerOnly(5000)
	s.Forget = true
	var log strings.Builder
	tuned := testkit.Must(Run(t.Context(), split, s, Options{Init: start, Log: &log}))
	if !strings.Contains(log.String(), "stops at step 300 of 5000: validation never beat") {
		t.Errorf("the log is %q", log.String())
	}
	testkit.Near(t, "ADE", guessError(tuned, split.Validation[0]), guessError(start, split.Validation[0]), 0)
}
