package guard

import (
	"math"

	"github.com/footfall/footfall/data"
)

// ring is a run of a map's walls, each beginning where the last one ends, that closes on itself.
type ring struct{ from, to int }

func (r ring) empty() bool       { return r.from == r.to }
func (r ring) has(wall int) bool { return r.from <= wall && wall < r.to }

// solidAround returns the pillar, bench or the like that a place is inside. A larger ring is a room, and keeps people in.
func solidAround(walls []data.Segment, at vec) ring {
	const joined = 1e-3 // m between ends that count as one corner
	first := 0
	for i, wall := range walls {
		if i > first && walls[i-1].To.Dist(wall.From) > joined {
			first = i
		}
		if i < first+2 || wall.To.Dist(walls[first].From) > joined {
			continue
		}
		if outline := walls[first : i+1]; encloses(outline, at) && (isSmall(outline) || isRound(outline)) {
			return ring{first, i + 1}
		}
		first = i + 1
	}
	return ring{}
}

// encloses counts the crossings of a ray from a place along x.
func encloses(outline []data.Segment, at vec) (inside bool) {
	for _, wall := range outline {
		if (wall.From.Y > at.Y) == (wall.To.Y > at.Y) {
			continue
		}
		if wall.From.Lerp(wall.To, (at.Y-wall.From.Y)/(wall.To.Y-wall.From.Y)).X > at.X {
			inside = !inside
		}
	}
	return inside
}

func isSmall(outline []data.Segment) bool {
	const smallestRoom = 4 // m²
	area, origin := 0.0, outline[0].From
	for _, wall := range outline {
		area += wall.From.Sub(origin).Cross(wall.To.Sub(origin)) / 2
	}
	return math.Abs(area) < smallestRoom
}

// isRound recognises the regular octagon that a map's Circle becomes.
func isRound(outline []data.Segment) bool {
	const corners, tolerance = 8, 1e-6
	if len(outline) != corners {
		return false
	}
	for i, wall := range outline[1:] {
		expected := outline[i].To.Sub(outline[i].From).Turn(data.Heading(2 * math.Pi / corners))
		if wall.To.Sub(wall.From).Dist(expected) > tolerance {
			return false
		}
	}
	return true
}
