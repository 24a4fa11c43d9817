package sfm

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/footfall/footfall/data"
)

// Crossing draws people who start near the edge of a box, on walkable ground, and head for a place on the far side that they can reach.
func Crossing(m *data.Map, low, high Vec, people int, rng *rand.Rand) ([]Walker, error) {
	const slowest, fastest = 1, 1.6 // m/s
	c := crossing{ground: m, low: low, high: high, rng: rng, grid: NewNavigator(m)}
	if m != nil {
		c.areas = c.grid.areas()
	}
	for i := range people {
		start, goal, found := c.drawEnds()
		if !found {
			return nil, errors.New("the edges of the scene have no room for that many people, or no way between them; " +
				"lower the people argument, or give your own walkers")
		}
		c.walkers = append(c.walkers, Walker{strconv.Itoa(i + 1), start, goal, slowest + (fastest-slowest)*rng.Float64()})
	}
	return c.walkers, nil
}

type crossing struct {
	ground    *data.Map
	low, high Vec
	rng       *rand.Rand
	grid      *Navigator
	areas     []int32 // of the grid's cells
	walkers   []Walker
}

func (c *crossing) drawEnds() (start, goal Vec, found bool) {
	const (
		spacing  = 0.8  // m between starts
		opposite = -0.5 // the largest cosine between start and goal, as seen from the centre
		starts   = 30   // to try, since one may be in a closed yard
	)
	centre := c.low.Lerp(c.high, 0.5)
	for range starts {
		start, found = c.draw(func(p Vec) bool {
			return !slices.ContainsFunc(c.walkers, func(w Walker) bool { return w.Start.Dist(p) < spacing })
		})
		if !found {
			break
		}
		goal, found = c.draw(func(p Vec) bool {
			return p.Sub(centre).Unit().Dot(start.Sub(centre).Unit()) < opposite && c.connected(start, p)
		})
		if found {
			break
		}
	}
	return start, goal, found
}

func (c *crossing) connected(a, b Vec) bool {
	return c.grid == nil || c.areas[c.grid.cellAt(a)] == c.areas[c.grid.cellAt(b)]
}

// draw returns a place near the edge of the box, and clear of obstacles, that is accepted.
func (c *crossing) draw(accept func(Vec) bool) (Vec, bool) {
	const (
		margin = 0.15 // share of the box
		room   = 0.6  // m from any obstacle
		tries  = 5000
	)
	size := c.high.Sub(c.low)
	for range tries {
		x, y := c.rng.Float64(), c.rng.Float64()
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
