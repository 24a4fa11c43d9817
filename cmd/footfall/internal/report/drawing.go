package report

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// personRadius, in points, is that of the dot at someone's present position.
const personRadius = 2.5

// drawing is a scene's figure, as it is built up in layers.
type drawing struct {
	Figure
	Scene
	inLegend map[string]bool // the names that it has so far
}

// mark is something that can be drawn both on a plot and in its legend.
type mark interface {
	plot.Plotter
	plot.Thumbnailer
}

// Figure draws the scene to scale.
func (s Scene) Figure() Figure {
	const goalRadius = 3 // points

	d := &drawing{Figure: s.canvas(s.extent()), Scene: s, inLegend: map[string]bool{}}
	subjects := s.subjects()

	// fade is 1 for a few people and falls as they grow in number, so that a crowd is not one blot.
	fade := math.Sqrt(min(1, fewPeople/float64(len(subjects))))

	// Each layer is finished for everyone before the next, so that nobody's samples hide another's past.
	for _, w := range s.People {
		if w.Bystander {
			d.addBystander(w)
		}
	}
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
		d.add("goal", dots(xys(s.Goals), ink, goalRadius, draw.CrossGlyph{}))
	}

	d.keepScale()
	return d.Figure
}

// add draws a mark. The first of each name is also listed in the legend, unless the name is "".
func (d *drawing) add(name string, m mark) {
	d.plot.Add(m)
	if name != "" && !d.inLegend[name] {
		d.inLegend[name] = true
		d.plot.Legend.Add(name, m)
	}
}

// addBystander draws someone's past in grey, unless they are out of view or under the legend.
func (d *drawing) addBystander(w Walker) {
	const (
		legendSide = 100 // points; a square in the top right corner is kept clear
		opacity    = 0.6
	)

	at := w.Past.Last()
	toCorner := d.high.Sub(at).Scale(d.scale()) // points
	inView := at.X > d.low.X && at.Y > d.low.Y && min(toCorner.X, toCorner.Y) > 0
	clearOfLegend := max(toCorner.X, toCorner.Y) > legendSide
	if inView && clearOfLegend {
		d.add("others", line(xys(w.Past), faded(grey, opacity), thinWidth))
		d.add("", dots(xys(w.here()), grey, personRadius, draw.CircleGlyph{}))
	}
}

func (d *drawing) addRegions(w Walker) {
	const (
		fillOpacity = 0.13
		edgeOpacity = 0.45
		edgeWidth   = 0.5 // points
	)

	for _, outline := range w.regionOutlines() {
		d.add("region", &plotter.Polygon{
			XYs:       []plotter.XYs{xys(outline)},
			Color:     faded(sky, fillOpacity),
			LineStyle: draw.LineStyle{Color: faded(blue, edgeOpacity), Width: edgeWidth},
		})
	}
}

// addSamples gives each of several samples ink in proportion to its weight. fade, up to 1, thins them all.
func (d *drawing) addSamples(w Walker, fade float64) {
	const (
		faintest = 0.06 // the opacity of a sample with no weight
		mostGain = 0.8  // the opacity that the heaviest sample can have on top of that
		// With more samples of like weight than this, each gains less, so that together they are no blot.
		fewSamples = 5
		thinnest   = 0.65 // points: the width of a line with a fade of 0, and half of that with 1
	)
	if len(w.Samples) < 2 {
		return
	}

	heaviest := slices.Max(w.Weights)
	share := min(1, math.Sqrt(fewSamples*heaviest))
	width := vg.Length(thinnest * (1 + fade))
	for k, path := range w.Samples {
		opacity := fade * (faintest + mostGain*share*w.Weights[k]/heaviest)
		name := ""
		if w.Weights[k] == heaviest {
			name = "samples, by weight"
		}
		d.add(name, line(xys(w.here(), path), faded(orange, opacity), width))
	}
}

// groupColours are taken in turn by the groups of people who walk together.
var groupColours = []color.NRGBA{vermilion, green, purple, sky}

// addPerson draws someone's only or likeliest sample, their true future and their past.
func (d *drawing) addPerson(w Walker, fade float64) {
	// All are in points.
	const (
		forecastWidth = 1.3
		truthWidth    = 0.9
		truthDash     = 2
		pastWidth     = 1.6
	)

	thinning := vg.Length(0.5 + 0.5*fade) // in a crowd, the widths fall towards half
	switch {
	case len(w.Samples) == 1:
		d.add("forecast", line(xys(w.here(), w.Samples[0]), orange, forecastWidth*thinning))
	case len(w.Samples) > 1 && slices.Min(w.Weights) < slices.Max(w.Weights):
		d.add("likeliest", line(xys(w.here(), w.Samples[w.likeliest()]), rust, forecastWidth*thinning))
	}

	if len(w.Truth) > 0 {
		truth := line(xys(w.here(), w.Truth), ink, truthWidth*thinning, truthDash, truthDash)
		d.add(cmp.Or(d.TruthName, "truth"), truth)
	}

	if len(w.Past) > 0 {
		tint := blue
		if w.Colour > 0 {
			tint = groupColours[(w.Colour-1)%len(groupColours)]
		}
		d.add(cmp.Or(d.PastName, "past"), line(xys(w.Past), tint, pastWidth*thinning))
		d.add("", dots(xys(w.here()), tint, personRadius, draw.CircleGlyph{}))
	}
}

// forceStyles are in the order of a step's forces in a Walker.
var forceStyles = [...]struct {
	name   string
	colour color.NRGBA
}{
	{name: "goal force", colour: green},
	{name: "collision force", colour: magenta},
	{name: "environment force", colour: indigo},
}

// addForces draws each step's forces as arrows from where that step starts. A force of 1 m/s² is drawn 1 m long.
func (d *drawing) addForces(w Walker) {
	const (
		weakest = 0.08 // m/s²; a force up to this is left out
		head    = 0.15 // m
		width   = 0.9  // points
	)

	for step, forces := range w.Forces {
		from := slices.Concat(w.here(), w.Samples[w.ForceSample])[step]
		for i, force := range forces {
			if force.Len() > weakest {
				style := forceStyles[i]
				d.add(style.name, line(xys(arrow(from, force, head)), style.colour, width))
			}
		}
	}
}

// addLabels writes ids beside people. A few people all get theirs; in a crowd, only those with room for it do.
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
