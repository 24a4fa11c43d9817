package data

import (
	"math"
	"slices"
	"strings"
)

// This file recognises formats that have no header. Its named columns are counted from 0,
// while the tables that give the roles count from 1, as columns.at does.

// Most formats start with a frame or a time, and then an id.
const (
	usualFrameColumn = 0
	usualIDColumn    = 1
)

// The number of cells in a row of each format.
const (
	anonymousWidth  = 3  // frame x y
	plainExtraWidth = 5  // frame id x y, with a class or z
	obsmatWidth     = 8  // frame id x z y vx vz vy
	atcWidth        = 8  // time id x y z speed angle angle
	shortATCWidth   = 6  // time id x y speed angle
	sddWidth        = 10 // id left top right bottom frame lost occluded generated label
	apolloWidth     = 10 // frame id class x y z length width height heading
	kittiWidth      = 17 // frame id class, ten columns about the object, x y z rotation, and perhaps a score
)

// The columns by which formats of one width are told apart.
const (
	obsmatZ        = 3
	atcSpeed       = 5
	atcFacingAngle = 7
	shortATCSpeed  = 4
	sddLost        = 6
	sddLabel       = 9
	apolloClass    = 2
	apolloLength   = 6
	apolloHeading  = 9
	kittiClass     = 2
	kittiX         = 13
)

func isPositive(v float64) bool { return v > 0 }
func isSpeed(v float64) bool    { return v >= 0 }
func isWhole(v float64) bool    { return v == math.Trunc(v) }
func isShare(v float64) bool    { return v >= 0 && v <= 1 }

func isAngle(v float64) bool {
	const rounding = 0.01 // rad; a full turn may have been rounded up when it was written
	return math.Abs(v) <= 2*math.Pi+rounding
}

// recognise names a file that has no header by the shape of its rows, and by whether they make sense that way.
func (l *layout) recognise(o Options) error {
	width := l.usualWidth()
	switch {
	case width == anonymousWidth && (o.Detections || l.wishes.personIsFile):
		l.table.Format = "frame x y"
		l.at = [roleCount]int{roleFrame: 1, roleX: 2, roleY: 3}
	case width == plainWidth || width == plainExtraWidth:
		return l.recognisePlain(width, o.Detections)
	case width == obsmatWidth && l.mostly(obsmatZ, func(z float64) bool { return z == 0 }):
		l.table.Format = formatObsmat
		l.at = [roleCount]int{roleFrame: 1, roleID: 2, roleX: 3, roleY: 5}
	case width == atcWidth && l.holdsATC(atcSpeed) && l.mostly(atcFacingAngle, isAngle):
		l.recogniseATC(atcSpeed)
	case width == shortATCWidth && l.holdsATC(shortATCSpeed):
		l.recogniseATC(shortATCSpeed)
	case width == sddWidth && !l.holdsNumbers(sddLabel):
		l.recogniseSDD()
	case width == apolloWidth && l.holdsApollo():
		l.recogniseApollo()
	case (width == kittiWidth || width == kittiWidth+1) && l.holdsKITTI():
		l.recogniseKITTI()
	case width >= motNarrowest && width <= motWidest && l.holdsBoxes():
		l.recogniseMOT(width, o)
	default:
		return lineErrorf(l.body.Number+1, "rows of %d columns with no header match no known format; "+
			"give each column's role, with _ for one to skip, as in Options.Columns frame,id,x,y", width)
	}
	return nil
}

// holdsClassNumbers reports whether a column has one small whole number for each id, while the next two move.
func (l *layout) holdsClassNumbers(column int) bool {
	const mostClasses = 100
	isSmall := func(v float64) bool { return isWhole(v) && v >= 0 && v < mostClasses }
	// A coordinate may be whole by chance, but is still written with decimals.
	hasDecimals := func(cell string) bool { return strings.ContainsAny(cell, ".,") }
	if !l.mostly(column, isSmall) || slices.ContainsFunc(l.column(column), hasDecimals) {
		return false
	}
	return l.fixedForEachID(column) && !l.fixedForEachID(column+1) && !l.fixedForEachID(column+2)
}

// recognisePlain reads `frame id x y` or `id frame x y`. One more column may be a z or a class at the end,
// or a class before x.
func (l *layout) recognisePlain(width int, detections bool) error {
	const (
		afterID = 2
		extra   = 4
	)
	l.table.Format = formatPlain
	l.at = [roleCount]int{roleFrame: 1, roleID: 2, roleX: 3, roleY: 4}

	switch {
	case width == plainWidth:
	case !l.holdsNumbers(extra):
		l.assign(roleClass, extra)
	case !l.holdsNumbers(afterID) || l.holdsClassNumbers(afterID):
		l.table.Format = "frame id class x y"
		l.at = [roleCount]int{roleFrame: 1, roleID: 2, roleClass: 3, roleX: 4, roleY: 5}
		l.classNames = apolloClasses
		l.explain("column 3 never changes for anyone, while 4 and 5 do", roleClass, roleX, roleY)
		l.table.notef("column 3 never changes for anyone, so it is read as a class, and columns 4 and 5 as x and y; " +
			"if that is wrong, give Options.Columns frame,id,x,y")
		return nil
	default:
		l.assign(roleZ, extra)
	}

	if detections { // their ids mean nothing, so cannot show the order
		return nil
	}
	return l.orderFrameAndID(width)
}

// startsWithSeconds tells a first column of times from one of frame numbers.
func (l *layout) startsWithSeconds() bool {
	const longAfter1970 = 1e8 // s; a larger whole number is taken for Unix time
	if !l.holdsNumbers(usualFrameColumn) {
		return false
	}
	return !l.mostly(usualFrameColumn, isWhole) || l.median(usualFrameColumn) > longAfter1970
}

// holdsATC tests for times, and for a speed with the angle of motion after it.
func (l *layout) holdsATC(speedColumn int) bool {
	return l.startsWithSeconds() && l.mostly(speedColumn, isSpeed) && l.mostly(speedColumn+1, isAngle)
}

// recogniseATC reads the tracks of the ATC shopping centre. The original is in millimetres,
// and copies of it are often in metres.
func (l *layout) recogniseATC(speedColumn int) {
	const slowestInMillimetres = 30 // a brisk speed above this is no walk in m/s, so it must be in mm/s
	l.table.Format = formatATC
	l.table.Unit = unitMetre
	l.at = [roleCount]int{roleTime: 1, roleID: 2, roleX: 3, roleY: 4}

	speeds, _ := l.numbers(speedColumn)
	if quantile(speeds, briskShare) > slowestInMillimetres {
		l.table.Unit = "mm"
	}
}

// recogniseSDD reads the Stanford Drone Dataset's own annotations, which are boxes seen from above.
func (l *layout) recogniseSDD() {
	const rate = 30 // frames a second
	l.table.Format = formatSDD
	l.table.Unit = unitPixel
	l.table.Clock.Rate = rate
	l.at = [roleCount]int{roleID: 1, roleLeft: 2, roleTop: 3, roleRight: 4, roleBottom: 5, roleFrame: 6, roleClass: 10}
	l.fromAbove = true
	l.isVoid = func(cells []string) bool { return !isZero(cells[sddLost]) }
}

// apolloClasses are the names of ApolloScape's object types, from 0.
var apolloClasses = []string{"", "small_vehicle", "big_vehicle", "pedestrian", "cyclist", "other"}

func (l *layout) holdsApollo() bool {
	return l.holdsClassNumbers(apolloClass) && l.mostly(apolloLength, isPositive) && l.mostly(apolloHeading, isAngle)
}

// recogniseApollo reads ApolloScape's tracks of traffic.
func (l *layout) recogniseApollo() {
	const rate = 2 // frames a second
	l.table.Format = formatApollo
	l.table.Unit = unitMetre
	l.table.Clock.Rate = rate
	l.at = [roleCount]int{roleFrame: 1, roleID: 2, roleClass: 3, roleX: 4, roleY: 5}
	l.classNames = apolloClasses
	l.people = []string{"pedestrian"}
}

func (l *layout) holdsKITTI() bool { return !l.holdsNumbers(kittiClass) && l.holdsNumbers(kittiX) }

// recogniseKITTI reads KITTI's tracking labels. They are in the camera's axes, where y points down.
func (l *layout) recogniseKITTI() {
	const rate = 10 // frames a second
	l.table.Format = formatKITTI
	l.table.Unit = unitMetre
	l.table.Clock.Rate = rate
	l.at = [roleCount]int{roleFrame: 1, roleID: 2, roleClass: 3, roleX: 14, roleY: 16}
	l.explain("the camera's x and z", roleX, roleY)
	l.people = []string{"pedestrian", "person", "person_sitting"}
	l.isVoid = func(cells []string) bool { return l.cell(cells, roleClass) == "DontCare" }
}
