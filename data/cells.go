package data

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/footfall/footfall/internal/textfile"
)

// positionOf reads where a row's person is: at x and y, or at the foot of their box. known is false if a cell has no value.
func (l *layout) positionOf(cells []string) (position Vec, known bool, err error) {
	known = true
	number := func(r role) float64 {
		cell := l.cell(cells, r)
		value, ok := textfile.Number(cell, l.decimalComma)
		switch {
		case ok:
		case textfile.IsMissing(cell):
			known = false
		case err == nil:
			err = fmt.Errorf("%q in column %d is not a finite number; correct it, or write NaN for a position that is unknown", clip(cell), l.at[r])
		}
		return value
	}
	if l.has(roleX) {
		position = Vec{number(roleX), number(roleY)}
		if l.has(roleHeight) {
			position.Y += number(roleHeight) / 2
		}
		return position, known, err
	}
	corner := Vec{number(roleLeft), number(roleTop)}
	var size Vec
	if l.has(roleRight, roleBottom) {
		size = Vec{number(roleRight), number(roleBottom)}.Sub(corner)
	} else {
		size = Vec{number(roleWidth), number(roleHeight)}
	}
	if l.fromAbove {
		return corner.Add(size.Scale(0.5)), known, err
	}
	return corner.Add(Vec{size.X / 2, size.Y}), known, err
}

// instant is a time as a row gives it.
type instant struct {
	ticks float64
	zone  *time.Location // set if it was written as a date or a time of day
}

func isTimeOfDay(cell string) bool {
	return strings.Index(cell, ":") > 0 && strings.Index(cell, ":") <= 2
}

// timeOf reads the time column, with any date before it and nanoseconds after it.
func (l *layout) timeOf(cells []string) (at instant, ok bool) {
	cell := l.cell(cells, roleTime)
	if l.has(roleDate) && isTimeOfDay(cell) {
		cell = l.cell(cells, roleDate) + " " + cell
	}
	at.ticks, at.zone, ok = parseTime(cell, l.decimalComma)
	if l.has(roleNanoseconds) && ok {
		var nanoseconds float64
		nanoseconds, ok = textfile.Number(l.cell(cells, roleNanoseconds), false)
		at.ticks += nanoseconds / 1e9
	}
	return at, ok
}

// ticksOf prefers the frame number to the time.
func (l *layout) ticksOf(cells []string) (at instant, err error) {
	ok := false
	if l.has(roleFrame) {
		cell := l.cell(cells, roleFrame)
		at.ticks, at.zone, ok = parseTime(cell, l.decimalComma && !strings.HasSuffix(cell, ".0"))
	} else {
		at, ok = l.timeOf(cells)
	}
	if ok {
		return at, nil
	}
	var parts []string
	for _, r := range []role{roleDate, roleTime, roleNanoseconds} {
		if l.has(r) {
			parts = append(parts, l.cell(cells, r))
		}
	}
	if l.has(roleFrame) {
		parts = []string{l.cell(cells, roleFrame)}
	}
	return at, fmt.Errorf("%q in column %d is not a frame number, seconds or an unambiguous time such as 2024-03-14T10:00:00.4; correct or remove the row",
		clip(strings.Join(parts, " ")), cmp.Or(l.at[roleFrame], l.at[roleTime]))
}

// sceneOf joins the cells that say which scene a row belongs to.
func (l *layout) sceneOf(cells []string) string {
	var parts []string
	for _, column := range l.sceneColumns {
		parts = append(parts, textfile.NormalID(cellAt(cells, column)))
	}
	return strings.Join(parts, "-")
}

// cellAt counts from 0, and takes a cell that a row lacks to be empty.
func cellAt(cells []string, column int) string {
	if column < 0 || column >= len(cells) {
		return ""
	}
	return cells[column]
}

// numbers returns the sample's values in a column, counted from 0. ok says that over nine in ten of its filled cells are numbers.
func (l *layout) numbers(column int) (values []float64, ok bool) {
	cells := slices.DeleteFunc(l.column(column), textfile.IsMissing)
	comma := textfile.UsesDecimalComma(cells)
	for _, cell := range cells {
		if v, ok := textfile.Number(cell, comma); ok {
			values = append(values, v)
		}
	}
	return values, 10*len(values) > 9*len(cells)
}

// mostly reports whether over nine in ten of the sample's cells in a column are numbers that pass a test.
func (l *layout) mostly(column int, test func(float64) bool) bool {
	values, ok := l.numbers(column)
	total := len(values)
	return ok && 10*len(slices.DeleteFunc(values, func(v float64) bool { return !test(v) })) > 9*total
}

// spread is the range of a column's values in the sample, without the twentieth at either end.
func (l *layout) spread(column int) float64 {
	values, _ := l.numbers(column)
	return quantile(values, 0.95) - quantile(values, 0.05)
}

func (l *layout) median(column int) float64 {
	values, _ := l.numbers(column)
	return quantile(values, 0.5)
}

// fixedForEachID reports whether a column has one value for each id, in a sample whose second column is the id.
func (l *layout) fixedForEachID(column int) bool {
	const key = 1
	seen := map[string]string{}
	for _, cells := range l.sample {
		value := cellAt(cells, column)
		if earlier, known := seen[cellAt(cells, key)]; known && earlier != value {
			return false
		}
		seen[cellAt(cells, key)] = value
	}
	return true
}
