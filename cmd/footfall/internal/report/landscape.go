package report

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/footfall/footfall/data"
)

// Landscape draws a person's energy over their next velocity, with the last velocity and the least energy marked.
// Velocities are in m/s.
func Landscape(title string, energy func(data.Vec) float64, last data.Vec) Figure {
	const (
		// Each axis runs from -bound to bound, which is the greater of these two.
		leastBound = 2   // m/s
		overLast   = 1.5 // times the last speed

		pixels     = 240 // along each axis
		side       = 260 // points
		ringRadius = 4   // points
		dotRadius  = 2.5 // points
	)

	bound := max(leastBound, overLast*last.Len())
	low := data.Vec{X: -bound, Y: -bound}
	size := data.Vec{X: 2 * bound, Y: 2 * bound}

	// A first pass over the same pixels finds the range of the energy. Its picture is not kept.
	best := last
	least := math.Inf(1)
	most := math.Inf(-1)
	raster(low, size, pixels, func(v data.Vec) color.Color {
		e := energy(v)
		most = max(most, e)
		if e < least {
			best = v
			least = e
		}
		return color.White
	})
	picture := raster(low, size, pixels, func(v data.Vec) color.Color {
		return contourColour((energy(v) - least) / (most - least + tiny))
	})

	f := newFigure(title, "next velocity x (m/s)", "next velocity y (m/s)")
	lastMark := dots(xys(data.Path{last}), ink, ringRadius, draw.RingGlyph{})
	bestMark := dots(xys(data.Path{best}), vermilion, dotRadius, draw.CircleGlyph{})
	f.plot.Add(plotter.NewImage(picture, -bound, -bound, bound, bound), lastMark, bestMark)
	f.plot.Legend.Add("last velocity", lastMark)
	f.plot.Legend.Add("least energy", bestMark)
	f.fitData(side, side)
	return f
}

// contourColour shades a share of the energy's range, in bands from blue at 0 towards white at 1.
// The energy is roughly a quadratic bowl, so a square root gives the bands like widths.
func contourColour(share float64) color.NRGBA {
	const (
		bands = 14
		white = 255 // in each channel

		lowestRed   = 70
		lowestGreen = 150
		lowestBlue  = 205
	)

	height := math.Floor(bands*math.Sqrt(share)) / bands
	return rgb(
		uint8(lowestRed+(white-lowestRed)*height),
		uint8(lowestGreen+(white-lowestGreen)*height),
		uint8(lowestBlue+(white-lowestBlue)*height),
	)
}
