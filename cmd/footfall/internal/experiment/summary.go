package experiment

import (
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/internal/safefile"
	"github.com/footfall/footfall/internal/table"
)

// Summary is everything finished in a benchmark's folder.
type Summary struct {
	Data   string `json:"data"`
	Preset string `json:"preset"`
	// PretrainedOn names the data behind the last row of the means, if that is a pre-trained one.
	PretrainedOn []string `json:"pretrained_on,omitempty"`
	// Missing lists the folds that have no run yet. The means cover the others.
	Missing []string `json:"missing_folds"`
	// Seeds are those that every fold present has finished.
	Seeds []uint64 `json:"seeds"`
	// Mean is the headline, averaged over each fold's seeds and then over the folds.
	Mean []report.Row `json:"mean"`
	Runs []foldRun    `json:"runs"`
	// Ablation and Comparison are means over the folds that were run in depth, and nil if none was.
	Ablation   []report.Row       `json:"ablation"`
	Comparison *report.Comparison `json:"comparison"`

	folds []string // those that have a run, in the data set's order
}

// summarise takes at least one run, in the order that finished gives them.
func (b *Benchmark) summarise(runs []foldRun) *Summary {
	s := &Summary{Data: b.Dataset.Version, Preset: b.Training.Preset, Missing: []string{}}
	s.Runs, s.PretrainedOn = withPretrainedRows(runs)

	for _, run := range runs {
		if !slices.Contains(s.folds, run.Fold) {
			s.folds = append(s.folds, run.Fold)
		}
	}
	for _, fold := range b.Dataset.Folds {
		if !slices.Contains(s.folds, fold) {
			s.Missing = append(s.Missing, fold)
		}
	}

	// A seed that every fold has is among those of the first.
	for _, run := range runs {
		if run.Fold == s.folds[0] && len(s.headlinesOfSeed(run.Seed)) == len(s.folds) {
			s.Seeds = append(s.Seeds, run.Seed)
		}
	}

	var byFold [][]report.Row
	for _, fold := range s.folds {
		byFold = append(byFold, s.meanOfFold(fold))
	}
	s.Mean = report.MeanRows(byFold...)

	s.Ablation, s.Comparison = b.meanInDepth(runs)
	return s
}

// meanInDepth averages the ablation and the comparison over the folds that have them, with one run of each.
func (b *Benchmark) meanInDepth(runs []foldRun) ([]report.Row, *report.Comparison) {
	var (
		folds       []string
		ablations   [][]report.Row
		comparisons []report.Comparison
	)
	for _, run := range runs {
		if run.Comparison != nil && !slices.Contains(folds, run.Fold) {
			folds = append(folds, run.Fold)
			ablations = append(ablations, run.Ablation)
			comparisons = append(comparisons, *run.Comparison)
		}
	}
	if len(folds) == 0 {
		return nil, nil
	}

	name := b.Dataset.Version
	if len(b.Dataset.Folds) > 0 {
		name += ", mean of " + strings.Join(folds, ", ")
	}
	return report.MeanRows(ablations...), new(report.Merge(name, comparisons))
}

// meanOfFold averages a fold's headline over its seeds.
func (s *Summary) meanOfFold(fold string) []report.Row {
	bySeed := s.headlines(func(r foldRun) bool { return r.Fold == fold })
	mean := report.MeanRows(bySeed...)

	// A mean adds up the windows and the people, but seeds share theirs.
	for i, row := range bySeed[0] {
		mean[i].Windows = row.Windows
		mean[i].People = row.People
		mean[i].KDEWindows /= len(bySeed) // which differs a little between seeds
	}
	return mean
}

// headlinesOfSeed returns the headline of each fold that has finished a seed.
func (s *Summary) headlinesOfSeed(seed uint64) [][]report.Row {
	return s.headlines(func(r foldRun) bool { return r.Seed == seed })
}

func (s *Summary) headlines(keep func(foldRun) bool) (lists [][]report.Row) {
	for _, run := range s.Runs {
		if keep(run) {
			lists = append(lists, run.Headline)
		}
	}
	return lists
}

// ForReading returns a copy of the summary without its pictures and bootstrap replicates,
// and without the comparisons of single runs.
func (s Summary) ForReading() Summary {
	s.Mean = forReading(s.Mean)
	s.Ablation = forReading(s.Ablation)

	s.Runs = slices.Clone(s.Runs)
	for i := range s.Runs {
		run := &s.Runs[i]
		run.Headline = forReading(run.Headline)
		run.Ablation = forReading(run.Ablation)
		run.Comparison = nil
		run.Pretrained = nil // its row is in the headline
	}

	if s.Comparison != nil {
		s.Comparison = new(*s.Comparison)
		s.Comparison.Rows = forReading(s.Comparison.Rows)
		s.Comparison.Pictures = nil
	}
	return s
}

// write leaves the results in a folder in every format and, if there is a comparison, as report.html.
func (s *Summary) write(folder string, origin report.Origin) error {
	err := writeJSON(filepath.Join(folder, "results.json"), s.ForReading())
	for _, file := range []struct {
		name   string
		format table.Format
	}{
		{name: "results.txt", format: table.Text},
		{name: "results.md", format: table.Markdown},
		{name: "results.tex", format: table.LaTeX},
		{name: "results.csv", format: table.CSV},
	} {
		printTables := func(w io.Writer) error { return s.Print(w, file.format) }
		err = errors.Join(err, safefile.Write(filepath.Join(folder, file.name), printTables))
	}
	if err != nil || s.Comparison == nil {
		return err
	}

	return safefile.Write(filepath.Join(folder, "report.html"), func(w io.Writer) error {
		return s.Comparison.WriteHTML(w, origin, s.Tables()...)
	})
}
