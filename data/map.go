package data

import (
	"errors"
	"iter"
	"math"
)

// Ground is what lies at a place.
type Ground uint8

// The kinds of ground. Their values are part of a recording's fingerprint.
const (
	Walkable Ground = iota
	Weak            // walked on, but avoided: a lawn
	Obstacle
)

const (
	// cellSize is the side of a map's cells, in m. Smaller ones would follow walls more closely, and take more memory.
	cellSize = 0.1
	// maxMapCells bounds a map's memory. A map that would need more gets larger cells.
	maxMapCells = 16_000_000
	// maxMapExtent is the longest diagonal of a map, in m. A longer one comes from a wrong unit or homography.
	maxMapExtent = 100_000
	// edgeCells is the side, in cells, of the square blocks in each of which one point stands for an obstacle's edge.
	edgeCells = 5
)

// Map is the ground of a scene as a raster. A nil Map is walkable everywhere,
// as is everything outside a map.
type Map struct {
	origin     Vec      // the corner with the lowest x and y
	cell       float64  // the side of a cell, in m
	cols, rows int      // the number of cells along x and along y
	ground     []Ground // for each cell, by rows
	edges      []int32  // for each block of edgeCells², by rows: one cell on an obstacle's edge, or -1
	open       []uint8  // for each cell, the cells to the nearest that is not walkable, along either axis, up to 255

	walls   []Segment  // set if it was drawn from walls
	picture string     // the path of a photograph of the scene, if there is one
	toPixel homography // from metres, if it came from an image
	inexact bool       // people have often been seen on its obstacles; see Solid
}

// NewMap rasterises ground over the box from low to high.
func NewMap(low, high Vec, ground func(Vec) Ground) (*Map, error) {
	m, err := blankMap(low, high)
	if err != nil {
		return nil, err
	}
	for i := range m.ground {
		m.ground[i] = ground(m.centre(i))
	}
	m.findEdges()
	m.measureOpenGround()
	return m, nil
}

// NewWallMap draws walls, 0.2 m thick, on walkable ground. With no walls it returns nil.
func NewWallMap(walls []Segment) (*Map, error) {
	const margin = 1 // m of ground around the walls, so that all their edges lie on the map
	if len(walls) == 0 {
		return nil, nil
	}

	var ends Path
	for _, w := range walls {
		ends = append(ends, w.From, w.To)
	}
	low, high := ends.Bounds()
	m, err := blankMap(low.Sub(Vec{margin, margin}), high.Add(Vec{margin, margin}))
	if err != nil {
		return nil, err
	}

	for _, w := range walls {
		m.drawWall(w)
	}
	m.walls = walls
	m.findEdges()
	m.measureOpenGround()
	return m, nil
}

// drawWall goes along a wall by under half a cell at a time, and marks the four cells around each point.
func (m *Map) drawWall(w Segment) {
	steps := math.Ceil(2*w.From.Dist(w.To)/m.cell) + 1
	for i := 0.0; i <= steps; i++ {
		point := w.From.Lerp(w.To, i/steps)
		for _, corner := range []Vec{{-1, -1}, {-1, 1}, {1, -1}, {1, 1}} {
			if at := m.index(point.Add(corner.Scale(m.cell / 2))); at >= 0 {
				m.ground[at] = Obstacle
			}
		}
	}
}

// blankMap covers the box from low to high with walkable ground.
func blankMap(low, high Vec) (*Map, error) {
	size := high.Sub(low)
	if !(size.X > 0 && size.Y > 0 && size.Len() < maxMapExtent) {
		return nil, errors.New("the map is empty or spans more than 100 km; check its homography and unit")
	}

	cell := max(cellSize, math.Sqrt(size.X*size.Y/maxMapCells))
	cols := int(size.X/cell) + 1
	rows := int(size.Y/cell) + 1
	return &Map{origin: low, cell: cell, cols: cols, rows: rows, ground: make([]Ground, cols*rows)}, nil
}

// centre returns the middle of the cell with an index.
func (m *Map) centre(i int) Vec {
	return m.origin.Add(Vec{float64(i%m.cols) + 0.5, float64(i/m.cols) + 0.5}.Scale(m.cell))
}

// index returns the cell that holds p, or −1 if p is outside the map.
func (m *Map) index(p Vec) int {
	x := (p.X - m.origin.X) / m.cell
	y := (p.Y - m.origin.Y) / m.cell
	if x >= 0 && y >= 0 && x < float64(m.cols) && y < float64(m.rows) {
		return int(y)*m.cols + int(x)
	}
	return -1
}

// blockCols is the number of blocks in a row of m.edges.
func (m *Map) blockCols() int { return m.cols/edgeCells + 1 }

// findEdges keeps, for each block, the last of its obstacle's cells that has other ground beside it.
func (m *Map) findEdges() {
	blockRows := m.rows/edgeCells + 1
	m.edges = make([]int32, m.blockCols()*blockRows)
	for i := range m.edges {
		m.edges[i] = -1
	}

	for y := 1; y < m.rows-1; y++ {
		for x := 1; x < m.cols-1; x++ {
			i := y*m.cols + x
			if m.ground[i] != Obstacle {
				continue
			}
			enclosed := m.ground[i-1] == Obstacle && m.ground[i+1] == Obstacle &&
				m.ground[i-m.cols] == Obstacle && m.ground[i+m.cols] == Obstacle
			if !enclosed {
				block := y/edgeCells*m.blockCols() + x/edgeCells
				m.edges[block] = int32(i)
			}
		}
	}
}

// At returns the ground at p.
func (m *Map) At(p Vec) Ground {
	if m != nil {
		if i := m.index(p); i >= 0 {
			return m.ground[i]
		}
	}
	return Walkable
}

// Snap returns the centre of the map's cell at p, which must lie on the map.
//
// Deprecated: It is exported only for Footfall's own packages.
func (m *Map) Snap(p Vec) Vec { return m.centre(m.index(p)) }

// Cell returns the side of the map's cells, in m.
//
// Deprecated: It is exported only for Footfall's own packages.
func (m *Map) Cell() float64 { return m.cell }

// Edges yields points about 0.5 m apart on the edges of obstacles within radius of p.
func (m *Map) Edges(p Vec, radius float64) iter.Seq[Vec] {
	return func(yield func(Vec) bool) {
		if m == nil {
			return
		}

		// block returns the block at an offset in m, or the nearest one, along an axis that has so many cells.
		block := func(offset float64, cells int) int {
			return int(min(max(offset/(m.cell*edgeCells), 0), float64(cells/edgeCells)))
		}
		at := p.Sub(m.origin)
		left := block(at.X-radius, m.cols)
		right := block(at.X+radius, m.cols)
		bottom := block(at.Y-radius, m.rows)
		top := block(at.Y+radius, m.rows)

		for y := bottom; y <= top; y++ {
			blocks := m.edges[y*m.blockCols():]
			for _, i := range blocks[left : right+1] {
				if i < 0 {
					continue
				}
				edge := m.centre(int(i))
				if edge.Dist(p) <= radius && !yield(edge) {
					return
				}
			}
		}
	}
}

// Walls returns the segments that the map was drawn from; a map read from an image has none.
func (m *Map) Walls() []Segment {
	if m == nil {
		return nil
	}
	return m.walls
}

// Bounds returns the corners of the map.
func (m *Map) Bounds() (low, high Vec) {
	return m.origin, m.origin.Add(Vec{float64(m.cols), float64(m.rows)}.Scale(m.cell))
}

// Photo returns the path of a photograph of the scene, or "", and the function from metres
// to its pixels, which is nil unless the map came from an image.
func (m *Map) Photo() (path string, toPixel func(Vec) Vec) {
	if m == nil || m.toPixel == (homography{}) {
		return "", nil
	}
	return m.picture, m.toPixel.apply
}
