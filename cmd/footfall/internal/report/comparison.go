package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/table"
)

// The rows of a comparison that its findings refer to.
const (
	RowCV           = "cv"
	RowAutodiff     = "learned by autodiff"
	RowSSA          = "learned by SSA"
	RowCold         = "online, no prior"
	RowPrior        = "online, parameter prior"
	RowGuidedNotFit = "all priors, not fitted"
	RowOnline       = "online, all priors"
	RowNSP          = "nsp"
)

// Comparison is learned against online-fitted parameters, on the same windows.
type Comparison struct {
	Data      string `json:"data"`
	Simulated bool   `json:"simulated"`
	Seen      bool   `json:"seen_in_training"`
	Rows      []Row  `json:"models"`
	// Budget and History are ADE against the swarm's evaluations and the points observed, on a share of the frames.
	Budget      []Series    `json:"error_by_budget"`
	History     []Series    `json:"error_by_history"`
	Convergence []Series    `json:"convergence"`
	Parameters  []Parameter `json:"parameters"`
	Training    []Stage     `json:"training_curves,omitempty"`
	Pictures    []Picture   `json:"pictures,omitempty"`
	Findings    []string    `json:"findings"`
}

// Row is one model's result, with the fields that [eval.Result] keeps out of JSON.
type Row struct {
	Model string `json:"model"`
	eval.Result
	Time      float64      `json:"ms_per_frame"`
	Bootstrap [2][]float64 `json:"replicates,omitzero"`
}

// NewRow wraps a result.
func NewRow(model string, r eval.Result) Row { return Row{model, r, r.Milliseconds, r.Replicates} }

// Whole returns the result as it was scored, even after a trip through JSON.
func (r Row) Whole() eval.Result {
	r.Milliseconds, r.Replicates = r.Time, r.Bootstrap
	return r.Result
}

// Parameter is what is known of one parameter of the energy.
type Parameter struct {
	Name string  `json:"name"`
	Unit string  `json:"unit"`
	Low  float64 `json:"low"`
	High float64 `json:"high"`
	// The learned values, one for each fold.
	Autodiff []float64 `json:"autodiff"`
	SSA      []float64 `json:"ssa"`
	// InformedShare is the share of people whose steps bear on the parameter. Only they are in the histograms.
	InformedShare float64 `json:"informed_share"`
	// Sensitivity is the smaller of the relative rises in training loss on halving and on doubling it.
	Sensitivity float64     `json:"sensitivity"`
	Histograms  []Histogram `json:"histograms"`
}

// Identified reports whether the loss pins the parameter down from both sides.
func (p Parameter) Identified() bool { return p.Sensitivity > 0.001 }

// Histogram has bins of equal width in the logarithm, from Low to High.
type Histogram struct {
	Name   string    `json:"name"`
	Shares []float64 `json:"shares"`
}

// NewHistogram counts values of a parameter.
func (p Parameter) NewHistogram(name string, values []float64) Histogram {
	h := Histogram{name, make([]float64, 24)}
	for _, v := range values {
		bin := int(float64(len(h.Shares)) * math.Log(v/p.Low) / math.Log(p.High/p.Low))
		h.Shares[min(max(bin, 0), len(h.Shares)-1)] += 1 / float64(len(values))
	}
	return h
}

// Stage is the loss curves of one stage of training.
type Stage struct {
	Name   string   `json:"name"`
	Curves []Series `json:"curves"`
}

// Picture is a finished drawing.
type Picture struct {
	Caption string `json:"caption"`
	SVG     []byte `json:"svg"`
}

// MeanRows averages lists of the same models.
func MeanRows(lists ...[]Row) (mean []Row) {
	for i, row := range lists[0] {
		results := make([]eval.Result, len(lists))
		for k, list := range lists {
			results[k] = list[i].Whole()
		}
		mean = append(mean, NewRow(row.Model, eval.Mean(results...)))
	}
	return mean
}

// Merge is the plain mean of the folds' comparisons. Curves of training and convergence are the first fold's.
func Merge(data string, folds []Comparison) Comparison {
	share, m := 1/float64(len(folds)), folds[0]
	m.Data, m.Pictures, m.Parameters = data, nil, slices.Clone(m.Parameters)
	var rows [][]Row
	for _, fold := range folds {
		rows, m.Seen = append(rows, fold.Rows), m.Seen || fold.Seen
		m.Pictures = append(m.Pictures, fold.Pictures[max(0, len(fold.Pictures)-2):]...)
	}
	meanSeries := func(of func(Comparison) []Series) (mean []Series) {
		for i, s := range of(folds[0]) {
			points := make([][2]float64, len(s.Points))
			for _, fold := range folds {
				for j, p := range of(fold)[i].Points {
					points[j] = [2]float64{p[0], points[j][1] + share*p[1]}
				}
			}
			mean = append(mean, Series{s.Name, points})
		}
		return mean
	}
	m.Rows = MeanRows(rows...)
	m.Budget, m.History = meanSeries(func(c Comparison) []Series { return c.Budget }), meanSeries(func(c Comparison) []Series { return c.History })
	for i, first := range m.Parameters {
		p := Parameter{Name: first.Name, Unit: first.Unit, Low: first.Low, High: first.High}
		for _, h := range first.Histograms {
			p.Histograms = append(p.Histograms, p.NewHistogram(h.Name, nil))
		}
		for _, fold := range folds {
			own := fold.Parameters[i]
			p.Autodiff, p.SSA = append(p.Autodiff, own.Autodiff...), append(p.SSA, own.SSA...)
			p.InformedShare, p.Sensitivity = p.InformedShare+share*own.InformedShare, p.Sensitivity+share*own.Sensitivity
			for k, h := range own.Histograms {
				floats.AddScaled(p.Histograms[k].Shares, share, h.Shares)
			}
		}
		m.Parameters[i] = p
	}
	m.Conclude()
	return m
}

func resultOf(rows []Row, model string) eval.Result {
	return rows[slices.IndexFunc(rows, func(r Row) bool { return r.Model == model })].Whole()
}

// Conclude writes the findings: for each question, whether the paired interval of the difference in ADE excludes zero.
func (c *Comparison) Conclude() {
	c.Findings = nil
	for _, q := range []struct{ change, with, without string }{
		{"Giving the online predictor a learned prior on its parameters", RowPrior, RowCold},
		{"Adding the learned prior on heading and speed", RowOnline, RowPrior},
		{"Fitting each person, on top of learned parameters,", RowPrior, RowAutodiff},
		{"Fitting each person, on top of all priors,", RowOnline, RowGuidedNotFit},
		{"Learning by SSA in place of autodiff", RowSSA, RowAutodiff},
		{"Using the online predictor with all priors in place of constant velocity", RowOnline, RowCV},
		{"Using nsp in place of the online predictor", RowNSP, RowOnline},
	} {
		c.Findings = append(c.Findings, finding(q.change, resultOf(c.Rows, q.with), resultOf(c.Rows, q.without)))
	}
}

// finding says in a sentence what a change does to ADE.
func finding(change string, with, without eval.Result) string {
	d := eval.Subtract(with, without)
	verdict := "adds nothing that can be told from chance"
	if d.Real() {
		verdict = "really helps"
		if d.ADE > 0 {
			verdict = "really hurts"
		}
		if math.Abs(d.ADE) < 0.01*without.ADE {
			verdict += ", though by under 1%"
		}
	}
	return fmt.Sprintf("%s %s: it changes ADE by %+.4f %s (95%%: %+.4f to %+.4f).", change, verdict, d.ADE, without.Unit, d.Interval[0], d.Interval[1])
}

// Describe states how a result was measured.
func Describe(r eval.Result) string {
	parts := []string{
		fmt.Sprintf("%s protocol, %d + %d steps of %g s", r.Protocol, r.Observed, r.Horizon, r.StepSeconds),
		fmt.Sprintf("%d windows", r.Windows), "one forecast", "in " + r.Unit,
	}
	if r.Samples > 1 {
		parts[2] = fmt.Sprintf("best of %d", r.Samples)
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

// Table lists the models' errors.
func (c *Comparison) Table() table.Table {
	t := table.Table{
		Title:  c.Data + ": " + Describe(c.Rows[0].Result),
		Header: []string{"model", "ADE", "95% interval", "FDE", "ADE less cv's (paired 95%)", "collisions", "ms a frame"},
	}
	for _, r := range c.Rows {
		t.Add(r.Model, fmt.Sprintf("%.3f", r.ADE), fmt.Sprintf("%.3f to %.3f", r.ADEInterval[0], r.ADEInterval[1]),
			fmt.Sprintf("%.3f", r.FDE), Signed(eval.Subtract(r.Whole(), resultOf(c.Rows, RowCV))), Percent(r.CollisionRate), fmt.Sprintf("%.2f", r.Time))
	}
	t.Notes = cautions(c.Simulated, c.Seen)
	return t
}

func cautions(simulated, seen bool) (notes []string) {
	if simulated {
		notes = append(notes, "This crowd is simulated: the figures say nothing about real pedestrians.")
	}
	if seen {
		notes = append(notes, "The checkpoint was trained on these rows, so the learned models' figures are too good.")
	}
	return notes
}

// Signed writes a difference with its interval, or nothing for a result less itself.
func Signed(d eval.Difference) string {
	if d == (eval.Difference{}) {
		return ""
	}
	return fmt.Sprintf("%+.3f (%+.3f to %+.3f)", d.ADE, d.Interval[0], d.Interval[1])
}

// Percent writes a share.
func Percent(share float64) string { return fmt.Sprintf("%.2f%%", 100*share) }
