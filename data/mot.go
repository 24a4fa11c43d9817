package data

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/footfall/footfall/internal/textfile"
)

// MOTChallenge is a benchmark for tracking many objects in video. Most trackers write its format.

// The columns of a MOTChallenge row, counted from 0. Ground truth has a class where other files have the world's x.
const (
	motFrame      = 0
	motID         = 1
	motLeft       = 2
	motTop        = 3
	motWidth      = 4
	motHeight     = 5
	motConfidence = 6
	motWorldX     = 7
	motWorldY     = 8
	motClass      = motWorldX
)

// The number of cells in such a row.
const (
	motNarrowest  = 6  // it ends with the box
	motTruthWidth = 9  // it ends with a flag, a class and a visibility
	motWidest     = 10 // it ends with a confidence and the world's x, y and z
)

// motUnset is what MOTChallenge's files put in a column that they do not use.
const motUnset = -1

var (
	// motClasses are those of its ground truth, from 0.
	motClasses = strings.Fields("_ pedestrian person_on_vehicle car bicycle motorbike non_mot_vehicle static_person " +
		"distractor occluder occluder_on_ground occluder_full reflection crowd")
	// cocoClasses are the first of those that trackers built on the YOLO detector write, from 0.
	cocoClasses = strings.Fields("person bicycle car motorcycle airplane bus train truck")
	// sequenceRate captures the frame rate in a seqinfo.ini.
	sequenceRate = regexp.MustCompile(`(?m)^frameRate\s*=\s*([\d.]+)`)
)

func isZero(cell string) bool {
	value, ok := textfile.Number(cell, false)
	return ok && value == 0
}

func isSet(v float64) bool   { return v != motUnset }
func isUnset(v float64) bool { return v == motUnset }

// holdsBoxes reports whether the rows start with a frame number and have a width and a height in pixels.
func (l *layout) holdsBoxes() bool {
	const smallest = 3 // px; a usual height below this is more likely one in metres
	hasSizes := l.mostly(motWidth, isPositive) && l.mostly(motHeight, isPositive)
	return l.mostly(motFrame, isWhole) && hasSizes && l.median(motHeight) > smallest
}

// recogniseMOT reads `frame id left top width height confidence …`, in rows of the given number of cells.
func (l *layout) recogniseMOT(width int, o Options) {
	t := l.table
	t.Format = formatMOT
	t.Unit = unitPixel
	l.at = [roleCount]int{
		roleFrame:  motFrame + 1,
		roleID:     motID + 1,
		roleLeft:   motLeft + 1,
		roleTop:    motTop + 1,
		roleWidth:  motWidth + 1,
		roleHeight: motHeight + 1,
	}

	for _, name := range []string{"seqinfo.ini", "../seqinfo.ini"} {
		text, _, _ := textfile.Read(filepath.Join(filepath.Dir(t.Path), name), "") // there may well be none
		if match := sequenceRate.FindStringSubmatch(text); match != nil {
			t.Clock.Rate, _ = textfile.Number(match[1], false)
		}
	}

	if l.sizesAreCorners() {
		l.move(roleWidth, roleRight)
		l.move(roleHeight, roleBottom)
		l.explain("it moves with the box's other side", roleRight, roleBottom)
		t.notef("columns 5 and 6 move with the box, " +
			"so they are read as its right and bottom, and not as its width and height")
	}

	isTruth := l.isGroundTruth(width)
	if isTruth {
		l.isVoid = func(cells []string) bool { return isZero(cells[motConfidence]) }
	}

	switch {
	case width == motWidest && l.motHasWorld():
		l.chooseWorldOrBox(o)
	case width > motClass && l.mostly(motClass, isSet) && l.mostly(motClass, isWhole):
		l.assign(roleClass, motClass)
		l.classNames = cocoClasses
		if isTruth {
			l.classNames = motClasses
		}
	}
}

// motHasWorld reports whether the columns for the world's x and y are filled in, and with positions.
func (l *layout) motHasWorld() bool {
	filled := l.mostly(motWorldX, isSet) && l.mostly(motWorldY, isSet)
	return filled && l.spread(motWorldX)+l.spread(motWorldY) > 0 && !l.motHasClass()
}

// motHasClass tells a class and a visibility or the like from the world's x and y.
func (l *layout) motHasClass() bool {
	if !l.mostly(motClass, isWhole) || !l.fixedForEachID(motClass) {
		return false
	}
	return l.fixedForEachID(motWorldY) || l.mostly(motWorldY, isShare)
}

// sizesAreCorners reports whether the columns for the width and height hold the box's right and bottom instead.
// They then always lie beyond its left and top, by an amount that varies far less than they do.
func (l *layout) sizesAreCorners() bool {
	var widths []float64
	for _, cells := range l.completeRows() {
		number := func(column int) float64 {
			value, _ := textfile.Number(cells[column], false)
			return value
		}
		if number(motWidth) <= number(motLeft) || number(motHeight) <= number(motTop) {
			return false
		}
		widths = append(widths, number(motWidth)-number(motLeft))
	}
	return 2*trimmedRange(widths) < l.spread(motWidth)
}

// isGroundTruth reports whether the confidence column is a flag, where 0 means "ignore".
// From a tracker it is a true confidence, and may be anything.
func (l *layout) isGroundTruth(width int) bool {
	if width <= motConfidence {
		return false
	}

	isSeparator := func(r rune) bool { return r == '_' || r == '-' || r == '.' }
	words := strings.FieldsFunc(strings.ToLower(l.table.Name), isSeparator)
	folder := filepath.Base(filepath.Dir(l.table.Path))
	if slices.Contains(words, "gt") || folder == "gt" {
		return true
	}

	flags, _ := l.numbers(motConfidence)
	isNoFlag := func(v float64) bool { return v != 0 && v != 1 }
	return width == motTruthWidth && slices.Contains(flags, 1) && !slices.ContainsFunc(flags, isNoFlag)
}

// chooseWorldOrBox takes the world's coordinates, unless the user has said how pixels become metres.
func (l *layout) chooseWorldOrBox(o Options) {
	unit, _, _ := parseUnit(o.Unit)
	if unit == unitPixel || o.homographyIsForTracks() {
		l.explain("pixels were given a length", roleLeft, roleTop, roleWidth, roleHeight)
		l.table.notef("the boxes in columns 3 to 6 are used, since pixels were given a length; " +
			"without that, the world's x and y in columns 8 and 9 are")
		return
	}

	l.drop(roleLeft, roleTop, roleRight, roleBottom, roleWidth, roleHeight)
	l.assign(roleX, motWorldX)
	l.assign(roleY, motWorldY)
	l.table.Unit = unitMetre
	l.explain("the world's coordinates are filled in", roleX, roleY)
}
