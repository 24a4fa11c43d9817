package link

import (
	"container/heap"
	"math"
	"slices"
)

// option is a column that a row may take. To the linker, a row is a detection and a column is a track.
type option struct {
	col  int
	cost float64
}

// noRow holds a column that is free.
const noRow = -1

// assign gives each row a column of its own, at the least total cost. Each row needs one option that no other has.
//
// It is the Hungarian method, by shortest augmenting paths over each row's few options: the rows are added one at a
// time, and each takes a column from a row that moves to another, and so on until one moves to a free column.
func assign(options [][]option, cols int) (colOf []int) {
	a := assignment{
		options: options,
		colOf:   make([]int, len(options)),
		paid:    make([]float64, len(options)),
		rowOf:   slices.Repeat([]int{noRow}, cols),
		price:   make([]float64, cols),
		marks:   make([]mark, cols),
	}
	for row := range options {
		a.add(row)
	}
	return a.colOf
}

// assignment is the cheapest way to place the rows that have been added so far.
type assignment struct {
	// These are by row.
	options [][]option
	colOf   []int
	paid    []float64 // the cost of the option that the row has taken

	// These are by column.
	rowOf []int
	// price is what a column's cost is raised by, so that every row has the cheapest of its options.
	// No move then has a negative cost, as Dijkstra's method requires.
	price []float64
	marks []mark
}

// mark is what a search knows of a column.
type mark struct {
	search   int     // the row being added, plus 1; older marks mean nothing
	distance float64 // the cost, with prices, of the cheapest known chain of moves that ends in the column
	settled  bool    // no cheaper chain exists
	row      int     // the row that moves to the column in that chain
	cost     float64 // of that row's option for the column
}

// add finds, by Dijkstra's method, the cheapest chain of moves that frees a column for a row, and makes those moves.
func (a *assignment) add(row int) {
	var (
		open    frontier
		settled []int // columns
	)
	search := row + 1

	// offer extends a chain, which has cost distance so far, by each option of the row that must move next.
	offer := func(mover int, distance float64) {
		for _, o := range a.options[mover] {
			m := &a.marks[o.col]
			if m.search != search {
				*m = mark{search: search, distance: math.Inf(1)}
			}
			extended := distance + o.cost + a.price[o.col]
			if extended < m.distance && !m.settled {
				m.distance = extended
				m.row = mover
				m.cost = o.cost
				heap.Push(&open, reached{col: o.col, distance: extended, free: a.rowOf[o.col] == noRow})
			}
		}
	}

	offer(row, 0)
	nearest := heap.Pop(&open).(reached)
	for !nearest.free {
		if m := &a.marks[nearest.col]; !m.settled {
			m.settled = true
			settled = append(settled, nearest.col)
			// The column's holder must move, and gets back its cost and price.
			holder := a.rowOf[nearest.col]
			offer(holder, nearest.distance-a.paid[holder]-a.price[nearest.col])
		}
		nearest = heap.Pop(&open).(reached)
	}

	// Each column that was nearer than the free one becomes dearer by the difference.
	for _, col := range settled {
		a.price[col] += nearest.distance - a.marks[col].distance
	}
	a.moveAlong(nearest.col, row)
}

// moveAlong makes the moves of the marked chain, backwards from the free column at its end to the row at its start.
func (a *assignment) moveAlong(col, firstRow int) {
	for {
		mover := a.marks[col].row
		vacated := a.colOf[mover]
		a.colOf[mover] = col
		a.rowOf[col] = mover
		a.paid[mover] = a.marks[col].cost
		if mover == firstRow {
			return
		}
		col = vacated
	}
}

// reached is a column that a search has found a chain to.
type reached struct {
	col      int
	distance float64
	free     bool // no row holds the column
}

// frontier is a heap with the nearest column on top.
// Among equals a free column comes first, which ends a search among ties at once.
type frontier []reached

func (f frontier) Len() int { return len(f) }

func (f frontier) Less(i, j int) bool {
	if f[i].distance == f[j].distance {
		return f[i].free && !f[j].free
	}
	return f[i].distance < f[j].distance
}

func (f frontier) Swap(i, j int) { f[i], f[j] = f[j], f[i] }

func (f *frontier) Push(x any) { *f = append(*f, x.(reached)) }

func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}
