package experiment

import (
	"fmt"
	"math"
	"slices"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/table"
	"github.com/footfall/footfall/models"
	"github.com/footfall/footfall/nsp"
)

// change is one model's scores on the same windows, before and after training.
type change struct {
	label         string
	before, after eval.Result
}

// JudgeFineTuning scores the trained models of two checkpoints on validation rows, beside constant velocity.
// found is false if there is nothing to compare, as when a model was only added.
func JudgeFineTuning(
	before, after *checkpoints.Checkpoint,
	trained []string,
	rows []*data.Recording,
	s eval.Settings,
) (t table.Table, found bool, err error) {
	const enoughWindows = 5000 // with more, only a share of the frames is scored

	windows := data.CountWindows(rows, s.Observed, s.Horizon)
	s.Every = 1 + windows/enoughWindows

	var changes []change
	for _, asked := range toJudge(trained) {
		old, lacking := models.New(asked.model, before, models.Options{})
		if lacking != nil || windows == 0 {
			continue
		}

		s.Samples = asked.samples
		c := change{label: report.BestOf(asked.model, asked.samples)}
		c.before, err = eval.Score(old, rows, s)
		if err != nil {
			return t, false, err
		}

		tuned, err := models.New(asked.model, after, models.Options{})
		if err != nil {
			return t, false, err
		}
		c.after, err = eval.Score(tuned, rows, s)
		if err != nil {
			return t, false, err
		}
		changes = append(changes, c)
	}
	if changes == nil {
		return t, false, nil
	}

	s.Samples = 1
	cv, err := eval.Score(eval.ConstantVelocity{}, rows, s)
	if err != nil {
		return t, false, err
	}
	return changeTable(changes, cv), true, nil
}

// judged is a row of the table: a model, and the number of samples to score it with.
type judged struct {
	model   string
	samples int
}

// toJudge lists the rows for some trained models. The first has one forecast, and decides the verdict.
func toJudge(trained []string) (rows []judged) {
	const usualSamples = 20 // the K of best-of-K in the field's tables

	// nsp comes first if it was trained at all, even as a part of another model.
	for _, m := range models.All() {
		if slices.Contains(trained, m.Name) && slices.Contains(m.Trains, nsp.Name) && rows == nil {
			rows = []judged{{model: nsp.Name, samples: 1}, {model: nsp.Name, samples: usualSamples}}
		}
	}

	for _, m := range models.All() {
		if slices.Contains(trained, m.Name) && m.Name != nsp.Name {
			rows = append(rows, judged{model: m.Name, samples: 1})
		}
	}
	return rows
}

// changeTable lists the changes above the score of constant velocity, with a verdict on the first.
func changeTable(changes []change, cv eval.Result) table.Table {
	t := table.Table{
		Title:  fmt.Sprintf("Held out for validation: %d windows of %d people, in %s", cv.Windows, cv.People, cv.Unit),
		Header: []string{"ADE", "before", "after", "change (paired 95%)"},
	}
	for _, c := range changes {
		difference := report.Signed(eval.Subtract(c.after, c.before))
		t.Add(c.label, fmt.Sprintf("%.3f", c.before.ADE), fmt.Sprintf("%.3f", c.after.ADE), difference)
	}
	t.Add("constant velocity", fmt.Sprintf("%.3f", cv.ADE), fmt.Sprintf("%.3f", cv.ADE))
	t.Notes = []string{
		verdictOn(changes[0], cv),
		"These rows also chose the weights, so a gain may be smaller on new ones.",
	}
	return t
}

// verdictOn says whether a change is more than chance, and how its result stands against constant velocity.
func verdictOn(c change, cv eval.Result) string {
	const (
		fewestPeople = 5    // with fewer, resampling them says little
		tinyADE      = 1e-9 // stands in for zero as a divisor
	)

	d := eval.Subtract(c.after, c.before)
	percent := 100 * math.Abs(d.ADE) / max(c.before.ADE, tinyADE)
	var verdict string
	switch {
	case cv.People < fewestPeople:
		return "Too few people are held out to tell whether fine-tuning helped. Add tracks."
	case !d.Real():
		verdict = "Fine-tuning made no difference that can be told from chance, " +
			"so the starting checkpoint serves as well."
	case d.ADE < 0:
		verdict = fmt.Sprintf("Fine-tuning helped: the ADE of %s fell by %.1f%%.", c.label, percent)
	default:
		verdict = fmt.Sprintf("Fine-tuning hurt: the ADE of %s rose by %.1f%%, so keep the starting checkpoint.",
			c.label, percent)
	}

	lessCV := eval.Subtract(c.after, cv)
	switch {
	case !lessCV.Real():
		return verdict + " The result is level with constant velocity."
	case lessCV.ADE > 0:
		return verdict + " The result is worse than constant velocity."
	}
	return verdict + " The result beats constant velocity."
}
