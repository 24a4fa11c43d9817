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

func wallsOf(corners ...vec) (walls []data.Segment) {
	for i := 1; i < len(corners); i++ {
		walls = append(walls, data.Segment{From: corners[i-1], To: corners[i]})
	}
	return walls
}

func mapOf(corners ...vec) *data.Map { return testkit.Must(data.NewWallMap(wallsOf(corners...))) }

// straight is 12 steps from a place.
func straight(from, stride vec) (path data.Path) {
	for t := range 12 {
		path = append(path, from.Add(stride.Scale(float64(t+1))))
	}
	return path
}

// walking returns people who each have one sample, which continues their last stride.
// They come as a start and a stride each.
func walking(m *data.Map, people ...[2]vec) (o data.Observation, f data.Forecast) {
	o = data.Observation{Step: data.StandardStep, Map: m}
	for _, p := range people {
		o.People = append(o.People, data.Person{Past: data.Path{p[0].Sub(p[1]), p[0]}})
		f = append(f, data.Prediction{Samples: []data.Path{straight(p[0], p[1])}, Weights: []float64{1}})
	}
	return o, f
}

func TestNoStepCrossesAWall(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	anywhere := func(reach float64) vec { return vec{X: reach * rng.NormFloat64(), Y: reach * rng.NormFloat64()} }
	held := 0
	for range 60 {
		m := mapOf(anywhere(3), anywhere(3), anywhere(3), anywhere(3))
		for i := range 100 {
			from := anywhere(3)
			if i%2 == 0 { // within a wall's thickness
				wall := m.Walls()[0]
				from = wall.From.Lerp(wall.To, rng.Float64()).Add(anywhere(0.03))
			}
			path := straight(from, anywhere(math.Pow(10, 2*rng.Float64()-1)))
			if follow(m, from, path) > 0 {
				held++
			}
			if guardtest.Crosses(append(data.Path{from}, path...), m.Walls()) {
				t.Fatalf("from %v, %v crosses %v", from, path, m.Walls())
			}
		}
	}
	if held < 1000 {
		t.Errorf("only %d paths met a wall", held)
	}
}

func TestPeopleStopSlideAndGoRound(t *testing.T) {
	wall := mapOf(vec{X: 3, Y: -20}, vec{X: 3, Y: 20})
	pillar := testkit.Must(data.NewMap(vec{X: -1, Y: -3}, vec{X: 9, Y: 3}, func(p vec) data.Ground {
		if p.Dist(vec{X: 2, Y: 0.2}) < 0.4 {
			return data.Obstacle
		}
		return data.Walkable
	}))
	for name, c := range map[string]struct {
		ground      *data.Map
		stride, end vec
	}{
		"stop":  {wall, vec{X: 0.5}, vec{X: 2.9}},
		"slide": {wall, vec{X: 0.4, Y: 0.3}, vec{X: 2.9, Y: 3.5}},
		"round": {pillar, vec{X: 0.5}, vec{X: 6}},
	} {
		path := straight(vec{}, c.stride)
		if follow(c.ground, vec{}, path) == 0 {
			t.Errorf("%s: nothing was in the way", name)
		}
		testkit.Near(t, name+": the end's error", path.Last().Dist(c.end), 0, 0.35)
	}
}

func TestSomeoneOnAnObstacleCanLeaveItButNotARoom(t *testing.T) {
	square := func(half float64) *data.Map {
		return mapOf(
			vec{X: -half, Y: -half},
			vec{X: half, Y: -half},
			vec{X: half, Y: half},
			vec{X: -half, Y: half},
			vec{X: -half, Y: -half},
		)
	}
	var circle []vec
	for i := range 9 {
		circle = append(circle, data.Heading(float64(i)*math.Pi/4).Scale(3))
	}
	allObstacle := func(vec) data.Ground { return data.Obstacle }
	building := testkit.Must(data.NewMap(vec{X: -2, Y: -2}, vec{X: 2, Y: 2}, allObstacle))
	for name, c := range map[string]struct {
		ground *data.Map
		leaves bool
	}{
		"on a wall":   {mapOf(vec{Y: -5}, vec{Y: 5}), true},
		"by a wall":   {mapOf(vec{X: -0.03, Y: -5}, vec{X: -0.03, Y: 5}), true},
		"behind one":  {mapOf(vec{X: 0.03, Y: -5}, vec{X: 0.03, Y: 5}), false},
		"in a bench":  {square(0.6), true},
		"in a circle": {mapOf(circle...), true},
		"in a room":   {square(3), false},
		"on an image": {building, true},
	} {
		path := straight(vec{}, vec{X: 0.5})
		if left := follow(c.ground, vec{}, path) == 0; left != c.leaves {
			t.Errorf("%s: the walk ends at %v", name, path.Last())
		}
	}
}

func TestBlockedSamplesLoseTheirWeight(t *testing.T) {
	o, f := walking(mapOf(vec{X: 3, Y: -20}, vec{X: 3, Y: 20}), [2]vec{{}, {X: 0.5}})
	f[0] = data.Prediction{
		Samples: []data.Path{straight(vec{}, vec{X: 0.5}), straight(vec{}, vec{Y: 0.5})},
		Weights: []float64{0.8, 0.2},
	}
	Apply(o, f, Clearance)
	if w := f[0].Weights; w[1] < 0.8 || w[0] <= 0 || math.Abs(w[0]+w[1]-1) > 1e-12 {
		t.Errorf("the weights are %v", w)
	}
}

// leastGap is the plain way to find how near two people come.
func leastGap(o data.Observation, f data.Forecast, a, b int) float64 {
	least := math.Inf(1)
	before := o.People[a].Past.Last().Sub(o.People[b].Past.Last())
	for t, p := range f[a].Samples[0] {
		after := p.Sub(f[b].Samples[0][t])
		least = min(least, data.Segment{From: before, To: after}.Nearest(vec{}).Len())
		before = after
	}
	return least
}

func TestPeopleAreBentApart(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var people [][2]vec
	for i := range 100 {
		start := vec{X: float64(i % 10 * 2), Y: float64(i / 10 * 2)}
		people = append(people, [2]vec{start, data.Heading(7 * rng.Float64()).Scale(0.5)})
	}
	o, f := walking(nil, people...)
	collisions := func() (count int) {
		for a := range f {
			for b := range a {
				if leastGap(o, f, a, b) < 0.4 {
					count++
				}
			}
		}
		return count
	}
	before := collisions()
	Apply(o, f, Clearance)
	if after := collisions(); before < 30 || after > before/10 {
		t.Errorf("%d collisions became %d", before, after)
	}
	for i, p := range people {
		mean, _ := f[i].Samples[0].Error(straight(p[0], p[1]))
		testkit.Near(t, "a path's mean shift", mean, 0, 0.35)
	}
}

func TestTheFasterPersonGivesWayMore(t *testing.T) {
	o, f := walking(nil, [2]vec{{}, {X: 0.5}}, [2]vec{{X: 3, Y: 0.1}, {}})
	Apply(o, f, Clearance)
	const meeting = 5 // the step at which the walker passes the one who stands
	walkerAside := -f[0].Samples[0][meeting].Y
	standerAside := f[1].Samples[0][meeting].Y - 0.1
	if standerAside <= 0 || walkerAside < 5*standerAside {
		t.Errorf("the walker steps %.2f m aside, and the one who stands %.2f m", walkerAside, standerAside)
	}
}

func TestEverySampleIsBentApart(t *testing.T) {
	o, f := walking(nil, [2]vec{{}, {X: 0.5}}, [2]vec{{X: 5.2, Y: 0.1}, {X: -0.5}})
	for i := range f {
		path := f[i].Samples[0]
		f[i] = data.Prediction{Samples: []data.Path{path, slices.Clone(path)}, Weights: []float64{0.5, 0.5}}
	}
	Apply(o, f, Clearance)
	for k := range 2 {
		sample := data.Forecast{{Samples: f[0].Samples[k:]}, {Samples: f[1].Samples[k:]}}
		testkit.Near(t, "the least gap", leastGap(o, sample, 0, 1), Clearance, 0.02)
	}
}

func TestKeepRightTurnsRightOnlyForSomeoneDeadAhead(t *testing.T) {
	east := vec{X: 1}
	west := vec{X: -1}
	if got := KeepRight(east, vec{X: 2}, west); got.Y >= 0 || math.Abs(got.Len()-1) > 1e-12 {
		t.Errorf("meeting someone head-on, the velocity becomes %v", got)
	}
	if got := KeepRight(east, vec{X: 2, Y: 0.1}, west); got != east {
		t.Errorf("with a nearer side to pass on, the velocity becomes %v", got)
	}
}

func TestCompanionsMayStayClose(t *testing.T) {
	o, f := walking(nil, [2]vec{{}, {X: 0.5}}, [2]vec{{Y: 0.3}, {X: 0.5}})
	Apply(o, f, Clearance)
	if !slices.Equal(f[0].Samples[0], straight(vec{}, vec{X: 0.5})) {
		t.Errorf("the path became %v", f[0].Samples[0])
	}
}

func TestWithNoClearanceOnlyAnExactMeetingIsBent(t *testing.T) {
	for aside, want := range map[float64]float64{0: Clearance, 0.1: 0.1} {
		o, f := walking(nil, [2]vec{{}, {X: 0.5}}, [2]vec{{X: 5.2, Y: aside}, {X: -0.5}})
		Apply(o, f, 0)
		testkit.Near(t, "the least gap", leastGap(o, f, 0, 1), want, 0.02)
		if y := f[0].Samples[0][5].Y; y > 0 {
			t.Errorf("the first keeps left, at y = %g", y)
		}
	}
}

func TestAHeapOfPeopleStaysFinite(t *testing.T) {
	o, f := walking(nil, slices.Repeat([][2]vec{{{}, {X: 0.5}}, {{X: 3}, {X: -0.5}}}, 200)...)
	Apply(o, f, Clearance)
	for _, p := range f {
		testkit.Near(t, "how far aside someone ends", p.Samples[0].Last().Y, 0, 4)
	}
}
