package ssa

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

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

func TestLeadersCloseInOnTheBestAndFollowersTrailThem(t *testing.T) {
	const leaders = 200
	var rounds [][]float64 // where each salp was
	measure := func(points [][]float64, costs []float64) {
		var places []float64
		for i, x := range points {
			places = append(places, x[0])
			costs[i] = math.Abs(x[0] - 0.6)
		}
		rounds = append(rounds, places)
	}
	seeds := [][]float64{{0.3}, {0.6}}
	settings := Settings{Salps: 203, Rounds: 4, Leaders: leaders, Seeds: seeds, Spread: []float64{0.1}}
	MinimiseTogether(measure, 1, settings, rand.New(rand.NewPCG(1, 1)))

	testkit.Near(t, "the mean start, around the first seed", stat.Mean(rounds[0], nil), 0.3, 0.03)
	for round := 1; round <= 4; round++ {
		now := rounds[round]
		reach := 0.1 * 2 * math.Exp(-float64(round*round)) // the paper's 2·exp(−(4·round/rounds)²), in spreads
		testkit.Near(t, "the furthest leader above", slices.Max(now[:leaders])-0.6, reach, 0.05*reach)
		testkit.Near(t, "the furthest leader below", 0.6-slices.Min(now[:leaders]), reach, 0.05*reach)
		for i := leaders; i < len(now); i++ {
			testkit.Near(t, "a follower", now[i], (rounds[round-1][i]+now[i-1])/2, 1e-12)
		}
	}
}
