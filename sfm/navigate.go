package sfm

import (
	"container/heap"
	"math"
	"slices"

	"github.com/footfall/footfall/data"
)

// Navigator finds ways around a map's obstacles, on a coarse grid. A nil Navigator goes straight.
type Navigator struct {
	low        Vec
	cell       float64
	cols, rows int
	toll       []float32 // for each metre in a cell
}

// obstacleToll is finite, so that there is always a way, even off an obstacle or through a door narrower than a cell.
const obstacleToll = 200

// NewNavigator prepares a map, which may be nil.
func NewNavigator(m *data.Map) *Navigator {
	const mostCells = 40_000
	if m == nil {
		return nil
	}
	low, high := m.Bounds()
	size := high.Sub(low)
	n := &Navigator{low: low, cell: max(0.4, math.Sqrt(size.X*size.Y/mostCells))}
	n.cols, n.rows = int(size.X/n.cell)+1, int(size.Y/n.cell)+1
	n.toll = make([]float32, n.cols*n.rows)
	for i := range n.toll {
		at := n.centre(i)
		wall, near := NearestObstacle(m, at, 1)
		switch {
		case m.At(at) == data.Obstacle || near && wall.Dist(at) < 0.75*n.cell:
			n.toll[i] = obstacleToll
		case near || m.At(at) == data.Weak:
			n.toll[i] = 2
		default:
			n.toll[i] = 1
		}
	}
	return n
}

func (n *Navigator) centre(i int) Vec {
	return n.low.Add(Vec{X: float64(i%n.cols) + 0.5, Y: float64(i/n.cols) + 0.5}.Scale(n.cell))
}

func (n *Navigator) cellAt(p Vec) int {
	along := func(offset float64, count int) int { return int(min(max(offset/n.cell, 0), float64(count-1))) }
	return along(p.Y-n.low.Y, n.rows)*n.cols + along(p.X-n.low.X, n.cols)
}

// areas numbers the stretches of open ground from 1, so that two cells have one number if there is a way between them.
func (n *Navigator) areas() []int32 {
	areas, count := make([]int32, len(n.toll)), int32(0)
	for first := range areas {
		if areas[first] != 0 {
			continue
		}
		count++
		for open := []int{first}; len(open) > 0; {
			cell := open[len(open)-1]
			open = open[:len(open)-1]
			if areas[cell] != 0 || n.toll[cell] == obstacleToll {
				continue
			}
			areas[cell] = count
			for _, way := range [...]Vec{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}} {
				open = append(open, n.cellAt(n.centre(cell).Add(way.Scale(n.cell))))
			}
		}
	}
	return areas
}

// Route leads to one goal from anywhere.
type Route struct {
	Goal Vec

	grid *Navigator
	next []int32 // each cell's neighbour on the way; -1 at the goal
}

type frontierCell struct {
	cell int
	cost float32
}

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
	costs, open := slices.Repeat([]float32{math.MaxFloat32}, len(n.toll)), frontier{{n.cellAt(goal), 0}}
	costs[open[0].cell] = 0
	for len(open) > 0 {
		from := heap.Pop(&open).(frontierCell)
		for k := 0; k < 9 && from.cost == costs[from.cell]; k++ {
			dx, dy := k%3-1, k/3-1
			if x, y := from.cell%n.cols+dx, from.cell/n.cols+dy; x >= 0 && y >= 0 && x < n.cols && y < n.rows {
				to := y*n.cols + x
				if cost := from.cost + n.toll[to]*float32(math.Hypot(float64(dx), float64(dy))); cost < costs[to] {
					costs[to], r.next[to] = cost, int32(from.cell)
					heap.Push(&open, frontierCell{to, cost})
				}
			}
		}
	}
	return r
}

// Heading returns the unit direction to take from a place: towards the farthest point of the way that is in plain view.
func (r Route) Heading(from Vec) Vec {
	const glance, look = 1.2, 8.0 // m
	n := r.grid
	if n == nil || n.inView(from, r.Goal) {
		return r.Goal.Sub(from).Unit()
	}
	aim := r.Goal
	for cell := r.next[n.cellAt(from)]; cell >= 0; cell = r.next[cell] {
		at := n.centre(int(cell))
		if d := at.Dist(from); aim != r.Goal && d > glance && (d > look || !n.inView(from, at)) {
			break
		}
		aim = at
	}
	return aim.Sub(from).Unit()
}

// inView reports whether a straight line meets no ground dearer than that at its ends.
func (n *Navigator) inView(from, to Vec) bool {
	allowed, steps := min(max(n.toll[n.cellAt(from)], n.toll[n.cellAt(to)]), 2), math.Min(2*from.Dist(to)/n.cell, 1e4)
	for i := 1.0; i < steps; i++ {
		if n.toll[n.cellAt(from.Lerp(to, i/steps))] > allowed {
			return false
		}
	}
	return true
}
