package data

import (
	"math"
	"slices"
	"strings"
)

// The columns in this file are counted from 1 where they are given a role, and from 0 where they are tested.

func isAny(float64) bool        { return true }
func isPositive(v float64) bool { return v > 0 }
func isSpeed(v float64) bool    { return v >= 0 }
func isWhole(v float64) bool    { return v == math.Trunc(v) }
func isAngle(v float64) bool    { return math.Abs(v) <= 2*math.Pi+0.01 }

// recognise names a file that has no header by the shape of its rows, and by whether they make sense that way.
func (l *layout) recognise(o Options) error {
	t, width := l.table, l.usualWidth()
	switch {
	case width == 3 && (o.Detections || l.wishes.personIsFile):
		t.Format, l.at = "frame x y", [roleCount]int{roleFrame: 1, roleX: 2, roleY: 3}
	case width == 4 || width == 5:
		return l.recognisePlain(width, o.Detections)
	case width == 8 && l.mostly(3, func(z float64) bool { return z == 0 }):
		t.Format, l.at = formatObsmat, [roleCount]int{roleFrame: 1, roleID: 2, roleX: 3, roleY: 5}
	case width == 8 && l.holdsATC(5) && l.mostly(7, isAngle):
		l.recogniseATC(5)
	case width == 6 && l.holdsATC(4):
		l.recogniseATC(4)
	case width == 10 && !l.mostly(9, isAny):
		l.recogniseSDD()
	case width == 10 && l.holdsApollo():
		t.Format, t.Unit, t.Clock.Rate = formatApollo, unitMetre, 2
		l.at = [roleCount]int{roleFrame: 1, roleID: 2, roleClass: 3, roleX: 4, roleY: 5}
		l.classNames, l.people = apolloClasses, []string{"pedestrian"}
	case (width == 17 || width == 18) && !l.mostly(2, isAny) && l.mostly(13, isAny):
		l.recogniseKITTI()
	case width >= 6 && width <= 10 && l.holdsBoxes():
		l.recogniseMOT(width, o)
	default:
		return lineErrorf(l.body.Number+1, "rows of %d columns with no header match no known format; give each column's role, with _ for one to skip, "+
			"as in Options.Columns frame,id,x,y", width)
	}
	return nil
}

func (l *layout) usualWidth() int {
	widths := make([]float64, len(l.sample))
	for i, cells := range l.sample {
		for len(cells) > 4 && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		widths[i] = float64(len(cells))
	}
	if len(widths) < 4 {
		return int(widths[0])
	}
	return int(quantile(widths, 0.5))
}

// apolloClasses are the names of ApolloScape's object types, from 0.
var apolloClasses = []string{"", "small_vehicle", "big_vehicle", "pedestrian", "cyclist", "other"}

// holdsClassNumbers reports whether a column has one small whole number for each id of the second column, while the next two move.
func (l *layout) holdsClassNumbers(column int) bool {
	isSmall := func(v float64) bool { return isWhole(v) && v >= 0 && v < 100 }
	written := func(cell string) bool { return strings.ContainsAny(cell, ".,") } // a coordinate may be whole by chance
	return l.mostly(column, isSmall) && !slices.ContainsFunc(l.column(column), written) &&
		l.fixedForEachID(column) && !l.fixedForEachID(column+1) && !l.fixedForEachID(column+2)
}

func (l *layout) recognisePlain(width int, detections bool) error {
	l.table.Format, l.at = formatPlain, [roleCount]int{roleFrame: 1, roleID: 2, roleX: 3, roleY: 4}
	switch {
	case width == 4:
	case !l.mostly(4, isAny):
		l.at[roleClass] = 5
	case !l.mostly(2, isAny) || l.holdsClassNumbers(2):
		l.table.Format, l.at = "frame id class x y", [roleCount]int{roleFrame: 1, roleID: 2, roleClass: 3, roleX: 4, roleY: 5}
		l.classNames = apolloClasses
		l.explain("column 3 never changes for anyone, while 4 and 5 do", roleClass, roleX, roleY)
		l.table.notef("column 3 never changes for anyone, so it is read as a class, and columns 4 and 5 as x and y; " +
			"if that is wrong, give Options.Columns frame,id,x,y")
		return nil
	default:
		l.at[roleZ] = 5
	}
	if detections {
		return nil
	}
	return l.orderFrameAndID(width)
}

// startsWithSeconds tells a first column of times from one of frame numbers.
func (l *layout) startsWithSeconds() bool {
	const longAfter1970 = 1e8 // s
	return l.mostly(0, isAny) && (!l.mostly(0, isWhole) || l.median(0) > longAfter1970)
}

func (l *layout) holdsATC(speedColumn int) bool {
	return l.startsWithSeconds() && l.mostly(speedColumn, isSpeed) && l.mostly(speedColumn+1, isAngle)
}

// holdsApollo tests for `frame id class x y z length width height heading`.
func (l *layout) holdsApollo() bool {
	const class, length, heading = 2, 6, 9
	return l.holdsClassNumbers(class) && l.mostly(length, isPositive) && l.mostly(heading, isAngle)
}

// recogniseATC reads `time id x y [z] speed angle [angle]`. The original is in millimetres, and copies of it often in metres.
func (l *layout) recogniseATC(speedColumn int) {
	const slowestInMillimetres = 30
	l.table.Format, l.table.Unit = formatATC, unitMetre
	l.at = [roleCount]int{roleTime: 1, roleID: 2, roleX: 3, roleY: 4}
	if speeds, _ := l.numbers(speedColumn); quantile(speeds, 0.9) > slowestInMillimetres {
		l.table.Unit = "mm"
	}
}

// recogniseSDD reads `id left top right bottom frame lost occluded generated label`.
func (l *layout) recogniseSDD() {
	const lost = 6
	l.table.Format, l.table.Unit, l.table.Clock.Rate = formatSDD, unitPixel, 30
	l.at = [roleCount]int{roleID: 1, roleLeft: 2, roleTop: 3, roleRight: 4, roleBottom: 5, roleFrame: 6, roleClass: 10}
	l.fromAbove = true
	l.isVoid = func(cells []string) bool { return !isZero(cells[lost]) }
}

// recogniseKITTI reads its tracking labels. They are in the camera's axes, where y points down.
func (l *layout) recogniseKITTI() {
	l.table.Format, l.table.Unit, l.table.Clock.Rate = formatKITTI, unitMetre, 10
	l.at = [roleCount]int{roleFrame: 1, roleID: 2, roleClass: 3, roleX: 14, roleY: 16}
	l.explain("the camera's x and z", roleX, roleY)
	l.people = []string{"pedestrian", "person", "person_sitting"}
	l.isVoid = func(cells []string) bool { return l.cell(cells, roleClass) == "DontCare" }
}
