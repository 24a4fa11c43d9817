package main

import (
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/table"
	"github.com/footfall/footfall/nsp"
)

// usualDecimals writes metres to a tenth of a millimetre.
const usualDecimals = 4

// The columns of predict's CSV. The first are always there, and the others follow in this order if they are asked for.
const (
	forecastColumns = "frame id sample x y weight"
	forceColumns    = " tau goal_x goal_y collision_x collision_y environment_x environment_y neighbours"
	regionColumns   = " region_x region_y region_along region_across region_angle"
	guardColumns    = " guard_x guard_y"
)

// writeCSV writes a row for each person, sample and step.
func (f *forecaster) writeCSV(w io.Writer, p prediction) error {
	header := forecastColumns
	if p.why != nil {
		header += forceColumns
	}
	if p.regions != nil {
		header += regionColumns
	}
	if p.why != nil {
		header += guardColumns
	}
	rows := table.NewCSV(w, strings.Fields(header)...)
	for person, own := range p.forecast {
		for sample, path := range own.Samples {
			for step := range path {
				rows.Add(f.row(p, person, sample, step)...)
			}
		}
	}
	return rows.Close()
}

// row returns the cells for one point of a forecast, in the file's own times and unit. Step 0 is the first ahead.
func (f *forecaster) row(p prediction, person, sample, step int) []string {
	clock := f.tracks.Clock
	own := p.forecast[person]
	point := f.tracks.ToFileUnit(own.Samples[sample][step])
	cells := []string{
		clock.Format(p.at + float64(step+1)*f.step*clock.Rate),
		p.seen.People[person].ID,
		strconv.Itoa(sample),
		f.length(point.X),
		f.length(point.Y),
		fixed(own.Weights[sample]),
	}
	if p.why != nil {
		cells = append(cells, forceCells(p.seen, p.why[person][sample][step])...)
	}
	if p.regions != nil {
		r := inFileUnit(p.regions[person][step], f.tracks)
		cells = append(cells, f.length(r.Centre.X), f.length(r.Centre.Y))
		cells = append(cells, f.length(r.Along), f.length(r.Across), fixed(r.Angle))
	}
	if p.why != nil {
		guard := p.why[person][sample][step].Guard
		cells = append(cells, fixed(guard.X), fixed(guard.Y))
	}
	return cells
}

// forceCells returns the cells of forceColumns.
func forceCells(o data.Observation, forces nsp.Forces) []string {
	cells := []string{fixed(forces.Tau)}
	for _, force := range []data.Vec{forces.Goal, forces.Collision, forces.Environment} {
		cells = append(cells, fixed(force.X), fixed(force.Y))
	}
	var pushes []string
	for _, push := range forces.Neighbours {
		pushes = append(pushes, o.People[push.Person].ID+":"+fixed(push.K))
	}
	return append(cells, strings.Join(pushes, " "))
}

// length writes a length in the file's unit, to a tenth of a millimetre even if that unit is a degree.
func (f *forecaster) length(v float64) string {
	const (
		longUnit   = 10  // m; a longer one needs more decimals
		absurdUnit = 1e9 // m; a homography can give any length, even an infinite one
	)
	metresPerUnit := f.tracks.ToMetres(data.Vec{Y: 1}).Dist(f.tracks.ToMetres(data.Vec{}))
	if metresPerUnit > longUnit && metresPerUnit < absurdUnit {
		return withDecimals(v, usualDecimals+int(math.Log10(metresPerUnit)))
	}
	return fixed(v)
}

func fixed(v float64) string { return withDecimals(v, usualDecimals) }

// withDecimals writes a number, and never a zero with a minus sign.
func withDecimals(v float64, decimals int) string {
	text := strconv.FormatFloat(v, 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}
