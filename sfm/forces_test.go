package sfm

import (
	"math"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/testkit"
)

func wantVec(t *testing.T, what string, got, want Vec, tolerance float64) {
	t.Helper()
	if !(got.Dist(want) <= tolerance) {
		t.Errorf("%s is %v, want %v ± %g", what, got, want, tolerance)
	}
}

func wallMap(walls ...data.Segment) *data.Map { return testkit.Must(data.NewWallMap(walls)) }

// rightOf is a map with one kind of ground beyond an x, and open ground before it.
func rightOf(x float64, kind data.Ground) *data.Map {
	return testkit.Must(data.NewMap(Vec{X: -4, Y: -4}, Vec{X: 4, Y: 4}, func(p Vec) data.Ground {
		if p.X > x {
			return kind
		}
		return data.Walkable
	}))
}

func TestNSPsForcesFollowTheirEquations(t *testing.T) {
	away := Vec{X: 0.6, Y: -0.8}
	wantVec(t, "the goal force", GoalForce(Vec{X: 1}, Vec{Y: 2}, 0.5), Vec{X: -2, Y: 4}, 1e-12)
	wantVec(t, "the repulsion at twice the reach", Repulsion(away.Scale(5), 3, 2.5), away.Scale(3*math.Exp(-2)), 1e-3)
	wantVec(t, "the obstacle's force at 5 m", ObstacleForce(away.Scale(5), 3), away.Scale(3.0/5), 5e-3)
	wantVec(t, "the repulsion on one spot", Repulsion(Vec{}, 3, 2.5), Vec{}, 0)
	wantVec(t, "the obstacle's force at 1 mm", ObstacleForce(away.Scale(1e-3), 3), Vec{}, 0.1)
}

func TestOverlappingBodiesPushAndRubByTheirOverlap(t *testing.T) {
	h := Helbing{Strength: 2, Range: 0.5, Behind: 0.2, Compression: 10, Friction: 4}
	p := Particle{State: State{Velocity: Vec{X: 2}}, Radius: 1.5}
	beside := Particle{State: State{Position: Vec{Y: 3.75}, Velocity: Vec{X: 5, Y: 1}}, Radius: 2.5}
	// They overlap by 0.25 m and slide at 3 m/s. From the side, the repulsion's share is half way from 0.2 to 1.
	want := Vec{X: 4 * 0.25 * 3, Y: -0.6*2*math.Exp(0.25/0.5) - 10*0.25}
	wantVec(t, "the push", h.Push(&p, &beside), want, 0.02)
}

func TestTheNearestWallActsAsAStandingBody(t *testing.T) {
	h := DefaultHelbing()
	h.Behind = 1
	for _, y := range []float64{0.25, 1} {
		m := wallMap(data.Segment{From: Vec{X: -5, Y: y}, To: Vec{X: 5, Y: y}},
			data.Segment{From: Vec{X: -5, Y: -1.1}, To: Vec{X: 5, Y: -1.1}})
		p := Particle{State: State{Velocity: Vec{X: 1}}, Radius: 0.3, Mass: 2}
		want := h.Move(&p, h.Push(&p, &Particle{State: State{Position: Vec{Y: y}}}), nil, 0.1, nil)
		wantVec(t, "the velocity", h.Move(&p, Vec{}, m, 0.1, nil).Velocity, want.Velocity, 1e-9)
	}
}

func TestAnImagesObstacleRepelsThoseBesideItButNotThoseOnIt(t *testing.T) {
	m := rightOf(0, data.Obstacle)
	h := DefaultHelbing()
	beside := h.Move(new(NewParticle(State{Position: Vec{X: -0.4}}, Vec{})), Vec{}, m, 0.2, nil)
	on := h.Move(new(NewParticle(State{Position: Vec{X: 0.4}}, Vec{})), Vec{}, m, 0.2, nil)
	if beside.Velocity.X > -0.05 || on.Velocity != (Vec{}) {
		t.Errorf("the velocity is %v beside it, and %v on it", beside.Velocity, on.Velocity)
	}
}

func TestAStepNeitherOvershootsNorLeapsAWall(t *testing.T) {
	h := Helbing{Tau: 0.01, Range: 0.3}
	p := NewParticle(State{}, Vec{X: 15})
	wantVec(t, "the velocity", h.Move(&p, Vec{}, nil, 0.2, nil).Velocity, p.Desired, 1e-9)
	held := h.Move(&p, Vec{}, wallMap(data.Segment{From: Vec{X: 2, Y: -9}, To: Vec{X: 2, Y: 9}}), 0.2, nil)
	wantVec(t, "the position before a wall", held.Position, Vec{X: 1.85}, 0.14)
	wantVec(t, "the velocity before a wall", held.Velocity, held.Position.Scale(1/0.2), 1e-9)
}

func TestACrowdStepsAsIfEveryonePushedEveryoneAtOnce(t *testing.T) {
	h := DefaultHelbing()
	crowd := Crowd{Map: wallMap(data.Segment{From: Vec{X: -5, Y: -0.6}, To: Vec{X: 5, Y: -0.6}})}
	crowd.Particles = []Particle{
		{State: State{Position: Vec{Y: 3}}, Radius: 1.5, Mass: 3},
		NewParticle(State{Velocity: Vec{X: 1}}, Vec{X: 1.5}),
		NewParticle(State{Position: Vec{X: 1, Y: 0.4}}, Vec{Y: 1}),
	}
	want := crowd.Particles
	for range 3 { // 0.45 s needs three parts
		var moved []Particle
		for _, p := range want {
			var pushes Vec
			for _, other := range want { // their push on themselves is zero
				pushes = pushes.Add(h.Push(&p, &other))
			}
			p.State = h.Move(&p, pushes, crowd.Map, 0.15, nil)
			moved = append(moved, p)
		}
		want = moved
	}
	h.Step(&crowd, 0.45, nil)
	for i, p := range crowd.Particles {
		wantVec(t, "the position", p.Position, want[i].Position, 1e-9)
	}
}

func TestParticlesThatMeetHeadOnKeepRight(t *testing.T) {
	east := Vec{X: 1}
	crowd := Crowd{Particles: []Particle{
		NewParticle(State{Position: Vec{X: -1}, Velocity: east}, east),
		NewParticle(State{Position: Vec{X: 1}, Velocity: Vec{X: -1}}, Vec{X: -1}),
	}}
	new(DefaultHelbing()).Step(&crowd, 4, nil)
	if p := crowd.Particles[0]; p.Position.X < 1 || p.Position.Y > -0.1 || p.Desired != east {
		t.Errorf("the first ends as %+v", p)
	}
}

func TestHelbingsFirstSampleCarriesOnAndTheOthersScatterAroundIt(t *testing.T) {
	o := data.Observation{Step: 0.5, People: []data.Person{{Past: data.Path{{Y: 9}, {X: -0.5}, {}}}}}
	ends := map[Vec]bool{}
	for seed := range uint64(2) {
		request := data.Request{Steps: 6, Samples: 3, Seed: seed}
		samples := testkit.Must(DefaultHelbing().PredictToward(o, []data.Goal{{}}, request))[0].Samples
		wantVec(t, "the first sample's end", samples[0].Last(), Vec{X: 3}, 1e-9)
		for _, path := range samples[1:] {
			wantVec(t, "another's end", path.Last(), Vec{X: 3}, 1)
			ends[path.Last()] = true
		}
	}
	testkit.Near(t, "the number of different ends", float64(len(ends)), 4, 0)

	// A wall that runs beside the way pushes them off it.
	o.Map = wallMap(data.Segment{From: Vec{X: -9, Y: 0.4}, To: Vec{X: 9, Y: 0.4}})
	if end := testkit.Must(DefaultHelbing().Predict(o, data.Request{}))[0].Samples[0].Last(); end.Y > -0.2 {
		t.Errorf("beside a wall they end at %v", end)
	}
}

func TestTheViewIsASquareWithItsDiagonalAlongTheVelocity(t *testing.T) {
	const side = 2
	heading := Vec{X: 0.6, Y: -0.8}
	s := State{Position: Vec{X: 1, Y: 2}, Velocity: heading.Scale(1.5)}
	lawn := rightOf(-4, data.Weak)
	_, weak := LookAhead(lawn, s, side)
	wantVec(t, "the centre of the view", weak.Centre, s.Position.Add(heading.Scale(side/math.Sqrt2)), 0.05)
	if _, weak := LookAhead(lawn, State{}, side); weak.Seen {
		t.Error("someone standing sees the lawn")
	}
}
