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
	// Answer is the two sentences that the report opens with.
	Answer   string   `json:"answer"`
	Findings []string `json:"findings"`
	// Guest names the row of a user's own forecasts, if there is one. Only then may some rows have several samples.
	Guest string `json:"predictions,omitempty"`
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
	for _, r := range withSamples(c.Rows, c.Rows[0].Samples) {
		time := fmt.Sprintf("%.2f", r.Time)
		if r.Model == c.Guest {
			time = "-"
		}
		t.Add(r.Model, fmt.Sprintf("%.3f", r.ADE), fmt.Sprintf("%.3f to %.3f", r.ADEInterval[0], r.ADEInterval[1]),
			fmt.Sprintf("%.3f", r.FDE), Signed(eval.Subtract(r.Whole(), resultOf(c.Rows, RowCV))), Percent(r.CollisionRate), time)
	}
	t.Notes = cautions(c.Simulated, c.Seen)
	return t
}

func withSamples(rows []Row, samples int) []Row {
	return slices.DeleteFunc(slices.Clone(rows), func(r Row) bool { return r.Samples != samples })
}

// GuestTable sets the guest's row against each one that has as many samples.
func (c *Comparison) GuestTable() table.Table {
	guest := resultOf(c.Rows, c.Guest)
	rows := withSamples(c.Rows, guest.Samples)
	t := FieldTable(rows)
	t.Title = "Your forecasts: " + Describe(guest)
	t.Header = slices.Insert(t.Header, 2, "your ADE less its (paired 95%)", "your FDE less its")
	for i, r := range rows {
		t.Rows[i] = slices.Insert(t.Rows[i], 2, Signed(eval.Subtract(guest, r.Whole())), Signed(eval.Subtract(finals(guest), finals(r.Whole()))))
	}
	return t
}

// finals puts a result's FDE in the place of its ADE, which is what eval.Subtract reads.
func finals(r eval.Result) eval.Result {
	r.ADE = r.FDE
	r.Replicates[0] = r.Replicates[1]
	return r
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
