package report

import (
	"fmt"
	"strings"

	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/table"
)

// Scores lists every metric of one result, and says whose definition each follows. [eval.Result] defines them.
func Scores(r eval.Result) (t table.Table) {
	const (
		own  = "Footfall's own"
		weng = "as Weng et al."
	)
	length := func(value float64) string { return fmt.Sprintf("%.4f %s", value, r.Unit) }
	pair := func(ade, fde float64) string { return fmt.Sprintf("%.4f/%.4f %s", ade, fde, r.Unit) }
	interval := func(ends [2]float64) string { return fmt.Sprintf("95%%: %.4f to %.4f", ends[0], ends[1]) }

	t.Add("ADE", length(r.ADE), fmt.Sprintf("%s, over %d people", interval(r.ADEInterval), r.People))
	t.Add("FDE", length(r.FDE), interval(r.FDEInterval))
	if r.DrawnADE != nil {
		note := fmt.Sprintf("the best of %d draws by weight, on average", r.Samples)
		t.Add("drawn ADE/FDE", pair(*r.DrawnADE, *r.DrawnFDE), note)
	}

	// The metrics of other papers.
	t.Add("JADE/JFDE", pair(r.JADE, r.JFDE), weng+": the mean over frames")
	t.Add("people who collide", Percent(r.CRMean), "truth: "+Percent(r.TruthCR)+"; "+weng+": within 0.2 m")
	if r.KDENLL != nil {
		note := "as Trajectron++"
		if r.KDEWindows < r.Windows {
			note += fmt.Sprintf(", but without %d windows whose samples lie on one line", r.Windows-r.KDEWindows)
		}
		t.Add("KDE NLL", fmt.Sprintf("%.3f", *r.KDENLL), note)
	}

	// Footfall's own metrics.
	if r.Samples > 1 {
		t.Add("joint ADE/FDE", pair(r.JointADE, r.JointFDE), own+": the mean over windows")
	}
	t.Add("collisions", Percent(r.CollisionRate),
		"truth: "+Percent(r.TruthCollisionRate)+"; "+own+": pairs within 0.4 m")
	if r.OnObstacles != nil {
		t.Add("on obstacles", Percent(*r.OnObstacles), "truth: "+Percent(*r.TruthOnObstacles))
	}
	if r.LogLikelihood != nil {
		t.Add("log-likelihood", fmt.Sprintf("%.3f", *r.LogLikelihood), own+": with the samples weighted")
	}
	if r.Coverage != nil {
		t.Add("inside the regions", Percent(*r.Coverage), "at the last step: "+Percent(*r.FinalCoverage))
		t.Add("last region's area", fmt.Sprintf("%.3f %s²", *r.FinalArea, r.Unit))
	}
	return t
}

// FieldTable gives some rows by the metrics of other papers. There must be at least one row.
func FieldTable(rows []Row) table.Table {
	note := "JADE, JFDE and the people within 0.2 m of another are means over frames, as in Weng et al.; " +
		"in the truth, " + Percent(rows[0].TruthCR) + " collide. KDE NLL is Trajectron++'s."
	t := table.Table{
		Title:  "The field's metrics, in " + rows[0].Unit,
		Header: []string{"model", "ADE/FDE", "JADE/JFDE", "people who collide", "KDE NLL"},
		Notes:  []string{note},
	}

	for _, r := range rows {
		nll := "-"
		if r.KDENLL != nil {
			nll = fmt.Sprintf("%.3f", *r.KDENLL)
		}
		t.Add(
			r.Model,
			fmt.Sprintf("%.3f/%.3f", r.ADE, r.FDE),
			fmt.Sprintf("%.3f/%.3f", r.JADE, r.JFDE),
			Percent(r.CRMean),
			nll,
		)
	}
	return t
}

// Describe states how a result was measured.
func Describe(r eval.Result) string {
	samples := "one forecast"
	if r.Samples > 1 {
		samples = fmt.Sprintf("best of %d", r.Samples)
	}

	parts := []string{
		fmt.Sprintf("%s protocol, %d + %d steps of %g s", r.Protocol, r.Observed, r.Horizon, r.StepSeconds),
		fmt.Sprintf("%d windows", r.Windows),
		samples,
		"in " + r.Unit,
	}
	if r.SocialGAN {
		parts = append(parts, "Social-GAN's window filter")
	}
	if r.Noise > 0 {
		parts = append(parts, fmt.Sprintf("noise of %g m", r.Noise))
	}
	if r.Oracle != "" {
		parts = append(parts, "oracle: reads the true "+string(r.Oracle))
	}
	return strings.Join(parts, ", ")
}

// Signed writes a difference with its interval, or nothing for a result less itself.
func Signed(d eval.Difference) string {
	if d == (eval.Difference{}) {
		return ""
	}
	return fmt.Sprintf("%+.3f (%+.3f to %+.3f)", d.ADE, d.Interval[0], d.Interval[1])
}

// Percent writes a share, from 0 to 1, as a percentage.
func Percent(share float64) string { return fmt.Sprintf("%.2f%%", 100*share) }
