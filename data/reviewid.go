package data

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// mostColumnsTried bounds the search for a header or an id in a very wide file.
const mostColumnsTried = 100

// glimpse is one of the first rows, read before it is known whose it is.
type glimpse struct {
	time     float64 // ticks
	position Vec
	cells    []string
}

// glimpses returns those of the first rows that have a time and a position, in order of time.
func (l *layout) glimpses() (all []glimpse) {
	for _, cells := range l.completeRows() {
		at, timeErr := l.ticksOf(cells)
		position, known, positionErr := l.positionOf(cells)
		if timeErr == nil && positionErr == nil && known {
			all = append(all, glimpse{time: at.ticks, position: position, cells: cells})
		}
	}
	slices.SortStableFunc(all, func(a, b glimpse) int { return cmp.Compare(a.time, b.time) })
	return all
}

// asID is how the first rows look if some columns together are the id.
type asID struct {
	repeats   float64 // the share of rows that follow another of their id
	conflicts int     // rows at the time of the last of their id, but elsewhere
	stride    float64 // the distance from one row of an id to the next that nine in ten stay below
}

// tryID takes some columns, counted from 0, as the id. With none, all the rows of a scene are one person's.
func (l *layout) tryID(glimpses []glimpse, columns ...int) (result asID) {
	last := map[string]glimpse{} // by scene and id
	var strides []float64
	for _, g := range glimpses {
		key := l.sceneOf(g.cells)
		for _, column := range columns {
			key += sceneMark + cellAt(g.cells, column)
		}

		before, known := last[key]
		switch {
		case known && before.time != g.time:
			strides = append(strides, before.position.Dist(g.position))
		case known && before.position != g.position:
			result.conflicts++
		}
		last[key] = g
	}

	result.repeats = float64(len(strides)) / float64(max(len(glimpses), 1))
	result.stride = quantile(strides, briskShare)
	return result
}

// makesTracks reports whether nobody is at two places at once, and most rows continue a track.
func (a asID) makesTracks() bool { return a.conflicts == 0 && a.repeats > 0.5 }

// reviewID checks that the id makes tracks, and otherwise looks for a column that does.
// With no such column and no id, the file is a single person's.
func (l *layout) reviewID() error {
	if l.wishes.personIsFile {
		l.drop(roleID)
		return nil
	}
	glimpses := l.glimpses()
	if l.has(roleID) && l.keepsOwnID(glimpses) {
		return nil
	}

	candidates := l.candidateIDs(glimpses)
	var named []int
	for _, column := range candidates {
		if namesAnID(cellAt(l.header, column)) {
			named = append(named, column)
		}
	}

	switch {
	case len(named) == 1:
		l.takeID(named[0])
		return nil
	case len(candidates) > 0:
		return l.askForID(candidates[0])
	case l.has(roleID):
		return nil // checkIDs judges the whole table later
	case l.tryID(glimpses).conflicts > 0:
		return l.headerErrorf("there is no id column, and some times have several rows; " +
			"name it with Options.Columns, as in id=NAME, or link the rows with `footfall track`")
	}
	return nil
}

// keepsOwnID reports whether the id's column is to stay. It is in doubt only if no id comes twice although the rows
// span several times, since it may then just number the rows. If ids often clash, it also calls suggestScene.
func (l *layout) keepsOwnID(glimpses []glimpse) bool {
	const (
		fewestRows    = 8  // fewer cannot show that ids never repeat
		conflictOneIn = 10 // rows; conflicts that are more common are more than stray errors
	)
	own := l.tryID(glimpses, l.columnOf(roleID))
	if own.conflicts > len(glimpses)/conflictOneIn {
		l.suggestScene(glimpses)
	}

	count := len(glimpses)
	firstQuarter := count / 4
	severalTimes := count >= fewestRows && glimpses[firstQuarter].time != glimpses[count-1].time
	return own.repeats > 0 || own.conflicts > 0 || !severalTimes || l.wishes.gives(roleID)
}

// candidateIDs returns the unused columns that make tracks, with the shortest strides first.
// If the rows could all be one person's, a column must also halve their strides.
func (l *layout) candidateIDs(glimpses []glimpse) (columns []int) {
	together := l.tryID(glimpses)
	strides := map[int]float64{} // by column
	for column := range min(l.usualWidth(), mostColumnsTried) {
		if l.uses(column) {
			continue
		}
		own := l.tryID(glimpses, column)
		if own.makesTracks() && (together.conflicts > 0 || 2*own.stride < together.stride) {
			columns = append(columns, column)
			strides[column] = own.stride
		}
	}

	slices.SortStableFunc(columns, func(a, b int) int { return cmp.Compare(strides[a], strides[b]) })
	return columns
}

// namesAnID reports whether a heading could be an id's. It accepts more than roleNames does,
// since the column is already known to make tracks.
func namesAnID(heading string) bool {
	name := bare(heading)
	return strings.HasSuffix(name, "id") || slices.Contains(roleNames[roleID], name) ||
		slices.Contains(strings.Fields("tag mac device user subject participant badge"), name)
}

// takeID makes a column the id, and says why.
func (l *layout) takeID(column int) {
	why := "no column has a usual name for it, and this one makes tracks"
	if l.has(roleID) {
		why = "no value of " + l.nameOf(roleID) + " comes twice, and this column makes tracks"
	}
	l.assign(roleID, column)
	l.explain(why, roleID)
	l.table.notef("people are told apart by %s, since %s", l.nameOf(roleID), why)
}

// askForID is the error that suggests a column as the id, where its name does not settle that.
func (l *layout) askForID(column int) error {
	problem := "there is no id column"
	if l.has(roleID) {
		problem = "no value of " + l.nameOf(roleID) + " comes twice, so it is no person's id"
	}
	return l.headerErrorf("%s, but %s would make tracks; if it tells people apart, give Options.Columns %s",
		problem, l.nameAt(column), l.optionFor(roleID, column))
}

// suggestScene looks for a column that would explain why ids are at two places at once,
// for the error that will follow.
func (l *layout) suggestScene(glimpses []glimpse) {
	for column := range min(l.usualWidth(), mostColumnsTried) {
		if !l.uses(column) && l.tryID(glimpses, l.columnOf(roleID), column).makesTracks() {
			l.table.conflictFix = fmt.Sprintf("if %s separates scenes, give Options.Columns %s",
				l.nameAt(column), l.optionFor(roleScene, column))
			return
		}
	}
}
