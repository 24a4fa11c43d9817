package experiment

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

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
	Seeds      []uint64           `json:"seeds"`
	Mean       []report.Row       `json:"mean"`
	Runs       []foldRun          `json:"runs"`
	Ablation   []report.Row       `json:"ablation"`
	Comparison *report.Comparison `json:"comparison"`

	folds []string
}

func (b *Benchmark) summarise(runs []foldRun) *Summary {
	s := &Summary{Data: b.Dataset.Version, Preset: b.Training.Preset, Missing: []string{}}
	s.Runs, s.PretrainedOn = withPretrainedRows(runs)
	var ablations [][]report.Row
	var comparisons []report.Comparison
	var studied []string
	for _, run := range runs {
		if !slices.Contains(s.folds, run.Fold) {
			s.folds = append(s.folds, run.Fold)
		}
		if run.Comparison != nil && !slices.Contains(studied, run.Fold) {
			ablations, comparisons, studied = append(ablations, run.Ablation), append(comparisons, *run.Comparison), append(studied, run.Fold)
		}
	}
	for _, fold := range b.Dataset.Folds {
		if !slices.Contains(s.folds, fold) {
			s.Missing = append(s.Missing, fold)
		}
	}
	var byFold [][]report.Row
	for _, fold := range s.folds {
		byFold = append(byFold, report.MeanRows(s.headlines(func(r foldRun) bool { return r.Fold == fold })...))
		first := s.headlines(func(r foldRun) bool { return r.Fold == fold })[0]
		for i := range first { // seeds share their windows
			byFold[len(byFold)-1][i].Windows, byFold[len(byFold)-1][i].People = first[i].Windows, first[i].People
		}
	}
	s.Mean = report.MeanRows(byFold...)
	for _, run := range runs {
		if run.Fold == s.folds[0] && len(s.headlines(func(r foldRun) bool { return r.Seed == run.Seed })) == len(s.folds) {
			s.Seeds = append(s.Seeds, run.Seed)
		}
	}
	if len(studied) > 0 {
		name := s.Data
		if len(b.Dataset.Folds) > 0 {
			name += ", mean of " + strings.Join(studied, ", ")
		}
		s.Ablation, s.Comparison = report.MeanRows(ablations...), new(report.Merge(name, comparisons))
	}
	return s
}

func (s *Summary) headlines(keep func(foldRun) bool) (lists [][]report.Row) {
	for _, run := range s.Runs {
		if keep(run) {
			lists = append(lists, run.Headline)
		}
	}
	return lists
}

func errorPair(r report.Row) string {
	if r.Unit == "px" {
		return fmt.Sprintf("%.2f/%.2f", r.ADE, r.FDE)
	}
	return fmt.Sprintf("%.3f/%.3f", r.ADE, r.FDE)
}

// Headline is the table that goes in a paper.
func (s *Summary) Headline() table.Table {
	first := s.Mean[0]
	t := table.Table{Header: []string{"ADE/FDE"}, Title: fmt.Sprintf("%s, %s preset: %s protocol, %d + %d steps of %g s, %d windows, in %s",
		s.Data, s.Preset, first.Protocol, first.Observed, first.Horizon, first.StepSeconds, first.Windows, first.Unit)}
	for _, row := range s.Mean {
		t.Add(row.Model)
	}
	column := func(name string, cell func(i int) string) {
		t.Header = append(t.Header, name)
		for i := range t.Rows {
			t.Rows[i] = append(t.Rows[i], cell(i))
		}
	}
	for _, fold := range s.folds {
		mean := report.MeanRows(s.headlines(func(r foldRun) bool { return r.Fold == fold })...)
		column(cmp.Or(fold, "test"), func(i int) string { return errorPair(mean[i]) })
	}
	if len(s.folds) > 1 {
		column("mean", func(i int) string { return errorPair(s.Mean[i]) })
	}
	column("95% interval of ADE", func(i int) string {
		return fmt.Sprintf("%.3f to %.3f", s.Mean[i].ADEInterval[0], s.Mean[i].ADEInterval[1])
	})
	if len(s.Seeds) > 1 {
		column(fmt.Sprintf("SD over %d seeds", len(s.Seeds)), func(i int) string {
			var ades, fdes []float64
			for _, seed := range s.Seeds {
				mean := report.MeanRows(s.headlines(func(r foldRun) bool { return r.Seed == seed })...)[i]
				ades, fdes = append(ades, mean.ADE), append(fdes, mean.FDE)
			}
			return fmt.Sprintf("±%.3f/%.3f", stat.StdDev(ades, nil), stat.StdDev(fdes, nil))
		})
	}
	if first.DrawnADE != nil {
		drawn := first
		drawn.ADE = *first.DrawnADE
		drawn.FDE = *first.DrawnFDE
		t.Notes = append(t.Notes, fmt.Sprintf("The samples of nsp are learned modes, not independent draws. The best of %d draws by their weights scores %s.",
			first.Samples, errorPair(drawn)))
	}
	if len(s.Missing) > 0 {
		t.Notes = append(t.Notes, "Incomplete: not run yet are "+strings.Join(s.Missing, ", ")+".")
	}
	if s.PretrainedOn != nil {
		t.Notes = append(t.Notes, "The pre-trained row has also learned from "+strings.Join(s.PretrainedOn, ", ")+", so it cannot stand beside figures that have not.")
	}
	if first.SocialGAN {
		t.Notes = append(t.Notes, "Social-GAN's window filter is applied.")
	}
	if slices.ContainsFunc(s.Runs, func(r foldRun) bool { return r.Seen }) {
		t.Notes = append(t.Notes, "Some test rows are among the training rows too, so these figures are too good.")
	}
	return t
}

// Tables returns the headline table, the ablation if there is one, and the field's metrics.
func (s *Summary) Tables() []table.Table {
	if s.Ablation == nil {
		return []table.Table{s.Headline(), report.FieldTable(s.Mean)}
	}
	optional := func(v *float64, format func(float64) string) string {
		if v == nil {
			return "-"
		}
		return format(*v)
	}
	first := s.Ablation[0]
	t := table.Table{
		Title:  "Ablation: " + report.Describe(first.Result),
		Header: []string{"paths", "ADE/FDE", "joint ADE/FDE", "collisions", "on obstacles", "log-likelihood"},
	}
	for _, r := range s.Ablation {
		joint := r
		joint.ADE, joint.FDE = r.JointADE, r.JointFDE
		t.Add(r.Model, errorPair(r), errorPair(joint), report.Percent(r.CollisionRate), optional(r.OnObstacles, report.Percent),
			optional(r.LogLikelihood, func(v float64) string { return fmt.Sprintf("%.3f", v) }))
	}
	t.Add("the truth", "-", "-", report.Percent(first.TruthCollisionRate), optional(first.TruthOnObstacles, report.Percent), "-")
	t.Notes = append(t.Notes,
		"The joint errors, collisions and log-likelihood are Footfall's own measures; the next table has the field's.",
		"The rows before nsp's have no guard, which keeps people out of obstacles and each other.",
		fmt.Sprintf("The CVAE's row, like the one before it, has %d samples on a share of the frames.", manySamples))
	return []table.Table{s.Headline(), t, report.FieldTable(s.Mean)}
}

// Print writes the tables in a format. CSV holds one row for each fold, seed and model.
func (s *Summary) Print(w io.Writer, format table.Format) error {
	if format == table.CSV {
		t := table.Table{Header: strings.Fields("fold seed model protocol windows samples unit ade fde joint_ade joint_fde collision_rate oracle jade jfde cr_mean")}
		for _, run := range s.Runs {
			for _, r := range slices.Concat(run.Headline, run.Ablation) {
				t.Add(run.Fold, fmt.Sprint(run.Seed), r.Model, string(r.Protocol), fmt.Sprint(r.Windows), fmt.Sprint(r.Samples), r.Unit,
					fmt.Sprint(r.ADE), fmt.Sprint(r.FDE), fmt.Sprint(r.JointADE), fmt.Sprint(r.JointFDE), fmt.Sprint(r.CollisionRate), string(r.Oracle),
					fmt.Sprint(r.JADE), fmt.Sprint(r.JFDE), fmt.Sprint(r.CRMean))
			}
		}
		return t.Write(w, format)
	}
	tables := s.Tables()
	if s.Comparison != nil {
		tables = append(tables, s.Comparison.Table())
	}
	for _, t := range tables {
		if err := t.Write(w, format); err != nil {
			return err
		}
		if _, err := io.WriteString(w, "\n"); err != nil {
			return err
		}
	}
	return nil
}

// ForReading returns the summary without its pictures and bootstrap replicates.
func (s Summary) ForReading() Summary {
	s.Mean, s.Ablation, s.Runs = forReading(s.Mean), forReading(s.Ablation), slices.Clone(s.Runs)
	for i, run := range s.Runs {
		s.Runs[i].Headline, s.Runs[i].Ablation, s.Runs[i].Comparison = forReading(run.Headline), forReading(run.Ablation), nil
		s.Runs[i].Pretrained = nil // its row is in the headline
	}
	if s.Comparison != nil {
		s.Comparison = new(*s.Comparison)
		s.Comparison.Rows, s.Comparison.Pictures = forReading(s.Comparison.Rows), nil
	}
	return s
}

func (s *Summary) write(folder string, origin report.Origin) error {
	err := writeJSON(filepath.Join(folder, "results.json"), s.ForReading())
	for i, format := range []table.Format{table.Text, table.Markdown, table.LaTeX, table.CSV} {
		name := "results." + []string{"txt", "md", "tex", "csv"}[i]
		err = errors.Join(err, safefile.Write(filepath.Join(folder, name), func(w io.Writer) error { return s.Print(w, format) }))
	}
	if err != nil || s.Comparison == nil {
		return err
	}
	return safefile.Write(filepath.Join(folder, "report.html"), func(w io.Writer) error { return s.Comparison.WriteHTML(w, origin, s.Tables()...) })
}
