package sfm

import (
	"math"
	"math/bits"
	"slices"

	"github.com/footfall/footfall/data"
)

// smallCrowd is the number of points up to which looking at each beats the grid.
const smallCrowd = 48

// Index finds the points near a place in constant time, with a hashed grid.
// The zero value is ready for Reset, and searches may run concurrently.
//
// Deprecated: It is exported only for Footfall's own packages.
type Index struct {
	points []Vec
	radius float64 // m, of a search; it is also the side of a cell

	// Each cell is hashed to a bucket, which is a linked list of points that −1 ends.
	first []int32    // for each bucket, its first point
	next  []int32    // for each point, the next in its bucket
	cells []gridCell // for each point, its cell, since several cells can share a bucket
}

// gridCell is a square of the grid, counted from the origin along each axis.
type gridCell struct{ x, y int64 }

// Neighbour is a point that a search found.
//
// Deprecated: It is exported only for Footfall's own packages.
type Neighbour struct {
	Index    int     // among the indexed points
	Distance float64 // m
}

// Reset indexes points, which it keeps, for searches within radius metres.
func (x *Index) Reset(points []Vec, radius float64) {
	x.points = points
	x.radius = radius
	if len(points) <= smallCrowd {
		return
	}

	buckets := 2 << bits.Len(uint(len(points))) // a power of two, with two to four for each point
	x.first = slices.Grow(x.first[:0], buckets)[:buckets]
	for i := range x.first {
		x.first[i] = -1
	}

	x.next = x.next[:0]
	x.cells = x.cells[:0]
	for i, p := range points {
		cell := x.cell(p)
		bucket := x.bucket(cell)
		x.next = append(x.next, *bucket)
		x.cells = append(x.cells, cell)
		*bucket = int32(i)
	}
}

func (x *Index) cell(p Vec) gridCell {
	return gridCell{x: int64(math.Floor(p.X / x.radius)), y: int64(math.Floor(p.Y / x.radius))}
}

// bucket returns the head of the list that holds a cell's points.
func (x *Index) bucket(cell gridCell) *int32 {
	// These large odd multipliers scatter neighbouring cells. The upper half of the sum is the better mixed.
	const (
		scatterX = 0x9e3779b97f4a7c15
		scatterY = 0xc2b2ae3d27d4eb4f
	)
	hash := (uint64(cell.x)*scatterX + uint64(cell.y)*scatterY) >> 32
	return &x.first[hash&uint64(len(x.first)-1)]
}

// Nearest stores in dst up to most points within the radius of p, nearest first
// and then by index. It leaves out the index self, and any that a non-nil accept refuses.
func (x *Index) Nearest(dst []Neighbour, p Vec, self, most int, accept func(i int) bool) []Neighbour {
	const rounding = 1e-6 // m², so that a point on the very edge of a cell is not missed
	dst = dst[:0]
	limit := x.radius * x.radius // distances stay squared until the end

	// consider inserts a point in order. Once dst is full, the limit shrinks to the farthest point in it.
	consider := func(i int, squared float64) {
		if i == self || accept != nil && !accept(i) {
			return
		}
		at := len(dst)
		dst = append(dst, Neighbour{})
		for at > 0 && (dst[at-1].Distance > squared || dst[at-1].Distance == squared && dst[at-1].Index > i) {
			dst[at] = dst[at-1]
			at--
		}
		dst[at] = Neighbour{Index: i, Distance: squared}
		if len(dst) >= most {
			limit = dst[most-1].Distance
			dst = dst[:most]
		}
	}

	if len(x.points) <= smallCrowd {
		for i, q := range x.points {
			if offset := q.Sub(p); offset.Dot(offset) <= limit {
				consider(i, offset.Dot(offset))
			}
		}
	} else {
		centre := x.cell(p)
		// The centre comes first, since what it holds rules out most of the eight cells around it.
		steps := [...]gridCell{{0, 0}, {1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {-1, 1}, {1, -1}, {-1, -1}}
		for _, step := range &steps {
			cell := gridCell{x: centre.x + step.x, y: centre.y + step.y}
			if x.squaredGap(p, cell) > limit+rounding {
				continue
			}
			for i := *x.bucket(cell); i >= 0; i = x.next[i] {
				if offset := x.points[i].Sub(p); offset.Dot(offset) <= limit && x.cells[i] == cell {
					consider(int(i), offset.Dot(offset))
				}
			}
		}
	}

	for i := range dst {
		dst[i].Distance = math.Sqrt(dst[i].Distance)
	}
	return dst
}

// squaredGap is the squared distance from p to the nearest point of a cell.
func (x *Index) squaredGap(p Vec, cell gridCell) float64 {
	along := func(at float64, index int64) float64 {
		middle := (float64(index) + 0.5) * x.radius
		if outside := math.Abs(at-middle) - x.radius/2; outside > 0 {
			return outside * outside
		}
		return 0
	}
	return along(p.X, cell.x) + along(p.Y, cell.y)
}

// Present returns everyone's latest position.
//
// Deprecated: It is exported only for Footfall's own packages.
func Present(people []data.Person) []Vec {
	positions := make([]Vec, len(people))
	for i, p := range people {
		positions[i] = p.Past.Last()
	}
	return positions
}
