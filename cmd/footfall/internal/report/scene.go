package report

import (
	"cmp"
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/table"
)

// Scene is people to draw, in metres.
type Scene struct {
	Title  string
	Map    *data.Map
	Photo  image.Image // of the map's pixels; may be nil
	People []Walker
	Goals  data.Path
	// PastName and TruthName replace "past" and "truth" in the legend.
	PastName, TruthName string
}

// Walker is one person of a scene. Any part may be empty.
type Walker struct {
	Label       string
	Past, Truth data.Path
	data.Prediction
	Regions []data.Region // by step
	Colour  int           // 0 is the plain one; people who share another walk together
	// Forces are drawn along sample ForceSample: goal, collision and environment at each step, in m/s².
	Forces      [][3]data.Vec
	ForceSample int
}

// regionOutlines draws the last region and every third before it, since all of them would hide each other.
func (w Walker) regionOutlines() (outlines []data.Path) {
	const every, corners = 3, 48
	for t := len(w.Regions) - 1; t >= 0; t -= every {
		outline := make(data.Path, corners)
		for i := range outline {
			outline[i] = w.Regions[t].At(data.Heading(2 * math.Pi * float64(i) / corners))
		}
		outlines = append(outlines, outline)
	}
	return outlines
}

func xys(paths ...data.Path) (points plotter.XYs) {
	for _, p := range slices.Concat(paths...) {
		points = append(points, plotter.XY(p))
	}
	return points
}

// canvas returns a figure around some points, with the map. After adding to it, call keepScale.
func (s Scene) canvas(extent data.Path) Figure {
	const margin = 1.0 // m
	f := newFigure(s.Title, "x (m)", "y (m)")
	low, high := extent.Bounds()
	size := high.Sub(low)
	pad := data.Vec{X: margin + max(0, 0.7*size.Y-size.X)/2, Y: margin + max(0, 0.4*size.X-size.Y)/2}
	f.low, f.high = low.Sub(pad), high.Add(pad)
	f.high.X += 0.15 * (f.high.X - f.low.X) // for the legend
	if s.Map != nil {
		f.plot.Add(plotter.NewImage(s.background(f.low, f.high.Sub(f.low)), f.low.X, f.low.Y, f.high.X, f.high.Y))
	}
	return f
}

// keepScale sets the axes to the canvas's ground, at one scale for both.
func (f *Figure) keepScale() {
	const longest = 520 // points
	size := f.high.Sub(f.low)
	f.plot.X.Min, f.plot.X.Max, f.plot.Y.Min, f.plot.Y.Max = f.low.X, f.high.X, f.low.Y, f.high.Y
	ticks := evenTicks(max(size.X, size.Y) / 8)
	f.plot.X.Tick.Marker, f.plot.Y.Tick.Marker = ticks, ticks
	scale := longest / max(size.X, 1.2*size.Y)
	f.fitData(vg.Length(scale*size.X), vg.Length(scale*size.Y))
}

// Figure draws the scene to scale.
func (s Scene) Figure() Figure {
	all := slices.Clone(s.Goals)
	for _, w := range s.People {
		all = append(append(append(all, w.Past...), w.Truth...), slices.Concat(w.Samples...)...)
	}
	for _, w := range s.People {
		all = append(all, slices.Concat(w.regionOutlines()...)...)
	}
	f := s.canvas(all)
	named := map[string]bool{}
	add := func(name string, p interface {
		plot.Plotter
		plot.Thumbnailer
	}) {
		if f.plot.Add(p); name != "" && !named[name] {
			named[name] = true
			f.plot.Legend.Add(name, p)
		}
	}
	for _, w := range s.People {
		for _, outline := range w.regionOutlines() {
			add("region", &plotter.Polygon{XYs: []plotter.XYs{xys(outline)}, Color: faded(sky, 0.13), LineStyle: draw.LineStyle{Color: faded(blue, 0.45), Width: 0.5}})
		}
	}
	for _, w := range s.People {
		here := w.Past[max(0, len(w.Past)-1):]
		for k, path := range w.Samples {
			name, opacity := "", 0.15+0.85*w.Weights[k]/slices.Max(w.Weights)/math.Cbrt(float64(len(w.Samples)))
			if w.Weights[k] == slices.Max(w.Weights) {
				name = "forecast"
			}
			add(name, line(xys(here, path), faded(orange, opacity), 1.2))
		}
	}
	for _, w := range s.People {
		here, tint := w.Past[max(0, len(w.Past)-1):], []color.NRGBA{blue, vermilion, green, purple, sky}[min(w.Colour, 1)+max(w.Colour-1, 0)%4]
		if len(w.Truth) > 0 {
			add(cmp.Or(s.TruthName, "truth"), line(xys(here, w.Truth), ink, 0.9, 2, 2))
		}
		if len(w.Past) > 0 {
			add(cmp.Or(s.PastName, "past"), line(xys(w.Past), tint, 1.6))
			add("", dots(xys(here), tint, 3, draw.CircleGlyph{}))
			label, _ := plotter.NewLabels(plotter.XYLabels{XYs: xys(here), Labels: []string{shortLabel(w.Label)}}) // positions are finite
			label.TextStyle[0].Font.Variant, label.TextStyle[0].Font.Size, label.Offset = "Sans", 7, vg.Point{X: 4, Y: 3}
			f.plot.Add(label)
		}
		for t, forces := range w.Forces {
			from := slices.Concat(here, w.Samples[w.ForceSample])[t]
			for i, force := range forces {
				if force.Len() > 0.08 {
					add([]string{"goal force", "collision force", "environment force"}[i], line(xys(arrow(from, force, 0.15)), []color.NRGBA{green, vermilion, purple}[i], 0.9))
				}
			}
		}
	}
	if len(s.Goals) > 0 {
		add("goal", dots(xys(s.Goals), ink, 3, draw.CrossGlyph{}))
	}
	f.keepScale()
	return f
}

// fitData sizes the figure so that the area within its axes is as given.
func (f *Figure) fitData(width, height vg.Length) {
	f.width, f.height = width+60, height+60
	inner := f.plot.DataCanvas(draw.Canvas{Rectangle: vg.Rectangle{Max: vg.Point{X: f.width - 12, Y: f.height - 12}}}).Size()
	f.width, f.height = f.width+width-inner.X, f.height+height-inner.Y
}

// arrow has a head of at most some metres. A force of 1 m/s² is drawn 1 m long.
func arrow(from, along data.Vec, head float64) data.Path {
	tip, back := from.Add(along), along.Unit().Scale(-min(head, along.Len()/2))
	return data.Path{from, tip, tip.Add(back).Add(back.Left().Scale(0.5)), tip, tip.Add(back).Sub(back.Left().Scale(0.5))}
}

func raster(low, size data.Vec, longest float64, colour func(data.Vec) color.Color) image.Image {
	cell := max(size.X, size.Y) / longest
	picture := image.NewNRGBA(image.Rect(0, 0, int(size.X/cell)+1, int(size.Y/cell)+1))
	cols, rows := picture.Rect.Dx(), picture.Rect.Dy()
	for y := range rows {
		for x := range cols {
			picture.Set(x, rows-1-y, colour(low.Add(data.Vec{X: size.X * (float64(x) + 0.5) / float64(cols), Y: size.Y * (float64(y) + 0.5) / float64(rows)})))
		}
	}
	return picture
}

func (s Scene) background(low, size data.Vec) image.Image {
	_, toPixel := s.Map.Photo()
	return raster(low, size, 800, func(p data.Vec) color.Color {
		if s.Photo == nil {
			return [...]color.NRGBA{data.Walkable: {255, 255, 255, 255}, data.Weak: {222, 238, 218, 255}, data.Obstacle: {212, 212, 212, 255}}[s.Map.At(p)]
		}
		pixel := toPixel(p)
		if at := image.Pt(int(math.Floor(pixel.X)), int(math.Floor(pixel.Y))); at.In(s.Photo.Bounds()) {
			r, g, b, _ := s.Photo.At(at.X, at.Y).RGBA()
			return color.NRGBA{uint8(127 + r>>9), uint8(127 + g>>9), uint8(127 + b>>9), 255} // pale, under the lines
		}
		return color.White
	})
}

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

// shortLabel keeps both ends of a long id, since either may be what tells it from the others.
func shortLabel(id string) string {
	const end = 20 // characters, so that a UUID stays whole
	if runes := []rune(id); len(runes) > 2*end+1 {
		id = string(runes[:end]) + "…" + string(runes[len(runes)-end:])
	}
	return table.Printable(id)
}
