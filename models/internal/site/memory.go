package site

import "math"

// The memory holds at most mostCells × cellTraces traces, 34 MB.
const (
	cellSide   = 2.5 // m; a recall searches a person's cell and the eight around it
	cellTraces = 256
	mostCells  = 1024
)

// trace is what was missed about someone who passed a spot at a velocity.
type trace struct {
	position vec // m
	velocity vec // m/s
	miss     outline
	person   int // their serial number
	stamp    int // the site's count of people at the time
}

// cellKey names a square of ground.
type cellKey struct{ col, row int }

func keyOf(position vec) cellKey {
	return cellKey{
		col: int(math.Floor(position.X / cellSide)),
		row: int(math.Floor(position.Y / cellSide)),
	}
}

// cell is the latest traces in a square of ground, oldest first.
type cell struct {
	traces  []trace
	written int // the memory's count of writes, at the last one here
}

// memory recalls where people turn, slow down and stop. The zero value is empty.
type memory struct {
	cells  map[cellKey]*cell
	writes int // traces ever added
}

// add keeps a trace. A full cell drops its oldest.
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
		kept := copy(c.traces, c.traces[1:])
		c.traces = c.traces[:kept]
	}
	c.traces = append(c.traces, t)
	m.writes++
	c.written = m.writes
}

// makeRoom drops a cell if the memory is full. It takes the one that
// has gone longest without a new trace, such as ground that a robot has left behind.
func (m *memory) makeRoom() {
	if len(m.cells) < mostCells {
		return
	}
	var stalest cellKey
	written := math.MaxInt
	for key, c := range m.cells {
		if c.written < written {
			stalest = key
			written = c.written
		}
	}
	delete(m.cells, stalest)
}

// vote is where one trace suggests that a person will be at the end of the horizon.
type vote struct {
	end    vec // m; Site.propose makes it relative to their present position
	weight float64
}

// recollection is what the memory knows about a lesson's spot and velocity.
type recollection struct {
	miss     outline // the typical one
	evidence float64 // the total weight of the traces
	votes    []vote  // relative to the forecast under the parameters
}

// match is a trace with how well it fits a lesson, from 0 to 1.
type match struct {
	*trace
	weight float64
}

// recall sums up the traces that match a lesson. people is the site's count of people, by which traces fade.
func (m *memory) recall(l *lesson, people int) (r recollection) {
	const leastVote = 0.05 // the weight below which a trace gets no vote

	matches := m.matches(l, people)
	for _, found := range matches {
		r.evidence += found.weight
		if found.weight > leastVote {
			r.votes = append(r.votes, vote{end: found.miss[lastKnot], weight: found.weight})
		}
	}
	r.miss = medianMiss(matches)
	return r
}

// matches weighs other people's traces by their nearness in position, in velocity and in time.
func (m *memory) matches(l *lesson, people int) (matches []match) {
	const (
		reach    = 0.9  // m, the standard deviation of the weight in position
		likeness = 0.35 // paces, and in velocity

		// A trace fades by a factor of e after this many people anywhere, and after this many traces in its cell.
		fadingPeople = 1000
		fadingTraces = cellTraces

		// A trace's faintness is the negative logarithm of its weight. From this on, it is left out.
		faintest = 5
	)
	home := keyOf(l.position)
	velocityReach := likeness * l.pace()
	for col := home.col - 1; col <= home.col+1; col++ {
		for row := home.row - 1; row <= home.row+1; row++ {
			c := m.cells[cellKey{col: col, row: row}]
			if c == nil {
				continue
			}
			for i := range c.traces {
				t := &c.traces[i]
				apart := t.position.Sub(l.position)
				unlike := t.velocity.Sub(l.velocity)
				remoteness := apart.Dot(apart)/(2*reach*reach) + unlike.Dot(unlike)/(2*velocityReach*velocityReach)
				staleness := float64(people-t.stamp)/fadingPeople + float64(len(c.traces)-1-i)/fadingTraces

				faintness := remoteness + staleness
				if faintness < faintest && t.person != l.person {
					matches = append(matches, match{trace: t, weight: math.Exp(-faintness)})
				}
			}
		}
	}
	return matches
}

// medianMiss is the weighted geometric median of the misses, with some weight on no miss at all.
// Where the crowd forks, a mean would lie between the ways.
//
// It uses Weiszfeld's method: a mean is taken again and again, with each weight divided by the distance from the last.
func medianMiss(matches []match) (median outline) {
	const (
		rounds     = 3
		noneWeight = 1.5 // of no miss, so that one or two traces move a forecast little
		softening  = 0.3 // m, added to each distance so that none is zero
	)
	for range rounds {
		var sum outline
		total := noneWeight / (softening + median[lateKnot].Len())
		for _, m := range matches {
			weight := m.weight / (softening + m.miss[lateKnot].Dist(median[lateKnot]))
			for knot := range sum {
				sum[knot] = sum[knot].Add(m.miss[knot].Scale(weight))
			}
			total += weight
		}
		median = sum.times(1 / total)
	}
	return median
}
