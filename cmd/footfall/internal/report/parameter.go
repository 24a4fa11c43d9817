package report

import (
	"fmt"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
)

// Parameter is what is known of one parameter of the energy.
type Parameter struct {
	Name string `json:"name"`
	Unit string `json:"unit"`
	// Low and High bound the values that a fit may give it. Both are above 0.
	Low  float64 `json:"low"`
	High float64 `json:"high"`
	// Autodiff and SSA are the values that those two methods learned, one for each fold.
	Autodiff []float64 `json:"autodiff"`
	SSA      []float64 `json:"ssa"`
	// InformedShare is the share of people whose steps bear on the parameter. Only they are in the histograms.
	InformedShare float64 `json:"informed_share"`
	// Sensitivity is the smaller of the relative rises in training loss on halving and on doubling it.
	Sensitivity float64 `json:"sensitivity"`
	// Histograms show the values that were fitted to single people, by each online predictor.
	Histograms []Histogram `json:"histograms"`
}

// Identified reports whether the loss pins the parameter down from both sides.
func (p Parameter) Identified() bool {
	const leastRise = 0.001 // a share of the loss; the page's text quotes it
	return p.Sensitivity > leastRise
}

// Histogram has bins of equal width in the logarithm, from its parameter's Low to High.
type Histogram struct {
	Name   string    `json:"name"`   // of a row
	Shares []float64 `json:"shares"` // of the values, in each bin
}

// NewHistogram counts values of a parameter. One that is out of range goes in the nearest bin.
func (p Parameter) NewHistogram(name string, values []float64) Histogram {
	const bins = 24

	h := Histogram{Name: name, Shares: make([]float64, bins)}
	for _, v := range values {
		bin := int(bins * math.Log(v/p.Low) / math.Log(p.High/p.Low))
		bin = min(max(bin, 0), bins-1)
		h.Shares[bin] += 1 / float64(len(values))
	}
	return h
}

// outline returns the top edge of the bars, which stand side by side from low to high.
func (h Histogram) outline(low, high float64) plotter.XYs {
	edge := func(bin int) float64 { return low + (high-low)*float64(bin)/float64(len(h.Shares)) }

	outline := plotter.XYs{{X: low}}
	for bin, share := range h.Shares {
		outline = append(outline, plotter.XY{X: edge(bin), Y: share}, plotter.XY{X: edge(bin + 1), Y: share})
	}
	return append(outline, plotter.XY{X: high})
}

// parameterChart draws a parameter's histograms on a logarithmic axis, with an upright line at each learned value.
func parameterChart(p Parameter) Figure {
	const (
		fillOpacity = 0.25
		lowestTop   = 0.1  // a share of people; the upright lines are this high even if no bar is
		headroom    = 1.55 // the chart's height over that of the lines, which leaves room for the legend
	)

	title := fmt.Sprintf("%s: informed for %.0f%% of people", p.Name, 100*p.InformedShare)
	if !p.Identified() {
		title = p.Name + ": NOT IDENTIFIED by these data"
	}
	f := newFigure(title, p.Unit, "share of people")

	top := lowestTop
	for _, h := range p.Histograms {
		for _, share := range h.Shares {
			top = max(top, share)
		}
		colour := kindOf(h.Name).colour
		bars := line(h.outline(math.Log10(p.Low), math.Log10(p.High)), colour, thinWidth)
		bars.FillColor = faded(colour, fillOpacity)
		f.plot.Add(bars)
		f.plot.Legend.Add(h.Name, bars)
	}

	addLearned := func(row string, values []float64, dashes ...vg.Length) {
		for i, value := range values {
			x := math.Log10(value)
			upright := line(plotter.XYs{{X: x}, {X: x, Y: top}}, kindOf(row).colour, curveWidth, dashes...)
			f.plot.Add(upright)
			if i == 0 {
				f.plot.Legend.Add(row, upright)
			}
		}
	}
	addLearned(RowAutodiff, p.Autodiff)
	addLearned(RowSSA, p.SSA, dashLength, dashLength)

	f.plot.Y.Max = headroom * top
	f.plot.X.Tick.Marker = plot.TickerFunc(decades)
	return f
}
