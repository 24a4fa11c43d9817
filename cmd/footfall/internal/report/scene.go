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
	// Bystander draws them faintly, with no id, and only if they are near the others.
	Bystander bool
	Colour    int // 0 is the plain one; people who share another walk together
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

// scale is the points that a metre takes.
func (f *Figure) scale() float64 {
	const longest = 520 // points
	size := f.high.Sub(f.low)
	return longest / max(size.X, 1.2*size.Y)
}

// keepScale sets the axes to the canvas's ground, at one scale for both.
func (f *Figure) keepScale() {
	size := f.high.Sub(f.low)
	f.plot.X.Min, f.plot.X.Max, f.plot.Y.Min, f.plot.Y.Max = f.low.X, f.high.X, f.low.Y, f.high.Y
	ticks := evenTicks(max(size.X, size.Y) / 8)
	f.plot.X.Tick.Marker, f.plot.Y.Tick.Marker = ticks, ticks
	f.fitData(vg.Length(f.scale()*size.X), vg.Length(f.scale()*size.Y))
}

// fewPeople is how many can be drawn in full. With more, light samples fade faster and may run off the picture.
const fewPeople = 8

func (s Scene) subjects() []Walker {
	return slices.DeleteFunc(slices.Clone(s.People), func(w Walker) bool { return w.Bystander })
}

func (w Walker) likeliest() int { return slices.Index(w.Weights, slices.Max(w.Weights)) }

// here is the present position, if there is one.
func (w Walker) here() data.Path { return w.Past[max(0, len(w.Past)-1):] }

// extent returns the points that must be in the picture.
func (s Scene) extent() data.Path {
	all := slices.Clone(s.Goals)
	subjects := s.subjects()
	for _, w := range subjects {
		samples := w.Samples
		if len(subjects) > fewPeople && len(samples) > 0 {
			samples = samples[w.likeliest():][:1]
		}
		all = append(all, slices.Concat(w.Past, w.Truth, slices.Concat(samples...), slices.Concat(w.regionOutlines()...))...)
	}
	return all
}

// drawing is a scene's figure, as it is built up in layers.
type drawing struct {
	Figure
	Scene
	inLegend map[string]bool
}

type mark interface {
	plot.Plotter
	plot.Thumbnailer
}

// add lists the first mark of each name in the legend, unless that is "".
func (d *drawing) add(name string, m mark) {
	d.plot.Add(m)
	if name != "" && !d.inLegend[name] {
		d.inLegend[name] = true
		d.plot.Legend.Add(name, m)
	}
}

// Figure draws the scene to scale.
func (s Scene) Figure() Figure {
	d := &drawing{Figure: s.canvas(s.extent()), Scene: s, inLegend: map[string]bool{}}
	subjects := s.subjects()
	for _, w := range s.People {
		if w.Bystander {
			d.addBystander(w)
		}
	}
	fade := math.Sqrt(min(1, fewPeople/float64(len(subjects))))
	for _, w := range subjects {
		d.addRegions(w)
		d.addSamples(w, fade)
	}
	for _, w := range subjects {
		d.addPerson(w, fade)
		d.addForces(w)
	}
	d.addLabels(subjects)
	if len(s.Goals) > 0 {
		d.add("goal", dots(xys(s.Goals), ink, 3, draw.CrossGlyph{}))
	}
	d.keepScale()
	return d.Figure
}

const personRadius = 2.5 // points

func (d *drawing) addBystander(w Walker) {
	const legendSide = 100 // points
	at := w.Past.Last()
	toCorner := d.high.Sub(at).Scale(d.scale())
	inView := at.X > d.low.X && at.Y > d.low.Y && min(toCorner.X, toCorner.Y) > 0
	if inView && max(toCorner.X, toCorner.Y) > legendSide {
		d.add("others", line(xys(w.Past), faded(grey, 0.6), 1))
		d.add("", dots(xys(w.here()), grey, personRadius, draw.CircleGlyph{}))
	}
}

func (d *drawing) addRegions(w Walker) {
	edge := draw.LineStyle{Color: faded(blue, 0.45), Width: 0.5}
	for _, outline := range w.regionOutlines() {
		d.add("region", &plotter.Polygon{XYs: []plotter.XYs{xys(outline)}, Color: faded(sky, 0.13), LineStyle: edge})
	}
}

// addSamples gives each sample ink in proportion to its weight. fade, up to 1, thins them all.
func (d *drawing) addSamples(w Walker, fade float64) {
	const faintest, strongest = 0.06, 0.8 // opacities
	if len(w.Samples) < 2 {
		return
	}
	heaviest := slices.Max(w.Weights)
	// With many samples of like weight, each takes less, so that together they are no blot.
	share := min(1, math.Sqrt(5*heaviest))
	for k, path := range w.Samples {
		opacity := fade * (faintest + strongest*share*w.Weights[k]/heaviest)
		name := ""
		if w.Weights[k] == heaviest {
			name = "samples, by weight"
		}
		d.add(name, line(xys(w.here(), path), faded(orange, opacity), vg.Length(0.65*(1+fade))))
	}
}

func (d *drawing) addPerson(w Walker, fade float64) {
	groupColours := []color.NRGBA{vermilion, green, purple, sky}
	tint := blue
	if w.Colour > 0 {
		tint = groupColours[(w.Colour-1)%len(groupColours)]
	}
	width := vg.Length(0.5 + 0.5*fade) // a factor
	switch {
	case len(w.Samples) == 1:
		d.add("forecast", line(xys(w.here(), w.Samples[0]), orange, 1.3*width))
	case len(w.Samples) > 1 && slices.Min(w.Weights) < slices.Max(w.Weights):
		d.add("likeliest", line(xys(w.here(), w.Samples[w.likeliest()]), rust, 1.3*width))
	}
	if len(w.Truth) > 0 {
		d.add(cmp.Or(d.TruthName, "truth"), line(xys(w.here(), w.Truth), ink, 0.9*width, 2, 2))
	}
	if len(w.Past) > 0 {
		d.add(cmp.Or(d.PastName, "past"), line(xys(w.Past), tint, 1.6*width))
		d.add("", dots(xys(w.here()), tint, personRadius, draw.CircleGlyph{}))
	}
}

func (d *drawing) addForces(w Walker) {
	const weakest, head = 0.08, 0.15 // m/s²; m
	names := [...]string{"goal force", "collision force", "environment force"}
	colours := [...]color.NRGBA{green, magenta, spareColours[0]}
	for t, forces := range w.Forces {
		from := slices.Concat(w.here(), w.Samples[w.ForceSample])[t]
		for i, force := range forces {
			if force.Len() > weakest {
				d.add(names[i], line(xys(arrow(from, force, head)), colours[i], 0.9))
			}
		}
	}
}

func (d *drawing) addLabels(people []Walker) {
	const mostLabels = 300 // more could not be read
	people = slices.DeleteFunc(slices.Clone(people), func(w Walker) bool { return len(w.Past) == 0 })
	if len(people) > mostLabels {
		return
	}
	l := labeller{figure: &d.Figure}
	for _, w := range people {
		l.avoid(w.Past.Last(), personRadius)
	}
	for _, w := range people {
		l.add(w.Label, w.Past.Last(), len(people) <= fewPeople)
	}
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
