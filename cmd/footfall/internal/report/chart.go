package report

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// These are in points.
const (
	curveWidth = 1.3
	thinWidth  = 1 // of outlines, and of lines that are only for reference
	dashLength = 3 // and that of the gap after it
)

// tiny stands in for zero in a divisor or a logarithm.
const tiny = 1e-9

// Series is a named curve.
type Series struct {
	Name   string       `json:"name"`
	Points [][2]float64 `json:"points"` // each as x and y
}

// modelChart draws series that are named as rows, each in its row's colour.
func modelChart(title, xLabel, yLabel string, logX bool, series []Series) Figure {
	return lineChart(title, xLabel, yLabel, logX, series, func(i int) draw.LineStyle {
		return draw.LineStyle{Color: kindOf(series[i].Name).colour, Width: curveWidth}
	})
}

// lossChart draws series that are not models, and so have no colours. The first is solid, and the rest dashed.
func lossChart(stage Stage) Figure {
	return lineChart("Stage: "+stage.Name, "step", "loss", false, stage.Curves, func(i int) draw.LineStyle {
		return draw.LineStyle{Color: ink, Width: curveWidth, Dashes: slices.Repeat([]vg.Length{dashLength}, 2*i)}
	})
}

// lineChart draws series i in style(i), with a legend at the top left if there are several.
func lineChart(title, xLabel, yLabel string, logX bool, series []Series, style func(i int) draw.LineStyle) Figure {
	const (
		legendIndent = 4    // points
		legendLine   = 0.11 // the share of the curves' height that is added above them for each name
		// With more series than this, no room is added. Only the chart of error against horizon has more,
		// and it leaves the top left empty.
		mostWithRoom = 4
	)

	f := newFigure(title, xLabel, yLabel)
	for i, s := range series {
		curve := &plotter.Line{LineStyle: style(i)}
		for _, p := range s.Points {
			point := plotter.XY{X: p[0], Y: p[1]}
			if logX {
				point.X = math.Log10(max(point.X, tiny))
			}
			curve.XYs = append(curve.XYs, point)
		}
		f.plot.Add(curve)
		if len(series) > 1 {
			f.plot.Legend.Add(s.Name, curve)
		}
	}

	f.plot.Legend.Left = true
	f.plot.Legend.XOffs = legendIndent
	if len(series) > 1 && len(series) <= mostWithRoom {
		f.plot.Y.Max += legendLine * float64(len(series)) * (f.plot.Y.Max - f.plot.Y.Min)
	}
	if logX {
		f.plot.X.Tick.Marker = plot.TickerFunc(decades)
	}
	return f
}

// evenTicks labels the multiples of the first of 1, 2, 5, 10, 20, 50 and so on that is at least spacing.
func evenTicks(spacing float64) plot.Ticker {
	const twoToFive = 2.5

	factors := []float64{2, twoToFive, 2} // which make a factor of ten together
	step := 1.0
	for i := 0; step < spacing; i++ {
		step *= factors[i%len(factors)]
	}

	return plot.TickerFunc(func(low, high float64) (ticks []plot.Tick) {
		for at := math.Ceil(low/step) * step; at <= high; at += step {
			ticks = append(ticks, plot.Tick{Value: at, Label: strconv.FormatInt(int64(at), 10)})
		}
		return ticks
	})
}

// decades marks an axis that holds logarithms to base 10, at 1, 2, 3 and 5 times each power of ten.
// It labels the powers and, if the axis is short, three times each.
func decades(low, high float64) (ticks []plot.Tick) {
	const shortAxis = 2.5 // decades

	isShort := high-low < shortAxis
	for power := math.Floor(low); power <= high; power++ {
		for _, digit := range []float64{1, 2, 3, 5} {
			tick := plot.Tick{Value: power + math.Log10(digit)}
			if digit == 1 || digit == 3 && isShort {
				decimals := int(max(0, -power))
				tick.Label = strconv.FormatFloat(digit*math.Pow(10, power), 'f', decimals, 64)
			}
			ticks = append(ticks, tick)
		}
	}
	return ticks
}
