package data

import (
	"errors"
	"iter"
	"math"
)

// Ground is what lies at a place.
type Ground uint8

// The kinds of ground.
const (
	Walkable Ground = iota
	Weak            // walked on, but avoided: a lawn
	Obstacle
)

const (
	cellSize     = 0.1 // m
	edgeCells    = 5   // cells between the points that stand for an obstacle's edge
	maxMapCells  = 16_000_000
	maxMapExtent = 100_000 // m
)

// Map is the ground of a scene as a raster. A nil Map is walkable everywhere,
// as is everything outside a map.
type Map struct {
	origin     Vec
	cell       float64
	cols, rows int
	ground     []Ground
	edges      []int32 // for each block of edgeCells², one cell on an obstacle's edge, or -1
	open       []uint8 // for each cell, the cells to the nearest that is not walkable, along either axis, up to 255
	walls      []Segment
	picture    string
	toPixel    homography
	inexact    bool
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
	if len(walls) == 0 {
		return nil, nil
	}
	var ends Path
	for _, w := range walls {
		ends = append(ends, w.From, w.To)
	}
	low, high := ends.Bounds()
	m, err := blankMap(low.Sub(Vec{1, 1}), high.Add(Vec{1, 1}))
	if err != nil {
		return nil, err
	}
	for _, w := range walls {
		n := math.Ceil(2*w.From.Dist(w.To)/m.cell) + 1
		for i := 0.0; i <= n; i++ {
			for _, corner := range []Vec{{-1, -1}, {-1, 1}, {1, -1}, {1, 1}} {
				if at := m.index(w.From.Lerp(w.To, i/n).Add(corner.Scale(m.cell / 2))); at >= 0 {
					m.ground[at] = Obstacle
				}
			}
		}
	}
	m.walls = walls
	m.findEdges()
	m.measureOpenGround()
	return m, nil
}

// Bounds returns the corners of the smallest box around the points.
func (p Path) Bounds() (low, high Vec) {
	low, high = p[0], p[0]
	for _, v := range p {
		low, high = Vec{min(low.X, v.X), min(low.Y, v.Y)}, Vec{max(high.X, v.X), max(high.Y, v.Y)}
	}
	return low, high
}

func blankMap(low, high Vec) (*Map, error) {
	size := high.Sub(low)
	if !(size.X > 0 && size.Y > 0 && size.Len() < maxMapExtent) {
		return nil, errors.New("the map is empty or spans more than 100 km; check its homography and unit")
	}
	m := &Map{origin: low, cell: max(cellSize, math.Sqrt(size.X*size.Y/maxMapCells))}
	m.cols, m.rows = int(size.X/m.cell)+1, int(size.Y/m.cell)+1
	m.ground = make([]Ground, m.cols*m.rows)
	return m, nil
}

func (m *Map) centre(i int) Vec {
	return m.origin.Add(Vec{float64(i%m.cols) + 0.5, float64(i/m.cols) + 0.5}.Scale(m.cell))
}

func (m *Map) index(p Vec) int {
	x, y := (p.X-m.origin.X)/m.cell, (p.Y-m.origin.Y)/m.cell
	if x >= 0 && y >= 0 && x < float64(m.cols) && y < float64(m.rows) {
		return int(y)*m.cols + int(x)
	}
	return -1
}

func (m *Map) blockCols() int { return m.cols/edgeCells + 1 }

func (m *Map) findEdges() {
	m.edges = make([]int32, m.blockCols()*(m.rows/edgeCells+1))
	for i := range m.edges {
		m.edges[i] = -1
	}
	for y := 1; y < m.rows-1; y++ {
		for x := 1; x < m.cols-1; x++ {
			i := y*m.cols + x
			if m.ground[i] == Obstacle && min(m.ground[i-1], m.ground[i+1], m.ground[i-m.cols], m.ground[i+m.cols]) != Obstacle {
				m.edges[y/edgeCells*m.blockCols()+x/edgeCells] = int32(i)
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
		block := func(offset float64, count int) int {
			return int(min(max(offset/(m.cell*edgeCells), 0), float64(count/edgeCells)))
		}
		at := p.Sub(m.origin)
		left, right := block(at.X-radius, m.cols), block(at.X+radius, m.cols)
		for y, top := block(at.Y-radius, m.rows), block(at.Y+radius, m.rows); y <= top; y++ {
			for _, i := range m.edges[y*m.blockCols():][left : right+1] {
				if i < 0 {
					continue
				}
				if edge := m.centre(int(i)); edge.Dist(p) <= radius && !yield(edge) {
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
