package nsp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
)

// trainingLoss is that of one fixed batch.
func trainingLoss(t *testing.T, stage nn.Stage) float64 {
	work := testkit.Must(stage.NewWorker(64))
	loss, _, err := work(rand.New(rand.NewPCG(1, 1)))
	testkit.Check(t, err)
	return loss
}

func validationLoss(stage nn.Stage) float64 {
	return testkit.Must(testkit.Must(stage.NewValidator())())
}

func TestEveryStageTrainsOnTrainingRowsAndValidatesOnValidationRows(t *testing.T) {
	m, plan := lively()
	some := corpus.New(synthetic.Split(15, 1).Train, 8, 12)
	others := corpus.New(synthetic.Split(15, 2).Train, 8, 12)
	stages := testkit.Must(m.Stages(plan, some, some))
	otherTraining := testkit.Must(m.Stages(plan, others, some))
	otherValidation := testkit.Must(m.Stages(plan, some, others))
	for i, stage := range stages {
		loss := trainingLoss(t, stage)
		if loss == trainingLoss(t, otherTraining[i]) || loss != trainingLoss(t, otherValidation[i]) {
			t.Errorf("%s does not train on the training rows alone", stage.Name)
		}
		loss = validationLoss(stage)
		if loss != validationLoss(otherTraining[i]) || loss == validationLoss(otherValidation[i]) {
			t.Errorf("%s does not validate on the validation rows alone", stage.Name)
		}
	}
}

func TestThePresetsPenaltiesReachTheirStages(t *testing.T) {
	m, plan := lively()
	windows := crowdCorpus()
	noOverlap := plan
	noOverlap.Penalty = 0
	noObstacle := plan
	noObstacle.ObstaclePenalty = 0
	for _, c := range []struct {
		penalty string
		without Plan
		stages  []string
	}{
		{"overlap", noOverlap, []string{"collision", "joint", "environment", "routes", "sfm"}},
		{"obstacle", noObstacle, []string{"environment", "routes", "sfm"}},
	} {
		unpenalised := testkit.Must(m.Stages(c.without, windows, windows))
		for i, stage := range testkit.Must(m.Stages(plan, windows, windows)) {
			pays := trainingLoss(t, stage) > trainingLoss(t, unpenalised[i])
			if pays != slices.Contains(c.stages, stage.Name) {
				t.Errorf("whether %s pays the %s penalty: %v", stage.Name, c.penalty, pays)
			}
		}
	}
}

// steadyWalkers go straight on, each at a speed of their own, far apart.
func steadyWalkers() *corpus.Corpus {
	var rows []data.Row
	for person, id := range []string{"a", "b", "c"} {
		stride := data.Heading(float64(person)).Scale(0.4 + 0.1*float64(person))
		for step := range 60 {
			position := vec{X: 100 * float64(person)}.Add(stride.Scale(float64(step)))
			rows = append(rows, data.Row{Time: float64(step), ID: id, Position: position})
		}
	}
	recording := testkit.Must(testkit.Must(data.NewTable("steady", 2.5, rows)).Resample(0.4))
	return corpus.New([]*data.Recording{recording}, 8, 12)
}

// However a window is zoomed, turned, mirrored or retimed, a steady walker's target must carry on from their past.
func TestAugmentationChangesThePastAndTheTargetAlike(t *testing.T) {
	m, _ := lively()
	windows := steadyWalkers()
	task := testkit.Must(m.samplerTask(m.samplerSource(windows, 0))(200, nn.Span{}))
	testkit.Check(t, task.fill(windows, true, rand.New(rand.NewPCG(1, 1))))

	batch := task.batcher.(*samplerBatch)
	var misses, zooms []float64
	for i, truth := range batch.loss.truths {
		v := batch.sampler.views[i]
		carriedOn := v.drift.Scale(float64(len(truth)) * m.config.Step)
		misses = append(misses, truth.Last().Dist(carriedOn))
		zooms = append(zooms, math.Abs(math.Log(v.zoom)))
	}
	slices.Sort(misses)
	slices.Sort(zooms)
	// Half of the pasts are given noise, so the best third are looked at.
	testkit.Near(t, "the target's distance from the past carried on", misses[len(misses)/3], 0, 1e-3)
	if median := zooms[len(zooms)/2]; median < 0.1 {
		t.Errorf("the median zoom is only %g in the logarithm", median)
	}
}

// With no weights, the goal sampler's routes go straight on, as these walkers do.
// The goal force then has nothing to correct.
func TestARolloutThatFollowsTheTruthHasNoLoss(t *testing.T) {
	m, _ := lively()
	clear(m.params.Weights[:m.spans.sampler.To])
	task := testkit.Must(m.rolloutTask(GoalOnly, penalties{})(8, nn.Span{}))
	testkit.Check(t, task.fill(steadyWalkers(), false, rand.New(rand.NewPCG(1, 1))))
	testkit.Check(t, task.graph.Run())
	testkit.Near(t, "the loss", float64(task.loss.Matrix().Data[0]), 0, 1e-4)
}

func TestTheCVAELearnsWhatTheBestModeMisses(t *testing.T) {
	const exact = 7 // the one mode that goes straight on
	m, _ := lively()
	output := m.fixOutput(m.sampler.trunk)
	for i := range output {
		output[i] = 0.5
	}
	perMode := 2 * m.config.Waypoints
	clear(output[exact*perMode:][:perMode])

	task := testkit.Must(m.makeCVAETask(4, nn.Span{}))
	testkit.Check(t, task.fill(steadyWalkers(), false, rand.New(rand.NewPCG(1, 1))))
	for _, residual := range task.batcher.(*cvaeBatch).inputs.residual.Matrix().Data {
		testkit.Near(t, "a residual", float64(residual), 0, 1e-3)
	}
}

// The forces must not be trained to make up for a route that was wrong for its walker.
func TestARolloutScoresOnlyThoseWhomItsRouteSuits(t *testing.T) {
	const (
		leadersRoute = 3
		farRoute     = 15
	)
	c, _, _ := Preset("quick")
	// Everyone has the same fan of routes, each further to the left than the one before.
	v := view{drift: vec{X: 1}, pace: 1}
	fan := make([]float32, c.samplerOutputs())
	for mode := range c.Modes {
		for j := range c.Waypoints {
			put(fan, c.waypointAt(mode, j), vec{Y: 0.1 * float64(mode)})
		}
	}
	along := func(mode int) data.Path {
		route := make(data.Path, c.Horizon)
		c.decode(route, fan, mode, &v)
		return route
	}

	// The leader and a companion take one route, a stranger takes another, and the fourth has no complete window.
	truths := []data.Path{along(leadersRoute), along(leadersRoute), along(farRoute), nil}
	people := len(truths)
	b := &sceneBatch{
		config:   c,
		sampler:  &samplerGraph{views: slices.Repeat([]view{v}, people)},
		truths:   truths,
		guessing: []bool{false},
		crowd:    &crowd{scenes: []scene{{from: 0, to: people}}},
		route:    make(data.Path, c.Horizon),
		errors:   make([]float64, c.Modes),
	}
	forEach := func(row []float32) nn.Matrix {
		return nn.Matrix{Rows: people, Cols: len(row), Stride: len(row), Data: slices.Repeat(row, people)}
	}
	choices := forEach(make([]float32, choiceWidth))
	b.choose(choices, []nn.Matrix{forEach(fan)})

	for row, weight := range []float64{0.5, 0.5, 0, 0} {
		testkit.Near(t, "a walker's route", float64(choices.Row(row)[modeAt]), leadersRoute, 0)
		testkit.Near(t, "a walker's weight", float64(choices.Row(row)[weightAt]), weight, 0)
	}
}
