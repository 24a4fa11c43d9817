package sfm

import (
	"container/heap"
	"math"
	"slices"

	"github.com/footfall/footfall/data"
)

// Navigator finds ways around a map's obstacles, on a coarse grid. A nil Navigator goes straight.
type Navigator struct {
	low        Vec     // the corner of the first cell
	cell       float64 // m, the side of a cell
	cols, rows int
	toll       []float32 // for each cell, row by row, what a metre in it costs
}

// The tolls of the kinds of cell, as multiples of that of open ground.
const (
	openToll = 1
	// avoidedToll is for lawns and the ground beside obstacles, which people keep off unless that is a long way round.
	avoidedToll = 2
	// obstacleToll is finite, so that there is always a way,
	// even off an obstacle or through a door narrower than a cell.
	obstacleToll = 200
)

// NewNavigator prepares a map, which may be nil.
func NewNavigator(m *data.Map) *Navigator {
	const (
		smallestCell = 0.4    // m
		mostCells    = 40_000 // roughly; a large map gets larger cells, which bounds the cost of each goal
		berth        = 1      // m from an obstacle within which ground is avoided
		// A cell is blocked if an obstacle comes within this many sides of its centre. That is a little
		// more than half its diagonal, so that a thin wall blocks every cell that it crosses.
		blockedWithin = 0.75
	)
	if m == nil {
		return nil
	}

	low, high := m.Bounds()
	size := high.Sub(low)
	n := &Navigator{low: low, cell: max(smallestCell, math.Sqrt(size.X*size.Y/mostCells))}
	n.cols = int(size.X/n.cell) + 1
	n.rows = int(size.Y/n.cell) + 1

	n.toll = make([]float32, n.cols*n.rows)
	for i := range n.toll {
		at := n.centre(i)
		wall, near := NearestObstacle(m, at, berth)
		switch {
		case m.At(at) == data.Obstacle || near && wall.Dist(at) < blockedWithin*n.cell:
			n.toll[i] = obstacleToll
		case near || m.At(at) == data.Weak:
			n.toll[i] = avoidedToll
		default:
			n.toll[i] = openToll
		}
	}
	return n
}

// centre returns the middle of cell i.
func (n *Navigator) centre(i int) Vec {
	return n.low.Add(Vec{X: float64(i%n.cols) + 0.5, Y: float64(i/n.cols) + 0.5}.Scale(n.cell))
}

// cellAt returns the cell that holds p, or the nearest one if p is off the grid.
func (n *Navigator) cellAt(p Vec) int {
	along := func(offset float64, count int) int { return int(min(max(offset/n.cell, 0), float64(count-1))) }
	return along(p.Y-n.low.Y, n.rows)*n.cols + along(p.X-n.low.X, n.cols)
}

// areas numbers the stretches of open ground from 1, so that two cells have
// one number if there is a way between them. Blocked cells have 0.
func (n *Navigator) areas() []int32 {
	areas := make([]int32, len(n.toll))
	var count int32
	for first := range areas {
		if areas[first] != 0 {
			continue
		}

		// Flood the ground that can be reached from this cell.
		count++
		pending := []int{first}
		for len(pending) > 0 {
			cell := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			if areas[cell] != 0 || n.toll[cell] == obstacleToll {
				continue
			}
			areas[cell] = count
			for _, way := range [...]Vec{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}} {
				beside := n.centre(cell).Add(way.Scale(n.cell))
				pending = append(pending, n.cellAt(beside))
			}
		}
	}
	return areas
}

// Route leads to one goal from anywhere.
type Route struct {
	Goal Vec

	grid *Navigator
	next []int32 // each cell's neighbour on the way; −1 at the goal
}

// frontierCell is a cell that the search has reached, with the cost of the way by which it came.
type frontierCell struct {
	cell int
	cost float32
}

// frontier is a heap of the cells still to be searched from, cheapest first.
type frontier []frontierCell

func (f frontier) Len() int           { return len(f) }
func (f frontier) Less(i, j int) bool { return f[i].cost < f[j].cost }
func (f frontier) Swap(i, j int)      { f[i], f[j] = f[j], f[i] }
func (f *frontier) Push(x any)        { *f = append(*f, x.(frontierCell)) }
func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}

// To finds the cheapest ways to a goal, by Dijkstra's method.
func (n *Navigator) To(goal Vec) Route {
	r := Route{Goal: goal, grid: n}
	if n == nil {
		return r
	}

	r.next = slices.Repeat([]int32{-1}, len(n.toll))
	costs := slices.Repeat([]float32{math.MaxFloat32}, len(n.toll))
	goalCell := n.cellAt(goal)
	costs[goalCell] = 0
	open := frontier{{cell: goalCell}}
	for len(open) > 0 {
		from := heap.Pop(&open).(frontierCell)
		if from.cost != costs[from.cell] { // a cheaper way to this cell has been found since
			continue
		}
		for dy := -1; dy <= 1; dy++ {
			for dx := -1; dx <= 1; dx++ {
				x := from.cell%n.cols + dx
				y := from.cell/n.cols + dy
				if x < 0 || y < 0 || x >= n.cols || y >= n.rows {
					continue
				}
				to := y*n.cols + x
				length := float32(math.Hypot(float64(dx), float64(dy))) // in sides of a cell
				if cost := from.cost + n.toll[to]*length; cost < costs[to] {
					costs[to] = cost
					r.next[to] = int32(from.cell)
					heap.Push(&open, frontierCell{cell: to, cost: cost})
				}
			}
		}
	}
	return r
}

// Heading returns the unit direction to take from a place:
// towards the farthest point of the way that is in plain view.
func (r Route) Heading(from Vec) Vec {
	const (
		glance = 1.2 // m within which a point of the way is taken to be in view
		look   = 8.0 // m beyond which the way is followed no farther
	)
	n := r.grid
	if n == nil || n.inView(from, r.Goal) {
		return r.Goal.Sub(from).Unit()
	}

	aim := r.Goal
	for cell := r.next[n.cellAt(from)]; cell >= 0; cell = r.next[cell] {
		at := n.centre(int(cell))
		distance := at.Dist(from)
		hasAim := aim != r.Goal // the first point of the way is always taken
		if hasAim && distance > glance && (distance > look || !n.inView(from, at)) {
			break
		}
		aim = at
	}
	return aim.Sub(from).Unit()
}

// inView reports whether a straight line meets no obstacle, and no ground dearer than that at its ends.
func (n *Navigator) inView(from, to Vec) bool {
	const (
		probesPerCell = 2
		mostProbes    = 1e4 // bounds the work for a goal that is very far away
	)
	dearerEnd := max(n.toll[n.cellAt(from)], n.toll[n.cellAt(to)])
	allowed := min(dearerEnd, avoidedToll)
	probes := math.Min(probesPerCell*from.Dist(to)/n.cell, mostProbes)
	for i := 1.0; i < probes; i++ {
		if n.toll[n.cellAt(from.Lerp(to, i/probes))] > allowed {
			return false
		}
	}
	return true
}
