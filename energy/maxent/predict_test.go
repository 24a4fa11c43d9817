package maxent

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/testkit"
)

// crossing has each person walk one line at an even pace, in 12 steps.
func crossing(lines ...data.Segment) (o data.Observation, goals []data.Goal) {
	o.Step = 0.4
	for _, l := range lines {
		o.People = append(o.People, data.Person{Past: data.Path{l.From.Lerp(l.To, -1./12), l.From}})
		goals = append(goals, data.Goal{Position: l.To, Known: true})
	}
	return o, goals
}

// lane is a line along x, at some y.
func lane(from, to, y float64) data.Segment {
	return data.Segment{From: vec{X: from, Y: y}, To: vec{X: to, Y: y}}
}

func TestTheFeaturesAreIntegralsOverTime(t *testing.T) {
	// This is x = t² for 6 s, with a knot every 2 s.
	parabola := spline{{}, {X: 4}, {X: 8}, {X: 12}, {X: 4}, {X: 16}, {}, {X: 36}}
	own := testkit.Must(newSpace(known.Physical, 6)).ownFeatures(&parabola, vec{Y: 3})
	testkit.Near(t, "∫2²", own[accelerationFeature], 24, 1e-9)
	testkit.Near(t, "∫(2t)²", own[velocityFeature], 288, 1e-9)
	testkit.Near(t, "the squared jump", own[startFeature], 9, 1e-9)

	o, goals := crossing(lane(0, 6, 0), lane(0, 6, 2))
	j := jointOf(known.Physical, o, goals)
	for i, at := range j.agents[0].path {
		j.agents[0].obstacles[i] = []vec{at.Add(vec{Y: 3}), at.Add(vec{Y: -0.5}), at.Add(vec{X: 1})}
	}
	f := j.features(j.origin())
	testkit.Near(t, "∫1/d² between people", f[distanceFeature], 4.8/(4+core*core), 1e-9)
	testkit.Near(t, "∫1/d² to the nearest obstacle", f[obstacleFeature], 4.8/(0.25+core*core), 1e-9)
}

func TestAPillarRepelsUnlessItIsByTheStartOrTheGoal(t *testing.T) {
	swerve := func(x float64) float64 {
		o, goals := crossing(lane(0, 6, 0))
		o.Map = testkit.Must(data.NewWallMap([]data.Segment{lane(x, x+0.1, 0.4)}))
		return testkit.Must(known.PredictToward(o, goals, data.Request{}))[0].Samples[0][5].Y
	}
	testkit.Near(t, "the swerve from a pillar by the start", swerve(0.2), 0, 1e-6)
	testkit.Near(t, "the swerve from a pillar by the goal", swerve(5.7), 0, 1e-6)
	if y := swerve(3); y > -0.01 {
		t.Errorf("with a pillar on the left they pass at y = %g", y)
	}
}

func TestGoalsFollowBayesRule(t *testing.T) {
	past := data.Path{{X: 9, Y: 5}, {X: 9.5, Y: 5}, {X: 10, Y: 5.2}, {X: 10.4, Y: 5.6}}
	o := data.Observation{Step: 0.5, People: []data.Person{{Past: past[2:]}, {Past: past}}}
	ahead := testkit.Must(newSpace(known.Physical, 4))
	whole := testkit.Must(newSpace(known.Physical, 5.5))
	mean := vec{X: 1.4 / 1.5, Y: 0.6 / 1.5}
	last := vec{X: 0.8, Y: 0.8}
	// These are the velocities at the past's two ends. It lasts 1.5 s, which is a quarter of a steady past of 6 s.
	for steady, ends := range map[float64][2]vec{0: {{X: 1}, last}, 1: {mean, last}, 6: {mean, mean.Lerp(last, 0.25)}} {
		cost := func(goal vec) float64 {
			rest := goal.Sub(past.Last())
			prior := rest.Dot(rest) / (2 * 12 * 12) // a deviation of 3 m/s for 4 s
			return ahead.leastCost(ends[1], rest) - whole.leastCost(ends[0], goal.Sub(past[0])) + prior
		}
		g := testkit.Must(Model{Physical: known.Physical, SteadyPast: steady}.posteriors(ahead, o, nil))[1]
		for i, goal := range g.goals {
			odds := g.probabilities[i] / slices.Max(g.probabilities)
			testkit.Near(t, "the log odds", math.Log(odds), cost(g.likeliest())-cost(goal), 1e-6)
		}
		testkit.Near(t, "the cost of a corner, 2 deviations out each way", cost(g.goals[0])-cost(g.mean()), 4, 1e-6)
		rng := rand.New(rand.NewPCG(1, 1))
		excess := 0.0
		for range 1000 {
			excess += (cost(g.draw(rng)) - cost(g.mean())) / 1000
		}
		testkit.Near(t, "a draw's mean cost", excess, 0.86, 0.1) // the variance of a normal cut off at ±2.25
	}
}

func TestSomeoneWalkingSteadilyIsOnTimeAtEveryStep(t *testing.T) {
	o, goals := crossing(lane(1, 7, 2))
	o.Step = 0.25
	goals[0].Position.X = 4
	for step, at := range testkit.Must(known.PredictToward(o, goals, data.Request{Steps: 6}))[0].Samples[0] {
		testkit.Near(t, "the lag", at.Dist(vec{X: 1.5 + 0.5*float64(step), Y: 2}), 0, 1e-6)
	}
}

func TestAForecastLeavesCompanionsAbreastAndClearsStrangers(t *testing.T) {
	gapMidway := func(m Model, other data.Segment) float64 {
		o, goals := crossing(lane(-3, 3, 0), other)
		f := testkit.Must(m.PredictToward(o, goals, data.Request{}))
		return f[0].Samples[0][5].Dist(f[1].Samples[0][5])
	}
	testkit.Near(t, "the gap between companions", gapMidway(known, lane(-3, 3, 0.5)), 0.5, 1e-6)
	heedless := Model{Physical: Weights{Acceleration: 1, Velocity: 1, Start: 1}, Classes: known.Classes, Clearance: 0.8}
	testkit.Near(t, "the gap between strangers", gapMidway(heedless, lane(3, -3, 0.3)), 0.8, 0.1)
}

func TestTheClosestAreJoinedFirstAndTheClosestPassersBranch(t *testing.T) {
	// One walks west among five who walk east. Of those the first is a sixth too many, and the last walks far off.
	o, goals := crossing(
		lane(-3, 3, -1.3), lane(3, -3, 0), lane(-3, 3, 1), lane(-3, 3, 0.8), lane(-3, 3, 0.5), lane(-3, 3, -0.2),
		lane(-3, 3, -3),
	)
	all := jointOf(known.Physical, o, goals)
	joints := all.split(all.agents)
	if len(joints) != 3 || len(joints[0].agents) != 1 || len(joints[1].agents) != 5 || len(joints[1].branches) != 3 {
		t.Fatalf("there are %d joints, and the first has %d agents", len(joints), len(joints[0].agents))
	}
	for i, want := range []float64{0.2, 0.5, 0.8} {
		testkit.Near(t, "a branch's gap", joints[1].branches[i].gap, want, 1e-6)
	}
}

func TestSamplesTakeEachSideAsOftenAsItsWeightSays(t *testing.T) {
	o, goals := crossing(lane(-3, 3, 0), lane(3, -3, 0.02))
	m := Model{Physical: known.Physical, Classes: ClassWeights{Angle: -math.Log(3) / 2}} // for half a turn either way
	samples := testkit.Must(m.PredictToward(o, goals, data.Request{Samples: 400}))
	right := 0.0
	for k, path := range samples[0].Samples {
		if path[5].Y < samples[1].Samples[k][5].Y {
			right++
		}
	}
	testkit.Near(t, "the share who keep right", right/400, 0.75, 0.06)
}

func TestSamplesOfALoneWalkerHaveTheModelsSpread(t *testing.T) {
	o, goals := crossing(lane(0, 6, 0))
	sideways := func(seed uint64) (ys []float64) {
		forecast := testkit.Must(known.PredictToward(o, goals, data.Request{Samples: 400, Seed: seed}))
		for _, path := range forecast[0].Samples {
			ys = append(ys, path[3].Y) // at the first inner knot
		}
		return ys
	}
	want := jointOf(known.Physical, o, goals).covariance.At(firstInnerPosition, firstInnerPosition)
	testkit.Near(t, "the variance", stat.Variance(sideways(1), nil), want, 0.2*want)
	if slices.Contains(sideways(1), sideways(2)[1]) {
		t.Error("two seeds share a sample")
	}
}

func TestWanderingKeepsToItsClass(t *testing.T) {
	o, goals := crossing(lane(-3, 3, 0), lane(3, -3, 0.02))
	j := jointOf(Weights{Acceleration: 1, Velocity: 1, Start: 1}, o, goals) // no cost keeps them from changing sides
	rng := rand.New(rand.NewPCG(1, 1))
	for class, m := range j.modes() {
		for range 20 {
			j.wander(m.z, 1, rng)
			testkit.Near(t, "the class", float64(j.classOf(m.z)), float64(class), 0)
		}
	}
}

func TestTheSamplerRefusesTheErrorsOfItsLeapsInANarrowWell(t *testing.T) {
	const precision = 30
	cost := func(z, gradient []vec) float64 {
		gradient[0] = z[0].Scale(precision)
		return gradient[0].Dot(z[0]) / 2
	}
	rng := rand.New(rand.NewPCG(1, 1))
	z := []vec{{}}
	mean := 0.0
	for range 5000 {
		hamiltonian(cost, z, func([]vec) bool { return true }, rng)
		mean += precision * z[0].Dot(z[0]) / 2 / 5000
	}
	testkit.Near(t, "the mean cost, of ½ for each axis", mean, 1, 0.1)
}
