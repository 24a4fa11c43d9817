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

// Candidate is a configuration to rank. It gets a folder of its name.
type Candidate struct {
	Name, File string
	Training   train.Settings
}

// Ranking is the configurations in a folder, by the ADE of nsp on validation rows.
type Ranking struct {
	Data   string   `json:"data"`
	Folds  []string `json:"folds"`
	Seeds  []uint64 `json:"seeds"`
	Ranked []Ranked `json:"ranked"`
	// Unfinished names those that lack one of the folds or seeds so far.
	Unfinished []string `json:"unfinished"`
}

// Ranked is one configuration's mean over folds and seeds.
type Ranked struct {
	Name       string          `json:"name"`
	File       string          `json:"file"`
	Validation eval.Result     `json:"validation"`
	LessFirst  eval.Difference `json:"less_first"`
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

const validationSuffix = ".validation.json"

func (b *Benchmark) exam() string {
	digest := sha256.Sum256(fmt.Append(nil, b.Dataset.Version, b.Dataset.Options, b.Scoring, b.Training.Model.Step))
	return fmt.Sprintf("%x", digest[:8])
}

// Rank trains what is not trained yet, and ranks everything in the folder. It scores no test row.
func (b *Benchmark) Rank(ctx context.Context, candidates []Candidate) (*Ranking, error) {
	for _, c := range candidates {
		own := *b
		own.Out = filepath.Join(b.Out, c.Name)
		own.Training = c.Training
		if err := MakeFolder(own.Out); err != nil {
			return nil, err
		}
		for _, seed := range b.Seeds {
			for _, fold := range b.Folds {
				if _, _, err := b.validated(); err != nil { // before minutes are spent
					return nil, err
				}
				if err := own.validateFold(ctx, c.File, fold, seed); err != nil {
					return nil, fmt.Errorf("%s: %w", c.File, err)
				}
			}
		}
	}
	// Another process may finish meanwhile; looking again keeps this one from leaving an older ranking.
	var ranking *Ranking
	for written := -1; ; {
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
	return writeJSON(path, validationRun{file, fold, seed, b.exam(), s.Source.Recipe, report.NewRow(nsp.Name, result)})
}

func readValidation(path string) (run validationRun, err error) {
	content, err := os.ReadFile(path)
	if err == nil && (json.Unmarshal(content, &run) != nil || run.Row.Windows == 0) {
		err = fmt.Errorf("%s is damaged; delete it, and that fold is scored again", path)
	}
	return run, err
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
			return nil, 0, fmt.Errorf("%s was scored on other data or windows, so it cannot be ranked with these; choose another --out", path)
		}
		runs[name] = append(runs[name], run)
	}
	return runs, len(paths), nil
}

func (b *Benchmark) rank(runs map[string][]validationRun) *Ranking {
	r := &Ranking{Data: b.Dataset.Version, Ranked: []Ranked{}, Unfinished: []string{}}
	for _, run := range slices.Concat(slices.Collect(maps.Values(runs))...) {
		r.Folds = append(r.Folds, run.Fold)
		r.Seeds = append(r.Seeds, run.Seed)
	}
	r.Folds = slices.Compact(slices.Sorted(slices.Values(r.Folds)))
	r.Seeds = slices.Compact(slices.Sorted(slices.Values(r.Seeds)))
	for _, name := range slices.Sorted(maps.Keys(runs)) {
		if len(runs[name]) < len(r.Folds)*len(r.Seeds) {
			r.Unfinished = append(r.Unfinished, name)
			continue
		}
		var results []eval.Result
		for _, run := range runs[name] {
			results = append(results, run.Row.Whole())
		}
		mean := eval.Mean(results...)
		mean.Windows /= len(r.Seeds) // seeds share their windows
		mean.People /= len(r.Seeds)
		mean.KDEWindows /= len(r.Seeds)
		r.Ranked = append(r.Ranked, Ranked{Name: name, File: runs[name][0].File, Validation: mean})
	}
	slices.SortStableFunc(r.Ranked, func(x, y Ranked) int { return cmp.Compare(x.Validation.ADE, y.Validation.ADE) })
	for i := range r.Ranked {
		r.Ranked[i].LessFirst = eval.Subtract(r.Ranked[i].Validation, r.Ranked[0].Validation)
	}
	return r
}

// Table lists the configurations, the best first.
func (r *Ranking) Table() table.Table {
	t := table.Table{
		Title:  r.Data + ", validation rows",
		Header: []string{"configuration", "ADE", "FDE", "ADE less the first's (paired 95%)"},
	}
	for _, c := range r.Ranked {
		t.Title = r.Data + ", validation rows, nsp: " + report.Describe(c.Validation)
		t.Add(c.Name, fmt.Sprintf("%.4f", c.Validation.ADE), fmt.Sprintf("%.4f", c.Validation.FDE), report.Signed(c.LessFirst))
	}
	over := fmt.Sprint("seeds ", r.Seeds)
	if r.Folds[0] != "" {
		over += " and folds " + strings.Join(r.Folds, ", ")
	}
	t.Notes = []string{"Each row is the mean over " + over + ". The intervals are over people, and leave out the luck of the seeds."}
	if len(r.Unfinished) > 0 {
		t.Notes = append(t.Notes, "Not ranked until all of those are run: "+strings.Join(r.Unfinished, ", ")+".")
	}
	return t
}

func (r *Ranking) write(folder string) error {
	return errors.Join(
		writeJSON(filepath.Join(folder, "ranking.json"), r),
		safefile.Write(filepath.Join(folder, "ranking.txt"), func(w io.Writer) error { return r.Table().Write(w, table.Text) }))
}
