package report

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/footfall/footfall/data"
)

// Scene is people to draw, in metres.
type Scene struct {
	Title  string
	Map    *data.Map   // may be nil
	Photo  image.Image // of the map's pixels, to draw in its place; may be nil
	People []Walker
	Goals  data.Path // points to mark with crosses
	// PastName and TruthName replace "past" and "truth" in the legend.
	PastName, TruthName string
}

// Walker is one person of a scene. Any part may be empty.
type Walker struct {
	Label string
	// Past ends at the present, and Truth is where they really went after it.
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

// likeliest is the index of the sample with the most weight. There must be one.
func (w Walker) likeliest() int { return slices.Index(w.Weights, slices.Max(w.Weights)) }

// here is a path of just the present position, or an empty one if there is no past.
func (w Walker) here() data.Path { return w.Past[max(0, len(w.Past)-1):] }

// regionOutlines returns the last region and some before it as polygons, since all of them would hide each other.
func (w Walker) regionOutlines() (outlines []data.Path) {
	const (
		every   = 3  // steps between the regions that are drawn
		corners = 48 // of the polygon that stands for an ellipse
	)

	for step := len(w.Regions) - 1; step >= 0; step -= every {
		outline := make(data.Path, corners)
		for i := range outline {
			angle := 2 * math.Pi * float64(i) / corners
			outline[i] = w.Regions[step].At(data.Heading(angle))
		}
		outlines = append(outlines, outline)
	}
	return outlines
}

// fewPeople is how many can be drawn in full. With more, the lines are fainter and thinner, and all but each
// person's likeliest sample may run off the picture.
const fewPeople = 8

// subjects returns the people who are not bystanders.
func (s Scene) subjects() []Walker {
	return slices.DeleteFunc(slices.Clone(s.People), func(w Walker) bool { return w.Bystander })
}

// extent returns the points that must be in the picture.
func (s Scene) extent() data.Path {
	all := slices.Clone(s.Goals)
	subjects := s.subjects()
	for _, w := range subjects {
		samples := w.Samples
		if len(subjects) > fewPeople && len(samples) > 0 {
			samples = []data.Path{samples[w.likeliest()]}
		}
		all = append(all, w.Past...)
		all = append(all, w.Truth...)
		all = append(all, slices.Concat(samples...)...)
		all = append(all, slices.Concat(w.regionOutlines()...)...)
	}
	return all
}

// canvas returns a figure around some points, with the map. After adding to it, call keepScale.
func (s Scene) canvas(extent data.Path) Figure {
	const (
		margin = 1.0 // m on every side
		// People in a line would make a sliver of a picture, so its shorter side is padded.
		leastWidth  = 0.7  // as a share of the height
		leastHeight = 0.4  // as a share of the width
		legendRoom  = 0.15 // the share of the width that is added on the right
	)

	low, high := extent.Bounds()
	size := high.Sub(low)
	pad := data.Vec{
		X: margin + max(0, leastWidth*size.Y-size.X)/2,
		Y: margin + max(0, leastHeight*size.X-size.Y)/2,
	}

	f := newFigure(s.Title, "x (m)", "y (m)")
	f.low = low.Sub(pad)
	f.high = high.Add(pad)
	f.high.X += legendRoom * (f.high.X - f.low.X)

	if s.Map != nil {
		ground := s.background(f.low, f.high.Sub(f.low))
		f.plot.Add(plotter.NewImage(ground, f.low.X, f.low.Y, f.high.X, f.high.Y))
	}
	return f
}

// scale is the points that a metre takes, so that the ground just fits in a box of a fixed size.
func (f *Figure) scale() float64 {
	const (
		boxWidth  = 520 // points
		boxAspect = 1.2 // its width over its height
	)

	size := f.high.Sub(f.low)
	return boxWidth / max(size.X, boxAspect*size.Y)
}

// keepScale sets the axes to the canvas's ground, at one scale for both.
func (f *Figure) keepScale() {
	const mostIntervals = 8 // between the ticks of the longer axis

	f.plot.X.Min = f.low.X
	f.plot.X.Max = f.high.X
	f.plot.Y.Min = f.low.Y
	f.plot.Y.Max = f.high.Y

	size := f.high.Sub(f.low)
	ticks := evenTicks(max(size.X, size.Y) / mostIntervals)
	f.plot.X.Tick.Marker = ticks
	f.plot.Y.Tick.Marker = ticks

	f.fitData(vg.Length(f.scale()*size.X), vg.Length(f.scale()*size.Y))
}

// groundColours has a pale colour for each kind of ground.
var groundColours = [...]color.NRGBA{
	data.Walkable: rgb(255, 255, 255),
	data.Weak:     rgb(222, 238, 218),
	data.Obstacle: rgb(212, 212, 212),
}

// background paints the ground that has a lower left corner and a size: from the photo if there is one,
// and otherwise from the map.
func (s Scene) background(low, size data.Vec) image.Image {
	const pixels = 800 // along the longer side

	_, toPixel := s.Map.Photo()
	return raster(low, size, pixels, func(p data.Vec) color.Color {
		if s.Photo == nil {
			return groundColours[s.Map.At(p)]
		}

		pixel := toPixel(p)
		at := image.Pt(int(math.Floor(pixel.X)), int(math.Floor(pixel.Y)))
		if !at.In(s.Photo.Bounds()) {
			return color.White
		}
		r, g, b, _ := s.Photo.At(at.X, at.Y).RGBA()
		return rgb(pale(r), pale(g), pale(b))
	})
}

// pale turns a channel of 16 bits into one of 8, halfway to white, so that lines stand out against a photo.
func pale(channel uint32) uint8 {
	const (
		midGrey     = 127
		droppedBits = 9 // eight to fit a byte, and one to halve it
	)
	return uint8(midGrey + channel>>droppedBits)
}
