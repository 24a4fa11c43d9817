package link

import (
	"container/heap"
	"math"
	"slices"
)

// option is a column that a row may take.
type option struct {
	col  int
	cost float64
}

// assign is the Hungarian method, by shortest augmenting paths over each row's few options. It gives
// each row a column of its own at the least total cost. Each row needs one option that no other has.
func assign(options [][]option, cols int) (colOf []int) {
	a := assignment{
		options: options,
		colOf:   make([]int, len(options)), paid: make([]float64, len(options)),
		rowOf: slices.Repeat([]int{-1}, cols), price: make([]float64, cols),
		marks: make([]mark, cols),
	}
	for row := range options {
		a.add(row)
	}
	return a.colOf
}

type assignment struct {
	options      [][]option
	colOf, rowOf []int
	paid         []float64 // by each row, for its column
	// price is what a column's cost is raised by, so that every row has the cheapest of its options.
	price []float64
	marks []mark
}

// mark is what a search knows of a column.
type mark struct {
	search   int // the row being added, plus 1; older marks mean nothing
	distance float64
	settled  bool
	// row would move to the column, for a cost.
	row  int
	cost float64
}

// add finds, by Dijkstra's method, the cheapest chain of moves that frees a column for a row.
func (a *assignment) add(row int) {
	var (
		open    frontier
		settled []int
	)
	offer := func(from int, distance float64) {
		for _, o := range a.options[from] {
			m := &a.marks[o.col]
			if m.search != row+1 {
				*m = mark{search: row + 1, distance: math.Inf(1)}
			}
			if d := distance + o.cost + a.price[o.col]; d < m.distance && !m.settled {
				m.distance, m.row, m.cost = d, from, o.cost
				heap.Push(&open, reached{o.col, d, a.rowOf[o.col] < 0})
			}
		}
	}
	offer(row, 0)
	next := heap.Pop(&open).(reached)
	for ; !next.free; next = heap.Pop(&open).(reached) {
		if m := &a.marks[next.col]; !m.settled {
			m.settled = true
			settled = append(settled, next.col)
			holder := a.rowOf[next.col]
			offer(holder, next.distance-a.paid[holder]-a.price[next.col])
		}
	}
	for _, col := range settled {
		a.price[col] += next.distance - a.marks[col].distance
	}
	for col, mover := next.col, -1; mover != row; {
		mover = a.marks[col].row
		left := a.colOf[mover]
		a.colOf[mover], a.rowOf[col], a.paid[mover] = col, mover, a.marks[col].cost
		col = left
	}
}

type reached struct {
	col      int
	distance float64
	free     bool
}

// frontier is a heap. Among equals a free column comes first, which ends a search among ties at once.
type frontier []reached

func (f frontier) Len() int { return len(f) }
func (f frontier) Less(i, j int) bool {
	return f[i].distance < f[j].distance || f[i].distance == f[j].distance && f[i].free && !f[j].free
}
func (f frontier) Swap(i, j int) { f[i], f[j] = f[j], f[i] }
func (f *frontier) Push(x any)   { *f = append(*f, x.(reached)) }
func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}
