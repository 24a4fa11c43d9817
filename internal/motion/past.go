// Package motion estimates a person's recent walk from a sensor's rows, at any rate and with any noise.
// Files, streams and training all use it, so a model meets the same kind of history everywhere.
//
// Start with [Estimator.Past]. It never sees a row after the present.
package motion

import "math"

// Point is a position in m, or a velocity in m/s.
type Point struct{ X, Y float64 }

func (a Point) plus(b Point, scale float64) Point { return Point{a.X + scale*b.X, a.Y + scale*b.Y} }
func (a Point) minus(b Point) Point               { return Point{a.X - b.X, a.Y - b.Y} }
func (a Point) squared() float64                  { return a.X*a.X + a.Y*a.Y }

// towards goes a share of the way to b.
func (a Point) towards(b Point, share float64) Point { return a.plus(b.minus(a), share) }

// Fix is one measured position. Its time is in s, and 0 is the present.
type Fix struct {
	Time float64
	Point
}

// between returns the point at a time on the line through two fixes.
func between(a, b Fix, time float64) Point {
	return a.towards(b.Point, (time-a.Time)/(b.Time-a.Time))
}

// Estimator turns fixes into pasts. It holds scratch memory, and is not safe for concurrent use.
type Estimator struct {
	Step  float64 // s between the points of a past
	Slack float64 // s, within which two times are the same
	Noise float64 // m, the standard deviation of each coordinate of a fix

	steady, turning walk
}

// Past appends up to count positions, a step apart and ending at the present. It may overwrite the fixes.
//
// Unless the fixes come about once a step, they are first smoothed. Earlier points are then
// interpolated, and only those after the last fix are carried forward.
func (e *Estimator) Past(past []Point, fixes []Fix, count int) []Point {
	if e.Noise >= leastNoise && smoothable(fixes, e.Step) {
		e.smooth(fixes)
	}
	first, last := fixes[0], fixes[len(fixes)-1]
	points := int(min(float64(count), math.Floor((e.Slack-first.Time)/e.Step)+1))
	if points == 1 && count > 1 && len(fixes) > 1 && -first.Time >= e.Step/4-e.Slack {
		// Part of a step hints at the velocity. To be cautious, the person is taken to have stood until they appeared.
		return append(past, first.Point, between(first, last, 0))
	}
	next := 1
	for i := range points {
		time := -float64(points-1-i) * e.Step
		for next < len(fixes) && fixes[next].Time <= time+e.Slack {
			next++
		}
		switch before := fixes[next-1]; {
		case time-before.Time <= e.Slack:
			past = append(past, before.Point)
		case next < len(fixes):
			past = append(past, between(before, fixes[next], time))
		default:
			past = append(past, e.carryForward(fixes, time))
		}
	}
	return past
}

// carryForward extends the last fix to a later time, at its velocity over about one step.
func (e *Estimator) carryForward(fixes []Fix, time float64) Point {
	last := len(fixes) - 1
	earlier := last
	for earlier > 0 && fixes[last].Time-fixes[earlier].Time < 0.9*e.Step {
		earlier--
	}
	if earlier == last {
		return fixes[last].Point
	}
	return between(fixes[earlier], fixes[last], time)
}

// showsNoise reports whether fixes this many seconds apart are used to measure noise, and are smoothed.
//
// Fixes about a step apart are not: they are a past as they stand, as in the benchmarks, and the goal sampler has
// learned to weigh them. Closer ones can be averaged. Sparser ones are too few for the sampler to judge their noise.
func showsNoise(seconds, step float64) bool {
	const sparsest = 1.3 // s, past which a bend in the fixes is the walker's own
	return seconds < 0.65*min(step, 0.4) || seconds > 1.15*step && seconds < sparsest
}

// smoothable reports whether most of the fixes show their noise.
func smoothable(fixes []Fix, step float64) bool {
	showing := 0
	for i := 1; i < len(fixes); i++ {
		if showsNoise(fixes[i].Time-fixes[i-1].Time, step) {
			showing++
		}
	}
	return 2*showing >= len(fixes)
}
