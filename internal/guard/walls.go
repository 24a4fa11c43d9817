package guard

import (
	"math"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/parallel"
)

// Walls holds every sample back from the obstacles of a solid map, and takes weight from those that were held back.
func Walls(o data.Observation, forecast data.Forecast) {
	const (
		// A sample that lags this far behind its wish, on average, keeps 1/e of its weight.
		forgivenLag = 0.25 // m
		// Beyond this many times that, all lags are alike, so the weights never all vanish.
		mostLoss = 12
	)
	if !o.Map.Solid() {
		return
	}
	parallel.Each(0, len(forecast), func(_, i int) {
		p := forecast[i]
		total, blocked := 0.0, false
		for k, path := range p.Samples {
			if lag := follow(o.Map, o.People[i].Past.Last(), path); lag > 0 {
				p.Weights[k] *= math.Exp(-min(lag/forgivenLag, mostLoss))
				blocked = true
			}
			total += p.Weights[k]
		}
		if !blocked {
			return
		}
		for k := range p.Weights {
			p.Weights[k] /= total
		}
	})
}

// follow replaces a path by the walk of someone who tries to keep to it, and returns their mean distance from it.
func follow(m *data.Map, present vec, path data.Path) (lag float64) {
	const hurry = 1.2 // how much faster someone walks to catch up, after going round something
	at, lastWish := present, present
	for t, wish := range path {
		to := wish
		if at != lastWish {
			to = at.Add(wish.Sub(at).Limit(hurry * wish.Dist(lastWish)))
		}
		at = Step(m, at, to)
		lastWish = wish
		path[t] = at
		lag += at.Dist(wish) / float64(len(path))
	}
	return lag
}

// Step returns where someone gets who tries to walk straight to a place: there,
// or as near to it as stopping short or sliding along an obstacle takes them.
// The straight line to the result crosses no wall, and enters no obstacle.
func Step(m *data.Map, from, to vec) vec {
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
	w.enclosure = solidAround(m.Walls(), from)
	share := w.reach(to)
	if share == 1 {
		return to
	}
	best := from.Lerp(to, share)
	for _, side := range [...]float64{-1, 1} { // a tie goes to the right
		if slid := w.slide(to, side); slid.Dist(to) < best.Dist(to)-1e-9 {
			best = slid
		}
	}
	return best
}

// walker is someone about to take a step.
type walker struct {
	ground *data.Map
	at     vec
	// enclosure is the solid thing that they are inside, if any. Its walls let them out.
	enclosure ring
}

// slide turns a blocked step to one side by the least angle that frees it, and keeps the part of the step that goes that way.
func (w *walker) slide(to vec, side float64) vec {
	const (
		coarse      = math.Pi / 12
		refinements = 6
	)
	turned := func(angle float64) vec {
		turn := data.Heading(side * angle)
		return w.at.Add(to.Sub(w.at).Turn(turn).Scale(turn.X))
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
		if middle := (free + blocked) / 2; w.reach(turned(middle)) < 1 {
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
	case w.ground.At(w.at) == data.Obstacle:
		return min(w.reachAmongWalls(to), w.reachOnGround(to, true))
	}
	// A wall is drawn thickly enough on the map that whoever keeps off the obstacles cannot cross it.
	return w.reachOnGround(to, false)
}

// reachOnGround stops before the first obstacle. Someone who is leaving one may walk on it until they are off.
func (w *walker) reachOnGround(to vec, leaving bool) float64 {
	const probesPerCell = 2.5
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
	clip := func(from, to, low, high float64) {
		if min(from, to) >= low && max(from, to) <= high {
			return
		}
		enter, leave := (low-from)/(to-from), (high-from)/(to-from) // infinite for a step along the edge
		first = max(first, min(enter, leave))
		last = min(last, max(enter, leave))
	}
	clip(w.at.X, to.X, low.X-margin, high.X+margin)
	clip(w.at.Y, to.Y, low.Y-margin, high.Y+margin)
	return first, last
}

// reachAmongWalls stops just before the first wall. It is exact, for those who are within a wall's thickness.
func (w *walker) reachAmongWalls(to vec) float64 {
	const (
		gap    = 0.01 // m that is left, so that rounding a position cannot put it across
		onWall = 1e-6 // m within which someone has no side yet, and may leave to either
	)
	reached := 1.0
	for i, wall := range w.ground.Walls() {
		along := wall.To.Sub(wall.From).Unit()
		before, after := along.Cross(w.at.Sub(wall.From)), along.Cross(to.Sub(wall.From))
		if before < 0 {
			before, after = -before, -after
		}
		nearest := min(gap, before)
		if before < onWall || after >= nearest-onWall/2 || w.enclosure.has(i) {
			continue
		}
		// From stop to end the step is too near the wall's line. That matters only beside the wall itself.
		stop, end := (before-nearest)/(before-after), min(1, before/(before-after))
		place := func(share float64) float64 { return along.Dot(w.at.Lerp(to, share).Sub(wall.From)) }
		if max(place(stop), place(end)) > -gap && min(place(stop), place(end)) < wall.From.Dist(wall.To)+gap {
			reached = min(reached, stop)
		}
	}
	return reached
}
