package orca

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/testkit"
	"github.com/footfall/footfall/sfm"
)

// outline returns the walls of a polygon whose corners run anticlockwise.
// Two corners make a thin wall, seen from both sides.
func outline(corners ...data.Vec) []Wall {
	n := len(corners)
	walls := make([]Wall, n)
	for i := range walls {
		walls[i] = Wall{data.Segment{From: corners[i], To: corners[(i+1)%n]}, corners[(i+n-1)%n], corners[(i+2)%n]}
	}
	return walls
}

func TestAgreesWithRVO2(t *testing.T) { compareWithRVO2(t, testkit.RealData(t, "orca/cases.ndjson")) }

func TestAgreesWithRVO2InCorners(t *testing.T) {
	compareWithRVO2(t, testkit.RealData(t, "../cases/scenes/orca_corners.ndjson"))
}

func compareWithRVO2(t *testing.T, path string) {
	file := testkit.Must(os.Open(path))
	defer func() { testkit.Check(t, file.Close()) }()
	point := func(p [2]float64) vec { return vec{X: p[0], Y: p[1]} }
	agents := 0
	worst := 0.0
	decoder := json.NewDecoder(file)
	for line := 1; decoder.More(); line++ {
		var c struct {
			Step        float64 `json:"time_step"`
			Radius      float64
			MaxSpeed    float64 `json:"max_speed"`
			Horizon     float64 `json:"time_horizon"`
			WallHorizon float64 `json:"time_horizon_obstacles"`
			Obstacles   [][][2]float64
			Agents      []struct{ Position, Velocity, Preferred, Want [2]float64 }
		}
		testkit.Check(t, decoder.Decode(&c))
		var walls []Wall
		for _, obstacle := range c.Obstacles {
			var corners []vec
			for _, p := range obstacle {
				corners = append(corners, point(p))
			}
			walls = append(walls, outline(corners...)...)
		}
		var states []sfm.State
		for _, a := range c.Agents {
			states = append(states, sfm.State{Position: point(a.Position), Velocity: point(a.Velocity)})
		}
		solver := Solver{Params: Params{c.Radius, c.Horizon, c.WallHorizon, c.MaxSpeed}}
		for i, a := range c.Agents {
			others := slices.Delete(slices.Clone(states), i, i+1)
			got := solver.Velocity(states[i], point(a.Preferred), others, walls, c.Step)
			difference := got.Dist(point(a.Want))
			agents++
			worst = max(worst, difference)
			if !(difference <= 1e-3) {
				t.Errorf("line %d, agent %d at %v: got %v, want %v", line, i, a.Position, got, a.Want)
			}
		}
	}
	t.Logf("the largest difference over %d agents is %.2g m/s", agents, worst)
}

func TestProgramsMatchAGridSearch(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 150 {
		var s Solver
		for range 1 + rng.IntN(6) {
			s.planes = append(s.planes, halfPlane{data.Heading(7 * rng.Float64()), 2*rng.Float64() - 1.3})
		}
		target := vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}
		violation := func(v vec) (worst float64) {
			for _, h := range s.planes {
				worst = max(worst, -h.margin(v))
			}
			return worst
		}
		got, count := nearest(s.planes, target, 2)
		if count < len(s.planes) {
			got = s.leastViolating(got, 0, count, 2)
		}
		for radius := 0.0; radius <= 2; radius += 0.05 {
			for angle := 0.0; angle < 2*math.Pi; angle += 0.05 {
				v := data.Heading(angle).Scale(radius)
				if violation(v) < violation(got)-1e-5 || violation(v) == 0 && v.Dist(target) < got.Dist(target)-1e-9 {
					t.Fatalf("%v beats %v under %v", v, got, s.planes)
				}
			}
		}
	}
}

// star returns an outline with concave corners, which lies within 2 m of the origin.
func star(rng *rand.Rand) []Wall {
	corners := make([]vec, 4+rng.IntN(6))
	for i := range corners {
		angle := 2 * math.Pi * (float64(i) + 0.4*rng.Float64()) / float64(len(corners))
		corners[i] = data.Heading(angle).Scale(0.4 + 1.6*rng.Float64())
	}
	return outline(corners...)
}

func TestNoWallIsEverDropped(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	anyVelocity := func() vec { return vec{X: rng.NormFloat64(), Y: rng.NormFloat64()} }
	for range 3000 {
		s := Solver{Params: Params{WallHorizon: 3}}
		self := sfm.State{Position: data.Heading(7 * rng.Float64()).Scale(2.3), Velocity: anyVelocity()}
		v := s.Velocity(self, anyVelocity(), nil, star(rng), 0.25)
		for _, h := range s.planes {
			if h.margin(v) < -1e-5 {
				t.Fatalf("%v breaks the plane %v", v, h)
			}
		}
	}
}

func TestAConcaveCornerOffersNoWayRound(t *testing.T) {
	walls := []data.Segment{{From: vec{Y: 3}, To: vec{X: 4}}, {From: vec{Y: -3}, To: vec{X: 4}}}
	o := data.Observation{
		Step:   0.4,
		Map:    testkit.Must(data.NewWallMap(walls)),
		People: []data.Person{{Past: data.Path{{X: -0.3}, {X: 0.5}}}},
	}
	path := testkit.Must(Params{WallHorizon: 3}.Predict(o, data.Request{}))[0].Samples[0]
	if path[0].X < 0.8 || path.Last().X < 2.8 || path.Last().X > 3.8 {
		t.Errorf("the path into the corner at x = 4 is %v", path)
	}
}

func TestPeopleMissEachOtherAndTheWall(t *testing.T) {
	o := data.Observation{Step: 0.4, People: []data.Person{
		{Past: data.Path{{X: -3.5}, {X: -3}}},
		{Past: data.Path{{X: 3.5, Y: 0.05}, {X: 3, Y: 0.05}}},
		{Past: data.Path{{Y: 4.5}, {Y: 5}}},
	}}
	o.Map = testkit.Must(data.NewWallMap([]data.Segment{{From: vec{X: -9, Y: 7}, To: vec{X: 9, Y: 7}}}))
	f := testkit.Must(Params{Radius: 0.21}.Predict(o, data.Request{}))
	a := f[0].Samples[0]
	b := f[1].Samples[0]
	c := f[2].Samples[0]
	if sfm.Collisions([]data.Path{a, b}) > 0 || a.Last().X < 2 || c.Last().Y > 6.8 {
		t.Errorf("the paths are %v, %v and %v", a, b, c)
	}
}
