package sfm

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/footfall/footfall/data"
)

// Crossing draws people who start near the edge of the box from low to high, on walkable ground,
// and head for a place on the far side that they can reach. The map may be nil.
func Crossing(m *data.Map, low, high Vec, people int, rng *rand.Rand) ([]Walker, error) {
	// Preferred speeds are drawn evenly between these, in m/s.
	const (
		slowest = 1
		fastest = 1.6
	)
	c := crossing{ground: m, low: low, high: high, rng: rng, grid: NewNavigator(m)}
	if m != nil {
		c.areas = c.grid.areas()
	}

	for i := range people {
		start, goal, found := c.drawEnds()
		if !found {
			return nil, errors.New("the edges of the scene have no room for that many people, " +
				"or no way between them; lower the people argument, or give your own walkers")
		}
		c.walkers = append(c.walkers, Walker{
			ID:    strconv.Itoa(i + 1),
			Start: start,
			Goal:  goal,
			Speed: slowest + (fastest-slowest)*rng.Float64(),
		})
	}
	return c.walkers, nil
}

// crossing is one call of Crossing.
type crossing struct {
	ground    *data.Map
	low, high Vec // the corners of the box
	rng       *rand.Rand
	grid      *Navigator // nil if there is no map
	areas     []int32    // for each of the grid's cells, the stretch of open ground that it lies in
	walkers   []Walker   // those drawn so far
}

// drawEnds draws the start and the goal of one more walker.
func (c *crossing) drawEnds() (start, goal Vec, found bool) {
	const (
		spacing  = 0.8  // m between starts
		opposite = -0.5 // the largest cosine between start and goal, as seen from the centre
		starts   = 30   // to try, since one may be in a closed yard
	)
	centre := c.low.Lerp(c.high, 0.5)
	untaken := func(p Vec) bool {
		return !slices.ContainsFunc(c.walkers, func(w Walker) bool { return w.Start.Dist(p) < spacing })
	}
	acrossFromStart := func(p Vec) bool {
		cosine := p.Sub(centre).Unit().Dot(start.Sub(centre).Unit())
		return cosine < opposite && c.connected(start, p)
	}

	for range starts {
		start, found = c.draw(untaken)
		if !found {
			break
		}
		goal, found = c.draw(acrossFromStart)
		if found {
			break
		}
	}
	return start, goal, found
}

// connected reports whether there is a way from a to b over open ground.
func (c *crossing) connected(a, b Vec) bool {
	return c.grid == nil || c.areas[c.grid.cellAt(a)] == c.areas[c.grid.cellAt(b)]
}

// draw returns a place near the edge of the box, and clear of obstacles, that is accepted.
func (c *crossing) draw(accept func(Vec) bool) (Vec, bool) {
	const (
		margin = 0.15 // the share of the box's width or height that counts as near an edge
		room   = 0.6  // m from any obstacle
		tries  = 5000 // places to draw before giving up
	)
	size := c.high.Sub(c.low)
	for range tries {
		x := c.rng.Float64()
		y := c.rng.Float64()
		p := c.low.Add(Vec{X: x * size.X, Y: y * size.Y})
		if min(x, y, 1-x, 1-y) >= margin || c.ground.At(p) != data.Walkable {
			continue
		}
		if _, near := NearestObstacle(c.ground, p, room); !near && accept(p) {
			return p, true
		}
	}
	return Vec{}, false
}
