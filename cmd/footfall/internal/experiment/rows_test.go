package experiment

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
	"github.com/footfall/footfall/models"
	"github.com/footfall/footfall/nsp"
	"github.com/footfall/footfall/train"
)

// These tests tell the parts of a data set apart by their number of windows, and by their fingerprints in a checkpoint.

var shortWindows = eval.Settings{Observed: 4, Horizon: 4, Samples: 3}

func tinyTraining() train.Settings {
	s := testkit.Must(train.Preset("quick"))
	s.Model.SamplerHidden = []int{8}
	s.Model.SamplerNeighbour = []int{8}
	s.Model.Memory = 8
	s.Model.Observed = shortWindows.Observed
	s.Model.Horizon = shortWindows.Horizon
	s.Model.Waypoints = 2
	s.Plan = nsp.Plan{SamplerSteps: 4, Batch: 16, Rate: 0.01}
	s.EnergyWindows = 10
	s.MaxEntSteps = 1
	return s
}

// tinyBenchmark returns one on a folder with train/ and test/, and the parts that it should make of them.
func tinyBenchmark(t *testing.T) (*Benchmark, data.Split) {
	folder := t.TempDir()
	for i, part := range []string{"train", "test"} {
		table := synthetic.Crowd(part, float64(30-10*i), uint64(1+i))
		var text strings.Builder
		testkit.Check(t, data.WriteCSV(&text, table.Clock, table.Rows()))
		testkit.Write(t, folder, filepath.Join(part, part+".csv"), text.String())
	}
	b := &Benchmark{
		Dataset:  testkit.Must(data.Open(folder, data.Options{})),
		Out:      t.TempDir(),
		Folds:    []string{""},
		Seeds:    []uint64{1},
		Training: tinyTraining(),
		Scoring:  shortWindows,
		Log:      io.Discard,
	}
	split := testkit.Must(b.Dataset.Experiment("", data.StandardStep))
	training := windowsOf(split.Train)
	validation := windowsOf(split.Validation)
	test := windowsOf(split.Test)
	if training == validation || training == test || validation == test {
		t.Fatalf("the parts have %d, %d and %d windows, so they cannot be told apart", training, validation, test)
	}
	return b, split
}

func windowsOf(recordings []*data.Recording) int {
	return data.CountWindows(recordings, shortWindows.Observed, shortWindows.Horizon)
}

func requireWindows(t *testing.T, want int, rows ...report.Row) {
	t.Helper()
	if len(rows) == 0 {
		t.Error("there are no rows")
	}
	for _, row := range rows {
		if row.Windows != want {
			t.Errorf("%q is scored on %d windows, not %d", row.Model, row.Windows, want)
		}
	}
}

// requireLearnedFrom checks that a checkpoint has seen the training and validation parts of the splits,
// in those roles, and nothing else.
func requireLearnedFrom(t *testing.T, path string, splits ...data.Split) {
	t.Helper()
	var got, want strings.Builder
	for _, source := range testkit.Must(checkpoints.Load(path)).Data {
		fmt.Fprintln(&got, source.Role, source.SHA256)
	}
	expect := func(role string, recordings []*data.Recording) {
		for _, r := range recordings {
			fingerprint, _ := r.Fingerprint()
			fmt.Fprintln(&want, role, fingerprint)
		}
	}
	for _, split := range splits {
		expect("train", split.Train)
		expect("validation", split.Validation)
	}
	if got.String() != want.String() {
		t.Errorf("%s has learned from\n%sand not from\n%s", filepath.Base(path), &got, &want)
	}
}

func TestTheBenchmarkLearnsFromTrainingRowsAndScoresTestRows(t *testing.T) {
	b, split := tinyBenchmark(t)
	other := synthetic.Split(20, 9)
	b.Pretraining = &Pretraining{Names: []string{"other"}, Split: other}
	summary := testkit.Must(b.Run(t.Context()))

	requireWindows(t, windowsOf(split.Test), summary.Mean...)
	requireWindows(t, windowsOf(split.Test), summary.Ablation...)
	requireWindows(t, windowsOf(split.Test), summary.Comparison.Rows...)
	requireLearnedFrom(t, filepath.Join(b.Out, "model.safetensors"), split)
	requireLearnedFrom(t, filepath.Join(b.Out, "model"+pretrainedSuffix), other, split)
}

func TestEachRowIsTheModelThatItNames(t *testing.T) {
	const seed = 2
	b, split := tinyBenchmark(t)
	b.Seeds = []uint64{seed}
	summary := testkit.Must(b.Run(t.Context()))
	c := testkit.Must(checkpoints.Load(filepath.Join(b.Out, "model.seed2.safetensors")))
	if c.Seed != seed {
		t.Errorf("the checkpoint was trained with seed %d", c.Seed)
	}
	network := testkit.Must(nsp.Load(c))
	rows := slices.Concat(summary.Mean, summary.Ablation)
	for _, want := range []struct {
		row       string
		predictor eval.Predictor
		samples   int
	}{
		{"nsp, best of 3", network, 3},
		{"nsp, one forecast", network, 1},
		{"online", testkit.Must(models.New("online", c, models.Options{Fit: energy.Autodiff})), 1},
		{"online-cold", energy.Predictor{}, 1},
		{"cv", eval.ConstantVelocity{}, 1},
		{"goal force", nsp.Predictor{Model: network, Variant: nsp.GoalOnly, NoGuard: true}, 3},
		{"with the environment, no guard", nsp.Predictor{Model: network, NoGuard: true}, 3},
		{"waypoints and the guard, no forces", nsp.Predictor{Model: network, Variant: nsp.Waypoints}, 3},
	} {
		scoring := shortWindows
		scoring.Samples = want.samples
		scoring.Seed = seed
		row := rows[slices.IndexFunc(rows, func(r report.Row) bool { return r.Model == want.row })]
		testkit.Near(t, want.row, row.ADE, testkit.Must(eval.Score(want.predictor, split.Test, scoring)).ADE, 1e-9)
	}
}

func TestConfigurationsAreRankedOnValidationRows(t *testing.T) {
	b, split := tinyBenchmark(t)
	longer := b.Training
	longer.Plan.SamplerSteps = 60
	candidates := []Candidate{{Name: "brief", Training: b.Training}, {Name: "longer", Training: longer}}
	ranking := testkit.Must(b.Rank(t.Context(), candidates))

	first := ranking.Ranked[0].Validation
	second := ranking.Ranked[1].Validation
	if want := windowsOf(split.Validation); first.Windows != want {
		t.Errorf("they are ranked on %d windows, not the %d of validation", first.Windows, want)
	}
	if first.ADE >= second.ADE {
		t.Errorf("an ADE of %g is ranked before one of %g", first.ADE, second.ADE)
	}
}

func TestCrossValidationScoresEachFoldsTestRows(t *testing.T) {
	splits := testkit.Must(synthetic.Crowd("square", 18, 1).CrossValidation(3, data.StandardStep))[:2]
	scoring := shortWindows
	scoring.Samples = 1
	rows := testkit.Must(CrossValidate(t.Context(), splits, tinyTraining(), scoring, io.Discard))
	requireWindows(t, windowsOf(splits[0].Test)+windowsOf(splits[1].Test), rows...)
}

func TestSeedsShareTheirWindows(t *testing.T) {
	b, split := tinyBenchmark(t)
	b.Seeds = []uint64{1, 2}
	b.Brief = true
	sampled := testkit.Must(b.Run(t.Context())).Mean[0]
	requireWindows(t, windowsOf(split.Test), sampled)
	if sampled.KDEWindows == 0 || sampled.KDEWindows > sampled.Windows {
		t.Errorf("%d of %d windows have a density", sampled.KDEWindows, sampled.Windows)
	}
}
