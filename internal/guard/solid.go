package guard

import (
	"math"

	"github.com/footfall/footfall/data"
)

// ring is a run of a map's walls, each beginning where the last one ends, that closes on itself.
// It holds the walls from index from up to, but not including, index to.
type ring struct{ from, to int }

func (r ring) empty() bool       { return r.from == r.to }
func (r ring) has(wall int) bool { return r.from <= wall && wall < r.to }

// solidAround returns the pillar, bench or the like that a place is inside, or an empty ring.
// A larger ring is a room, and keeps people in.
func solidAround(walls []data.Segment, at vec) ring {
	const joined = 1e-3 // m between ends that count as one corner
	first := 0          // the wall that begins the run in hand
	for i, wall := range walls {
		if i > first && walls[i-1].To.Dist(wall.From) > joined {
			first = i
		}
		// A ring has at least three walls, and ends where it began.
		if i < first+2 || wall.To.Dist(walls[first].From) > joined {
			continue
		}

		outline := walls[first : i+1]
		if encloses(outline, at) && (isSmall(outline) || isRound(outline)) {
			return ring{from: first, to: i + 1}
		}
		first = i + 1
	}
	return ring{}
}

// encloses reports whether a place is inside an outline. It is if a ray from it along x crosses an odd number of walls.
func encloses(outline []data.Segment, at vec) (inside bool) {
	for _, wall := range outline {
		if (wall.From.Y > at.Y) == (wall.To.Y > at.Y) {
			continue
		}
		share := (at.Y - wall.From.Y) / (wall.To.Y - wall.From.Y)
		crossing := wall.From.Lerp(wall.To, share)
		if crossing.X > at.X {
			inside = !inside
		}
	}
	return inside
}

// isSmall reports whether an outline is too small to be a room. Its area is a sum of signed triangles.
func isSmall(outline []data.Segment) bool {
	const smallestRoom = 4 // m²
	origin := outline[0].From
	area := 0.0
	for _, wall := range outline {
		area += wall.From.Sub(origin).Cross(wall.To.Sub(origin)) / 2
	}
	return math.Abs(area) < smallestRoom
}

// isRound recognises the regular octagon that a map's Circle becomes.
func isRound(outline []data.Segment) bool {
	const (
		corners   = 8
		tolerance = 1e-6 // m
	)
	if len(outline) != corners {
		return false
	}

	// Each wall is the one before it, turned by an eighth of a circle.
	for i, wall := range outline[1:] {
		previous := outline[i]
		expected := previous.To.Sub(previous.From).Turn(data.Heading(2 * math.Pi / corners))
		if wall.To.Sub(wall.From).Dist(expected) > tolerance {
			return false
		}
	}
	return true
}
