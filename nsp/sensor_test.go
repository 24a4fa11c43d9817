package nsp

import (
	"math/rand/v2"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
)

func TestSimulatedSensorsSeeTheTrueWalkPoorly(t *testing.T) {
	const draws = 2000
	config, _, _ := Preset("sensors")
	recording := synthetic.Record(synthetic.Corner{}.Frames(0, 10, 1))
	windows := corpus.New([]*data.Recording{recording}, 8, 12)
	rng := rand.New(rand.NewPCG(1, 1))
	var (
		d                                  draw
		s                                  sensing
		bias                               vec
		newcomers, interpolated, disturbed float64
	)
	for range draws {
		d.next(windows, 8, rng)
		truth := d.People[d.person].Past
		s.apply(&d, config, rng)
		past := d.People[d.person].Past
		if len(past) < len(truth) {
			newcomers++
			continue
		}
		miss := past.Last().Sub(truth.Last())
		bias = bias.Add(miss.Scale(1.0 / draws))
		if miss.Len() > 0.05 {
			disturbed++
		}
		if miss.Len() > 0 && past.Velocity(7, 1).Dist(past.Velocity(6, 1)) < 1e-9 {
			interpolated++
		}
	}
	testkit.Near(t, "the bias of the present", bias.Len(), 0, 0.015)
	if min(newcomers, interpolated, disturbed) < 0.1*draws {
		t.Errorf("of %d pasts, %g are short, %g interpolated and %g disturbed",
			draws, newcomers, interpolated, disturbed)
	}
	digest, _ := recording.Fingerprint()
	fresh, _ := synthetic.Record(synthetic.Corner{}.Frames(0, 10, 1)).Fingerprint()
	if digest != fresh {
		t.Error("the recording was written to")
	}
}
