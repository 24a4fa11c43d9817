package maxent

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/testkit"
)

func TestALearnerStartsFromTheWeightsItIsGiven(t *testing.T) {
	l := NewLearner(8, 12)
	classes := ClassWeights{Angle: -1, Group: 2, Cost: 0.5}
	l.StartFrom(Model{Physical: known.Physical, Classes: classes})
	got := l.Model()
	for i, want := range known.Physical.values() {
		testkit.Near(t, "a physical weight", got.Physical.values()[i], want, 1e-4)
	}
	if got.Classes != classes || got.Clearance == 0 {
		t.Errorf("the model is %+v", got)
	}
}

func TestALoneWalkerIsExpectedToCostAHalfMoreForEachCoordinate(t *testing.T) {
	o, goals := crossing(lane(0, 6, 0))
	j := jointOf(known.Physical, o, goals)
	rng := rand.New(rand.NewPCG(1, 1))
	var batch pathMatching
	for range 100 {
		batch.add(demonstration{j, j.origin()}, rng)
	}
	excess := (known.Physical.cost(batch.expected) - known.Physical.cost(batch.shown)) / batch.agents
	testkit.Near(t, "the excess over the likeliest path", excess, 2*free*0.5, 0.5)

	unmatched := pathMatching{shown: features{3, 1}, expected: features{1, 4}}
	testkit.Near(t, "the discrepancy", unmatched.score(known), 2./4+3./5, 1e-6)
}

func TestEachStageLearnsFromOneSourceAndIsScoredOnTheOther(t *testing.T) {
	o, goals := crossing(lane(-3, 3, 0), lane(3, -3, 0.02))
	j := jointOf(known.Physical, o, goals)
	taking := func(class int) source {
		d := demonstration{j, j.mode(class).z}
		return func(Weights, *rand.Rand) (demonstration, error) { return d, nil }
	}
	l := NewLearner(2, 12)
	l.StartFrom(Model{Physical: known.Physical, Classes: ClassWeights{Angle: -math.Log(3) / 2}}) // 3 to 1 for class 1
	stage := l.stages(1, taking(1), taking(0))[1]
	loss, _, err := testkit.Must(stage.NewWorker(2))(nil)
	testkit.Check(t, err)
	testkit.Near(t, "the training loss", loss, -math.Log(0.75), 1e-3)
	testkit.Near(t, "the validation loss", testkit.Must(testkit.Must(stage.NewValidator())()), -math.Log(0.25), 1e-3)
}

func TestADemonstrationIsOfTheWindowsPersonAndTheirCompanion(t *testing.T) {
	// Only the last has a whole past, and so a window. The third leaves before the horizon.
	var rows []data.Row
	for i, seen := range []struct{ y, from, to float64 }{{5, 1, 14}, {0.6, 1, 14}, {-0.6, 1, 9}, {0, 0, 14}} {
		for frame := seen.from; frame <= seen.to; frame++ {
			rows = append(rows, data.Row{Time: frame + 1, ID: "abcd"[i : i+1], Position: vec{X: frame / 2, Y: seen.y}})
		}
	}
	recording := testkit.Must(testkit.Must(data.NewTable("lanes", 2.5, rows)).Resample(0.4))
	draw := NewLearner(3, 12).demonstrations(corpus.New([]*data.Recording{recording}, 3, 12))
	d := testkit.Must(draw(known.Physical, rand.New(rand.NewPCG(1, 1))))
	shown := d.features(d.z)
	testkit.Near(t, "∫speed² of two at 1.25 m/s", shown[velocityFeature], 2*1.25*1.25*4.8, 1e-3)
	testkit.Near(t, "the closeness of strangers", shown[distanceFeature], 0, 0)
}
