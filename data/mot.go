package data

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/footfall/footfall/internal/textfile"
)

// The columns of a MOTChallenge row, counted from 0. Ground truth has a class where other files have the world's x.
const (
	motID = 1 + iota
	motLeft
	motTop
	motWidth
	motHeight
	motConfidence
	motWorldX
	motWorldY
	motClass = motWorldX
)

var (
	// motClasses are those of its ground truth, from 0.
	motClasses = strings.Fields("_ pedestrian person_on_vehicle car bicycle motorbike non_mot_vehicle static_person " +
		"distractor occluder occluder_on_ground occluder_full reflection crowd")
	// cocoClasses are the first of those that trackers built on YOLO write, from 0.
	cocoClasses  = strings.Fields("person bicycle car motorcycle airplane bus train truck")
	sequenceRate = regexp.MustCompile(`(?m)^frameRate\s*=\s*([\d.]+)`)
)

func isZero(cell string) bool {
	value, ok := textfile.Number(cell, false)
	return ok && value == 0
}

// holdsBoxes reports whether the rows start with a frame number and have a width and a height in pixels.
func (l *layout) holdsBoxes() bool {
	const smallest = 3 // px
	return l.mostly(0, isWhole) && l.mostly(motWidth, isPositive) && l.mostly(motHeight, isPositive) && l.median(motHeight) > smallest
}

// recogniseMOT reads `frame id left top width height confidence …`.
func (l *layout) recogniseMOT(width int, o Options) {
	t := l.table
	t.Format, t.Unit = formatMOT, unitPixel
	l.at = [roleCount]int{roleFrame: 1, roleID: motID + 1, roleLeft: motLeft + 1, roleTop: motTop + 1, roleWidth: motWidth + 1, roleHeight: motHeight + 1}
	for _, name := range []string{"seqinfo.ini", "../seqinfo.ini"} {
		text, _, _ := textfile.Read(filepath.Join(filepath.Dir(t.Path), name), "")
		if m := sequenceRate.FindStringSubmatch(text); m != nil {
			t.Clock.Rate, _ = textfile.Number(m[1], false)
		}
	}
	if l.sizesAreCorners() {
		l.move(roleWidth, roleRight)
		l.move(roleHeight, roleBottom)
		l.explain("it moves with the box's other side", roleRight, roleBottom)
		t.notef("columns 5 and 6 move with the box, so they are read as its right and bottom, and not as its width and height")
	}
	isTruth := l.isGroundTruth(width)
	if isTruth {
		l.isVoid = func(cells []string) bool { return isZero(cells[motConfidence]) }
	}
	isSet := func(v float64) bool { return v != -1 }
	switch {
	case width == 10 && l.mostly(motWorldX, isSet) && l.mostly(motWorldY, isSet) && l.spread(motWorldX)+l.spread(motWorldY) > 0 && !l.motHasClass():
		l.chooseWorldOrBox(o)
	case width > motClass && l.mostly(motClass, isSet) && l.mostly(motClass, isWhole):
		l.at[roleClass], l.classNames = motClass+1, cocoClasses
		if isTruth {
			l.classNames = motClasses
		}
	}
}

// motHasClass tells a class and a visibility or the like from the world's x and y.
func (l *layout) motHasClass() bool {
	isShare := func(v float64) bool { return v >= 0 && v <= 1 }
	return l.mostly(motClass, isWhole) && l.fixedForEachID(motClass) && (l.fixedForEachID(motWorldY) || l.mostly(motWorldY, isShare))
}

// sizesAreCorners reports whether the fifth and sixth columns always lie beyond the third and fourth, by an amount that varies far less than they do.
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
	return 2*(quantile(widths, 0.95)-quantile(widths, 0.05)) < l.spread(motWidth)
}

// isGroundTruth reports whether the seventh column is a flag, where 0 means "ignore". From a tracker it is a confidence, and may be anything.
func (l *layout) isGroundTruth(width int) bool {
	const truthWidth = 9
	if width <= motConfidence {
		return false
	}
	words := strings.FieldsFunc(strings.ToLower(l.table.Name), func(r rune) bool { return r == '_' || r == '-' || r == '.' })
	if slices.Contains(words, "gt") || filepath.Base(filepath.Dir(l.table.Path)) == "gt" {
		return true
	}
	flags, _ := l.numbers(motConfidence)
	return width == truthWidth && slices.Contains(flags, 1) && !slices.ContainsFunc(flags, func(v float64) bool { return v != 0 && v != 1 })
}

// chooseWorldOrBox takes the world's coordinates, unless the user has said how pixels become metres.
func (l *layout) chooseWorldOrBox(o Options) {
	if name, _, _ := parseUnit(o.Unit); name == unitPixel || o.Homography != "" && o.Map == "" {
		l.explain("pixels were given a length", roleLeft, roleTop, roleWidth, roleHeight)
		l.table.notef("the boxes in columns 3 to 6 are used, since pixels were given a length; without that, the world's x and y in columns 8 and 9 are")
		return
	}
	l.drop(roleLeft, roleTop, roleRight, roleBottom, roleWidth, roleHeight)
	l.at[roleX], l.at[roleY], l.table.Unit = motWorldX+1, motWorldY+1, unitMetre
	l.explain("the world's coordinates are filled in", roleX, roleY)
}
