package sfm

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/testkit"
)

func TestIndexMatchesBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var index Index
	for _, n := range []int{1, 30, 400} {
		points := make([]Vec, n)
		for i := range points { // on a lattice, so that there are ties
			points[i] = Vec{X: float64(rng.IntN(40))/4 - 5, Y: 5e6 + float64(rng.IntN(40))/4}
		}
		index.Reset(points, 1.5)
		for self, p := range points {
			var want []Neighbour
			for i, q := range points {
				if i != self && i%3 != 0 && q.Dist(p) <= 1.5 {
					want = append(want, Neighbour{i, q.Dist(p)})
				}
			}
			slices.SortStableFunc(want, func(a, b Neighbour) int { return cmp.Compare(a.Distance, b.Distance) })
			got := index.Nearest(nil, p, self, 7, func(i int) bool { return i%3 != 0 })
			if !slices.Equal(got, want[:min(7, len(want))]) {
				t.Fatalf("got %v, want the first of %v", got, want)
			}
		}
	}
}

func TestIntegratorMovesByTheNewVelocity(t *testing.T) {
	s := State{Velocity: Vec{X: 1}}
	want := State{Position: Vec{X: 0.75}, Velocity: Vec{X: 1.5}}
	if got := s.Advance(GoalForce(s.Velocity, Vec{X: 2}, 1), 0.5); got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestLookAheadSeesOnlyWhatIsInFront(t *testing.T) {
	m := testkit.Must(data.NewMap(Vec{X: -5, Y: -5}, Vec{X: 5, Y: 5}, func(p Vec) data.Ground {
		if p.X > 1 {
			return data.Obstacle
		} else if p.X < -1 {
			return data.Weak
		}
		return data.Walkable
	}))
	obstacle, weak := LookAhead(m, State{Velocity: Vec{X: 1}}, 1.5)
	if !obstacle.Seen || weak.Seen || obstacle.Centre.X < 1 || math.Abs(obstacle.Centre.Y) > 0.1 {
		t.Errorf("walking east sees %v and %v", obstacle, weak)
	}
	obstacle, weak = LookAhead(m, State{Velocity: Vec{X: -1}}, 1.5)
	if obstacle.Seen || !weak.Seen {
		t.Errorf("walking west sees %v and %v", obstacle, weak)
	}
}

func TestCollisionsCountEachPairOnceAndBetweenSteps(t *testing.T) {
	paths := []data.Path{
		{{X: -1}, {X: 1}, {X: -1}},
		{{X: 1, Y: 0.3}, {X: -1, Y: 0.3}, {X: 1, Y: 0.3}},
		{{Y: 0.8}, {Y: 0.8}, {Y: 0.8}},
		{{Y: -0.1}},
	}
	if got := Collisions(paths); got != 1 {
		t.Errorf("got %d, want 1", got)
	}
}

func TestHelbingForces(t *testing.T) {
	h := DefaultHelbing()
	walker := NewParticle(State{Velocity: Vec{X: 1}}, Vec{X: 1})
	push := func(at, velocity Vec) Vec { return h.Push(&walker, new(NewParticle(State{at, velocity}, Vec{}))) }
	front := push(Vec{X: 1}, Vec{})
	back := push(Vec{X: -1}, Vec{})
	testkit.Near(t, "the push from in front", front.X, -h.Strength*math.Exp((0.4-1)/h.Range), 0.005)
	testkit.Near(t, "the share felt from behind", -back.X/front.X, h.Behind, 0.005)
	rubbing := push(Vec{Y: 0.3}, Vec{X: -1})
	testkit.Near(t, "friction", rubbing.X, -2*h.Friction*0.096, 0.05)
	if rubbing.Y > -h.Compression*0.09 {
		t.Errorf("overlapping bodies push with only %v", rubbing)
	}
	group := walker
	group.Mass = 4
	testkit.Near(t, "a group's change", h.Move(&group, Vec{Y: 4}, nil, 0.1, nil).Velocity.Y, 0.1, 1e-9)
	wall := testkit.Must(data.NewWallMap([]data.Segment{{From: Vec{X: -5, Y: 0.15}, To: Vec{X: 5, Y: 0.15}}}))
	if v := h.Move(&walker, Vec{}, wall, 0.1, nil).Velocity; v.Y >= 0 || v.X >= 1 {
		t.Errorf("scraping along a wall gives %v", v)
	}
}

func TestClusterGroupsUsesVelocityAsWellAsPlace(t *testing.T) {
	walk := func(y, stride float64) data.Person { return data.Person{Past: data.Path{{X: -stride, Y: y}, {Y: y}}} }
	people := []data.Person{walk(0, 0.5), walk(0.3, -0.5), walk(0.7, 0.5), walk(2.4, 0.5), walk(3, 0.5)}
	o := data.Observation{Step: 0.4, People: people}
	want := []int{0, 1, 0, 3, 3}
	if got := ClusterGroups(o, Cohesion); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// crush is people who walk every way, two to the square metre.
func crush(people int) data.Observation {
	rng := rand.New(rand.NewPCG(1, 1))
	side := math.Sqrt(float64(people) / 2)
	o := data.Observation{Step: 0.4}
	for range people {
		at := Vec{X: side * rng.Float64(), Y: side * rng.Float64()}
		o.People = append(o.People, data.Person{Past: data.Path{at.Sub(Vec{X: 0.4, Y: 0.1 * rng.NormFloat64()}), at}})
	}
	return o
}

func TestGroupsInACrushStayCohesive(t *testing.T) {
	o := crush(300)
	joined := 0
	for i, first := range ClusterGroups(o, Cohesion) {
		if i != first {
			joined++
		}
		apart := o.People[i].Past.Last().Dist(o.People[first].Past.Last())
		testkit.Near(t, "the distance to a companion", apart, 0, 4*Cohesion)
	}
	if joined < 100 {
		t.Errorf("only %d people have joined another", joined)
	}
}

func BenchmarkClusterGroups(b *testing.B) {
	for _, people := range []int{100, 1000, 10_000} {
		b.Run(fmt.Sprint("people=", people), func(b *testing.B) {
			o := crush(people)
			for b.Loop() {
				ClusterGroups(o, Cohesion)
			}
		})
	}
}

func TestSimulationGoesAroundAWall(t *testing.T) {
	m := testkit.Must(data.NewMap(Vec{X: -8, Y: -8}, Vec{X: 8, Y: 8}, func(p Vec) data.Ground {
		if math.Abs(p.X) < 0.5 && p.Y < 4 {
			return data.Obstacle
		}
		return data.Walkable
	}))
	walkers := []Walker{{"a", Vec{X: -5}, Vec{X: 5}, 1.3}, {"b", Vec{X: 5, Y: 1}, Vec{X: -5, Y: 1}, 1.1}}
	for _, trip := range testkit.Must(Simulation{DefaultHelbing(), m, 0.4, 40}.Run(t.Context(), walkers)) {
		if !trip.Arrived || slices.ContainsFunc(trip.Path, func(p Vec) bool { return m.At(p) == data.Obstacle }) {
			t.Errorf("the trip is %+v", trip)
		}
	}
}

func TestNobodyIsSentToAPlaceThatTheyCannotReach(t *testing.T) {
	// A closed yard takes up one corner of the box.
	yard := func(p Vec) bool { return p.X < 4 && p.Y < 4 }
	m := testkit.Must(data.NewMap(Vec{}, Vec{X: 20, Y: 20}, func(p Vec) data.Ground {
		if !yard(p) && p.X < 5 && p.Y < 5 {
			return data.Obstacle
		}
		return data.Walkable
	}))
	for _, w := range testkit.Must(Crossing(m, Vec{}, Vec{X: 20, Y: 20}, 60, rand.New(rand.NewPCG(1, 1)))) {
		if yard(w.Start) != yard(w.Goal) {
			t.Errorf("%s is to walk from %v to %v", w.ID, w.Start, w.Goal)
		}
	}
}

func TestHelbingReachesAGoalOnTime(t *testing.T) {
	o := data.Observation{Step: 0.4, People: []data.Person{{Past: data.Path{{X: -0.4}, {}}}}}
	goal := data.Goal{Position: Vec{X: 4, Y: 3}, Known: true}
	forecast := testkit.Must(DefaultHelbing().PredictToward(o, []data.Goal{goal}, data.Request{}))
	testkit.Near(t, "the distance from the goal at the end", forecast[0].Samples[0].Last().Dist(goal.Position), 0, 0.1)
}

func TestTheVelocityWandersAsFarInASecondWithAnyStep(t *testing.T) {
	const walks = 1000
	h := Helbing{Tau: math.Inf(1), Noise: 0.25} // nothing draws the velocity back
	rng := rand.New(rand.NewPCG(1, 1))
	for _, steps := range []int{5, 20} {
		variance := 0.0
		for range walks {
			p := NewParticle(State{}, Vec{})
			for range steps {
				p.State = h.Move(&p, Vec{}, nil, 1/float64(steps), rng)
			}
			variance += p.Velocity.X * p.Velocity.X / walks
		}
		testkit.Near(t, "the spread of the velocity", math.Sqrt(variance), h.Noise, 0.1*h.Noise)
	}
}

func TestCollisionRateIsAShareOfThePairs(t *testing.T) {
	// Of the three pairs, one swaps places between steps 1 and 2.
	trips := []Trip{
		{Path: data.Path{{X: -3}, {X: -1}, {X: 1}}},
		{Path: data.Path{{X: 3}, {X: 1}, {X: -1}}},
		{Path: data.Path{{Y: 5}}},
	}
	testkit.Near(t, "the rate between steps too", CollisionRate(trips, 0, 3, true), 1.0/3, 1e-12)
	testkit.Near(t, "the rate at the steps alone", CollisionRate(trips, 0, 3, false), 0, 0)
	testkit.Near(t, "the rate before they meet", CollisionRate(trips, 0, 2, true), 0, 0)
}
