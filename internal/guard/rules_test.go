package guard

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/guard/guardtest"
	"github.com/footfall/footfall/internal/testkit"
)

func TestASamplesWeightFallsByEForEachQuarterMetreOfMeanLag(t *testing.T) {
	o, f := walking(mapOf(vec{X: 3, Y: -20}, vec{X: 3, Y: 20}), [2]vec{{X: 9}, {}}, [2]vec{{}, {X: 0.3}})
	f[1].Samples = append(f[1].Samples, straight(vec{}, vec{Y: 0.5}))
	f[1].Weights = []float64{0.75, 0.25}
	Walls(o, f)
	lag, _ := f[1].Samples[0].Error(straight(vec{}, vec{X: 0.3}))
	testkit.Near(t, "the lag", lag, 0.15, 0.05) // the last three points are held back by about 0.1, 0.4 and 0.7 m
	testkit.Near(t, "the odds", f[1].Weights[0]/f[1].Weights[1], 3*math.Exp(-lag/0.25), 1e-9)
}

func TestSomeoneHeldUpHurriesButDoesNotLeap(t *testing.T) {
	path := straight(vec{}, vec{X: 0.4, Y: 0.3})
	follow(mapOf(vec{X: 1, Y: -5}, vec{X: 1, Y: 2}), vec{}, path)
	fastest := 0.0
	for i := range path {
		fastest = max(fastest, path.Velocity(i, 1).Len())
	}
	testkit.Near(t, "the longest stride", fastest, 0.63, 0.12) // their own is 0.5 m
}

func TestABlockedStepKeepsItsPartAlongTheWall(t *testing.T) {
	wall := mapOf(vec{X: -5}, vec{X: 5})
	for _, x := range []float64{-1, 0.3, 1} {
		got := Step(wall, vec{Y: -0.005}, vec{X: x, Y: 0.7})
		testkit.Near(t, "the slide's error", got.Dist(vec{X: x, Y: -0.005}), 0, 0.01)
	}
	if to := (vec{X: 5.5, Y: 0.03}); Step(wall, vec{X: 4.9, Y: -0.03}, to) != to {
		t.Error("someone against the wall cannot pass its end")
	}
}

func TestLeavingOneObstacleIsNoWayThroughAnother(t *testing.T) {
	stripes := testkit.Must(data.NewMap(vec{Y: -9}, vec{X: 3, Y: 9}, func(p vec) data.Ground {
		if p.X < 1 || p.X > 2 {
			return data.Obstacle
		}
		return data.Walkable
	}))
	testkit.Near(t, "x from on the first", Step(stripes, vec{X: 0.5}, vec{X: 4}).X, 1.95, 0.06)
	testkit.Near(t, "x from off the map", Step(stripes, vec{X: -4}, vec{X: 9}).X, -0.05, 0.06)

	// A bench stands in a room whose corners run clockwise.
	room := wallsOf(vec{X: 5, Y: 5}, vec{X: 5, Y: 9}, vec{X: 9, Y: 9}, vec{X: 9, Y: 5}, vec{X: 5, Y: 5})
	bench := wallsOf(vec{X: 6, Y: 6}, vec{X: 7, Y: 6}, vec{X: 6, Y: 8}, vec{X: 6, Y: 6})
	walls := slices.Concat(wallsOf(vec{}, vec{X: 1}), room, bench)
	m := testkit.Must(data.NewWallMap(walls))
	testkit.Near(t, "x from in the bench", Step(m, vec{X: 6.3, Y: 6.5}, vec{X: 10, Y: 6.5}).X, 8.9, 0.1)
	for _, from := range []vec{{X: 5.5, Y: 7}, {X: 6.8, Y: 7.5}} {
		if to := Step(m, from, vec{X: 6.3, Y: 6.5}); guardtest.Crosses(data.Path{from, to}, walls) {
			t.Errorf("someone at %v walks into the bench", from)
		}
	}
}

func TestAnyTwoWhoCrossKeepTheClearanceAskedFor(t *testing.T) {
	const clearance = 0.6
	rng := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		// Both pass near one place at about one moment, on courses at least a radian apart.
		var people [2][2]vec
		angle := 7 * rng.Float64()
		steps := 2 + 8*rng.Float64()
		for i := range people {
			stride := data.Heading(angle).Scale(0.5 + rng.Float64())
			people[i] = [2]vec{stride.Scale(-steps).Add(stride.Unit().Left().Scale(0.3 * rng.Float64())), stride}
			angle += 1 + 4*rng.Float64()
		}
		o, f := walking(nil, people[:]...)
		before := leastGap(o, f, 0, 1)
		Apply(o, f, clearance)
		testkit.Near(t, "the least gap", leastGap(o, f, 0, 1), max(before, clearance), 0.01)
	}
}

func TestABendBuildsUpAndFades(t *testing.T) {
	// They pass between points 5 and 6, and each must step 0.16 m aside.
	o, f := walking(nil, [2]vec{{}, {Y: 0.5}}, [2]vec{{X: 0.1, Y: 6.5}, {Y: -0.5}})
	Apply(o, f, Clearance)
	for i, share := range []float64{0, 0, 0.25, 0.5, 0.75, 1, 1, 0.75, 0.5, 0.25, 0, 0} {
		testkit.Near(t, "the step aside", f[0].Samples[0][i].X, -0.16*share, 1e-9)
	}
}

func TestBesideAWallTheOtherPersonMakesTheRoom(t *testing.T) {
	m := mapOf(vec{X: -9, Y: -0.02}, vec{X: 9, Y: -0.02})
	o, f := walking(m, [2]vec{{}, {X: 0.5}}, [2]vec{{X: 6.5, Y: 0.15}, {X: -0.5}})
	Apply(o, f, Clearance)
	if gap := leastGap(o, f, 0, 1); gap < 0.4 || guardtest.Crosses(f[0].Samples[0], m.Walls()) {
		t.Errorf("the gap is %g m, and the path by the wall is %v", gap, f[0].Samples[0])
	}
}

func TestOnlyThoseWhoWouldMeetKeepRight(t *testing.T) {
	for name, c := range map[string]struct {
		own, offset, other vec
		turns              bool
	}{
		"standing ahead":  {vec{X: 1}, vec{X: 2}, vec{}, true},
		"fast and 8 mm":   {vec{X: 3}, vec{X: 2, Y: 0.008}, vec{X: -3}, true},
		"on a slant":      {vec{X: 1}, vec{X: 2, Y: 1}, vec{X: -1, Y: -1}, true},
		"being overtaken": {vec{X: 1}, vec{X: 2}, vec{X: 0.5}, false},
		"back to back":    {vec{X: 1}, vec{X: -2}, vec{X: -1}, false},
		"hardly moving":   {vec{X: 0.05}, vec{X: 2}, vec{}, false},
	} {
		if got := KeepRight(c.own, c.offset, c.other); (got != c.own) != c.turns {
			t.Errorf("%s: %v becomes %v", name, c.own, got)
		}
	}
}
