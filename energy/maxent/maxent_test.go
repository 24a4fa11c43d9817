package maxent

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/internal/testkit"
)

var known = Model{
	Physical: Weights{Acceleration: 12, Velocity: 3, Start: 20, Obstacle: 0.1, Distance: 1.5},
	Classes:  ClassWeights{Angle: -1, Cost: 1},
}

// meeting has people start on a circle and walk through its middle.
func meeting(people int, rng *rand.Rand) (data.Observation, []data.Goal) {
	o := data.Observation{Step: 0.4}
	goals := []data.Goal{}
	for i := range people {
		out := data.Heading(2*math.Pi*float64(i)/float64(people) + 0.15*rng.NormFloat64())
		start := out.Scale(2.6 + 0.6*rng.Float64())
		stride := out.Turn(data.Heading(0.1 * rng.NormFloat64())).Scale(-0.48)
		o.People = append(o.People, data.Person{Past: data.Path{start.Sub(stride.Scale(2)), start.Sub(stride), start}})
		goals = append(goals, data.Goal{Position: start.Add(stride.Scale(12)), Known: true})
	}
	return o, goals
}

func jointOf(w Weights, o data.Observation, goals []data.Goal) *joint {
	s := testkit.Must(newSpace(w, 4.8))
	var agents []*agent
	for i, goal := range goals {
		agents = append(agents, s.newAgent(o, i, i, goal.Position))
	}
	return s.newJoint(agents)
}

func TestCostHasTheRightGradientAndMatchesTheFeatures(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	o, goals := meeting(3, rng)
	o.Map = testkit.Must(data.NewWallMap([]data.Segment{{From: vec{X: -3, Y: 1}, To: vec{X: 3, Y: 1}}}))
	j := jointOf(known.Physical, o, goals)
	z := j.origin()
	gradient := j.origin()
	unused := j.origin()
	offset := j.weights.cost(j.features(z)) - j.cost(z, unused, nil)
	for i := range z {
		z[i] = vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}
	}
	testkit.Near(t, "θ·f less the cost", j.weights.cost(j.features(z))-j.cost(z, unused, nil), offset, 1e-8)
	sides := []float64{1, -1, 1}[:len(j.branches)]
	j.cost(z, gradient, sides)
	for i, kept := range z {
		for _, axis := range []vec{{X: 1}, {Y: 1}} {
			z[i] = kept.Add(axis.Scale(1e-6))
			above := j.cost(z, unused, sides)
			z[i] = kept.Sub(axis.Scale(1e-6))
			testkit.Near(t, "gradient", gradient[i].Dot(axis), (above-j.cost(z, unused, sides))/2e-6, 1e-4)
		}
		z[i] = kept
	}
}

func TestSamplerHasTheMomentsOfAQuadraticCost(t *testing.T) {
	// Precision [[2, 1], [1, 2]] around (1, −2): variances 2/3, covariance −1/3.
	centre := vec{X: 1, Y: -2}
	cost := func(z, gradient []vec) float64 {
		d := z[0].Sub(centre)
		gradient[0] = vec{X: 2*d.X + d.Y, Y: d.X + 2*d.Y}
		return d.Dot(gradient[0]) / 2
	}
	const n = 30000
	rng := rand.New(rand.NewPCG(1, 1))
	z := []vec{{}}
	rprop(cost, z)
	testkit.Near(t, "RPROP's miss", z[0].Dist(centre), 0, 0.01)
	var mean vec
	var xx, xy float64
	for range n {
		hamiltonian(cost, z, func([]vec) bool { return true }, rng)
		d := z[0].Sub(centre)
		mean = mean.Add(d.Scale(1. / n))
		xx = xx + d.X*d.X/n
		xy = xy + d.X*d.Y/n
	}
	testkit.Near(t, "the mean's error", mean.Len(), 0, 0.03)
	testkit.Near(t, "variance", xx, 2./3, 0.03)
	testkit.Near(t, "covariance", xy, -1./3, 0.03)
}

func TestEachClassHasItsOwnMode(t *testing.T) {
	o, goals := meeting(3, rand.New(rand.NewPCG(1, 1)))
	j := jointOf(known.Physical, o, goals)
	if len(j.branches) != 3 {
		t.Fatalf("%d pairs branch, want 3", len(j.branches))
	}
	for class, m := range j.modes() {
		if got := j.classOf(m.z); got != class {
			t.Errorf("the mode of class %d lies in class %d", class, got)
		}
	}
}

func TestNegativeAngleWeightKeepsRight(t *testing.T) {
	o := data.Observation{Step: 0.4, People: []data.Person{
		{Past: data.Path{{X: -3.5}, {X: -3}}},
		{Past: data.Path{{X: 3.5}, {X: 3}}},
	}}
	if midway := testkit.Must(known.Predict(o, data.Request{}))[0].Samples[0][5]; midway.Y > -0.1 {
		t.Errorf("walking east, the first person passes at %v", midway)
	}
}

// walkerAndCouple has one person walk east, straight at the gap between two companions who walk west.
func walkerAndCouple() *joint {
	walk := func(x, y, stride float64) data.Person {
		return data.Person{Past: data.Path{{X: x - stride, Y: y}, {X: x, Y: y}}}
	}
	o := data.Observation{Step: 0.4, People: []data.Person{walk(-3, 0, 0.5), walk(3, 0.4, -0.5), walk(3, -0.4, -0.5)}}
	j := jointOf(known.Physical, o, []data.Goal{
		{Position: vec{X: 3}},
		{Position: vec{X: -3, Y: 0.4}},
		{Position: vec{X: -3, Y: -0.4}},
	})
	j.agents[2].group = 1
	return j
}

func TestWalkingThroughAGroupIsCounted(t *testing.T) {
	for class, m := range walkerAndCouple().modes() {
		testkit.Near(t, "groups crossed", m.features[groupFeature], []float64{0, 1, 1, 0}[class], 0)
	}
}

func TestTheGroupWeightSendsPeopleAroundAGroup(t *testing.T) {
	const (
		around  = 0 // the class that passes both on one side
		between = 1
	)
	modes := walkerAndCouple().modes()
	oddsOfBetween := func(weight float64) float64 {
		probabilities := ClassWeights{Group: weight, Cost: 1}.probabilities(modes)
		return probabilities[between] / probabilities[around]
	}
	testkit.Near(t, "the change in the odds", oddsOfBetween(3)/oddsOfBetween(0), math.Exp(-3), 1e-9)
}

func TestCompanionsStayAbreastWhereStrangersPart(t *testing.T) {
	o := data.Observation{Step: 0.4, People: []data.Person{
		{Past: data.Path{{X: -0.5}, {}}},
		{Past: data.Path{{X: -0.5, Y: 0.5}, {Y: 0.5}}},
	}}
	gapMidway := func(groupOfSecond int) float64 {
		j := jointOf(known.Physical, o, []data.Goal{{Position: vec{X: 6}}, {Position: vec{X: 6, Y: 0.5}}})
		j.agents[1].group = groupOfSecond
		j.place(known.choose(j, nil))
		return j.positions[0][instants/2].Dist(j.positions[1][instants/2])
	}
	testkit.Near(t, "the gap between companions", gapMidway(0), 0.5, 1e-6)
	if gap := gapMidway(1); gap < 0.7 {
		t.Errorf("strangers stay %.2f m apart", gap)
	}
}

func TestAGoalOnAnObstacleIsLessLikely(t *testing.T) {
	o := data.Observation{Step: 0.4, People: []data.Person{{Past: data.Path{{X: -1}, {X: -0.5}, {}}}}}
	s := testkit.Must(newSpace(known.Physical, 4.8))
	open := testkit.Must(known.posteriors(s, o, nil))[0].likeliest()

	o.Map = testkit.Must(data.NewWallMap([]data.Segment{{From: open.Add(vec{Y: -0.3}), To: open.Add(vec{Y: 0.3})}}))
	if o.Map.At(open) != data.Obstacle {
		t.Fatalf("the wall does not cover %v", open)
	}
	if goal := testkit.Must(known.posteriors(s, o, nil))[0].likeliest(); o.Map.At(goal) == data.Obstacle {
		t.Errorf("the likeliest goal, %v, is on the wall", goal)
	}
}

func TestADemonstrationRetracesEachPersonsOwnPath(t *testing.T) {
	const (
		observed = 3
		horizon  = 12
	)
	// Two people meet, and each swerves to their right.
	var rows []data.Row
	for frame := range observed + horizon {
		ahead := float64(frame-observed+1) / horizon
		at := vec{X: 6*ahead - 3, Y: -1.6 * ahead * (1 - ahead)}
		rows = append(rows,
			data.Row{Time: float64(frame), ID: "eastward", Position: at},
			data.Row{Time: float64(frame), ID: "westward", Position: at.Scale(-1)},
		)
	}
	table := testkit.Must(data.NewTable("meeting", 1/data.StandardStep, rows))
	recording := testkit.Must(table.Resample(data.StandardStep))
	draw := NewLearner(observed, horizon).demonstrations(corpus.New([]*data.Recording{recording}, observed, horizon))

	d := testkit.Must(draw(known.Physical, rand.New(rand.NewPCG(1, 1))))
	if len(d.agents) != 2 {
		t.Fatalf("it has %d agents, want 2", len(d.agents))
	}
	for i, a := range d.agents {
		path := make(data.Path, horizon)
		d.trace(path, d.z, i)
		for step, want := range recording.Truth(observed-1, a.person, horizon) {
			testkit.Near(t, "the distance from the true path", path[step].Dist(want), 0, 0.01)
		}
	}
}

func TestGoalPosteriorLiesAhead(t *testing.T) {
	past := data.Path{}
	for t := range 8 {
		past = append(past, vec{X: 0.5 * float64(t)})
	}
	o := data.Observation{Step: 0.4, People: []data.Person{{Past: past}}}
	f := testkit.Must(known.Predict(o, data.Request{Samples: 5}))
	testkit.Near(t, "the mean goal's miss", f[0].Samples[0].Last().Dist(vec{X: 9.5}), 0, 0.1)
	if f[0].Samples[1].Last() == f[0].Samples[2].Last() {
		t.Error("samples share a goal")
	}
}

func TestKnownWeightsAndSideAreRecovered(t *testing.T) {
	type shown struct {
		o     data.Observation
		goals []data.Goal
		paths []data.Path
	}
	rng := rand.New(rand.NewPCG(7, 7))
	pool := make([]shown, 800)
	for i := range pool {
		d := &pool[i]
		d.o, d.goals = meeting(2, rng)
		j := jointOf(known.Physical, d.o, d.goals)
		z := known.choose(j, rng)
		j.wander(z, 10, rng)
		for a := range j.agents {
			d.paths = append(d.paths, make(data.Path, 12))
			j.trace(d.paths[a], z, a)
		}
	}
	draw := func(w Weights, rng *rand.Rand) (demonstration, error) {
		s := pool[rng.IntN(len(pool))]
		j := jointOf(w, s.o, s.goals)
		return demonstration{j, append(j.project(j.agents[0], s.paths[0]), j.project(j.agents[1], s.paths[1])...)}, nil
	}
	l := NewLearner(3, 12)
	for _, stage := range l.stages(120, draw, draw) {
		stage.Batch = 32
		o := testkit.Must(nn.NewOptimiser(stage, 2))
		for step := range stage.Steps {
			testkit.Must(o.Step(1, step, stage.Rate*(1-float64(step)/float64(stage.Steps))))
		}
	}
	got := l.Model()
	t.Logf("%+v", got)
	for _, i := range []int{accelerationFeature, velocityFeature, startFeature, distanceFeature} {
		want := known.Physical.values()[i]
		testkit.Near(t, "a physical weight", got.Physical.values()[i], want, 0.2*want)
	}
	testkit.Near(t, "the passing side's weight", got.Classes.Angle, known.Classes.Angle, 0.25)
}

func TestLearningGradients(t *testing.T) {
	l := NewLearner(3, 12)
	rng := rand.New(rand.NewPCG(1, 1))
	for p, loss := range map[nn.Param]batchLoss{l.physical: &pathMatching{}, l.classes: &classMatching{}} {
		for range 4 {
			o, goals := meeting(3, rng)
			j := jointOf(known.Physical, o, goals)
			loss.add(demonstration{j, known.choose(j, rng)}, rng)
		}
		g := testkit.Must(nn.Compile(&l.params, nn.Span{To: l.params.Size()}, func(g *nn.Graph) *nn.Value {
			return g.Apply(loss, nn.Rows(1), 1, g.Weight(p))
		}))
		testkit.CheckGradient(t, l.params.Weights, g.Gradient)
	}
}

// BenchmarkMostLikelyPath optimises all 8 classes of three people who meet.
func BenchmarkMostLikelyPath(b *testing.B) {
	o, goals := meeting(3, rand.New(rand.NewPCG(1, 1)))
	for b.Loop() {
		testkit.Must(known.PredictToward(o, goals, data.Request{}))
	}
}

func TestJitterInAPastHardlyMovesTheGoal(t *testing.T) {
	m := NewLearner(8, 12).Model()
	for points := 3; points <= 8; points++ {
		past := make(data.Path, points)
		for i := range past {
			past[i] = vec{X: 0.5 * float64(i+1-points)}
		}
		past[1].Y = 0.05 // which turns the first velocity by 0.1 rad
		o := data.Observation{Step: 0.4, People: []data.Person{{Past: past}}}
		forecast := testkit.Must(m.Predict(o, data.Request{}))
		testkit.Near(t, "the goal's error", forecast[0].Samples[0].Last().Dist(vec{X: 6}), 0, 0.6)
	}
}
