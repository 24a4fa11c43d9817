package motion

import "math"

// Point is a position in m, or a velocity in m/s.
type Point struct{ X, Y float64 }

// plus returns a + scale·b.
func (a Point) plus(b Point, scale float64) Point {
	return Point{X: a.X + scale*b.X, Y: a.Y + scale*b.Y}
}

func (a Point) minus(b Point) Point { return Point{X: a.X - b.X, Y: a.Y - b.Y} }

// squared returns the square of the length.
func (a Point) squared() float64 { return a.X*a.X + a.Y*a.Y }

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
	// Step is the time between the points of a past, in s. It must be positive, and is the step of the model.
	Step float64
	// Slack, in s, is how near two times must be to count as the same. It should be far below the time between
	// fixes. Too little lets rounding drop a past's first point, and too much takes a fix for another time's.
	Slack float64
	// Noise is the standard deviation of each coordinate of a fix, in m. More smooths harder, and follows a start
	// or a turn later. Below 0.002 nothing is smoothed.
	Noise float64

	// The two walks that smooth fits are kept for their memory.
	steady, turning walk
}

// Past appends up to count positions, a step apart and ending at the present.
// The fixes are in order of time, and there is at least one. It may overwrite them.
//
// Unless the fixes come about once a step, they are first smoothed. Earlier points are then
// interpolated, and only those after the last fix are carried forward.
func (e *Estimator) Past(past []Point, fixes []Fix, count int) []Point {
	const shortestHint = 0.25 // steps for which a newcomer must have been seen, to be given a velocity

	if e.Noise >= leastNoise && smoothable(fixes, e.Step) {
		e.smooth(fixes)
	}
	first := fixes[0]
	last := fixes[len(fixes)-1]

	wholeSteps := math.Floor((e.Slack - first.Time) / e.Step)
	points := int(min(float64(count), wholeSteps+1))
	if points == 1 && count > 1 && len(fixes) > 1 && -first.Time >= shortestHint*e.Step-e.Slack {
		// Part of a step hints at the velocity. To be cautious, the person is taken to have stood until they appeared.
		return append(past, first.Point, between(first, last, 0))
	}

	next := 1 // the first fix after the point's time
	for i := range points {
		time := -float64(points-1-i) * e.Step
		for next < len(fixes) && fixes[next].Time <= time+e.Slack {
			next++
		}
		before := fixes[next-1]
		switch {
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
	const baseline = 0.9 // steps; it is under 1, so that a fix about a step back will do

	last := len(fixes) - 1
	earlier := last
	for earlier > 0 && fixes[last].Time-fixes[earlier].Time < baseline*e.Step {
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
	const (
		denseBelow    = 0.65 // steps between fixes that are close enough to be averaged
		benchmarkStep = 0.4  // s; a longer step does not widen what counts as close
		sparseAbove   = 1.15 // steps between fixes that no longer make a past as they stand
		sparsest      = 1.3  // s, past which a bend in the fixes is the walker's own
	)
	dense := seconds < denseBelow*min(step, benchmarkStep)
	sparse := seconds > sparseAbove*step && seconds < sparsest
	return dense || sparse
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
