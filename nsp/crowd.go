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
	frames []frame
	scenes []scene

	index     sfm.Index
	positions []vec
	found     []sfm.Neighbour
}

type scene struct {
	from, to int // rows
	ground   *data.Map
}

func newCrowd(c Config, capacity int) *crowd {
	return &crowd{config: c, rows: nn.Rows(capacity), frames: make([]frame, capacity), positions: make([]vec, capacity)}
}

func (c *crowd) reset() { c.rows.Live, c.scenes = 0, c.scenes[:0] }

// addScene returns the first of the scene's rows.
func (c *crowd) addScene(people int, ground *data.Map) int {
	from := c.rows.Live
	c.rows.Live += people
	c.scenes = append(c.scenes, scene{from, c.rows.Live, ground})
	return from
}

func (c *crowd) worldState(states nn.Matrix, i int) sfm.State {
	row := states.Row(i)
	return sfm.State{Position: c.frames[i].world(get(row, positionAt)), Velocity: c.frames[i].turnOut(get(row, velocityAt))}
}

// pairs adds the rows [walker, neighbour] of everyone in each walker's view
// sector. Someone who stands looks all around.
func (c *crowd) pairs(g *nn.Graph, state *nn.Value) *nn.Value {
	const standing = 0.2 // m/s
	extent := nn.Rows(c.rows.Capacity * c.config.ViewNeighbours)
	cosine := math.Cos(min(c.config.ViewAngle, 180) * math.Pi / 180)
	return g.Compute(func(out nn.Matrix, in []nn.Matrix) {
		extent.Live = 0
		for _, s := range c.scenes {
			positions := c.positions[s.from:s.to]
			for i := range positions {
				positions[i] = c.frames[s.from+i].world(get(in[0].Row(s.from+i), positionAt))
			}
			c.index.Reset(positions, c.config.ViewRadius)
			for i, here := range positions {
				velocity := c.frames[s.from+i].turnOut(get(in[0].Row(s.from+i), velocityAt))
				speed := velocity.Len()
				c.found = c.index.Nearest(c.found, here, i, c.config.ViewNeighbours, func(j int) bool {
					towards := positions[j].Sub(here)
					return speed < standing || towards.Dot(velocity) >= cosine*speed*towards.Len()
				})
				for _, n := range c.found {
					out.Data[2*extent.Live], out.Data[2*extent.Live+1] = float32(s.from+i), float32(s.from+n.Index)
					extent.Live++
				}
			}
		}
	}, extent, 2, state)
}

// pair is one row of pairs, with the rigid motion from the neighbour's frame to the walker's.
type pair struct {
	walker, other int
	turn, shift   vec
}

func (c *crowd) pair(pairs nn.Matrix, row int) *pair {
	p := new(pair) // which stays on the caller's stack
	c.setPair(p, pairs.Data[2*row:])
	return p
}

func (c *crowd) setPair(p *pair, indices []float32) {
	p.walker = int(indices[0])
	p.other = int(indices[1])
	own := &c.frames[p.walker]
	theirs := &c.frames[p.other]
	p.turn = own.turnIn(theirs.ahead)
	p.shift = own.local(theirs.origin)
}

// difference is the walker's position or velocity less the neighbour's, in the walker's frame.
func (p *pair) difference(states []float32, at int) vec {
	d := get(states, p.walker*stateWidth+at).Sub(get(states, p.other*stateWidth+at).Turn(p.turn))
	if at == positionAt {
		return d.Sub(p.shift)
	}
	return d
}

// addGradient is the transpose of difference.
func (p *pair) addGradient(dStates nn.Matrix, at int, gradient vec) {
	addTo(dStates.Data, p.walker*stateWidth+at, gradient)
	addTo(dStates.Data, p.other*stateWidth+at, gradient.TurnBack(p.turn).Scale(-1))
}

// A pair is described by its offset, its relative velocity, the walker's
// velocity, and how near the two would be after each of these times, in s.
var lookAheads = [...]float64{0, 0.2, 0.4, 0.7, 1, 1.5}

const (
	pairFeatures = 6 + len(lookAheads)
	nearScale    = 0.25 // m²: nearness is half its peak at 0.5 m
	nearPeak     = 4
)

// describePairs takes states and pairs.
type describePairs struct{ *crowd }

func (d describePairs) Forward(out nn.Matrix, in []nn.Matrix) {
	for i := range out.Rows {
		p, row := d.pair(in[1], i), out.Row(i)
		offset, closing := p.difference(in[0].Data, positionAt), p.difference(in[0].Data, velocityAt)
		put(row, 0, offset)
		put(row, 2, closing)
		put(row, 4, get(in[0].Row(p.walker), velocityAt))
		for j, time := range &lookAheads {
			later := offset.Add(closing.Scale(time))
			row[6+j] = nearPeak * nearScale / (nearScale + float32(later.Dot(later)))
		}
	}
}

func (d describePairs) Backward(grads []nn.Matrix, dOut, out nn.Matrix, in []nn.Matrix) {
	for i := range out.Rows {
		p, row, dRow := d.pair(in[1], i), out.Row(i), dOut.Row(i)
		dOffset, dClosing := get(dRow, 0), get(dRow, 2)
		for j, time := range &lookAheads {
			later := get(row, 0).Add(get(row, 2).Scale(time))
			dLater := later.Scale(float64(-2 * dRow[6+j] * row[6+j] * row[6+j] / (nearPeak * nearScale)))
			dOffset, dClosing = dOffset.Add(dLater), dClosing.Add(dLater.Scale(time))
		}
		p.addGradient(grads[0], positionAt, dOffset)
		p.addGradient(grads[0], velocityAt, dClosing)
		addTo(grads[0].Row(p.walker), velocityAt, get(dRow, 4))
	}
}
