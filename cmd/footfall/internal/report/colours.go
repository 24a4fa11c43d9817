package report

import (
	"fmt"
	"image/color"
)

// opaque is the alpha of a colour that hides what is under it.
const opaque = 255

// The first six are Okabe–Ito colours, which colour-blind readers can tell apart.
var (
	blue      = rgb(0, 114, 178)
	vermilion = rgb(213, 94, 0)
	green     = rgb(0, 158, 115)
	purple    = rgb(204, 121, 167)
	orange    = rgb(230, 159, 0)
	sky       = rgb(86, 180, 233)
	ink       = rgb(30, 30, 30)
	grey      = rgb(140, 140, 140)
	rust      = rgb(190, 90, 0)
	magenta   = rgb(230, 0, 126)
	indigo    = rgb(51, 34, 136)
)

// spareColours are for the models that a user adds to a comparison. They are from Paul Tol's schemes.
var spareColours = []color.NRGBA{
	indigo,
	rgb(136, 34, 85),
	rgb(17, 119, 51),
	rgb(153, 153, 51),
	rgb(170, 68, 153),
	rgb(68, 170, 153),
	rgb(204, 102, 119),
	rgb(102, 51, 51),
	rgb(221, 204, 119),
}

func rgb(r, g, b uint8) color.NRGBA { return color.NRGBA{R: r, G: g, B: b, A: opaque} }

// faded gives a colour an opacity, which is held to the range from 0 to 1.
func faded(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(opaque * min(max(opacity, 0), 1))
	return c
}

// hex writes a colour for CSS, without its opacity.
func hex(c color.NRGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }
