package nsp

import (
	"math"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/sfm"
)

// crowd says whom the rows of a rollout stand for. Several scenes, or several
// samples of one, lie one after another and do not see each other.
type crowd struct {
	config Config
	rows   *nn.Extent
	frames []frame // one for each row; they stay as they were at the start of the rollout
	scenes []scene

	// The rest is scratch memory for pairs.
	index     sfm.Index
	positions []vec
	found     []sfm.Neighbour
}

// scene is the rows [from, to) of a crowd, who see each other.
type scene struct {
	from, to int
	ground   *data.Map // may be nil
}

func newCrowd(c Config, capacity int) *crowd {
	return &crowd{
		config:    c,
		rows:      nn.Rows(capacity),
		frames:    make([]frame, capacity),
		positions: make([]vec, capacity),
	}
}

// reset removes every scene.
func (c *crowd) reset() {
	c.rows.Live = 0
	c.scenes = c.scenes[:0]
}

// addScene returns the first of the scene's rows.
func (c *crowd) addScene(people int, ground *data.Map) int {
	from := c.rows.Live
	c.rows.Live += people
	c.scenes = append(c.scenes, scene{from: from, to: c.rows.Live, ground: ground})
	return from
}

// worldState is row i of states in the world's coordinates.
func (c *crowd) worldState(states nn.Matrix, i int) sfm.State {
	row := states.Row(i)
	return sfm.State{
		Position: c.frames[i].world(get(row, positionAt)),
		Velocity: c.frames[i].turnOut(get(row, velocityAt)),
	}
}

// The columns of a row of pairs. Each holds the number of a row of the crowd.
const (
	walkerAt  = 0 // the one who is pushed
	otherAt   = 1 // their neighbour
	pairWidth = 2
)

// pairs adds a row for each walker and each of the nearest people in their view sector.
func (c *crowd) pairs(g *nn.Graph, state *nn.Value) *nn.Value {
	const standing = 0.2 // m/s; someone slower than this looks all around
	extent := nn.Rows(c.rows.Capacity * c.config.ViewNeighbours)
	cosine := math.Cos(min(c.config.ViewAngle, 180) * math.Pi / 180)

	return g.Compute(func(out nn.Matrix, in []nn.Matrix) {
		states := &in[0]
		extent.Live = 0
		for _, s := range c.scenes {
			positions := c.positions[s.from:s.to]
			for i := range positions {
				row := s.from + i
				positions[i] = c.frames[row].world(get(states.Row(row), positionAt))
			}
			c.index.Reset(positions, c.config.ViewRadius)

			for i, here := range positions {
				row := s.from + i
				velocity := c.frames[row].turnOut(get(states.Row(row), velocityAt))
				speed := velocity.Len()
				inView := func(j int) bool {
					towards := positions[j].Sub(here)
					return speed < standing || towards.Dot(velocity) >= cosine*speed*towards.Len()
				}

				c.found = c.index.Nearest(c.found, here, i, c.config.ViewNeighbours, inView)
				for _, n := range c.found {
					at := pairWidth * extent.Live
					out.Data[at+walkerAt] = float32(row)
					out.Data[at+otherAt] = float32(s.from + n.Index)
					extent.Live++
				}
			}
		}
	}, extent, pairWidth, state)
}

// pair is one row of pairs, with the rigid motion from the neighbour's frame to the walker's.
type pair struct {
	walker, other int
	turn          vec // the neighbour's x axis, in the walker's frame
	shift         vec // the neighbour's origin, likewise
}

// pair reads one row of pairs. It is small enough to inline, so its result stays on the caller's stack.
func (c *crowd) pair(pairs nn.Matrix, row int) *pair {
	p := new(pair)
	c.setPair(p, pairs.Data[pairWidth*row:])
	return p
}

func (c *crowd) setPair(p *pair, indices []float32) {
	p.walker = int(indices[walkerAt])
	p.other = int(indices[otherAt])
	own := &c.frames[p.walker]
	theirs := &c.frames[p.other]
	p.turn = own.turnIn(theirs.ahead)
	p.shift = own.local(theirs.origin)
}

// difference is the walker's position or velocity less the neighbour's, in the walker's frame.
// at is positionAt or velocityAt.
func (p *pair) difference(states []float32, at int) vec {
	own := get(states, p.walker*stateWidth+at)
	theirs := get(states, p.other*stateWidth+at).Turn(p.turn)
	d := own.Sub(theirs)
	if at == positionAt {
		return d.Sub(p.shift)
	}
	return d
}

// addGradient is the transpose of difference: it passes a gradient of that on to both people's states.
func (p *pair) addGradient(dStates nn.Matrix, at int, gradient vec) {
	addTo(dStates.Data, p.walker*stateWidth+at, gradient)
	addTo(dStates.Data, p.other*stateWidth+at, gradient.TurnBack(p.turn).Scale(-1))
}

// lookAheads are the times, in s, after which the collision network is told how near two people would be.
var lookAheads = [...]float64{0, 0.2, 0.4, 0.7, 1, 1.5}

// The columns of what the collision network sees of a pair, in the walker's frame.
const (
	pairOffsetAt   = 0 // the walker's position less the neighbour's, in m
	pairClosingAt  = 2 // the walker's velocity less the neighbour's, in m/s
	pairVelocityAt = 4 // the walker's own velocity, in m/s
	pairNearnessAt = 6 // one column for each of the lookAheads, if both keep their velocities
	pairFeatures   = pairNearnessAt + len(lookAheads)
)

// Nearness is nearPeak·nearScale / (nearScale + distance²).
const (
	nearScale = 0.25 // m²: nearness is half its peak at 0.5 m
	nearPeak  = 4
)

// describePairs takes states and pairs, and gives the features of each pair.
type describePairs struct{ *crowd }

func (d describePairs) Forward(out nn.Matrix, in []nn.Matrix) {
	states := &in[0]
	pairs := &in[1]
	for i := range out.Rows {
		p := d.pair(*pairs, i)
		offset := p.difference(states.Data, positionAt)
		closing := p.difference(states.Data, velocityAt)

		row := out.Row(i)
		put(row, pairOffsetAt, offset)
		put(row, pairClosingAt, closing)
		put(row, pairVelocityAt, get(states.Row(p.walker), velocityAt))
		for j, time := range &lookAheads {
			later := offset.Add(closing.Scale(time))
			row[pairNearnessAt+j] = nearPeak * nearScale / (nearScale + float32(later.Dot(later)))
		}
	}
}

func (d describePairs) Backward(grads []nn.Matrix, dOut, out nn.Matrix, in []nn.Matrix) {
	pairs := &in[1]
	dStates := &grads[0]
	for i := range out.Rows {
		p := d.pair(*pairs, i)
		row := out.Row(i)
		dRow := dOut.Row(i)

		dOffset := get(dRow, pairOffsetAt)
		dClosing := get(dRow, pairClosingAt)
		for j, time := range &lookAheads {
			later := get(row, pairOffsetAt).Add(get(row, pairClosingAt).Scale(time))
			nearness := row[pairNearnessAt+j]
			dNearness := dRow[pairNearnessAt+j]
			dLater := later.Scale(float64(-2 * dNearness * nearness * nearness / (nearPeak * nearScale)))
			dOffset = dOffset.Add(dLater)
			dClosing = dClosing.Add(dLater.Scale(time))
		}

		p.addGradient(*dStates, positionAt, dOffset)
		p.addGradient(*dStates, velocityAt, dClosing)
		addTo(dStates.Row(p.walker), velocityAt, get(dRow, pairVelocityAt))
	}
}
