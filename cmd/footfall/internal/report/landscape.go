package report

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/footfall/footfall/data"
)

// Landscape draws a person's energy over their next velocity, with the last velocity and the least energy marked.
func Landscape(title string, energy func(data.Vec) float64, last data.Vec) Figure {
	const bands = 14
	f, bound := newFigure(title, "next velocity x (m/s)", "next velocity y (m/s)"), max(2, 1.5*last.Len())
	low, size := data.Vec{X: -bound, Y: -bound}, data.Vec{X: 2 * bound, Y: 2 * bound}
	best, least, most := last, math.Inf(1), math.Inf(-1)
	raster(low, size, 240, func(v data.Vec) color.Color {
		e := energy(v)
		if most = max(most, e); e < least {
			best, least = v, e
		}
		return color.White
	})
	f.plot.Add(plotter.NewImage(raster(low, size, 240, func(v data.Vec) color.Color {
		height := math.Floor(bands*math.Sqrt((energy(v)-least)/(most-least+1e-9))) / bands
		return color.NRGBA{uint8(70 + 185*height), uint8(150 + 105*height), uint8(205 + 50*height), 255}
	}), -bound, -bound, bound, bound))
	for i, mark := range []*plotter.Scatter{dots(xys(data.Path{last}), ink, 4, draw.RingGlyph{}), dots(xys(data.Path{best}), vermilion, 2.5, draw.CircleGlyph{})} {
		f.plot.Add(mark)
		f.plot.Legend.Add([]string{"last velocity", "least energy"}[i], mark)
	}
	f.fitData(260, 260)
	return f
}
