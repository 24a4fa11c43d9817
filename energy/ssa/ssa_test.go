package ssa

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/footfall/footfall/internal/testkit"
)

func TestFindsTheDeepestOfManyMinima(t *testing.T) {
	calls := 0
	best, _ := Minimise(func(x []float64) (cost float64) {
		calls++
		for _, v := range x {
			if v < 0 || v > 1 {
				t.Fatalf("%v is outside the box", x)
			}
			cost += 10*(v-0.7)*(v-0.7) - 0.2*math.Cos(40*(v-0.7))
		}
		return cost
	}, 2, Settings{Salps: 20, Rounds: 60}, rand.New(rand.NewPCG(1, 1)))
	testkit.Near(t, "distance from the optimum", math.Hypot(best[0]-0.7, best[1]-0.7), 0, 1e-3)
	testkit.Near(t, "calls", float64(calls), 20*61, 0)
}

func TestNeverLosesASeed(t *testing.T) {
	needle := func(x []float64) float64 { return min(1, 1e9*math.Abs(x[0]-0.123)) }
	if _, cost := Minimise(needle, 1, Settings{Seeds: [][]float64{{0.123}}}, rand.New(rand.NewPCG(1, 1))); cost != 0 {
		t.Errorf("got %g, want the seed's 0", cost)
	}
}

func TestEachCoordinateIsSearchedWithinItsSpread(t *testing.T) {
	var widest [2]float64 // that any salp strays from the seed
	flat := func(x []float64) float64 {
		for d := range widest {
			widest[d] = max(widest[d], math.Abs(x[d]-0.5))
		}
		return 0
	}
	settings := Settings{Seeds: [][]float64{{0.5, 0.5}}, Spread: []float64{0.001, 0.1}}
	Minimise(flat, 2, settings, rand.New(rand.NewPCG(1, 1)))
	for d, spread := range settings.Spread {
		if widest[d] < spread || widest[d] > 4*spread {
			t.Errorf("with a spread of %g the salps stray by %g", spread, widest[d])
		}
	}
}
