package nsp

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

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

func TestAnExactSensorGivesWhereTheWalkerWasAtEachRowsTime(t *testing.T) {
	const (
		step   = 0.4 // s
		points = 8
	)
	velocity := vec{X: 1.2, Y: -0.5}
	var walk data.Path // reaches the origin at the present
	for i := range points {
		walk = append(walk, velocity.Scale(float64(i+1-points)*step))
	}

	device := sensor{period: 0.25, late: 0.1}
	fixes := device.measure(nil, walk, step, (points-1)*step, rand.New(rand.NewPCG(1, 1)))
	testkit.Near(t, "the number of rows", float64(len(fixes)), 11, 0)
	for _, fix := range fixes {
		testkit.Near(t, "a row's error", vec(fix.Point).Dist(velocity.Scale(fix.Time)), 0, 1e-9)
	}
}

func TestASensorsErrorsHaveItsNoiseAndPersistAndItLosesItsShareOfRows(t *testing.T) {
	const rows = 10000
	rng := rand.New(rand.NewPCG(1, 1))
	standing := data.Path{{}}
	var misses []float64
	for _, fix := range (sensor{period: 1, noise: 0.2, persistence: 0.8}).measure(nil, standing, 1, rows, rng) {
		misses = append(misses, fix.X)
	}
	testkit.Near(t, "the noise", stat.StdDev(misses, nil), 0.2, 0.015)
	testkit.Near(t, "the persistence", stat.Correlation(misses[1:], misses[:rows], nil), 0.8, 0.03)

	kept := sensor{period: 1, dropped: 0.3}.measure(nil, standing, 1, rows, rng)
	testkit.Near(t, "the share that is kept", float64(len(kept))/rows, 0.7, 0.02)
}
