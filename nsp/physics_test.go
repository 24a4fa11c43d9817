package nsp

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
)

func TestTheCollisionForceStepsRound(t *testing.T) {
	m, _ := lively()
	sideways := func(aside float64) float64 {
		o := data.Observation{Step: 0.4, People: []data.Person{
			{Past: data.Path{{X: -0.5}, {}}}, {Past: data.Path{{X: 2.5, Y: aside}, {X: 2, Y: aside}}},
		}}
		_, why, err := Predictor{Model: m}.Explain(o, nil, data.Request{})
		testkit.Check(t, err)
		force := why[0][0][0].Collision
		return force.Y / force.Len()
	}
	// At 2 m the habit of keeping right counts for 0.16 m, so the choice of side is open near there.
	// A body's width settles it.
	const bodyWidth = 0.4
	ahead := sideways(0)
	left := sideways(bodyWidth)
	right := sideways(-bodyWidth)
	if ahead > -0.5 || left > -0.5 || right < 0.5 {
		t.Errorf("the force's share to the left is %g for someone dead ahead, "+
			"%g for one on the left and %g on the right",
			ahead, left, right)
	}
}

func TestALawnRepelsByItsShareOfAnObstacle(t *testing.T) {
	m, _ := lively()
	push := func(ahead data.Ground) float64 {
		o := alongX
		o.Map = testkit.Must(data.NewMap(vec{X: -5, Y: -5}, vec{X: 5, Y: 5}, func(p vec) data.Ground {
			if p.X > 0.5 {
				return ahead
			}
			return data.Walkable
		}))
		_, why, err := Predictor{Model: m, NoGuard: true}.Explain(o, nil, data.Request{})
		testkit.Check(t, err)
		return why[0][0][0].Environment.X
	}
	if push(data.Obstacle) >= 0 {
		t.Error("an obstacle ahead does not push back")
	}
	testkit.Near(t, "the lawn's share", push(data.Weak)/push(data.Obstacle), m.config.WeakShare, 1e-4)
}

// meanGradient returns the gradient of a task with respect to some weights, over a few batches.
func meanGradient(newTask taskMaker, span nn.Span, windows *corpus.Corpus) []float64 {
	const batches = 4
	task := testkit.Must(newTask(64, span))
	mean := make([]float64, span.To-span.From)
	for batch := range uint64(batches) {
		testkit.Must(0, task.fill(windows, false, rand.New(rand.NewPCG(batch, 1))))
		_, gradient, err := task.graph.Gradient()
		testkit.Must(0, err)
		for i, slope := range gradient {
			mean[i] += float64(slope) / batches
		}
	}
	return mean
}

func TestEachPenaltyAsksForMoreOfItsForce(t *testing.T) {
	m, _ := lively()
	windows := crowdCorpus()
	kBias := m.collision.head[1].Bias
	for name, c := range map[string]struct {
		span    nn.Span
		penalty penalties
	}{
		"k_env": {m.spans.environment, penalties{obstacle: 1}},
		"k":     {nn.Span{From: kBias.Offset, To: kBias.Offset + 1}, penalties{overlap: 1}},
	} {
		without := meanGradient(m.rolloutTask(Full, penalties{}), c.span, windows)[0]
		with := meanGradient(m.rolloutTask(Full, c.penalty), c.span, windows)[0]
		if with > without-1e-3 {
			t.Errorf("the loss rises with %s by %g without its penalty, and by %g with it", name, without, with)
		}
	}
}

func TestTheRolloutsGradientReachesTheSampler(t *testing.T) {
	m, _ := lively()
	m.seeEveryone()
	recordings := synthetic.Split(60, 1).Train
	recordings[0].Table.Map = nil
	windows := corpus.New(recordings, 8, 12)
	task := testkit.Must(m.rolloutTask(Full, penalties{overlap: 1})(6, m.spans.sampler))
	testkit.CheckGradient(t, m.params.Weights[:m.spans.sampler.To], func() (float64, []float32, error) {
		testkit.Check(t, task.fill(windows, false, rand.New(rand.NewPCG(5, 5))))
		return task.graph.Gradient()
	})
}

func TestTheCVAEMovesOnlyTheSamplesBeyondTheModesTowardsTheTruth(t *testing.T) {
	m, plan := lively()
	// Every mode goes straight on at one speed, while everyone really curves to the left.
	clear(m.params.Weights[:m.spans.sampler.To])
	var rows []data.Row
	for step := range 40 {
		position := data.Heading(float64(step) / 400).Scale(200)
		rows = append(rows, data.Row{Time: float64(step), ID: "a", Position: position})
	}
	circling := testkit.Must(testkit.Must(data.NewTable("circling", 2.5, rows)).Resample(0.4))
	windows := corpus.New([]*data.Recording{circling}, 8, 12)
	stages := testkit.Must(m.Stages(plan, windows, windows))
	stage := stages[len(stages)-1]
	stage.Begin()
	stage.Batch = 16
	optimiser := testkit.Must(nn.NewOptimiser(stage, 1))
	for step := range 400 {
		testkit.Must(optimiser.Step(1, step, 0.01*(1-float64(step)/400)))
	}

	predictor := Predictor{Model: m, Variant: Waypoints}
	predict := func(samples int) []data.Path {
		return testkit.Must(predictor.Predict(circling.Observe(10, 8), data.Request{Samples: samples}))[0].Samples
	}
	few := predict(20)
	many := predict(60)
	if !slices.EqualFunc(few, many[:20], slices.Equal) {
		t.Error("asking for more samples changed the first 20")
	}
	truth := circling.Truth(10, 0, 12).Last()
	varied := 0.0
	for _, path := range many[20:] {
		varied += path.Last().Dist(truth) / 40
	}
	if plain := few[0].Last().Dist(truth); !(varied < 0.5*plain) {
		t.Errorf("the modes end %g m from the truth, and their variations %g m", plain, varied)
	}
}
