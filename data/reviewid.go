package data

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// glimpse is a row of the sample, as far as it can be read.
type glimpse struct {
	time     float64
	position Vec
	cells    []string
}

func (l *layout) glimpses() (all []glimpse) {
	for _, cells := range l.completeRows() {
		at, badTime := l.ticksOf(cells)
		if position, known, err := l.positionOf(cells); badTime == nil && err == nil && known {
			all = append(all, glimpse{at.ticks, position, cells})
		}
	}
	slices.SortStableFunc(all, func(a, b glimpse) int { return cmp.Compare(a.time, b.time) })
	return all
}

// asID is how the sample looks if some columns together are the id.
type asID struct {
	repeats   float64 // the share of rows that follow another of their id
	conflicts int     // rows at the time of the last of their id, but elsewhere
	stride    float64 // the distance between such rows that nine in ten stay below
}

func (l *layout) tryID(glimpses []glimpse, columns ...int) (result asID) {
	last := map[string]glimpse{}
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
	result.stride = quantile(strides, 0.9)
	return result
}

func (a asID) makesTracks() bool { return a.conflicts == 0 && a.repeats > 0.5 }

// reviewID checks that the id makes tracks. One that never repeats is a row's number, and without one the file is a single person's.
func (l *layout) reviewID() error {
	const fewestRows = 8
	if l.wishes.personIsFile {
		l.drop(roleID)
		return nil
	}
	glimpses := l.glimpses()
	if l.has(roleID) {
		own := l.tryID(glimpses, l.at[roleID]-1)
		severalTimes := len(glimpses) >= fewestRows && glimpses[len(glimpses)/4].time != glimpses[len(glimpses)-1].time
		if own.conflicts > len(glimpses)/10 {
			l.suggestScene(glimpses)
		}
		if own.repeats > 0 || own.conflicts > 0 || !severalTimes || l.wishes.gives(roleID) {
			return nil
		}
	}
	candidates := l.candidateIDs(glimpses)
	named := slices.DeleteFunc(slices.Clone(candidates), func(column int) bool { return !namesAnID(cellAt(l.header, column)) })
	switch {
	case len(named) == 1:
		l.takeID(named[0])
		return nil
	case len(candidates) > 0:
		return l.askForID(candidates[0])
	case l.has(roleID):
		return nil // the whole table is checked later
	case l.tryID(glimpses).conflicts > 0:
		return l.headerErrorf("there is no id column, and some times have several rows; name it with Options.Columns, as in id=NAME, " +
			"or link the rows with `footfall track`")
	}
	return nil
}

// candidateIDs returns the unused columns that make tracks with far shorter strides than the rows have without them, the shortest first.
func (l *layout) candidateIDs(glimpses []glimpse) (columns []int) {
	together := l.tryID(glimpses)
	strides := map[int]float64{}
	for column := range min(l.usualWidth(), mostColumnsTried) {
		if l.uses(column) {
			continue
		}
		if own := l.tryID(glimpses, column); own.makesTracks() && (together.conflicts > 0 || 2*own.stride < together.stride) {
			columns = append(columns, column)
			strides[column] = own.stride
		}
	}
	slices.SortStableFunc(columns, func(a, b int) int { return cmp.Compare(strides[a], strides[b]) })
	return columns
}

const mostColumnsTried = 100

func namesAnID(heading string) bool {
	name := bare(heading)
	return strings.HasSuffix(name, "id") || slices.Contains(roleNames[roleID], name) ||
		slices.Contains(strings.Fields("tag mac device user subject participant badge"), name)
}

func (l *layout) takeID(column int) {
	why := "no column has a usual name for it, and this one makes tracks"
	if l.has(roleID) {
		why = "no value of " + l.nameOf(roleID) + " comes twice, and this column makes tracks"
	}
	l.at[roleID] = column + 1
	l.explain(why, roleID)
	l.table.notef("people are told apart by %s, since %s", l.nameOf(roleID), why)
}

func (l *layout) askForID(column int) error {
	problem := "there is no id column"
	if l.has(roleID) {
		problem = "no value of " + l.nameOf(roleID) + " comes twice, so it is no person's id"
	}
	return l.headerErrorf("%s, but %s would make tracks; if it tells people apart, give Options.Columns %s", problem, l.nameAt(column), l.optionFor(roleID, column))
}

// suggestScene looks for a column that would explain why ids are at two places at once, for the error that will follow.
func (l *layout) suggestScene(glimpses []glimpse) {
	for column := range min(l.usualWidth(), mostColumnsTried) {
		if !l.uses(column) && l.tryID(glimpses, l.at[roleID]-1, column).makesTracks() {
			l.table.conflictFix = fmt.Sprintf("if %s separates scenes, give Options.Columns %s", l.nameAt(column), l.optionFor(roleScene, column))
			return
		}
	}
}
