package experiment

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/safefile"
	"github.com/footfall/footfall/internal/table"
	"github.com/footfall/footfall/nsp"
	"github.com/footfall/footfall/train"
)

// Candidate is a configuration to rank.
type Candidate struct {
	Name     string         // also that of its folder
	File     string         // that it was read from, for messages
	Training train.Settings // takes the place of the benchmark's
}

// Ranking is the configurations in a folder, by the ADE of nsp on validation rows.
type Ranking struct {
	Data string `json:"data"`
	// Folds and Seeds are all those that any configuration has run.
	Folds []string `json:"folds"`
	Seeds []uint64 `json:"seeds"`
	// Ranked has those that have run them all, the best first.
	Ranked []Ranked `json:"ranked"`
	// Unfinished names those that lack one of the folds or seeds so far.
	Unfinished []string `json:"unfinished"`
}

// Ranked is one configuration's mean over folds and seeds.
type Ranked struct {
	Name       string          `json:"name"`
	File       string          `json:"file"`
	Validation eval.Result     `json:"validation"`
	LessFirst  eval.Difference `json:"less_first"` // its ADE less that of the best
}

// validationRun is the record of one configuration, fold and seed.
type validationRun struct {
	File string `json:"file"`
	Fold string `json:"fold"`
	Seed uint64 `json:"seed"`
	// Exam digests what must be the same for runs to be ranked together, and Recipe the training.
	Exam   string     `json:"exam"`
	Recipe string     `json:"recipe"`
	Row    report.Row `json:"row"`
}

// validationSuffix ends the name of a file that holds a validationRun.
const validationSuffix = ".validation.json"

// exam digests the data and the windows that are scored. Unlike configuration, it leaves out how the model is trained.
func (b *Benchmark) exam() string {
	digest := sha256.Sum256(fmt.Append(nil, b.Dataset.Version, b.Dataset.Options, b.Scoring, b.Training.Model.Step))
	return fmt.Sprintf("%x", digest[:digestBytes])
}

// Rank trains what is not trained yet, and ranks everything in the folder. It scores no test row.
func (b *Benchmark) Rank(ctx context.Context, candidates []Candidate) (*Ranking, error) {
	for _, c := range candidates {
		if err := b.runCandidate(ctx, c); err != nil {
			return nil, err
		}
	}

	// Another process may finish meanwhile; looking again keeps this one from leaving an older ranking.
	var ranking *Ranking
	written := -1 // the number of runs in it
	for {
		runs, count, err := b.validated()
		if err != nil || count == written {
			return ranking, err
		}

		ranking = b.rank(runs)
		written = count
		if err := ranking.write(b.Out); err != nil {
			return nil, err
		}
	}
}

// runCandidate trains and scores one configuration on every fold and seed, in a folder of its own.
func (b *Benchmark) runCandidate(ctx context.Context, c Candidate) error {
	own := *b
	own.Out = filepath.Join(b.Out, c.Name)
	own.Training = c.Training
	if err := MakeFolder(own.Out); err != nil {
		return err
	}

	for _, seed := range b.Seeds {
		for _, fold := range b.Folds {
			// A run that would stop the ranking is reported before minutes are spent on training.
			if _, _, err := b.validated(); err != nil {
				return err
			}
			if err := own.validateFold(ctx, c.File, fold, seed); err != nil {
				return fmt.Errorf("%s: %w", c.File, err)
			}
		}
	}
	return nil
}

// validateFold trains one fold and seed and scores nsp on its validation rows, as far as that is not done.
func (b *Benchmark) validateFold(ctx context.Context, file, fold string, seed uint64) error {
	s, err := b.trainFold(ctx, fold, seed)
	if err != nil {
		return err
	}
	path := b.path(fold, seed, validationSuffix)
	if old, err := readValidation(path); err == nil && old.Recipe == s.Source.Recipe {
		return nil
	}

	network, err := s.Source.Network()
	if err != nil {
		return err
	}
	s.Scoring.Log = b.Log
	result, err := eval.Score(network, s.Split.Validation, s.Scoring)
	if err != nil {
		return err
	}

	return writeJSON(path, validationRun{
		File:   file,
		Fold:   fold,
		Seed:   seed,
		Exam:   b.exam(),
		Recipe: s.Source.Recipe,
		Row:    report.NewRow(nsp.Name, result),
	})
}

func readValidation(path string) (run validationRun, err error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return run, err
	}
	if json.Unmarshal(content, &run) != nil || run.Row.Windows == 0 {
		return run, fmt.Errorf("%s is damaged; delete it, and that fold is scored again", path)
	}
	return run, nil
}

// validated returns the runs in the folder by the name of their configuration, and their number.
func (b *Benchmark) validated() (runs map[string][]validationRun, count int, err error) {
	paths, err := fs.Glob(os.DirFS(b.Out), "*/*"+validationSuffix)
	if err != nil {
		return nil, 0, err
	}

	runs = map[string][]validationRun{}
	for _, path := range paths {
		name, _, _ := strings.Cut(path, "/")
		path = filepath.Join(b.Out, path)
		run, err := readValidation(path)
		if err != nil {
			return nil, 0, err
		}
		if run.Exam != b.exam() {
			return nil, 0, fmt.Errorf("%s was scored on other data or windows, so it cannot be ranked with these; "+
				"choose another --out", path)
		}
		runs[name] = append(runs[name], run)
	}
	return runs, len(paths), nil
}

// rank orders the configurations that have a run for every fold and seed that any of them has.
func (b *Benchmark) rank(runs map[string][]validationRun) *Ranking {
	r := &Ranking{Data: b.Dataset.Version, Ranked: []Ranked{}, Unfinished: []string{}}
	for _, own := range runs {
		for _, run := range own {
			r.Folds = append(r.Folds, run.Fold)
			r.Seeds = append(r.Seeds, run.Seed)
		}
	}
	r.Folds = slices.Compact(slices.Sorted(slices.Values(r.Folds)))
	r.Seeds = slices.Compact(slices.Sorted(slices.Values(r.Seeds)))

	for _, name := range slices.Sorted(maps.Keys(runs)) {
		if len(runs[name]) < len(r.Folds)*len(r.Seeds) {
			r.Unfinished = append(r.Unfinished, name)
			continue
		}
		mean := meanValidation(runs[name], len(r.Seeds))
		r.Ranked = append(r.Ranked, Ranked{Name: name, File: runs[name][0].File, Validation: mean})
	}

	slices.SortStableFunc(r.Ranked, func(x, y Ranked) int { return cmp.Compare(x.Validation.ADE, y.Validation.ADE) })
	for i := range r.Ranked {
		r.Ranked[i].LessFirst = eval.Subtract(r.Ranked[i].Validation, r.Ranked[0].Validation)
	}
	return r
}

// meanValidation averages runs that have the same number of seeds for each fold.
func meanValidation(runs []validationRun, seeds int) eval.Result {
	var results []eval.Result
	for _, run := range runs {
		results = append(results, run.Row.Whole())
	}
	mean := eval.Mean(results...)

	// A mean adds up the windows and the people, but seeds share theirs.
	mean.Windows /= seeds
	mean.People /= seeds
	mean.KDEWindows /= seeds
	return mean
}

// Table lists the configurations, the best first.
func (r *Ranking) Table() table.Table {
	t := table.Table{
		Title:  r.Data + ", validation rows",
		Header: []string{"configuration", "ADE", "FDE", "ADE less the first's (paired 95%)"},
	}
	for _, c := range r.Ranked {
		t.Title = r.Data + ", validation rows, nsp: " + report.Describe(c.Validation) // alike for all of them
		t.Add(
			c.Name,
			fmt.Sprintf("%.4f", c.Validation.ADE),
			fmt.Sprintf("%.4f", c.Validation.FDE),
			report.Signed(c.LessFirst),
		)
	}

	over := fmt.Sprint("seeds ", r.Seeds)
	if r.Folds[0] != "" {
		over += " and folds " + strings.Join(r.Folds, ", ")
	}
	t.Notes = []string{
		"Each row is the mean over " + over + ". The intervals are over people, and leave out the luck of the seeds.",
	}
	if len(r.Unfinished) > 0 {
		t.Notes = append(t.Notes, "Not ranked until all of those are run: "+strings.Join(r.Unfinished, ", ")+".")
	}
	return t
}

// write leaves ranking.json and ranking.txt in a folder.
func (r *Ranking) write(folder string) error {
	printTable := func(w io.Writer) error { return r.Table().Write(w, table.Text) }
	return errors.Join(
		writeJSON(filepath.Join(folder, "ranking.json"), r),
		safefile.Write(filepath.Join(folder, "ranking.txt"), printTable),
	)
}
