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
	curve := func(row string, value func(i int, ade float64) float64) Series {
		s := Series{Name: row}
		for i, p := range resultOf(c.Rows, row).ByPeriod {
			s.Points = append(s.Points, [2]float64{p.Minutes, value(i, p.ADE)})
		}
		return s
	}
	plain := func(_ int, ade float64) float64 { return ade }
	change := func(i int, ade float64) float64 {
		return 100 * (ade - frozen.ByPeriod[i].ADE) / max(frozen.ByPeriod[i].ADE, 1e-9)
	}
	var changes []Series
	for _, level := range levels[1:] {
		changes = append(changes, curve(level, change))
	}
	return []Figure{
		modelChart("Error", minutesAxis, "ADE ("+frozen.Unit+")", false, []Series{curve(RowFrozen, plain), curve(RowPerson, plain)}),
		modelChart("Change from the checkpoint alone", minutesAxis, "% of its ADE", false, changes),
	}
}

// historyChart draws one of a reading's values over time, on the band of its prior.
func (c *LiveComparison) historyChart(index int, last models.SiteValue) Figure {
	f := newFigure(last.Name, minutesAxis, last.Unit)
	var fitted plotter.XYs
	for _, reading := range c.History {
		fitted = append(fitted, plotter.XY{X: reading.Minutes, Y: reading.Values[index].Value})
	}
	end, low, high := fitted[len(fitted)-1].X, last.Centre-last.Spread, last.Centre+last.Spread
	band := &plotter.Polygon{XYs: []plotter.XYs{{{Y: low}, {X: end, Y: low}, {X: end, Y: high}, {Y: high}}}, Color: faded(grey, 0.15)}
	centre := line(plotter.XYs{{Y: last.Centre}, {X: end, Y: last.Centre}}, grey, 1, 3, 3)
	online := line(fitted, kindOf(RowParameters).colour, curveWidth)
	f.plot.Add(band, centre, online)
	f.plot.Legend.Add("fitted online", online)
	f.plot.Legend.Add("the prior: centre and spread", centre)
	f.plot.Y.Max += 0.25 * (f.plot.Y.Max - f.plot.Y.Min) // for the legend
	return f
}

// flowMap draws the best known currents.
func (c *LiveComparison) flowMap() Figure {
	const most, standing, stride = 700, 0.25, 1.2 // currents; m/s; m, the length of a blue arrow
	point := func(pair [2]float64) data.Vec { return data.Vec{X: pair[0], Y: pair[1]} }
	currents := c.Site.Flow[:min(len(c.Site.Flow), most)]
	if len(currents) == 0 {
		return newFigure("Too few people have passed any one spot", "x (m)", "y (m)")
	}
	scene := Scene{Title: "Currents in the site's memory", Map: c.Map}
	var extent data.Path
	for _, current := range currents {
		extent = append(extent, point(current.Position))
	}
	f := scene.canvas(extent)
	for _, current := range currents {
		at, velocity := point(current.Position), point(current.Velocity)
		opacity := 0.2 + 0.8*math.Sqrt(float64(current.Traces)/float64(currents[0].Traces))
		if velocity.Len() < standing {
			f.plot.Add(dots(xys(data.Path{at}), faded(blue, opacity), 2, draw.CircleGlyph{}))
			continue
		}
		way := velocity.Unit().Scale(stride)
		f.plot.Add(line(xys(arrow(at.Sub(way), way, stride/3)), faded(blue, opacity), 1))
		f.plot.Add(line(xys(data.Path{at, at.Add(point(current.Miss))}), faded(vermilion, opacity), 1))
	}
	f.keepScale()
	f.plot.Legend.Add("way", line(nil, blue, 1))
	f.plot.Legend.Add("miss", line(nil, vermilion, 1))
	return f
}
