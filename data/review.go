package data

import (
	"math"
	"slices"
	"strings"
)

// A name or a shape only suggests what a column holds. The reviews here check each suggestion against the first
// rows. Where another reading is clearly right they take it and say so, and they leave alone what the user has said.

// review settles a layout whose columns have been given roles.
func (l *layout) review(o Options) error {
	l.reviewBox(o)
	l.reviewAxes()
	l.reviewTime()
	l.findScenes()

	idHeading := bare(cellAt(l.header, l.columnOf(roleID)))
	hasBoxes := l.has(roleLeft) || l.has(roleHeight)
	l.fromTracker = hasBoxes || l.table.Format == formatMOT || strings.Contains(idHeading, "track")

	if o.Detections {
		return nil
	}
	return l.reviewID()
}

// reviewBox decides whether the position is x and y, or the foot of a box in an image.
func (l *layout) reviewBox(o Options) {
	// A box with its own corner is used if the user named it, or if x and y are absent or not filled in.
	boxIsGiven := l.wishes.renamed[roleLeft] != "" && l.wishes.renamed[roleX] == ""
	if l.hasBox() && (!l.has(roleX, roleY) || boxIsGiven || l.mostly(l.columnOf(roleX), isUnset)) {
		l.drop(roleX, roleY, roleZ)
		l.unit = ""
		l.takeAsImage(roleLeft)
		return
	}
	l.drop(roleLeft, roleTop, roleRight, roleBottom)

	// Otherwise x and y may still be a point of a box, if a width and a height come with them.
	sizesMakeBox := l.has(roleWidth, roleHeight) && (l.wishes.gives(roleHeight) || l.sizesAreInAnImage(o))
	if !sizesMakeBox {
		l.drop(roleWidth, roleHeight)
		return
	}
	if l.centred {
		l.takeAsImage(roleX)
		return
	}

	l.move(roleX, roleLeft)
	l.move(roleY, roleTop)
	l.takeAsImage(roleLeft)
	if !l.wishes.gives(roleHeight) {
		l.explain("a width and height come with it", roleLeft, roleTop)
		asCentre := strings.Replace(l.inOrder(), "left", "xcenter", 1)
		asCentre = strings.Replace(asCentre, "top", "ycenter", 1)
		l.table.notef("x and y are read as the top left of a box, and a person as standing at its foot; "+
			"if they are its centre, give Options.Columns %s", asCentre)
	}
}

// sizesAreInAnImage tells the width and height of a box, in pixels or in shares of an image,
// from those of a body on the ground.
func (l *layout) sizesAreInAnImage(o Options) bool {
	const tallestBody = 3 // m
	isOnTheGround := func(unit string) bool { return unit != "" && unit != unitPixel }

	givenUnit, _ := lengthUnit(o.Unit)
	inThreeDimensions := l.has(roleZ) || l.find("length", "depth", "l") >= 0
	if inThreeDimensions || l.wishes.gives(roleX) || isOnTheGround(givenUnit) || isOnTheGround(l.unit) {
		return false
	}

	if l.median(l.columnOf(roleHeight)) > tallestBody {
		return true
	}
	return l.holdsShares(roleX) && l.holdsShares(roleY) && l.holdsShares(roleHeight)
}

// holdsShares reports whether a role's values lie from 0 to 1, as shares of an image's width or height do.
func (l *layout) holdsShares(r role) bool { return l.mostly(l.columnOf(r), isShare) }

// takeAsImage sets the unit to pixels, unless a coordinate shows that it is a share of the image, which has no name.
func (l *layout) takeAsImage(coordinate role) {
	if !l.holdsShares(coordinate) {
		l.table.Unit = unitPixel
	}
}

// reviewAxes finds the ground among three coordinates. It is x and y, unless one of those hardly changes while z does.
func (l *layout) reviewAxes() {
	if l.has(roleX, roleY, roleZ) && !l.wishes.gives(roleX) && !l.wishes.gives(roleY) {
		switch {
		case l.isVertical(roleY, roleX):
			l.replaceWithZ(roleY, roleX)
		case l.isVertical(roleX, roleY):
			l.replaceWithZ(roleX, roleY)
		}
	}
	l.drop(roleZ)
}

// isVertical reports whether one of x and y hardly changes, while the other one and z both do.
func (l *layout) isVertical(axis, other role) bool {
	const (
		flat = 0.1  // the axis must spread less than this share of either of the others
		wide = 0.15 // z must spread at least this share of the other axis, or people may just walk along a line
	)
	axisSpread := l.spread(l.columnOf(axis))
	otherSpread := l.spread(l.columnOf(other))
	zSpread := l.spread(l.columnOf(roleZ))
	return axisSpread < flat*min(zSpread, otherSpread) && zSpread >= wide*otherSpread
}

// replaceWithZ gives the role of the vertical axis to z's column, and says so.
func (l *layout) replaceWithZ(vertical, other role) {
	l.table.notef("%s hardly changes, so it is taken for the height, and %s and %s for the ground; "+
		"if that is wrong, give Options.Columns %s", l.nameOf(vertical), l.nameOf(other), l.nameOf(roleZ), l.inOrder())
	l.explain("it changes, while "+l.nameOf(vertical)+" hardly does", vertical)
	l.move(roleZ, vertical)
}

// reviewTime drops a date that adds nothing to the time, and a frame that is no clock.
func (l *layout) reviewTime() {
	if l.has(roleDate, roleTime) && !slices.ContainsFunc(l.column(l.columnOf(roleTime)), isTimeOfDay) {
		l.sceneColumns = append(l.sceneColumns, l.columnOf(roleDate)) // the times may start again each day
		l.drop(roleDate)
	}
	if !l.has(roleFrame, roleTime) || l.wishes.gives(roleFrame) {
		return
	}

	frameName := l.nameOf(roleFrame)
	switch {
	case !l.holdsNumbers(l.columnOf(roleFrame)): // as in ROS, where it names the axes
		l.explain(frameName+" holds no numbers", roleTime)
		l.drop(roleFrame)
	case !l.framesKeepTime():
		l.table.notef("rows with one %s have different times, so it is no frame number, and %s is used",
			frameName, l.nameOf(roleTime))
		l.explain(frameName+" does not follow it", roleTime)
		l.drop(roleFrame)
	}
}

// framesKeepTime reports whether the rows of a frame have about one time.
// They do not if the column counts each person's own rows.
func (l *layout) framesKeepTime() bool {
	const (
		slack    = 3   // mean intervals between frames; a row may lie half of this from the first of its frame
		agreeing = 0.8 // the share of the rows that must do so
	)
	firstTimes := map[string]float64{} // by frame
	var times, offsets []float64
	for _, cells := range l.completeRows() {
		at, ok := l.timeOf(cells)
		if !ok {
			continue
		}
		times = append(times, at.ticks)

		frame := l.cell(cells, roleFrame)
		if first, known := firstTimes[frame]; known {
			offsets = append(offsets, math.Abs(at.ticks-first))
		} else {
			firstTimes[frame] = at.ticks
		}
	}

	// With very few frames the slack would cover all the times, so it is held to a quarter of them.
	frames := max(len(firstTimes), 2*slack)
	duration := quantile(times, 1) - quantile(times, 0)
	interval := duration / float64(frames)
	return quantile(offsets, agreeing) <= slack*interval/2
}

// sceneHeadings are the bare names of columns that separate scenes.
var sceneHeadings = strings.Fields("scene scenario recording sequence video clip run trial session episode " +
	"experiment case dataset floor storey day")

// namesAScene reports whether a heading is one of sceneHeadings, alone or with an ending as in run_id.
func namesAScene(heading string) bool {
	name := bare(heading)
	for _, suffix := range []string{"", "id", "name", "number", "no", "index"} {
		if start, cut := strings.CutSuffix(name, suffix); cut && slices.Contains(sceneHeadings, start) {
			return true
		}
	}
	return false
}

// findScenes takes every column whose name says that it separates scenes, unless it changes too often for that.
func (l *layout) findScenes() {
	const fewestRowsEach = 3 // for each of the column's values, on average
	if l.has(roleScene) && l.wishes.gives(roleScene) {
		l.sceneColumns = []int{l.columnOf(roleScene)}
	}
	l.drop(roleScene)
	if l.wishes.gives(roleScene) {
		return
	}

	for column, heading := range l.header {
		if !namesAScene(heading) || l.uses(column) {
			continue
		}
		distinct := slices.Compact(slices.Sorted(slices.Values(l.column(column))))
		if len(distinct)*fewestRowsEach <= len(l.firstRows) {
			l.sceneColumns = append(l.sceneColumns, column)
		}
	}
}
