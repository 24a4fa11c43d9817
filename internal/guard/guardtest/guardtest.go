// Package guardtest holds the plain check that tests of walls share: whether a path crosses one.
// It compares every step with every wall, and shares no code with package guard,
// so that a mistake there cannot hide itself.
package guardtest

import "github.com/footfall/footfall/data"

// Crosses reports whether any straight piece of a path cuts through any wall.
func Crosses(path data.Path, walls []data.Segment) bool {
	// splits reports whether two points lie on opposite sides of a line.
	splits := func(line data.Segment, a, b data.Vec) bool {
		along := line.To.Sub(line.From)
		return along.Cross(a.Sub(line.From))*along.Cross(b.Sub(line.From)) < 0
	}

	for t := 1; t < len(path); t++ {
		step := data.Segment{From: path[t-1], To: path[t]}
		for _, wall := range walls {
			if splits(wall, step.From, step.To) && splits(step, wall.From, wall.To) {
				return true
			}
		}
	}
	return false
}
