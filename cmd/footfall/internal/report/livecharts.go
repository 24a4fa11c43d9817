package report

import (
	"math"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/models"
)

const minutesAxis = "minutes watched"

// learningCurves draws the error over time, and then each level's error against the checkpoint's.
func (c *LiveComparison) learningCurves() []Figure {
	frozen := resultOf(c.Rows, RowFrozen)

	// curve has a point for each period of the recordings, whose height is made from the row's ADE in that period.
	curve := func(row string, height func(period int, ade float64) float64) Series {
		s := Series{Name: row}
		for i, period := range resultOf(c.Rows, row).ByPeriod {
			s.Points = append(s.Points, [2]float64{period.Minutes, height(i, period.ADE)})
		}
		return s
	}
	plain := func(_ int, ade float64) float64 { return ade }
	percentChange := func(period int, ade float64) float64 {
		before := frozen.ByPeriod[period].ADE
		return 100 * (ade - before) / max(before, tiny)
	}

	ades := []Series{curve(RowFrozen, plain), curve(RowPerson, plain)}
	var changes []Series
	for _, level := range levels[1:] {
		changes = append(changes, curve(level, percentChange))
	}
	return []Figure{
		modelChart("Error", minutesAxis, "ADE ("+frozen.Unit+")", false, ades),
		modelChart("Change from the checkpoint alone", minutesAxis, "% of its ADE", false, changes),
	}
}

// historyChart draws the value at an index of the readings over time, on a band of one spread to each side of its
// prior's centre. last is that value at the end.
func (c *LiveComparison) historyChart(index int, last models.SiteValue) Figure {
	const (
		bandOpacity = 0.15
		legendRoom  = 0.25 // the share of the chart's height that is added above it
	)

	var fitted plotter.XYs
	for _, reading := range c.History {
		fitted = append(fitted, plotter.XY{X: reading.Minutes, Y: reading.Values[index].Value})
	}
	online := line(fitted, kindOf(RowParameters).colour, curveWidth)

	end := fitted[len(fitted)-1].X
	low := last.Centre - last.Spread
	high := last.Centre + last.Spread
	corners := plotter.XYs{{Y: low}, {X: end, Y: low}, {X: end, Y: high}, {Y: high}}
	band := &plotter.Polygon{XYs: []plotter.XYs{corners}, Color: faded(grey, bandOpacity)}
	centre := line(plotter.XYs{{Y: last.Centre}, {X: end, Y: last.Centre}}, grey, thinWidth, dashLength, dashLength)

	f := newFigure(last.Name, minutesAxis, last.Unit)
	f.plot.Add(band, centre, online)
	f.plot.Legend.Add("fitted online", online)
	f.plot.Legend.Add("the prior: centre and spread", centre)
	f.plot.Y.Max += legendRoom * (f.plot.Y.Max - f.plot.Y.Min)
	return f
}

// flowMap draws the best known currents of the site's memory. A current is the people who have passed one spot
// in one direction.
func (c *LiveComparison) flowMap() Figure {
	const (
		mostCurrents = 700
		faintest     = 0.2 // the opacity of a current of which nothing is remembered
		mostGain     = 0.8 // the opacity that the best known one has on top of that
	)

	currents := c.Site.Flow[:min(len(c.Site.Flow), mostCurrents)]
	if len(currents) == 0 {
		return newFigure("Too few people have passed any one spot", "x (m)", "y (m)")
	}

	var extent data.Path
	for _, current := range currents {
		extent = append(extent, vecOf(current.Position))
	}
	f := Scene{Title: "Currents in the site's memory", Map: c.Map}.canvas(extent)

	mostTraces := float64(currents[0].Traces) // the best known comes first
	for _, current := range currents {
		opacity := faintest + mostGain*math.Sqrt(float64(current.Traces)/mostTraces)
		f.addCurrent(current, opacity)
	}

	f.keepScale()
	f.plot.Legend.Add("way", line(nil, blue, thinWidth))
	f.plot.Legend.Add("miss", line(nil, vermilion, thinWidth))
	return f
}

// addCurrent draws a dot where people stand. Where they walk, it draws an arrow of their way that ends at the spot,
// and from there a line as long as the forecasts' miss.
func (f *Figure) addCurrent(current models.Current, opacity float64) {
	const (
		standing  = 0.25 // m/s; anyone slower is taken to stand
		dotRadius = 2    // points
		shaft     = 1.2  // m, whatever the speed
		head      = shaft / 3
	)

	at := vecOf(current.Position)
	velocity := vecOf(current.Velocity)
	if velocity.Len() < standing {
		f.plot.Add(dots(xys(data.Path{at}), faded(blue, opacity), dotRadius, draw.CircleGlyph{}))
		return
	}

	way := velocity.Unit().Scale(shaft)
	miss := data.Path{at, at.Add(vecOf(current.Miss))}
	f.plot.Add(line(xys(arrow(at.Sub(way), way, head)), faded(blue, opacity), thinWidth))
	f.plot.Add(line(xys(miss), faded(vermilion, opacity), thinWidth))
}

func vecOf(pair [2]float64) data.Vec { return data.Vec{X: pair[0], Y: pair[1]} }
