package experiment

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
	"github.com/footfall/footfall/nsp"
)

// rowWith is the score of one window, with an FDE of twice its ADE. Someone stands, and moves only in the last step.
func rowWith(ade float64) report.Row {
	var frames []synthetic.Frame
	for frame, x := range []float64{0, 0, 0, 2 * ade} {
		people := []data.Sighting{{ID: "a", Position: data.Vec{X: x}}}
		frames = append(frames, synthetic.Frame{Time: 0.4 * float64(frame), People: people})
	}
	recordings := []*data.Recording{synthetic.Record(frames)}
	s := eval.Settings{Observed: 2, Horizon: 2}
	return report.NewRow("nsp", testkit.Must(eval.Score(eval.ConstantVelocity{}, recordings, s)))
}

func TestTheHeadlineAveragesEachFoldsSeedsAndThenTheFolds(t *testing.T) {
	run := func(fold string, seed uint64, ade float64) foldRun {
		return foldRun{Fold: fold, Seed: seed, Headline: []report.Row{rowWith(ade)}}
	}
	runs := []foldRun{run("a", 1, 0.1), run("a", 2, 0.2), run("a", 3, 0.3), run("c", 1, 0.3), run("c", 2, 0.5)}
	runs[4].Seen = true
	b := &Benchmark{Dataset: &data.Dataset{Folds: []string{"a", "b", "c"}}}
	s := b.summarise(runs)
	headline := s.Headline()

	// Only two seeds have both folds. Their means are 0.2 and 0.35, with a standard deviation of 0.15/√2.
	want := []string{"nsp", "0.200/0.400", "0.400/0.800", "0.300/0.600", "0.300 to 0.300", "±0.106/0.212"}
	if !slices.Equal(headline.Rows[0], want) || s.Mean[0].Windows != 2 || s.Mean[0].People != 2 {
		t.Errorf("the row is %q, of %d windows and %d people", headline.Rows[0], s.Mean[0].Windows, s.Mean[0].People)
	}
	notes := strings.Join(headline.Notes, " ")
	if !strings.Contains(notes, "are b.") || !strings.Contains(notes, "too good") {
		t.Errorf("the notes should tell of the missing fold and of the seen rows: %s", notes)
	}
}

func TestOnlyConfigurationsWithEveryRunAreRankedByTheirMean(t *testing.T) {
	runs := func(ades ...float64) (all []validationRun) {
		for i, ade := range ades {
			all = append(all, validationRun{Fold: fmt.Sprint(i / 2), Seed: uint64(i % 2), Row: rowWith(ade)})
		}
		return all
	}
	r := (&Benchmark{Dataset: &data.Dataset{}}).rank(map[string][]validationRun{
		"lucky once": runs(0.1, 0.5, 0.5, 0.5),
		"steady":     runs(0.3, 0.3, 0.3, 0.3),
		"unfinished": runs(0.1, 0.1, 0.1),
	})
	if len(r.Ranked) != 2 || r.Ranked[0].Name != "steady" || r.Ranked[0].Validation.Windows != 2 {
		t.Fatalf("the ranking is %v", r.Table())
	}
	testkit.Near(t, "the second's ADE less the first's", r.Ranked[1].LessFirst.ADE, 0.1, 1e-9)
}

func TestARunIsKnownByItsTestRowsAndSaysIfItLearnedFromThem(t *testing.T) {
	s := completed()
	b := &Benchmark{Dataset: &data.Dataset{}}
	fair := b.newRun(&s, "", 1)
	s.Split.Test = s.Split.Train
	if seen := b.newRun(&s, "", 1); fair.Seen || !seen.Seen || seen.Recipe == fair.Recipe {
		t.Errorf("on new rows the run is %+v, and on its training rows %+v", fair, seen)
	}
}

func TestThePretrainedRowScoresTheSecondNetworkOnTestRows(t *testing.T) {
	s := completed()
	b := &Benchmark{Out: t.TempDir(), Pretraining: &Pretraining{}}
	run := testkit.Must(b.fineTune(t.Context(), &s, "a", otherNetwork()))
	second := testkit.Must(checkpoints.Load(filepath.Join(b.Out, "a"+pretrainedSuffix)))
	requireRow(t, []report.Row{run.Row}, "nsp, best of 3, pre-trained", testkit.Must(nsp.Load(second)), s.Scoring)
}
