package nsp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
	"github.com/footfall/footfall/sfm"
)

func TestTheWinnersAreThoseOfAFullSearch(t *testing.T) {
	c, _, _ := Preset("quick")
	c.Horizon = 11 // so that the legs differ in length
	rng := rand.New(rand.NewPCG(1, 1))
	l := newSamplerLoss(c, []view{{drift: vec{X: 1}, pace: 1.2}})
	output := make([]float32, c.logitsAt())
	route := make(data.Path, c.Horizon)
	for range 200 {
		fillNormal(output, 1, rng)
		for step := range l.truths[0] {
			l.truths[0][step] = vec{X: 0.4*float64(step) + rng.NormFloat64(), Y: rng.NormFloat64()}
		}
		var means, finals []float64
		for mode := range c.Modes {
			c.decode(route, output, mode, &l.views[0])
			mean, final := route.Error(l.truths[0])
			means = append(means, mean)
			finals = append(finals, final)
		}
		mean, final := l.findWinners(0, output)
		testkit.Near(t, "the least mean error", mean, slices.Min(means), 1e-12)
		testkit.Near(t, "the least final error", final, slices.Min(finals), 1e-12)
		want := winners{
			byMean:  slices.Index(means, slices.Min(means)),
			byFinal: slices.Index(finals, slices.Min(finals)),
		}
		if l.winners[0] != want {
			t.Fatalf("the winners are %v, want %v", l.winners[0], want)
		}
	}
}

// plainRays is describeMap with every probe looked at.
func plainRays(v *view, m *data.Map) []float32 {
	row := make([]float32, mapFeatures)
	row[hasMapAt] = 1
	for i, ray := range rays {
		for probe := rayProbes - 1; probe >= 0; probe-- { // so that the nearest is written last
			nearness := 1 - float32(probe)/rayProbes
			switch m.At(v.origin.Add(v.turnOut(ray).Scale(rayLength / rayProbes / v.zoom * float64(probe+1)))) {
			case data.Obstacle:
				row[rayWidth*i+rayObstacleAt] = nearness * nearness
				row[rayWidth*i+rayWeakAt] = 0
			case data.Weak:
				row[rayWidth*i+rayWeakAt] = nearness * nearness
			case data.Walkable:
			}
		}
	}
	return row
}

func TestRaysSkipOnlyOpenGround(t *testing.T) {
	square := synthetic.Square()
	m := testkit.Must(data.NewMap(vec{}, vec{X: 24, Y: 16}, func(p vec) data.Ground {
		if p.Dist(vec{X: 13, Y: 5}) < 1 {
			return data.Weak
		}
		return square.At(p)
	}))
	rng := rand.New(rand.NewPCG(1, 1))
	got := make([]float32, mapFeatures)
	for range 1000 {
		here := vec{X: -4 + 32*rng.Float64(), Y: -4 + 24*rng.Float64()}
		before := here.Add(data.Heading(2 * math.Pi * rng.Float64()))
		v := &view{frame: frameOf(data.Path{before, here}), zoom: 0.5 + rng.Float64()}
		v.describeMap(got, m)
		if want := plainRays(v, m); !slices.Equal(got, want) {
			t.Fatalf("at %v the rays are %v, want %v", here, got, want)
		}
	}
}

func TestTheFadeIsThatOfTheRepulsion(t *testing.T) {
	f := collisionForce{&crowd{config: Config{Reach: 1.6}}}
	offset := vec{X: 0.3, Y: -1.1}
	push := offset.Scale(2 * f.fade(sfm.SoftLength(offset)))
	testkit.Near(t, "the difference", push.Dist(sfm.Repulsion(offset, 2, 1.6)), 0, 1e-7)
}
