package experiment

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/internal/table"
)

// Print writes the tables in a format. CSV holds one row for each fold, seed and model.
func (s *Summary) Print(w io.Writer, format table.Format) error {
	if format == table.CSV {
		return s.runsTable().Write(w, format)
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

// Tables returns the headline table, the ablation if there is one, and the field's metrics.
func (s *Summary) Tables() []table.Table {
	if s.Ablation == nil {
		return []table.Table{s.Headline(), report.FieldTable(s.Mean)}
	}
	return []table.Table{s.Headline(), s.ablationTable(), report.FieldTable(s.Mean)}
}

// Headline is the table that goes in a paper. It has a row for each model, and a column for each fold.
func (s *Summary) Headline() table.Table {
	first := s.Mean[0]
	t := table.Table{
		Title: fmt.Sprintf("%s, %s preset: %s protocol, %d + %d steps of %g s, %d windows, in %s",
			s.Data, s.Preset, first.Protocol,
			first.Observed, first.Horizon, first.StepSeconds,
			first.Windows, first.Unit),
		Header: []string{"ADE/FDE"},
		Notes:  s.headlineNotes(),
	}
	for _, row := range s.Mean {
		t.Add(row.Model)
	}

	addColumn := func(name string, cell func(row int) string) {
		t.Header = append(t.Header, name)
		for row := range t.Rows {
			t.Rows[row] = append(t.Rows[row], cell(row))
		}
	}
	addErrors := func(name string, rows []report.Row) {
		addColumn(name, func(row int) string { return errorPair(rows[row].ADE, rows[row].FDE, rows[row].Unit) })
	}

	for _, fold := range s.folds {
		addErrors(cmp.Or(fold, "test"), s.meanOfFold(fold))
	}
	if len(s.folds) > 1 {
		addErrors("mean", s.Mean)
	}
	addColumn("95% interval of ADE", func(row int) string {
		interval := s.Mean[row].ADEInterval
		return fmt.Sprintf("%.3f to %.3f", interval[0], interval[1])
	})
	if len(s.Seeds) > 1 {
		addColumn(fmt.Sprintf("SD over %d seeds", len(s.Seeds)), s.spreadOverSeeds)
	}
	return t
}

// spreadOverSeeds writes the standard deviations of one row's ADE and FDE, where each seed gives its mean over folds.
func (s *Summary) spreadOverSeeds(row int) string {
	var ades, fdes []float64
	for _, seed := range s.Seeds {
		mean := report.MeanRows(s.headlinesOfSeed(seed)...)[row]
		ades = append(ades, mean.ADE)
		fdes = append(fdes, mean.FDE)
	}
	return fmt.Sprintf("±%.3f/%.3f", stat.StdDev(ades, nil), stat.StdDev(fdes, nil))
}

// headlineNotes says what a reader must know before setting the headline beside other figures.
func (s *Summary) headlineNotes() (notes []string) {
	first := s.Mean[0]
	if first.DrawnADE != nil {
		drawn := errorPair(*first.DrawnADE, *first.DrawnFDE, first.Unit)
		notes = append(notes, fmt.Sprintf("The samples of nsp are learned modes, not independent draws. "+
			"The best of %d draws by their weights scores %s.", first.Samples, drawn))
	}
	if len(s.Missing) > 0 {
		notes = append(notes, "Incomplete: not run yet are "+strings.Join(s.Missing, ", ")+".")
	}
	if s.PretrainedOn != nil {
		notes = append(notes, "The pre-trained row has also learned from "+strings.Join(s.PretrainedOn, ", ")+
			", so it cannot stand beside figures that have not.")
	}
	if first.SocialGAN {
		notes = append(notes, "Social-GAN's window filter is applied.")
	}
	if slices.ContainsFunc(s.Runs, func(r foldRun) bool { return r.Seen }) {
		notes = append(notes, "Some test rows are among the training rows too, so these figures are too good.")
	}
	return notes
}

// ablationTable shows what each part of NSP adds, with the true paths as its last row.
func (s *Summary) ablationTable() table.Table {
	first := s.Ablation[0]
	t := table.Table{
		Title:  "Ablation: " + report.Describe(first.Result),
		Header: []string{"paths", "ADE/FDE", "joint ADE/FDE", "collisions", "on obstacles", "log-likelihood"},
		Notes: []string{
			"The joint errors, collisions and log-likelihood are Footfall's own measures; " +
				"the next table has the field's.",
			"The rows before nsp's have no guard, which keeps people out of obstacles and each other.",
			fmt.Sprintf("The CVAE's row, like the one before it, has %d samples on a share of the frames.",
				manySamples),
		},
	}

	threeDecimals := func(v float64) string { return fmt.Sprintf("%.3f", v) }
	for _, r := range s.Ablation {
		t.Add(
			r.Model,
			errorPair(r.ADE, r.FDE, r.Unit),
			errorPair(r.JointADE, r.JointFDE, r.Unit),
			report.Percent(r.CollisionRate),
			orDash(r.OnObstacles, report.Percent),
			orDash(r.LogLikelihood, threeDecimals),
		)
	}

	trueCollisions := report.Percent(first.TruthCollisionRate)
	trueOnObstacles := orDash(first.TruthOnObstacles, report.Percent)
	t.Add("the truth", "-", "-", trueCollisions, trueOnObstacles, "-")
	return t
}

// runsTable has every run's headline and ablation, with nothing rounded, for other programs to read.
func (s *Summary) runsTable() table.Table {
	t := table.Table{Header: []string{
		"fold", "seed", "model",
		"protocol", "windows", "samples", "unit",
		"ade", "fde",
		"joint_ade", "joint_fde", "collision_rate",
		"oracle",
		"jade", "jfde", "cr_mean",
	}}
	for _, run := range s.Runs {
		for _, r := range slices.Concat(run.Headline, run.Ablation) {
			t.Add(
				run.Fold, fmt.Sprint(run.Seed), r.Model,
				string(r.Protocol), fmt.Sprint(r.Windows), fmt.Sprint(r.Samples), r.Unit,
				fmt.Sprint(r.ADE), fmt.Sprint(r.FDE),
				fmt.Sprint(r.JointADE), fmt.Sprint(r.JointFDE), fmt.Sprint(r.CollisionRate),
				string(r.Oracle),
				fmt.Sprint(r.JADE), fmt.Sprint(r.JFDE), fmt.Sprint(r.CRMean),
			)
		}
	}
	return t
}

// errorPair writes an ADE and an FDE, with one decimal fewer in pixels than in metres.
func errorPair(ade, fde float64, unit string) string {
	if unit == "px" {
		return fmt.Sprintf("%.2f/%.2f", ade, fde)
	}
	return fmt.Sprintf("%.3f/%.3f", ade, fde)
}

// orDash writes a metric that a result may lack.
func orDash(v *float64, format func(float64) string) string {
	if v == nil {
		return "-"
	}
	return format(*v)
}
