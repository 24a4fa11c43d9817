package site

import "math"

// The memory holds at most mostCells × cellTraces traces, 34 MB.
const (
	cellSide   = 2.5 // m
	cellTraces = 256
	mostCells  = 1024
)

// trace is what was missed about someone who passed a place at a velocity.
type trace struct {
	position, velocity vec
	miss               outline
	person             int // serial number
	stamp              int // the site's count of people at the time
}

type cellKey struct{ col, row int }

func keyOf(p vec) cellKey {
	return cellKey{int(math.Floor(p.X / cellSide)), int(math.Floor(p.Y / cellSide))}
}

// cell is the latest traces in a square of ground, oldest first.
type cell struct {
	traces  []trace
	written int // the memory's count of writes, at the last one here
}

// memory recalls where people turn, slow down and stop.
type memory struct {
	cells  map[cellKey]*cell
	writes int
}

func (m *memory) add(t trace) {
	if m.cells == nil {
		m.cells = map[cellKey]*cell{}
	}
	key := keyOf(t.position)
	if m.cells[key] == nil {
		m.makeRoom()
		m.cells[key] = &cell{}
	}
	c := m.cells[key]
	if len(c.traces) == cellTraces {
		c.traces = c.traces[:copy(c.traces, c.traces[1:])]
	}
	c.traces = append(c.traces, t)
	m.writes++
	c.written = m.writes
}

// makeRoom drops the cell that has gone longest without a new trace, as the ground that a robot has left behind.
func (m *memory) makeRoom() {
	if len(m.cells) < mostCells {
		return
	}
	stalest, written := cellKey{}, math.MaxInt
	for key, c := range m.cells {
		if c.written < written {
			stalest, written = key, c.written
		}
	}
	delete(m.cells, stalest)
}

// vote is where a trace suggests that a person will end, relative to their present position.
type vote struct {
	end    vec
	weight float64
}

// recollection is what the memory knows about a lesson's place and velocity.
type recollection struct {
	miss     outline // the typical one
	evidence float64 // the total weight of the traces
	votes    []vote  // relative to the forecast under the parameters
}

type match struct {
	*trace
	weight float64
}

// recall takes the site's count of people, by which traces fade.
func (m *memory) recall(l *lesson, people int) (r recollection) {
	const leastVote = 0.05
	matches := m.matches(l, people)
	for _, found := range matches {
		r.evidence += found.weight
		if found.weight > leastVote {
			r.votes = append(r.votes, vote{found.miss[lastKnot], found.weight})
		}
	}
	r.miss = medianMiss(matches)
	return r
}

// matches weighs other people's traces by their nearness in place, in velocity and in time.
func (m *memory) matches(l *lesson, people int) (matches []match) {
	const (
		reach    = 0.9  // m
		likeness = 0.35 // paces
		faintest = 5    // the negative logarithm of the least weight that counts
		// A trace fades by a factor of e after this many people anywhere, and after this many traces in its cell.
		fadingPeople, fadingTraces = 1000, cellTraces
	)
	home, velocityReach := keyOf(l.position), likeness*l.pace()
	for col := home.col - 1; col <= home.col+1; col++ {
		for row := home.row - 1; row <= home.row+1; row++ {
			c := m.cells[cellKey{col, row}]
			for i := 0; c != nil && i < len(c.traces); i++ {
				t := &c.traces[i]
				apart, unlike := t.position.Sub(l.position), t.velocity.Sub(l.velocity)
				faintness := apart.Dot(apart)/(2*reach*reach) + unlike.Dot(unlike)/(2*velocityReach*velocityReach)
				faintness += float64(people-t.stamp)/fadingPeople + float64(len(c.traces)-1-i)/fadingTraces
				if faintness < faintest && t.person != l.person {
					matches = append(matches, match{t, math.Exp(-faintness)})
				}
			}
		}
	}
	return matches
}

// medianMiss is the weighted geometric median, by Weiszfeld's method, with some weight on no miss at all.
// Where the crowd forks, a mean would lie between the ways.
func medianMiss(matches []match) (median outline) {
	const (
		rounds     = 3
		noneWeight = 1.5
		softening  = 0.3 // m
		knot       = 3   // at which misses are compared
	)
	for range rounds {
		var sum outline
		total := noneWeight / (softening + median[knot].Len())
		for _, m := range matches {
			weight := m.weight / (softening + m.miss[knot].Dist(median[knot]))
			for k := range sum {
				sum[k] = sum[k].Add(m.miss[k].Scale(weight))
			}
			total += weight
		}
		median = sum.times(1 / total)
	}
	return median
}
