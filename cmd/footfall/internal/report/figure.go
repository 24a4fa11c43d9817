package report

import (
	"bytes"
	"image"
	"image/color"
	"slices"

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

// Figure is a plot with its size.
type Figure struct {
	plot          *plot.Plot
	width, height vg.Length
	low, high     data.Vec // the corners of the ground that a scene shows, in m
}

// figureMargin, in points, is left blank on each side of a plot.
const figureMargin = 6

// newFigure returns an empty chart with a title, and the labels of its two axes.
func newFigure(title, xLabel, yLabel string) Figure {
	// All are in points.
	const (
		width         = 330
		height        = 230
		textSize      = 9
		titleSize     = 11
		titlePadding  = 6
		legendPadding = 1.5
	)

	p := plot.New()
	p.Title.Text = table.Printable(title)
	p.Title.Padding = titlePadding
	p.X.Label.Text = xLabel
	p.Y.Label.Text = yLabel
	p.Legend.Top = true
	p.Legend.Padding = legendPadding

	for _, f := range []*font.Font{
		&p.Title.TextStyle.Font,
		&p.X.Label.TextStyle.Font,
		&p.Y.Label.TextStyle.Font,
		&p.X.Tick.Label.Font,
		&p.Y.Tick.Label.Font,
		&p.Legend.TextStyle.Font,
	} {
		f.Variant = "Sans"
		f.Size = textSize
	}
	p.Title.TextStyle.Font.Size = titleSize

	return Figure{plot: p, width: width, height: height}
}

// SVG renders the figure.
func (f Figure) SVG() []byte {
	canvas := vgsvg.New(f.width, f.height)
	f.draw(canvas)

	var out bytes.Buffer
	_, _ = canvas.WriteTo(&out) // a buffer cannot fail

	// The text is laid out for Liberation Sans, which few systems have. The next two have its widths.
	return bytes.ReplaceAll(out.Bytes(),
		[]byte(`"font-family:Liberation Sans;`),
		[]byte(`"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`))
}

// PNG renders the figure.
func (f Figure) PNG() []byte {
	const pixelsPerInch = 130

	canvas := vgimg.NewWith(vgimg.UseWH(f.width, f.height), vgimg.UseDPI(pixelsPerInch))
	f.draw(canvas)

	var out bytes.Buffer
	_, _ = vgimg.PngCanvas{Canvas: canvas}.WriteTo(&out) // a buffer cannot fail
	return out.Bytes()
}

// draw puts the plot on a white ground.
func (f Figure) draw(canvas vg.CanvasSizer) {
	whole := draw.New(canvas)
	whole.SetColor(color.White)
	whole.Fill(whole.Path())
	f.plot.Draw(draw.Crop(whole, figureMargin, -figureMargin, figureMargin, -figureMargin))
}

// fitData sizes the figure so that the area within its axes is as given.
// It lays the plot out at a guessed size, and then makes up the difference.
func (f *Figure) fitData(width, height vg.Length) {
	const guessedBorder = 60 // points that the title, the axes and the margins take

	f.width = width + guessedBorder
	f.height = height + guessedBorder

	withinMargins := vg.Point{X: f.width - 2*figureMargin, Y: f.height - 2*figureMargin}
	inner := f.plot.DataCanvas(draw.Canvas{Rectangle: vg.Rectangle{Max: withinMargins}}).Size()
	f.width = f.width + width - inner.X
	f.height = f.height + height - inner.Y
}

// xys joins paths into the points of one mark.
func xys(paths ...data.Path) (points plotter.XYs) {
	for _, p := range slices.Concat(paths...) {
		points = append(points, plotter.XY(p))
	}
	return points
}

// line is solid, unless dashes give the lengths that are drawn and left out in turn.
func line(points plotter.XYs, c color.Color, width vg.Length, dashes ...vg.Length) *plotter.Line {
	return &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: c, Width: width, Dashes: dashes}}
}

func dots(points plotter.XYs, c color.Color, radius vg.Length, shape draw.GlyphDrawer) *plotter.Scatter {
	return &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: c, Radius: radius, Shape: shape}}
}

// arrow returns the one line that draws a shaft and its two barbs. The head is as long as given, in the unit of
// the vectors, or half of the shaft if that is less.
func arrow(from, along data.Vec, head float64) data.Path {
	tip := from.Add(along)
	back := along.Unit().Scale(-min(head, along.Len()/2))
	aside := back.Left().Scale(0.5)
	return data.Path{from, tip, tip.Add(back).Add(aside), tip, tip.Add(back).Sub(aside)}
}

// raster paints the rectangle that has a lower left corner and a size, by asking for the colour at the centre of
// each pixel. Its longer side has about the given number of pixels.
func raster(low, size data.Vec, pixels float64, colour func(data.Vec) color.Color) image.Image {
	cell := max(size.X, size.Y) / pixels
	picture := image.NewNRGBA(image.Rect(0, 0, int(size.X/cell)+1, int(size.Y/cell)+1))
	cols := picture.Rect.Dx()
	rows := picture.Rect.Dy()

	for y := range rows {
		for x := range cols {
			offset := data.Vec{
				X: size.X * (float64(x) + 0.5) / float64(cols),
				Y: size.Y * (float64(y) + 0.5) / float64(rows),
			}
			picture.Set(x, rows-1-y, colour(low.Add(offset))) // an image's rows run downwards
		}
	}
	return picture
}
