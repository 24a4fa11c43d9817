package sfm

import (
	"math"

	"github.com/footfall/footfall/data"
)

// Sighting is the centre of the ground of one kind within a person's view.
//
// Deprecated: It is exported only for Footfall's own packages.
type Sighting struct {
	Centre Vec
	Seen   bool // whether any such ground is in view
}

// tally adds up the places at which one kind of ground was found.
type tally struct {
	sum   Vec
	count float64
}

func (t *tally) add(place Vec) {
	t.sum = t.sum.Add(place)
	t.count++
}

func (t *tally) sighting() Sighting {
	return Sighting{Centre: t.sum.Scale(1 / max(t.count, 1)), Seen: t.count > 0}
}

// LookAhead surveys the square, side metres wide, that has the person at one corner and their velocity along its
// diagonal. It returns the obstacles there, and the weak obstacles, such as lawns. Someone standing sees nothing.
//
// Deprecated: It is exported only for Footfall's own packages.
func LookAhead(m *data.Map, s State, side float64) (obstacle, weak Sighting) {
	const (
		probes   = 5   // along each side of the square
		standing = 0.1 // m/s, below which a person faces no particular way
	)
	if m == nil || s.Velocity.Len() < standing {
		return obstacle, weak
	}
	if m.OpenAround(s.Position) > math.Sqrt2*side {
		return obstacle, weak
	}

	// The square is cut into tiles, and probed at the middle of each. edge is a tile's side, 45° right of the velocity.
	halfRight := Vec{X: math.Sqrt2 / 2, Y: -math.Sqrt2 / 2}
	edge := s.Velocity.Unit().Turn(halfRight).Scale(side / probes)
	var onObstacle, onWeak tally
	for i := 0.5; i < probes; i++ {
		for j := 0.5; j < probes; j++ {
			p := s.Position.Add(edge.Scale(i)).Add(edge.Left().Scale(j))
			switch m.At(p) {
			case data.Obstacle:
				onObstacle.add(m.Snap(p))
			case data.Weak:
				onWeak.add(m.Snap(p))
			}
		}
	}
	return onObstacle.sighting(), onWeak.sighting()
}

// NearestObstacle returns the nearest point of a wall or obstacle within radius metres.
//
// Deprecated: It is exported only for Footfall's own packages.
func NearestObstacle(m *data.Map, at Vec, radius float64) (nearest Vec, found bool) {
	consider := func(p Vec) {
		if distance := p.Dist(at); distance < radius {
			nearest = p
			radius = distance // only a nearer point can replace this one
			found = true
		}
	}
	for _, wall := range m.Walls() {
		consider(wall.Nearest(at))
	}

	// A map that was read from an image has no walls, only the edges of its obstacles.
	if len(m.Walls()) == 0 {
		for edge := range m.Edges(at, radius) {
			consider(edge)
		}
	}
	return nearest, found
}
