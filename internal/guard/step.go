package guard

import (
	"math"

	"github.com/footfall/footfall/data"
)

// Step returns where someone gets who tries to walk straight to a place: there,
// or as near to it as stopping short or sliding along an obstacle takes them.
// The straight line to the result crosses no wall, and enters no obstacle.
func Step(m *data.Map, from, to vec) vec {
	const tie = 1e-9 // m by which one way must end nearer than another to be better
	if !m.Solid() || !from.InRange() || !to.InRange() {
		return to
	}
	if m.OpenAround(from) > from.Dist(to) {
		return to
	}

	w := walker{ground: m, at: from}
	if w.reach(to) == 1 {
		return to
	}

	// Only a blocked step is worth the search for something that they are inside, and may leave.
	w.enclosure = solidAround(m.Walls(), from)
	share := w.reach(to)
	if share == 1 {
		return to
	}

	best := from.Lerp(to, share)
	for _, side := range [...]float64{rightSide, leftSide} { // a tie goes to the right
		if slid := w.slide(to, side); slid.Dist(to) < best.Dist(to)-tie {
			best = slid
		}
	}
	return best
}

// The sides to which a step can turn, as the sign of its angle.
const (
	leftSide  = 1
	rightSide = -1
)

// walker is someone about to take a step.
type walker struct {
	ground *data.Map
	at     vec
	// enclosure is the solid thing that they are inside, if any. Its walls let them out.
	enclosure ring
}

// slide turns a blocked step to one side by the least angle that frees it, and keeps the part of the step
// that goes that way. It returns where that ends, which is where they stand if no angle short of 90° is free.
func (w *walker) slide(to vec, side float64) vec {
	const (
		coarse      = math.Pi / 12 // rad between the angles that are tried first
		refinements = 6            // halvings of that, which leave about a quarter of a degree
	)
	turned := func(angle float64) vec {
		turn := data.Heading(side * angle)
		return w.at.Add(to.Sub(w.at).Turn(turn).Scale(turn.X)) // turn.X is the cosine
	}

	free := coarse
	for w.reach(turned(free)) < 1 {
		free += coarse
		if free > math.Pi/2-coarse/2 {
			return w.at
		}
	}

	blocked := free - coarse
	for range refinements {
		middle := (free + blocked) / 2
		if w.reach(turned(middle)) < 1 {
			blocked = middle
		} else {
			free = middle
		}
	}
	return turned(free)
}

// reach returns the share of a straight step that can be taken.
func (w *walker) reach(to vec) float64 {
	switch {
	case !w.enclosure.empty():
		return w.reachAmongWalls(to)
	case w.ground.At(w.at) == data.Obstacle: // on an image's obstacle, or within a wall's thickness
		return min(w.reachAmongWalls(to), w.reachOnGround(to, true))
	}
	// A wall is drawn thickly enough on the map that whoever keeps off the obstacles cannot cross it.
	return w.reachOnGround(to, false)
}

// reachOnGround is reach by the map's cells, and stops before the first obstacle.
// Someone who is leaving one may walk on it until they are off.
func (w *walker) reachOnGround(to vec, leaving bool) float64 {
	const probesPerCell = 2.5 // along the step; more catch thinner corners of obstacles, and cost time
	first, last := w.overMap(to)
	if first >= last {
		return 1
	}

	probes := math.Ceil((last - first) * w.at.Dist(to) * probesPerCell / w.ground.Cell())
	reached := 0.0
	for probe := 0.0; probe <= probes; probe++ {
		share := first + (last-first)*probe/max(probes, 1)
		onObstacle := w.ground.At(w.at.Lerp(to, share)) == data.Obstacle
		if onObstacle && !leaving {
			return reached
		}
		leaving = leaving && onObstacle
		reached = share
	}
	return 1
}

// overMap returns the shares of a step between which it is over the map, or just beside it.
func (w *walker) overMap(to vec) (first, last float64) {
	low, high := w.ground.Bounds()
	margin := w.ground.Cell()
	last = 1

	// clip narrows the shares to those at which one coordinate is between low and high.
	clip := func(from, to, low, high float64) {
		if min(from, to) >= low && max(from, to) <= high {
			return
		}
		// Both are infinite for a step along the edge.
		atLow := (low - from) / (to - from)
		atHigh := (high - from) / (to - from)
		first = max(first, min(atLow, atHigh))
		last = min(last, max(atLow, atHigh))
	}
	clip(w.at.X, to.X, low.X-margin, high.X+margin)
	clip(w.at.Y, to.Y, low.Y-margin, high.Y+margin)
	return first, last
}

// reachAmongWalls is reach by the walls' own lines, and stops just before the first.
// It is exact, so it serves those who are within a wall's thickness, where the cells cannot tell the sides apart.
func (w *walker) reachAmongWalls(to vec) float64 {
	const (
		gap    = 0.01 // m that is left, so that rounding a position cannot put it across
		onWall = 1e-6 // m within which someone has no side yet, and may leave to either
	)
	reached := 1.0
	for i, wall := range w.ground.Walls() {
		// before and after are the distances from the wall's line at the ends of the step, positive on their own side.
		along := wall.To.Sub(wall.From).Unit()
		before := along.Cross(w.at.Sub(wall.From))
		after := along.Cross(to.Sub(wall.From))
		if before < 0 {
			before = -before
			after = -after
		}
		nearest := min(gap, before) // that they may come
		if before < onWall || after >= nearest-onWall/2 || w.enclosure.has(i) {
			continue
		}

		// Between the shares stop and end, the step is too near the line. That matters only beside the wall itself.
		stop := (before - nearest) / (before - after)
		end := min(1, before/(before-after))
		metresAlong := func(share float64) float64 { return along.Dot(w.at.Lerp(to, share).Sub(wall.From)) }
		atStop := metresAlong(stop)
		atEnd := metresAlong(end)
		if max(atStop, atEnd) > -gap && min(atStop, atEnd) < wall.From.Dist(wall.To)+gap {
			reached = min(reached, stop)
		}
	}
	return reached
}
