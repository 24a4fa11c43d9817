package report

import (
	"fmt"

	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/table"
)

// Scores lists every metric of one result, and says whose definition each follows.
func Scores(r eval.Result) (t table.Table) {
	const own, weng = "Footfall's own", "as Weng et al."
	pair := func(ade, fde float64) string { return fmt.Sprintf("%.4f/%.4f %s", ade, fde, r.Unit) }
	t.Add("ADE", fmt.Sprintf("%.4f %s", r.ADE, r.Unit), fmt.Sprintf("95%%: %.4f to %.4f, over %d people", r.ADEInterval[0], r.ADEInterval[1], r.People))
	t.Add("FDE", fmt.Sprintf("%.4f %s", r.FDE, r.Unit), fmt.Sprintf("95%%: %.4f to %.4f", r.FDEInterval[0], r.FDEInterval[1]))
	if r.DrawnADE != nil {
		t.Add("drawn ADE/FDE", pair(*r.DrawnADE, *r.DrawnFDE), fmt.Sprintf("the best of %d draws by weight, on average", r.Samples))
	}
	t.Add("JADE/JFDE", pair(r.JADE, r.JFDE), weng+": the mean over frames")
	t.Add("people who collide", Percent(r.CRMean), "truth: "+Percent(r.TruthCR)+"; "+weng+": within 0.2 m")
	if r.KDENLL != nil {
		note := "as Trajectron++"
		if r.KDEWindows < r.Windows {
			note += fmt.Sprintf(", but without %d windows whose samples lie on one line", r.Windows-r.KDEWindows)
		}
		t.Add("KDE NLL", fmt.Sprintf("%.3f", *r.KDENLL), note)
	}
	if r.Samples > 1 {
		t.Add("joint ADE/FDE", pair(r.JointADE, r.JointFDE), own+": the mean over windows")
	}
	t.Add("collisions", Percent(r.CollisionRate), "truth: "+Percent(r.TruthCollisionRate)+"; "+own+": pairs within 0.4 m")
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

// FieldTable gives some rows by the metrics of other papers.
func FieldTable(rows []Row) table.Table {
	t := table.Table{
		Title:  "The field's metrics, in " + rows[0].Unit,
		Header: []string{"model", "ADE/FDE", "JADE/JFDE", "people who collide", "KDE NLL"},
		Notes: []string{"JADE, JFDE and the people within 0.2 m of another are means over frames, as in Weng et al.; in the truth, " +
			Percent(rows[0].TruthCR) + " collide. KDE NLL is Trajectron++'s."},
	}
	for _, r := range rows {
		nll := "-"
		if r.KDENLL != nil {
			nll = fmt.Sprintf("%.3f", *r.KDENLL)
		}
		t.Add(r.Model, fmt.Sprintf("%.3f/%.3f", r.ADE, r.FDE), fmt.Sprintf("%.3f/%.3f", r.JADE, r.JFDE), Percent(r.CRMean), nll)
	}
	return t
}
