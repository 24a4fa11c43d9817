package sfm

import (
	"math"
	"math/bits"
	"slices"

	"github.com/footfall/footfall/data"
)

// Below this many points, looking at each beats the grid.
const smallCrowd = 48

// Index finds the points near a place in constant time, with a hashed grid.
// The zero value is ready for Reset, and searches may run concurrently.
//
// Deprecated: It is exported only for Footfall's own packages.
type Index struct {
	points []Vec
	radius float64
	// Each bucket is a linked list of points; -1 ends it.
	first, next []int32
	cells       [][2]int64
}

// Neighbour is a point that a search found.
//
// Deprecated: It is exported only for Footfall's own packages.
type Neighbour struct {
	Index    int
	Distance float64
}

// Reset indexes points, which it keeps, for searches within radius metres.
func (x *Index) Reset(points []Vec, radius float64) {
	x.points, x.radius = points, radius
	if len(points) <= smallCrowd {
		return
	}
	buckets := 2 << bits.Len(uint(len(points)))
	x.first = slices.Grow(x.first[:0], buckets)[:buckets]
	for i := range x.first {
		x.first[i] = -1
	}
	x.next, x.cells = x.next[:0], x.cells[:0]
	for i, p := range points {
		cell := x.cell(p)
		bucket := x.bucket(cell)
		x.next, x.cells = append(x.next, *bucket), append(x.cells, cell)
		*bucket = int32(i)
	}
}

func (x *Index) cell(p Vec) [2]int64 {
	return [2]int64{int64(math.Floor(p.X / x.radius)), int64(math.Floor(p.Y / x.radius))}
}

func (x *Index) bucket(cell [2]int64) *int32 {
	return &x.first[(uint64(cell[0])*0x9e3779b97f4a7c15+uint64(cell[1])*0xc2b2ae3d27d4eb4f)>>32&uint64(len(x.first)-1)]
}

// Nearest stores in dst up to most points within the radius of p, nearest first
// and then by index. It leaves out the index self, and any that a non-nil accept refuses.
func (x *Index) Nearest(dst []Neighbour, p Vec, self, most int, accept func(i int) bool) []Neighbour {
	dst = dst[:0]
	limit := x.radius * x.radius // distances stay squared until the end
	consider := func(i int, squared float64) {
		if i == self || accept != nil && !accept(i) {
			return
		}
		at := len(dst)
		dst = append(dst, Neighbour{})
		for ; at > 0 && (dst[at-1].Distance > squared || dst[at-1].Distance == squared && dst[at-1].Index > i); at-- {
			dst[at] = dst[at-1]
		}
		if dst[at] = (Neighbour{i, squared}); len(dst) >= most {
			dst, limit = dst[:most], dst[most-1].Distance
		}
	}
	if len(x.points) <= smallCrowd {
		for i, q := range x.points {
			if d := q.Sub(p); d.Dot(d) <= limit {
				consider(i, d.Dot(d))
			}
		}
	} else {
		centre := x.cell(p)
		// The centre comes first, since what it holds rules out most of the rest.
		for _, step := range [...][2]int64{{0, 0}, {1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {-1, 1}, {1, -1}, {-1, -1}} {
			cell := [2]int64{centre[0] + step[0], centre[1] + step[1]}
			if x.squaredGap(p, cell) > limit+1e-6 {
				continue
			}
			for i := *x.bucket(cell); i >= 0; i = x.next[i] {
				if d := x.points[i].Sub(p); d.Dot(d) <= limit && x.cells[i] == cell {
					consider(int(i), d.Dot(d))
				}
			}
		}
	}
	for i := range dst {
		dst[i].Distance = math.Sqrt(dst[i].Distance)
	}
	return dst
}

func (x *Index) squaredGap(p Vec, cell [2]int64) float64 {
	gap := func(at float64, index int64) float64 {
		if outside := math.Abs(at-(float64(index)+0.5)*x.radius) - x.radius/2; outside > 0 {
			return outside * outside
		}
		return 0
	}
	return gap(p.X, cell[0]) + gap(p.Y, cell[1])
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

// Collisions counts the pairs of paths that come within two body radii, between
// steps too. The paths start together; someone whose path has ended is gone.
func Collisions(paths []data.Path) int { return collisions(paths, true) }

func collisions(paths []data.Path, between bool) int {
	var (
		index    Index
		present  []int
		now      []Vec
		collided = map[[2]int]bool{}
	)
	for t := 0; ; t++ {
		before, stride := t, 0.0
		if between && t > 0 {
			before--
		}
		present, now = present[:0], now[:0]
		for i, path := range paths {
			if t < len(path) {
				present, now, stride = append(present, i), append(now, path[t]), max(stride, path[t].Dist(path[before]))
			}
		}
		if len(present) < 2 {
			return len(collided)
		}
		index.Reset(now, 2*BodyRadius+2*stride)
		for a, i := range present {
			// It accepts nobody, since those who are found need not be put in order.
			index.Nearest(nil, now[a], a, 1, func(b int) bool {
				if b < a {
					return false
				}
				if offset, _ := Closest(paths[i][before].Sub(paths[present[b]][before]), now[a].Sub(now[b])); offset.Len() < 2*BodyRadius {
					collided[[2]int{i, present[b]}] = true
				}
				return false
			})
		}
	}
}
