package data

import (
	"math"
	"slices"
	"strings"
)

// A name or a shape only suggests what a column holds. The reviews here check each suggestion against the first
// rows. Where another reading is clearly right they take it and say so, and they leave alone what the user has said.

// review settles a layout whose columns have been named.
func (l *layout) review(o Options) error {
	l.reviewBox(o)
	l.reviewAxes()
	l.reviewTime()
	l.findScenes()
	namedForTracks := l.has(roleID) && strings.Contains(bare(cellAt(l.header, l.at[roleID]-1)), "track")
	l.fromTracker = l.has(roleLeft) || l.has(roleHeight) || l.table.Format == formatMOT || namedForTracks
	if o.Detections {
		return nil
	}
	return l.reviewID()
}

// reviewBox decides whether the position is x and y, or the foot of a box in an image.
func (l *layout) reviewBox(o Options) {
	unset := func(v float64) bool { return v == -1 }
	boxIsGiven := l.wishes.renamed[roleLeft] != "" && l.wishes.renamed[roleX] == ""
	if l.hasBox() && (!l.has(roleX, roleY) || boxIsGiven || l.mostly(l.at[roleX]-1, unset)) {
		l.drop(roleX, roleY, roleZ)
		l.unit = ""
		l.takeAsImage(roleLeft)
		return
	}
	l.drop(roleLeft, roleTop, roleRight, roleBottom)
	if !l.has(roleWidth, roleHeight) || !l.wishes.gives(roleHeight) && !l.sizesAreInAnImage(o) {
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
		l.table.notef("x and y are read as the top left of a box, and a person as standing at its foot; if they are its centre, give Options.Columns %s",
			strings.Replace(strings.Replace(l.inOrder(), "left", "xcenter", 1), "top", "ycenter", 1))
	}
}

// sizesAreInAnImage tells the width and height of a box in pixels, or in shares of an image, from those of a body on the ground.
func (l *layout) sizesAreInAnImage(o Options) bool {
	const tallestBody = 3 // m
	name, _ := lengthUnit(o.Unit)
	inThreeDimensions := l.has(roleZ) || l.find("length", "depth", "l") >= 0
	if inThreeDimensions || l.wishes.gives(roleX) || name != "" && name != unitPixel || l.unit != "" && l.unit != unitPixel {
		return false
	}
	return l.median(l.at[roleHeight]-1) > tallestBody || l.isShare(roleX) && l.isShare(roleY) && l.isShare(roleHeight)
}

func (l *layout) isShare(r role) bool {
	return l.mostly(l.at[r]-1, func(v float64) bool { return v >= 0 && v <= 1 })
}

// takeAsImage sets the unit to pixels, unless a coordinate shows that it is a share of the image, which has no name.
func (l *layout) takeAsImage(coordinate role) {
	if !l.isShare(coordinate) {
		l.table.Unit = unitPixel
	}
}

// reviewAxes finds the ground among three coordinates. It is x and y, unless one of those hardly changes while z does.
func (l *layout) reviewAxes() {
	const flat, wide = 0.1, 0.15 // shares of the spread of the others
	defer l.drop(roleZ)
	if !l.has(roleX, roleY, roleZ) || l.wishes.gives(roleX) || l.wishes.gives(roleY) {
		return
	}
	z := l.spread(l.at[roleZ] - 1)
	for _, axes := range [][2]role{{roleY, roleX}, {roleX, roleY}} {
		height, other := l.spread(l.at[axes[0]]-1), l.spread(l.at[axes[1]]-1)
		if height >= flat*min(z, other) || z < wide*other {
			continue
		}
		before := l.inOrder()
		l.table.notef("%s hardly changes, so it is taken for the height, and %s and %s for the ground; if that is wrong, give Options.Columns %s",
			l.nameOf(axes[0]), l.nameOf(axes[1]), l.nameOf(roleZ), before)
		l.explain("it changes, while "+l.nameOf(axes[0])+" hardly does", axes[0])
		l.move(roleZ, axes[0])
		return
	}
}

// reviewTime drops a date that adds nothing to the time, and a frame that is no clock.
func (l *layout) reviewTime() {
	if l.has(roleDate, roleTime) && !slices.ContainsFunc(l.column(l.at[roleTime]-1), isTimeOfDay) {
		l.sceneColumns = append(l.sceneColumns, l.at[roleDate]-1) // the times may start again each day
		l.drop(roleDate)
	}
	if !l.has(roleFrame, roleTime) || l.wishes.gives(roleFrame) {
		return
	}
	if _, isNumber := l.numbers(l.at[roleFrame] - 1); !isNumber { // as in ROS, where it names the axes
		l.explain(l.nameOf(roleFrame)+" holds no numbers", roleTime)
		l.drop(roleFrame)
	} else if !l.framesKeepTime() {
		l.table.notef("rows with one %s have different times, so it is no frame number, and %s is used", l.nameOf(roleFrame), l.nameOf(roleTime))
		l.explain(l.nameOf(roleFrame)+" does not follow it", roleTime)
		l.drop(roleFrame)
	}
}

// framesKeepTime reports whether the rows of a frame have about one time. They do not if it counts each person's own rows.
func (l *layout) framesKeepTime() bool {
	const slack = 3 // mean intervals between frames
	firstTimes := map[string]float64{}
	var times, gaps []float64
	for _, cells := range l.completeRows() {
		at, ok := l.timeOf(cells)
		if !ok {
			continue
		}
		times = append(times, at.ticks)
		if first, known := firstTimes[l.cell(cells, roleFrame)]; known {
			gaps = append(gaps, math.Abs(at.ticks-first))
		} else {
			firstTimes[l.cell(cells, roleFrame)] = at.ticks
		}
	}
	interval := (quantile(times, 1) - quantile(times, 0)) / float64(max(len(firstTimes), 2*slack))
	return quantile(gaps, 0.8) <= slack*interval/2
}

var sceneNames = strings.Fields("scene scenario recording sequence video clip run trial session episode experiment case dataset floor storey day")

// findScenes takes every column whose name says that it separates scenes, unless it changes too often for that.
func (l *layout) findScenes() {
	const fewestRowsEach = 3
	if l.has(roleScene) && l.wishes.gives(roleScene) {
		l.sceneColumns = []int{l.at[roleScene] - 1}
	}
	l.drop(roleScene)
	if l.wishes.gives(roleScene) {
		return
	}
	for column, heading := range l.header {
		name := bare(heading)
		for _, suffix := range []string{"id", "name", "number", "no", "index"} {
			if stem, cut := strings.CutSuffix(name, suffix); cut && slices.Contains(sceneNames, stem) {
				name = stem
			}
		}
		values := slices.Compact(slices.Sorted(slices.Values(l.column(column))))
		if slices.Contains(sceneNames, name) && !l.uses(column) && len(values)*fewestRowsEach <= len(l.sample) {
			l.sceneColumns = append(l.sceneColumns, column)
		}
	}
}
