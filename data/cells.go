package data

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/footfall/footfall/internal/textfile"
)

// This file reads the position, time and scene of one row of a delimited file.

// positionOf reads where a row's person is: at x and y, or at the foot of their box. In an image y points down,
// so the foot has the largest y. known is false if a cell has no value.
func (l *layout) positionOf(cells []string) (position Vec, known bool, err error) {
	known = true
	// number reads a role's cell, and records any trouble in known and err.
	number := func(r role) float64 {
		cell := l.cell(cells, r)
		value, ok := textfile.Number(cell, l.decimalComma)
		switch {
		case ok:
		case textfile.IsMissing(cell):
			known = false
		case err == nil:
			err = fmt.Errorf("%q in column %d is not a finite number; "+
				"correct it, or write NaN for a position that is unknown", clip(cell), l.at[r])
		}
		return value
	}

	if l.has(roleX) {
		position = Vec{number(roleX), number(roleY)}
		if l.has(roleHeight) { // x and y are the centre of a box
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

// isTimeOfDay reports whether a cell starts with an hour and a colon, as 9:30:00 does and a date does not.
func isTimeOfDay(cell string) bool {
	colon := strings.Index(cell, ":")
	return colon > 0 && colon <= len("23")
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
		at.ticks += nanoseconds / nanosecondsPerSecond
	}
	return at, ok
}

// ticksOf reads a row's frame number or, if the file has none, its time.
func (l *layout) ticksOf(cells []string) (at instant, err error) {
	ok := false
	if l.has(roleFrame) {
		cell := l.cell(cells, roleFrame)
		decimalComma := l.decimalComma && !strings.HasSuffix(cell, ".0") // 10.0 is ten, whatever the positions use
		at.ticks, at.zone, ok = parseTime(cell, decimalComma)
	} else {
		at, ok = l.timeOf(cells)
	}
	if !ok {
		return at, l.unreadableTime(cells)
	}
	return at, nil
}

// unreadableTime is the error that quotes the cells which ticksOf could not read.
func (l *layout) unreadableTime(cells []string) error {
	roles := []role{roleDate, roleTime, roleNanoseconds}
	if l.has(roleFrame) {
		roles = []role{roleFrame}
	}
	var parts []string
	for _, r := range roles {
		if l.has(r) {
			parts = append(parts, l.cell(cells, r))
		}
	}

	column := cmp.Or(l.at[roleFrame], l.at[roleTime])
	return fmt.Errorf("%q in column %d is not a frame number, seconds or an unambiguous time "+
		"such as 2024-03-14T10:00:00.4; correct or remove the row", clip(strings.Join(parts, " ")), column)
}

// sceneOf joins the cells that say which scene a row belongs to.
func (l *layout) sceneOf(cells []string) string {
	var parts []string
	for _, column := range l.sceneColumns {
		parts = append(parts, textfile.NormalID(cellAt(cells, column)))
	}
	return strings.Join(parts, "-")
}

// cellAt returns the cell in a column, counted from 0. It takes a cell that a row lacks to be empty.
func cellAt(cells []string, column int) string {
	if column < 0 || column >= len(cells) {
		return ""
	}
	return cells[column]
}
