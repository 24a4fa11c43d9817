package planner

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
	"github.com/footfall/footfall/sfm"
)

func walking(x, y, stride float64) data.Person {
	return data.Person{Past: data.Path{{X: x - stride, Y: y}, {X: x, Y: y}}}
}

func decide(p Planner, members []int, people ...data.Person) Decision {
	return testkit.Must(p.Decide(data.Observation{Step: 0.4, People: people}, members, vec{X: 10}))
}

func TestGoesStraightWhenTheWayIsClear(t *testing.T) {
	d := decide(Planner{Require: 0.8}, []int{0, 1}, walking(0, 0.9, 0.5), walking(0, -0.9, 0.5))
	if d.Move != (Move{0, 1.2}) || d.Probability < 0.95 || d.Verdict != Met {
		t.Errorf("got %+v", d)
	}
	if d.Velocities[0].Y >= 0 || d.Velocities[1].Y <= 0 {
		t.Errorf("members who have strayed are advised %v", d.Velocities)
	}
}

func TestTurnsAwayFromSomeoneOncoming(t *testing.T) {
	for _, crowd := range []Predictor{nil, eval.ConstantVelocity{}} {
		d := decide(Planner{Crowd: crowd}, []int{0}, walking(0, 0, 0.5), walking(4, 0.1, -0.5))
		if d.Move.Turn >= 0 || d.Probability < 0.9 {
			t.Errorf("got %+v, want a turn to the right", d)
		}
	}
}

func TestClearanceSeesSomeoneWhoPassesBetweenSteps(t *testing.T) {
	runner := future{{{X: 0.5}, {X: -0.5}}}
	if got := newParty(make([]sfm.State, 1)).measure(runner, 1, nil, vec{})[clearance]; got > -0.39 {
		t.Errorf("the clearance from someone who ran through is %g m", got)
	}
}

func TestClearanceFromAWallIsMeasuredFromTheBody(t *testing.T) {
	ground := testkit.Must(data.NewWallMap([]data.Segment{{From: vec{X: -5, Y: 0.7}, To: vec{X: 5, Y: 0.7}}}))
	got := newParty(make([]sfm.State, 1)).measure(nil, 0, ground, vec{})
	testkit.Near(t, "the clearance", got[clearance], 0.7-sfm.BodyRadius, 1e-9)
}

func TestAPredictorsFuturesKeepItsPace(t *testing.T) {
	const speed = 1.5 // m/s
	o := data.Observation{Step: 0.4, People: []data.Person{walking(0, 0, 0.5), walking(0, 3, 0.4*speed)}}
	d := testkit.Must(Planner{Crowd: eval.ConstantVelocity{}}.newDecision(o, []int{0}, vec{X: 10}))
	others := testkit.Must(d.futures(1, 1))[0]
	for step, at := range others[0] {
		testkit.Near(t, "the distance walked", at.X, speed*dt*float64(step), 1e-9)
	}
}

func TestCompanionsBecomeOneParticleAtTheirMean(t *testing.T) {
	people := []data.Person{walking(0, 0, 0.44), walking(0, 9, 0.5), walking(0, 0.6, 0.52)}
	particles, particleOf := groupParticles(data.Observation{Step: 0.4, People: people})
	if !slices.Equal(particleOf, []int{0, 1, 0}) {
		t.Fatalf("the people belong to the particles %v", particleOf)
	}
	pair := particles[0]
	testkit.Near(t, "the mass", pair.Mass, 2, 0)
	testkit.Near(t, "the centre", pair.Position.Y, 0.3, 1e-9)
	testkit.Near(t, "the radius", pair.Radius, 0.3+sfm.BodyRadius, 1e-9)
	testkit.Near(t, "the speed", pair.Velocity.X, 1.2, 1e-9)
	testkit.Near(t, "the desired speed", pair.Desired.X, 1.2, 1e-9)
}

func TestSomeoneSeenOnceIsNotTakenToStand(t *testing.T) {
	seenOnce := data.Person{Past: data.Path{{X: 6}}}
	o := data.Observation{Step: 0.4, People: []data.Person{walking(0, 0, 0.5), walking(0, 8, 0.9), seenOnce}}
	d := testkit.Must(Planner{}.newDecision(o, []int{0}, vec{X: 10}))
	for _, others := range testkit.Must(d.futures(20, 1)) {
		if newcomer := others[1]; newcomer.Last().Dist(newcomer[0]) < 2 {
			t.Fatalf("the newcomer's future is %v", newcomer)
		}
	}
}

func TestASmallRiskDoesNotJustifyALongDelay(t *testing.T) {
	o := data.Observation{Step: 0.4, People: []data.Person{walking(0, 0, 0.5)}}
	d := testkit.Must(Planner{}.newDecision(o, []int{0}, vec{X: 10}))
	d.formula = testkit.Must(ParseFormula("G[1.6] clearance > 0"))
	// In some of 100 futures, a row of people stands across the way.
	bestSpeed := func(blocked int) float64 {
		futures := make([]future, 100)
		for run := range blocked {
			for y := -3.0; y < 3; y += 0.3 {
				futures[run] = append(futures[run], slices.Repeat(data.Path{{X: 1.6, Y: y}}, d.steps+2))
			}
		}
		d.Forces.Strength = 1e-9 // so that the group does not brake by itself
		move, _ := d.bestMove(futures)
		return move.Speed * math.Cos(move.Turn*math.Pi/180)
	}
	unlikely := bestSpeed(5)
	likely := bestSpeed(90)
	if unlikely < 1.1 || likely > 0.8 {
		t.Errorf("the group advances at %g m/s if the way is seldom blocked, and at %g m/s if it mostly is",
			unlikely, likely)
	}
}

func TestStopsWhenNothingCanSucceed(t *testing.T) {
	impossible := testkit.Must(ParseFormula("F[1] distance < 1"))
	d := decide(Planner{Constraints: []Formula{impossible}, Require: 0.5}, []int{0}, walking(0, 0, 0.5))
	if d.Move.Speed != 0 || d.Probability != 0 || d.Verdict != NotMet {
		t.Errorf("got %+v", d)
	}
}

func TestFallsBackToAWeakerConstraint(t *testing.T) {
	p := Planner{Constraints: []Formula{
		testkit.Must(ParseFormula("false")),
		testkit.Must(ParseFormula("F[1] progress > 0.5")),
		testkit.Must(ParseFormula("true")),
	}}
	d := decide(p, []int{0}, walking(0, 0, 0.5))
	if d.Constraint.String() != "F[1] progress > 0.5" || d.Probability < 0.9 {
		t.Errorf("got %+v", d)
	}
}

func TestAdviceAvoidsCollisionsInAReplay(t *testing.T) {
	recording := synthetic.Split(120, 1).Train[0]
	var collisions, together [2]int
	for seed := range 12 {
		errand := testkit.Must(DrawErrand(recording, 3, uint64(seed)))
		for k, advised := range []bool{false, true} {
			out := testkit.Must(Planner{Epsilon: 0.25}.Walk(errand, advised))
			collisions[k] += out.Collisions
			if out.Together {
				together[k]++
			}
		}
	}
	if 2*collisions[1] >= collisions[0] || together[1] < 10 {
		t.Errorf("straight and advised have %v collisions, and %v groups of 12 arrive together", collisions, together)
	}
}

// BenchmarkDecide advises a group of three in the middle of 20 people.
func BenchmarkDecide(b *testing.B) {
	o := synthetic.Scene(17, 1)
	middle := math.Sqrt(17)
	o.People = append(o.People,
		walking(middle-1, middle-0.7, 0.5),
		walking(middle-1, middle, 0.5),
		walking(middle-1, middle+0.7, 0.5),
	)
	for b.Loop() {
		testkit.Must(Planner{}.Decide(o, []int{17, 18, 19}, vec{X: 15, Y: middle}))
	}
}

func TestAGroupKeepsItsSpeedWhateverTheRecordingsStep(t *testing.T) {
	const (
		length = 20.0 // m
		speed  = 1.2  // m/s
	)
	farAway := []data.Row{{ID: "a", Position: vec{Y: 100}}, {Time: 1, ID: "a", Position: vec{Y: 100}}}
	tracks := testkit.Must(data.NewTable("empty", 1, farAway))
	for _, step := range []float64{0.1, 0.25, 0.4, 0.5} {
		errand := Errand{Recording: testkit.Must(tracks.Resample(step)), Waypoint: vec{X: length}, Members: 1}
		out := testkit.Must(Planner{Speed: speed}.Walk(errand, false))
		testkit.Near(t, fmt.Sprint("the seconds taken at a step of ", step), out.Seconds, length/speed, 1.5)
	}
}
