package experiment

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/footfall/footfall/brvo"
	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/cmd/footfall/internal/source"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
	"github.com/footfall/footfall/models"
	"github.com/footfall/footfall/nsp"
	"github.com/footfall/footfall/train"
)

// towardsAWall has two windows each of two people, who sway as they walk at each other and at a wall.
func towardsAWall() []*data.Recording {
	var frames []synthetic.Frame
	for frame := range 9 {
		walked := 0.4 * float64(frame)
		sway := 0.05 * float64(frame%3)
		frames = append(frames, synthetic.Frame{Time: walked, People: []data.Sighting{
			{ID: "a", Position: data.Vec{X: walked, Y: sway}},
			{ID: "b", Position: data.Vec{X: 4 - walked + sway, Y: 0.3}},
		}})
	}
	r := synthetic.Record(frames)
	r.Table.Map = testkit.Must(data.NewWallMap([]data.Segment{{From: data.Vec{Y: -0.5}, To: data.Vec{X: 4, Y: -0.3}}}))
	return []*data.Recording{r}
}

// completed is a study that began with an empty checkpoint, and has trained what it lacked. Tests get copies.
var completed = sync.OnceValue(func() Study {
	s := Study{Split: synthetic.Split(30, 1), Training: tinyTraining(), Scoring: shortWindows}
	s.Split.Test = towardsAWall()
	s.Source = &source.Source{Checkpoint: &checkpoints.Checkpoint{}}
	s.Training.Plan.CVAESteps = 2
	s.Training.Plan.SFMSteps = 2
	s.Scoring.Seed = 5
	testkit.Must(s.Complete(context.Background()))
	return s
})

// otherNetwork holds an nsp that differs from the completed study's, since it has another seed.
var otherNetwork = sync.OnceValue(func() *checkpoints.Checkpoint {
	s := tinyTraining()
	s.Models = []string{nsp.Name}
	s.Seed = 2
	return testkit.Must(train.Run(context.Background(), completed().Split, s, train.Options{}))
})

// built returns the named model of a study's checkpoint.
func (s *Study) built(name string, o models.Options) eval.Predictor {
	return testkit.Must(models.New(name, s.Source.Checkpoint, o))
}

// requireRow checks that the row with a label has the errors that a predictor gets alone.
func requireRow(t *testing.T, rows []report.Row, label string, p eval.Predictor, s eval.Settings) {
	t.Helper()
	row := rows[slices.IndexFunc(rows, func(r report.Row) bool { return r.Model == label })]
	want := testkit.Must(eval.Score(p, towardsAWall(), s))
	testkit.Near(t, label+", ADE", row.ADE, want.ADE, 1e-12)
	testkit.Near(t, label+", joint FDE", row.JointFDE, want.JointFDE, 1e-12)
	testkit.Near(t, label+", samples", float64(row.Samples), float64(want.Samples), 0)
}

func TestEachRowAndCurveOfAComparisonIsTheModelThatItNames(t *testing.T) {
	s := completed()
	s.Scoring.Samples = 1
	s.Scoring.Noise = 0.05
	s.Extra = []string{"brvo"}
	guest := s.Scoring
	guest.Samples = 2
	s.Guest = new(report.NewRow("guest", testkit.Must(eval.Score(eval.ConstantVelocity{}, s.Split.Test, guest))))
	c, _, err := s.Compare(t.Context())
	testkit.Check(t, err)

	predictors := map[string]eval.Predictor{
		report.RowCV:        eval.ConstantVelocity{},
		report.RowAutodiff:  s.built("energy", models.Options{Fit: energy.Autodiff}),
		report.RowSSA:       s.built("energy", models.Options{Fit: energy.SSA}),
		report.RowCold:      energy.Predictor{},
		report.RowPrior:     s.built("online", models.Options{Fit: energy.Autodiff, NoGoalPrior: true}),
		report.RowNotFitted: s.built("online", models.Options{Fit: energy.Autodiff, NoFit: true}),
		report.RowOnline:    s.built("online", models.Options{Fit: energy.Autodiff}),
		report.RowNSP:       s.built("nsp", models.Options{}),
		"brvo":              brvo.Settings{SensorNoise: 0.05},
	}
	for label, p := range predictors {
		requireRow(t, c.Rows, label, p, s.Scoring)
	}
	for _, label := range []string{report.RowNSP, report.RowOnline} {
		requireRow(t, c.Rows, report.BestOf(label, 2), predictors[label], guest)
	}

	for _, curve := range c.History {
		for i, points := range []int{2, 3, 4} {
			cut := s.Scoring
			cut.History = points
			want := testkit.Must(eval.Score(predictors[curve.Name], s.Split.Test, cut)).ADE
			testkit.Near(t, curve.Name+", points observed", curve.Points[i][0], float64(points), 0)
			testkit.Near(t, curve.Name+", by history", curve.Points[i][1], want, 1e-12)
		}
	}
	for _, curve := range c.Budget {
		small := predictors[curve.Name].(energy.Predictor)
		small.Salps = 6
		small.Rounds = 4
		want := testkit.Must(eval.Score(small, s.Split.Test, s.Scoring)).ADE
		testkit.Near(t, "the tries of 6 salps, at the start and in 4 rounds", curve.Points[1][0], 30, 0)
		testkit.Near(t, curve.Name+", by budget", curve.Points[1][1], want, 1e-12)
	}
	if c.Seen || len(c.History) != 4 || len(c.Budget) != 3 {
		t.Errorf("seen in training: %v; %d curves by history and %d by budget", c.Seen, len(c.History), len(c.Budget))
	}
}

func TestEachRowOfTheAblationLeavesOutWhatItSays(t *testing.T) {
	s := completed()
	rows := testkit.Must(s.ablate(t.Context(), testkit.Must(s.lineUp()), report.Row{}))
	for label, variant := range map[string]nsp.Variant{
		"straight lines to the goals":          nsp.Straight,
		"straight lines through the waypoints": nsp.Waypoints,
		"sfm: constant parameters":             nsp.Constant,
		"with collisions":                      nsp.NoEnvironment,
		"with the environment, no guard":       nsp.Full,
	} {
		requireRow(t, rows, label, s.built("nsp", models.Options{Variant: variant, NoGuard: true}), s.Scoring)
	}
	requireRow(t, rows, "online", s.built("online", models.Options{Fit: energy.Autodiff}), s.Scoring)

	whole := s.built("nsp", models.Options{})
	scoring := func(samples int, oracle eval.Oracle) eval.Settings {
		return eval.Settings{Observed: 4, Horizon: 4, Seed: s.Scoring.Seed, Samples: samples, Oracle: oracle}
	}
	requireRow(t, rows, "200 samples, scattered", s.built("nsp", models.Options{NoCVAE: true}), scoring(200, ""))
	requireRow(t, rows, "with the CVAE", whole, scoring(200, ""))
	requireRow(t, rows, "oracle: ultra-sampling", whole, scoring(3, eval.BestSteps))
	requireRow(t, rows, "oracle: given goals", whole, scoring(1, eval.GivenGoals))
}

func TestParametersAreLearnedOnTrainingRowsAndFittedOnceToEachTestPerson(t *testing.T) {
	s := completed()
	parameters, text, err := s.parameters(testkit.Must(s.lineUp()))
	testkit.Check(t, err)

	online := s.built("online", models.Options{Fit: energy.Autodiff}).(energy.Predictor)
	bySSA := s.built("energy", models.Options{Fit: energy.SSA}).(energy.Predictor).Prior
	examples := energy.NewExamples(corpus.New(s.Split.Train, 4, 4), 4, s.Training.EnergyWindows, s.Training.Seed)
	sensitivity := examples.Sensitivity(online.Prior.Centre)
	for i, p := range parameters {
		testkit.Near(t, p.Name+" by autodiff", p.Autodiff[0], online.Prior.Centre.Values()[i], 0)
		testkit.Near(t, p.Name+" by SSA", p.SSA[0], bySSA.Centre.Values()[i], 0)
		testkit.Near(t, p.Name+"'s sensitivity", p.Sensitivity, sensitivity[i], 1e-12)
	}
	testkit.Near(t, "the share who inform the speed's weight", parameters[0].InformedShare, 1, 0)
	testkit.Near(t, "the share who inform the group's weight", parameters[3].InformedShare, 0, 0)

	// The last line is the second person's fit by online, at the first frame that has a window.
	tracker := energy.Tracker{Predictor: online}
	testkit.Must(tracker.Predict(s.Split.Test[0].Observe(3, 4), data.Request{Seed: s.Scoring.Seed}))
	fit := tracker.Fits[1]
	want := fmt.Sprintf("online,frames,1.2,b,b,%.3f,%.5g,true", fit.Speed, fit.Params.Speed)
	lines := strings.Fields(string(text))
	if len(lines) != 1+2*2 || !strings.HasPrefix(lines[4], want) {
		t.Errorf("the fits are\n%sand the last should start %q", text, want)
	}
}

func TestFineTuningIsJudgedFromBeforeToAfter(t *testing.T) {
	s := completed()
	before := s.Source.Checkpoint
	after := otherNetwork()
	got, _, err := JudgeFineTuning(before, after, []string{nsp.Name}, s.Split.Test, s.Scoring)
	testkit.Check(t, err)

	for i, samples := range []int{1, 20} {
		s.Scoring.Samples = samples
		old := testkit.Must(eval.Score(testkit.Must(nsp.Load(before)), s.Split.Test, s.Scoring)).ADE
		tuned := testkit.Must(eval.Score(testkit.Must(nsp.Load(after)), s.Split.Test, s.Scoring)).ADE
		want := fmt.Sprintf("%.3f %.3f %+.3f", old, tuned, tuned-old)
		if !strings.HasPrefix(strings.Join(got.Rows[i][1:], " "), want) {
			t.Errorf("with %d samples the row is %q, want %s", samples, got.Rows[i], want)
		}
	}
}

func TestEachLiveRowAddsOneLevelOfLearning(t *testing.T) {
	s := LiveStudy{Extra: []string{"ca"}}
	want := []liveContender{
		{report.RowFrozen, models.LiveOptions{NoAdapt: true}},
		{report.RowParameters, models.LiveOptions{NoNetwork: true, NoMemory: true, NoPerson: true}},
		{report.RowNetwork, models.LiveOptions{NoMemory: true, NoPerson: true}},
		{report.RowMemory, models.LiveOptions{NoPerson: true}},
		{report.RowPerson, models.LiveOptions{}},
		{report.RowCV, models.LiveOptions{Model: "cv"}},
		{"ca", models.LiveOptions{Model: "ca"}},
	}
	if got := s.contenders(); !reflect.DeepEqual(got, want) {
		t.Errorf("the rows are %+v", got)
	}
}
