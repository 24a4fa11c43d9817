package orca

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/testkit"
	"github.com/footfall/footfall/sfm"
)

func randomVec(rng *rand.Rand) vec { return vec{X: rng.NormFloat64(), Y: rng.NormFloat64()} }

// wantLeastChange fails unless got is safe, and no safe velocity lies on a smaller circle around the wish.
// room is the metres to spare when a velocity is kept up.
func wantLeastChange(t *testing.T, wish, got vec, room func(vec) float64) {
	t.Helper()
	if room(got) < -1e-6 {
		t.Fatalf("%v became %v, which comes %g m too near", wish, got, -room(got))
	}
	smaller := 0.98 * got.Dist(wish)
	for angle := 0.0; smaller > 1e-6 && angle < 2*math.Pi; angle += 0.1 {
		if v := wish.Add(data.Heading(angle).Scale(smaller)); room(v) > 0 {
			t.Fatalf("%v became %v, though %v is safe", wish, got, v)
		}
	}
}

func TestTwoPeopleShareTheLeastChangeThatKeepsThemApart(t *testing.T) {
	const dt = 0.25
	rng := rand.New(rand.NewPCG(1, 1))
	s := Solver{Params: Params{Radius: 0.4, Horizon: 2}}
	for range 500 {
		a := sfm.State{Position: randomVec(rng), Velocity: randomVec(rng)}
		b := sfm.State{Position: randomVec(rng), Velocity: randomVec(rng)}
		newA := s.Velocity(a, a.Velocity, []sfm.State{b}, nil, dt)
		newB := s.Velocity(b, b.Velocity, []sfm.State{a}, nil, dt)
		testkit.Near(t, "the change in their total velocity", newA.Add(newB).Dist(a.Velocity.Add(b.Velocity)), 0, 1e-9)

		offset := b.Position.Sub(a.Position)
		wantLeastChange(t, a.Velocity.Sub(b.Velocity), newA.Sub(newB), func(closing vec) float64 {
			if offset.Len() < 2*s.Radius { // those who overlap must be apart after one step
				return closing.Scale(dt).Dist(offset) - 2*s.Radius
			}
			return data.Segment{To: closing.Scale(s.Horizon)}.Nearest(offset).Dist(offset) - 2*s.Radius
		})
	}
}

// gapTo is the least distance between a straight walk and any wall.
func gapTo(walls []Wall, walk data.Segment) float64 {
	splits := func(line, s data.Segment) bool {
		along := line.To.Sub(line.From)
		return along.Cross(s.From.Sub(line.From))*along.Cross(s.To.Sub(line.From)) < 0
	}
	gap := math.Inf(1)
	for _, w := range walls {
		if splits(walk, w.Segment) && splits(w.Segment, walk) {
			return 0
		}
		gap = min(gap, walk.Nearest(w.From).Dist(w.From), w.Nearest(walk.To).Dist(walk.To))
	}
	return gap
}

func TestWallsAreMissedAndALoneOneByTheLeastChange(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	s := Solver{Params: Params{Radius: 0.3, WallHorizon: 2}}
	for range 1000 {
		self := sfm.State{Position: data.Heading(7 * rng.Float64()).Scale(2.4)}
		self.Velocity = randomVec(rng).Sub(self.Position.Scale(0.3))
		walls := star(rng)
		room := func(v vec) float64 {
			walk := data.Segment{From: self.Position, To: self.Position.Add(v.Scale(s.WallHorizon))}
			return gapTo(walls, walk) - s.Radius
		}
		if v := s.Velocity(self, self.Velocity, nil, walls, 0.25); room(v) < -1e-4 {
			t.Fatalf("%v is given %v, which hits %v", self, v, walls)
		}
		walls = outline(walls[0].From, walls[2].From)
		wantLeastChange(t, self.Velocity, s.Velocity(self, self.Velocity, nil, walls, 0.25), room)
	}
}

func TestSomeoneAgainstAWallSlidesAlongItEvenWhenPressed(t *testing.T) {
	wall := outline(vec{X: -5, Y: 0.15}, vec{X: 5, Y: 0.15})
	s := Solver{Params: Params{MaxSpeed: 2}}
	slid := s.Velocity(sfm.State{}, vec{X: 5, Y: 1}, nil, wall, 0.4)
	testkit.Near(t, "the gap from sliding at the top speed", slid.Dist(vec{X: 2}), 0, 1e-9)

	// Two who overlap them press them towards the wall, and equally from either side.
	pressing := []sfm.State{{Position: vec{X: -0.1, Y: -0.2}}, {Position: vec{X: 0.1, Y: -0.2}}}
	testkit.Near(t, "the speed when pressed", s.Velocity(sfm.State{}, vec{X: 1}, pressing, wall, 0.4).Len(), 0, 1e-6)
}

func TestTwoWhoMeetHeadOnPassAlikeOnTheRight(t *testing.T) {
	wishes := []vec{{X: 1}, {X: -1}}
	states := []sfm.State{{Position: vec{X: -2}, Velocity: wishes[0]}, {Position: vec{X: 2}, Velocity: wishes[1]}}
	Params{Radius: 0.4}.Walk(states, nil, 12, 0.4, func(i, _ int) vec { return wishes[i] }, func(int, int) {})
	testkit.Near(t, "the asymmetry", states[0].Position.Add(states[1].Position).Len(), 0, 1e-9)
	if end := states[0].Position; end.X < 2 || end.Y > -0.39 {
		t.Errorf("the first ends at %v, want past the other and a radius to the right", end)
	}
}

func TestEverySampleMakesSteadilyForAKnownGoalOrCarriesOn(t *testing.T) {
	o := data.Observation{Step: 0.5, People: []data.Person{
		{Past: data.Path{{X: 19.5}, {X: 20}}},
		{Past: data.Path{{X: -0.5}, {}}},
	}}
	goals := []data.Goal{{}, {Position: vec{Y: 3}, Known: true}}
	f := testkit.Must(Params{}.PredictToward(o, goals, data.Request{Steps: 6, Samples: 2}))
	for k := range 2 {
		testkit.Near(t, "the error without a goal", f[0].Samples[k].Last().Dist(vec{X: 23}), 0, 1e-9)
		testkit.Near(t, "the error half way to a goal", f[1].Samples[k][2].Dist(vec{Y: 1.5}), 0, 1e-9)
	}
}
