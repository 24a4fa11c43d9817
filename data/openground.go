package data

import (
	"math"
	"slices"
)

// measureOpenGround is a distance transform, in one pass from each of two corners.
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

// spreadDistances lowers each cell to one more than any neighbour that comes before it.
func (m *Map) spreadDistances() {
	var above []uint8
	for row := range slices.Chunk(m.open, m.cols) {
		for x, own := range row {
			left := max(x-1, 0)
			nearest := row[left]
			if above != nil {
				nearest = min(nearest, above[left], above[x], above[min(x+1, m.cols-1)])
			}
			if nearest < own {
				row[x] = nearest + 1
			}
		}
		above = row
	}
}

// OpenAround returns a distance from p, in m, within which all ground is walkable. It is 0 or less beside an obstacle or a lawn.
//
// Deprecated: It is exported only for Footfall's own packages.
func (m *Map) OpenAround(p Vec) float64 {
	if i := m.index(p); i >= 0 {
		return (float64(m.open[i]) - 1) * m.cell
	}
	low, high := m.Bounds()
	return max(low.X-p.X, low.Y-p.Y, p.X-high.X, p.Y-high.Y)
}
