package planner

import (
	"math"
	"slices"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/testkit"
	"github.com/footfall/footfall/sfm"
)

// exactForces have no noise, and take a walker to the advised velocity in one step.
var exactForces = sfm.Helbing{Tau: dt, Range: 0.3}

func TestAGroupIsMeasuredByItsCentreAndItsExtremes(t *testing.T) {
	runner := sfm.State{Position: vec{Y: 3}, Velocity: vec{X: 5}}
	group := newParty([]sfm.State{runner, {Position: vec{Y: -1}}, {Position: vec{Y: 1}}})
	// The first member has just run a metre, and passed the first person at 0.7 m.
	others := future{{{X: -0.5, Y: 3.7}, {X: -0.5, Y: 3.7}}, {{X: 4}, {X: 4}}}
	got := group.measure(others, 1, nil, vec{X: 4, Y: 4})
	testkit.Near(t, "the distance", got[distance], 5, 1e-9)
	testkit.Near(t, "the spread", got[spread], 2, 1e-9)
	testkit.Near(t, "the clearance", got[clearance], 0.3, 1e-9)
}

func TestMembersFeelEachOtherAStrangerAndAWallAsInACrowd(t *testing.T) {
	h := sfm.DefaultHelbing()
	ground := testkit.Must(data.NewWallMap([]data.Segment{{From: vec{X: -5, Y: -0.5}, To: vec{X: 5, Y: -0.5}}}))
	group := newParty([]sfm.State{{Velocity: vec{X: 1}}, {Position: vec{Y: 0.7}, Velocity: vec{X: 1}}})
	stranger := sfm.NewParticle(sfm.State{Position: vec{X: 0.2, Y: 0.2}, Velocity: vec{X: -2}}, vec{})
	crowd := sfm.Crowd{Particles: append(slices.Clone(group.members), stranger), Map: ground}
	h.Step(&crowd, 0.1, nil)
	group.step(&h, future{{{X: 9}, stranger.Position, {Y: 0.2}}}, 1, 0.1, ground, nil)
	for i, m := range group.members {
		testkit.Near(t, "the gap from the crowd's step", m.Position.Dist(crowd.Particles[i].Position), 0, 1e-9)
	}
}

func TestAMoveIsHeldAndThenTheGroupMakesForTheWaypoint(t *testing.T) {
	o := data.Observation{Step: 0.4, People: []data.Person{walking(0, 0, 0.5)}}
	d := testkit.Must(Planner{Forces: exactForces, Speed: 2}.newDecision(o, []int{0}, vec{X: 10}))
	onTheLeft := future{slices.Repeat(data.Path{{Y: 3}}, 60)}
	for text, move := range map[string]Move{
		// 1.6 s at 1 m/s, and then 1 s at 2 m/s.
		"X[2.6] (progress > 3.59 and progress < 3.61 and distance < 6.41)": {Speed: 1},
		// They end 1.6 m to the left, so 1.4 m from the other's centre.
		"X[1.6] (clearance > 0.99 and clearance < 1.01)": {Turn: 90, Speed: 1},
		"G[3] (progress < 0.01 and progress > -0.01)":    {},
		"X[8] G[1] distance < 0.01":                      {Speed: 2},
	} {
		d.formula = testkit.Must(ParseFormula(text))
		if !d.succeeds(move, onTheLeft, 0) {
			t.Errorf("%+v fails %s", move, text)
		}
	}
	testkit.Near(t, "the delay at 60° and half pace", d.delay(Move{Turn: -60, Speed: 1}), 0.75, 1e-9)
	testkit.Near(t, "the delay in a hurry", d.delay(Move{Speed: 3}), 0, 0)
}

// leaves is a crowd of one, who by this chance is far away from the first step on, and otherwise stands.
type leaves float64

func (chance leaves) Predict(o data.Observation, r data.Request) (data.Forecast, error) {
	stays := slices.Repeat(data.Path{o.People[0].Past.Last()}, r.Steps)
	gone := slices.Repeat(data.Path{{Y: 50}}, r.Steps)
	weights := []float64{1 - float64(chance), float64(chance)}
	return data.Forecast{{Samples: []data.Path{stays, gone}, Weights: weights}}, nil
}

func TestTheProbabilityAndVerdictFollowTheCrowdsOwnOdds(t *testing.T) {
	constraints := []Formula{testkit.Must(ParseFormula("X[0.6] clearance > 8")), testkit.Must(ParseFormula("true"))}
	advice := func(chance leaves, require float64) Decision {
		p := Planner{Constraints: constraints, Crowd: chance, Epsilon: 0.08, Delta: 0.001, Require: require}
		return decide(p, []int{1}, walking(0, 3, 0), walking(0, 0, 0.5))
	}
	d := advice(0.7, 0.55)
	testkit.Near(t, "the runs", float64(d.Runs), 594, 0) // ln(2 / 0.001) / (2 × 0.08²)
	testkit.Near(t, "the probability", d.Probability, 0.7, 0.08)
	testkit.Near(t, "the interval's start", d.Interval[0], d.Probability-0.08, 1e-12)
	testkit.Near(t, "the interval's end", d.Interval[1], d.Probability+0.08, 1e-12)
	if d.Verdict != Met || advice(0.7, 0.85).Verdict != NotMet {
		t.Error("a chance of 0.7 should meet 0.55, and not 0.85")
	}
	if got := advice(0.4, 0).Constraint.String(); got != "true" {
		t.Errorf("%q is kept, though it fails more often than not", got)
	}
}

func TestTheAdviceIsTheChosenMoveAndHeedsADistantCyclist(t *testing.T) {
	d := decide(Planner{Epsilon: 0.25}, []int{0}, walking(0, 0, 0.5), walking(20, 0.1, -3))
	want := data.Heading(d.Move.Turn * math.Pi / 180).Scale(d.Move.Speed)
	if d.Move.Turn == 0 || d.Velocities[0].Dist(want) > 1e-9 {
		t.Errorf("got %+v, want a turn", d)
	}
}

func TestSimulatedFuturesScatterAroundEachPersonsWalk(t *testing.T) {
	const runs = 200
	people := []data.Person{walking(0, 0, 0.5), walking(0, 4, 0.6), walking(0, 4.6, 0.6), walking(0, -4, 0)}
	p := Planner{Forces: exactForces}
	d := testkit.Must(p.newDecision(data.Observation{Step: 0.4, People: people}, []int{0}, vec{X: 10}))
	var mean vec
	var walkerAside, standerAside float64
	for _, others := range testkit.Must(d.futures(runs, 1)) {
		end := others[0][10] // after 2 s
		testkit.Near(t, "a companion's change of place", others[1][10].Sub(end).Dist(vec{Y: 0.6}), 0, 1e-9)
		mean = mean.Add(end.Scale(1.0 / runs))
		walkerAside += math.Abs(end.Y-4) / runs
		standerAside += math.Abs(others[2][10].Y+4) / runs
	}
	testkit.Near(t, "the mean's error", mean.Dist(vec{X: 3, Y: 4}), 0, 0.08)
	if walkerAside < 0.1 || standerAside > walkerAside/2 {
		t.Errorf("a walker strays by %g m, and someone standing by %g m", walkerAside, standerAside)
	}
}

func TestAReplayCountsEachPairThatTouchesOnce(t *testing.T) {
	// One person stands in the left member's way. Another runs through both, between two frames.
	var rows []data.Row
	for frame := range 20 {
		time := float64(frame)
		rows = append(rows, data.Row{Time: time, ID: "stands", Position: vec{X: 4, Y: 0.7}})
		rows = append(rows, data.Row{Time: time, ID: "runs", Position: vec{X: 1.2, Y: 3 * (time - 7.5)}})
	}
	recording := testkit.Must(testkit.Must(data.NewTable("crossing", 2.5, rows)).Resample(0.4))
	errand := Errand{Recording: recording, Frame: 5, Waypoint: vec{X: 8}, Members: 2}
	out := testkit.Must(Planner{Forces: exactForces}.Walk(errand, false))
	if out.Collisions != 3 || !out.Together {
		t.Errorf("got %+v, want 3 collisions and an arrival together", out)
	}
	testkit.Near(t, "the error in lining up", out.Paths[1][0].Dist(vec{Y: 0.35}), 0, 1e-9)

	errand.Members = 20
	if testkit.Must(Planner{Forces: exactForces}.Walk(errand, false)).Together {
		t.Error("a line of 20 arrives together")
	}
}
