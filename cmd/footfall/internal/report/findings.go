package report

import (
	"fmt"
	"math"

	"github.com/footfall/footfall/eval"
)

// questions are what a comparison asks. Each sets the row that has some change against the row that lacks it.
var questions = []struct {
	change        string // as the subject of a sentence
	with, without string // rows
}{
	{"Giving the online predictor a learned prior on its parameters", RowPrior, RowCold},
	{"Adding the learned prior on heading and speed", RowOnline, RowPrior},
	{"Fitting each person, on top of learned parameters,", RowPrior, RowAutodiff},
	{"Fitting each person, on top of all priors,", RowOnline, RowNotFitted},
	{"Learning by SSA in place of autodiff", RowSSA, RowAutodiff},
	{"Using the online predictor with all priors in place of constant velocity", RowOnline, RowCV},
	{"Using nsp in place of the online predictor", RowNSP, RowOnline},
}

// Conclude writes the answer and the findings. A finding says, for one question, whether the paired interval of the
// difference in ADE excludes zero.
func (c *Comparison) Conclude() {
	c.Findings = nil
	for _, q := range questions {
		c.Findings = append(c.Findings, finding(q.change, resultOf(c.Rows, q.with), resultOf(c.Rows, q.without)))
	}
	if c.Guest != "" {
		c.concludeOnGuest()
		return
	}

	online := resultOf(c.Rows, RowOnline)
	cold := resultOf(c.Rows, RowCold)
	cv := resultOf(c.Rows, RowCV)
	notFitted := resultOf(c.Rows, RowNotFitted)
	c.Answer = fmt.Sprintf("With all that it has learned, the online predictor misses by %.3f %s on average, "+
		"against %.3f with no learning and %.3f for constant velocity. "+
		"Learning from data %s, and fitting each person on top of that %s.",
		online.ADE, online.Unit, cold.ADE, cv.ADE,
		verdict(online, cold), verdict(online, notFitted))
}

// concludeOnGuest sets a user's own forecasts against nsp's with as many samples, as the answer and a last finding.
func (c *Comparison) concludeOnGuest() {
	guest := resultOf(c.Rows, c.Guest)
	rival := resultOf(c.Rows, BestOf(RowNSP, guest.Samples))
	scored := "With one forecast each"
	if guest.Samples > 1 {
		scored = fmt.Sprintf("With the best of %d samples each", guest.Samples)
	}

	last := finding("Using your forecasts in place of nsp's", guest, rival)
	c.Findings = append(c.Findings, last)
	c.Answer = fmt.Sprintf("%s, your forecasts miss by %.3f %s on average, and nsp's by %.3f. %s",
		scored, guest.ADE, guest.Unit, rival.ADE, last)
}

// verdict says what a change does to ADE, as the end of a sentence.
func verdict(with, without eval.Result) string {
	const slight = 0.01 // of the ADE; the text below quotes it

	d := eval.Subtract(with, without)
	if !d.Real() {
		return "adds nothing that can be told from chance"
	}

	text := "really helps"
	if d.ADE > 0 {
		text = "really hurts"
	}
	if math.Abs(d.ADE) < slight*without.ADE {
		text += ", though by under 1%"
	}
	return text
}

// finding says in a sentence what a change does to ADE.
func finding(change string, with, without eval.Result) string {
	d := eval.Subtract(with, without)
	return fmt.Sprintf("%s %s: it changes ADE by %+.4f %s (95%%: %+.4f to %+.4f).",
		change, verdict(with, without), d.ADE, without.Unit, d.Interval[0], d.Interval[1])
}
