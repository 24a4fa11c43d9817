// Package report draws scenes and charts, and writes the HTML comparison.
package report

import (
	"bytes"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/table"
)

// Most are the Okabe–Ito colours, which colour-blind readers can tell apart.
var (
	blue      = color.NRGBA{0, 114, 178, 255}
	vermilion = color.NRGBA{213, 94, 0, 255}
	green     = color.NRGBA{0, 158, 115, 255}
	purple    = color.NRGBA{204, 121, 167, 255}
	orange    = color.NRGBA{230, 159, 0, 255}
	sky       = color.NRGBA{86, 180, 233, 255}
	ink       = color.NRGBA{30, 30, 30, 255}
	grey      = color.NRGBA{140, 140, 140, 255}
	rust      = color.NRGBA{190, 90, 0, 255}
	magenta   = color.NRGBA{230, 0, 126, 255}
)

// spareColours are for the models that a user adds to a comparison. They are from Paul Tol's schemes.
var spareColours = []color.NRGBA{
	{51, 34, 136, 255}, {136, 34, 85, 255}, {17, 119, 51, 255}, {153, 153, 51, 255}, {170, 68, 153, 255},
	{68, 170, 153, 255}, {204, 102, 119, 255}, {102, 51, 51, 255}, {221, 204, 119, 255},
}

func faded(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(255 * min(max(opacity, 0), 1))
	return c
}

// Figure is a plot with its size.
type Figure struct {
	plot          *plot.Plot
	width, height vg.Length
	low, high     data.Vec // the ground that a scene shows
}

func newFigure(title, x, y string) Figure {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text, p.Title.Padding = table.Printable(title), x, y, 6
	for _, f := range []*font.Font{&p.Title.TextStyle.Font, &p.X.Label.TextStyle.Font, &p.Y.Label.TextStyle.Font, &p.X.Tick.Label.Font, &p.Y.Tick.Label.Font, &p.Legend.TextStyle.Font} {
		f.Variant, f.Size = "Sans", 9
	}
	p.Title.TextStyle.Font.Size, p.Legend.Top, p.Legend.Padding = 11, true, 1.5
	return Figure{plot: p, width: 330, height: 230}
}

// SVG renders the figure.
func (f Figure) SVG() []byte {
	canvas, out := vgsvg.New(f.width, f.height), bytes.Buffer{}
	f.draw(canvas)
	_, _ = canvas.WriteTo(&out) // a buffer cannot fail
	// The text is laid out for Liberation Sans, which few systems have. The next two have its widths.
	return bytes.ReplaceAll(out.Bytes(), []byte(`"font-family:Liberation Sans;`), []byte(`"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`))
}

// PNG renders the figure.
func (f Figure) PNG() []byte {
	canvas, out := vgimg.NewWith(vgimg.UseWH(f.width, f.height), vgimg.UseDPI(130)), bytes.Buffer{}
	f.draw(canvas)
	_, _ = vgimg.PngCanvas{Canvas: canvas}.WriteTo(&out) // a buffer cannot fail
	return out.Bytes()
}

func (f Figure) draw(canvas vg.CanvasSizer) {
	const margin = 6
	whole := draw.New(canvas)
	whole.SetColor(color.White)
	whole.Fill(whole.Path())
	f.plot.Draw(draw.Crop(whole, margin, -margin, margin, -margin))
}

func line(points plotter.XYs, c color.Color, width vg.Length, dashes ...vg.Length) *plotter.Line {
	return &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: c, Width: width, Dashes: dashes}}
}

func dots(points plotter.XYs, c color.Color, radius vg.Length, shape draw.GlyphDrawer) *plotter.Scatter {
	return &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: c, Radius: radius, Shape: shape}}
}

// Series is a named curve.
type Series struct {
	Name   string       `json:"name"`
	Points [][2]float64 `json:"points"`
}

// modelChart draws series that are named as rows, each in its row's colour.
func modelChart(title, x, y string, logX bool, series []Series) Figure {
	return lineChart(title, x, y, logX, series, func(i int) draw.LineStyle {
		return draw.LineStyle{Color: kindOf(series[i].Name).colour, Width: curveWidth}
	})
}

// lossChart draws series that are no models, so it tells them apart by dashes.
func lossChart(stage Stage) Figure {
	return lineChart("Stage: "+stage.Name, "step", "loss", false, stage.Curves, func(i int) draw.LineStyle {
		return draw.LineStyle{Color: ink, Width: curveWidth, Dashes: slices.Repeat([]vg.Length{3}, 2*i)}
	})
}

const curveWidth = 1.3 // points

// lineChart leaves room above the curves for the legend.
func lineChart(title, x, y string, logX bool, series []Series, style func(i int) draw.LineStyle) Figure {
	const legendLine = 0.11 // of the curves' height
	f := newFigure(title, x, y)
	for i, s := range series {
		curve := &plotter.Line{LineStyle: style(i)}
		for _, p := range s.Points {
			if logX {
				p[0] = math.Log10(max(p[0], 1e-9))
			}
			curve.XYs = append(curve.XYs, plotter.XY{X: p[0], Y: p[1]})
		}
		f.plot.Add(curve)
		if len(series) > 1 {
			f.plot.Legend.Add(s.Name, curve)
		}
	}
	f.plot.Legend.Left = true
	f.plot.Legend.XOffs = 4
	if len(series) > 1 && len(series) <= 4 { // only error against horizon has more, and it leaves the top left empty
		f.plot.Y.Max += legendLine * float64(len(series)) * (f.plot.Y.Max - f.plot.Y.Min)
	}
	if logX {
		f.plot.X.Tick.Marker = plot.TickerFunc(decades)
	}
	return f
}

// evenTicks labels the multiples of the first round number above spacing.
func evenTicks(spacing float64) plot.Ticker {
	step := 1.0
	for i := 0; step < spacing; i++ {
		step *= []float64{2, 2.5, 2}[i%3]
	}
	return plot.TickerFunc(func(low, high float64) (ticks []plot.Tick) {
		for at := math.Ceil(low/step) * step; at <= high; at += step {
			ticks = append(ticks, plot.Tick{Value: at, Label: strconv.FormatInt(int64(at), 10)})
		}
		return ticks
	})
}

// decades labels an axis that holds logarithms.
func decades(low, high float64) (ticks []plot.Tick) {
	for power := math.Floor(low); power <= high; power++ {
		for _, digit := range []float64{1, 2, 3, 5} {
			tick := plot.Tick{Value: power + math.Log10(digit)}
			if digit == 1 || digit == 3 && high-low < 2.5 {
				tick.Label = strconv.FormatFloat(digit*math.Pow(10, power), 'f', int(max(0, -power)), 64)
			}
			ticks = append(ticks, tick)
		}
	}
	return ticks
}

func parameterChart(p Parameter) Figure {
	title := fmt.Sprintf("%s: informed for %.0f%% of people", p.Name, 100*p.InformedShare)
	if !p.Identified() {
		title = p.Name + ": NOT IDENTIFIED by these data"
	}
	f := newFigure(title, p.Unit, "share of people")
	low, high, top := math.Log10(p.Low), math.Log10(p.High), 0.0
	for _, h := range p.Histograms {
		outline := plotter.XYs{{X: low}}
		for bin, share := range h.Shares {
			edge := func(bin int) float64 { return low + (high-low)*float64(bin)/float64(len(h.Shares)) }
			outline, top = append(outline, plotter.XY{X: edge(bin), Y: share}, plotter.XY{X: edge(bin + 1), Y: share}), max(top, share)
		}
		curve := line(append(outline, plotter.XY{X: high}), kindOf(h.Name).colour, 1)
		curve.FillColor = faded(kindOf(h.Name).colour, 0.25)
		f.plot.Add(curve)
		f.plot.Legend.Add(h.Name, curve)
	}
	top = max(top, 0.1)
	for i, values := range [][]float64{p.Autodiff, p.SSA} {
		row := []string{RowAutodiff, RowSSA}[i]
		for k, value := range values {
			mark := line(plotter.XYs{{X: math.Log10(value)}, {X: math.Log10(value), Y: top}}, kindOf(row).colour, curveWidth, [][]vg.Length{nil, {3, 3}}[i]...)
			if f.plot.Add(mark); k == 0 {
				f.plot.Legend.Add(row, mark)
			}
		}
	}
	f.plot.Y.Max, f.plot.X.Tick.Marker = 1.55*top, plot.TickerFunc(decades)
	return f
}
