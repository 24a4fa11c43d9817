package data

import (
	"maps"
	"slices"
	"sort"
)

// A map that comes from an image is judged by where people are seen on it. Only the positions up to the present
// count, since later ones must not change a forecast.

// mapEvidence counts positions by the ground that they lie on. One outside the image counts only towards all.
type mapEvidence struct{ all, walkable, onObstacles int }

// fewestForEvidence is how many positions it takes to doubt a map, so that a few stray ones at the start do not.
const fewestForEvidence = 50

// misplaced says that most positions miss the walkable ground, so the map is of no use.
func (e mapEvidence) misplaced() bool { return e.all >= fewestForEvidence && 2*e.walkable < e.all }

// inexact says that people often walk on the obstacles, as they do under trees that were drawn from above.
func (e mapEvidence) inexact() bool {
	const tolerated = 0.04 // share of the positions
	return e.all >= fewestForEvidence && float64(e.onObstacles) > tolerated*float64(e.all)
}

// Solid reports whether forecasts are kept out of the map's obstacles. Walls always are solid. The obstacles
// of an image are too, unless more than 4% of the positions seen so far lie on them.
func (m *Map) Solid() bool { return m != nil && !m.inexact }

// under returns the map as some evidence shows it: itself, or a copy that is not solid if it is an inexact image.
func (m *Map) under(inexact bool) *Map {
	if m == nil || !inexact || len(m.walls) > 0 {
		return m
	}
	doubted := *m
	doubted.inexact = true
	return &doubted
}

// switches are the times at which something that is false at first becomes true, false again, and so on.
type switches []float64

// at returns the value at a time, which is true after an odd number of switches.
func (s switches) at(time float64) bool {
	passed := sort.Search(len(s), func(i int) bool { return s[i] > time })
	return passed%2 == 1
}

// set records the value from a time on. Times must come in order.
func (s *switches) set(time float64, value bool) {
	latest := len(*s)%2 == 1
	if value != latest {
		*s = append(*s, time)
	}
}

// mapTrust is how far a table's map is believed over time, in ticks.
type mapTrust struct{ misplaced, inexact switches }

// judgeMap returns the share of all rows that lie on walkable ground, and the trust that they earn.
func (t *Table) judgeMap(pixels pixelMap, toPixel homography) (share float64, trust mapTrust) {
	byTime := map[float64]mapEvidence{}
	for _, r := range t.rows {
		e := byTime[r.time]
		e.all++
		ground, inside := pixels.at(toPixel.apply(r.position))
		switch {
		case ground == Obstacle:
			e.onObstacles++
		case inside:
			e.walkable++
		}
		byTime[r.time] = e
	}

	var total mapEvidence
	for _, time := range slices.Sorted(maps.Keys(byTime)) {
		e := byTime[time]
		total.all += e.all
		total.walkable += e.walkable
		total.onObstacles += e.onObstacles
		trust.misplaced.set(time, total.misplaced())
		trust.inexact.set(time, total.inexact())
	}
	return float64(total.walkable) / float64(total.all), trust
}

// mapAt returns the map as the rows up to a time show it, or nil if most of them miss it.
func (t *Table) mapAt(time float64) *Map {
	if t.mapTrust.misplaced.at(time) {
		return nil
	}
	return t.Map.under(t.mapTrust.inexact.at(time))
}
