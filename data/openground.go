package data

import (
	"math"
	"slices"
)

// measureOpenGround fills m.open with each cell's distance from ground that is not walkable, where a diagonal
// step counts as one. That takes a pass from each of two opposite corners. Reversing the cells turns the map by
// half a turn, so the same pass serves for both.
func (m *Map) measureOpenGround() {
	m.open = make([]uint8, len(m.ground))
	for i, ground := range m.ground {
		if ground == Walkable {
			m.open[i] = math.MaxUint8
		}
	}

	for range 2 {
		m.spreadDistances()
		slices.Reverse(m.open)
	}
}

// spreadDistances lowers each cell to one more than the least of its neighbours to the left and in the row before.
func (m *Map) spreadDistances() {
	var above []uint8
	for row := range slices.Chunk(m.open, m.cols) {
		for x, own := range row {
			left := max(x-1, 0)
			nearest := row[left]
			if above != nil {
				right := min(x+1, m.cols-1)
				nearest = min(nearest, above[left], above[x], above[right])
			}
			if nearest < own {
				row[x] = nearest + 1
			}
		}
		above = row
	}
}

// OpenAround returns a distance from p, in m, within which all ground is walkable.
// It is 0 or less beside an obstacle or a lawn.
//
// Deprecated: It is exported only for Footfall's own packages.
func (m *Map) OpenAround(p Vec) float64 {
	if i := m.index(p); i >= 0 {
		return (float64(m.open[i]) - 1) * m.cell
	}

	// Outside the map, the ground is open as far as its border.
	low, high := m.Bounds()
	return max(low.X-p.X, low.Y-p.Y, p.X-high.X, p.Y-high.Y)
}
