package site

import (
	"math"

	"github.com/footfall/footfall/data"
)

// What the network sees is part of a saved site: a change here needs a new learnedVersion.
const (
	pastSteps = 7
	// The features start with vectors along and across the heading. Then come
	// numbers that a mirror would not change, and last the heading itself.
	vectorFeatures  = 2 * (pastSteps + 16)
	scalarFeatures  = 9
	headingFeatures = 6
	featureCount    = vectorFeatures + scalarFeatures + headingFeatures
)

// features describe a lesson to the network. They leave out its position, which on short recordings is learned by heart.
type features [featureCount]float32

// mirror turns the features into those of the mirror image, walked in no particular direction.
func (f *features) mirror() {
	for across := 1; across < vectorFeatures; across += 2 {
		f[across] = -f[across]
	}
	clear(f[vectorFeatures+scalarFeatures:])
}

// describe sets the lesson's features. The gains bring each to about ±1.
func (l *lesson) describe(past data.Path, k knots, fitted *outline, recalled *recollection, own *habits) {
	const (
		largest          = 5
		coarse, fine     = 2, 4 // gains for a velocity in paces, and for a small one
		middle, farthest = 2, lastKnot
	)
	row, ahead, pace := l.features[:0], l.ahead(), l.pace()
	add := func(v vec) {
		v = v.Limit(largest)
		row = append(row, float32(v.X), float32(v.Y))
	}
	addVelocity := func(v vec, gain float64) { add(v.TurnBack(ahead).Scale(gain / pace)) }
	velocityTo := func(o *outline, knot int) vec { return o[knot].Scale(1 / k.seconds[knot]) }

	for ago := range pastSteps {
		var change vec
		if at := len(past) - 1 - ago; at > 0 {
			change = past.Velocity(at, k.step).Sub(l.velocity)
		}
		addVelocity(change, coarse)
	}
	addVelocity(l.velocity, 1)
	for knot := 1; knot < knotCount; knot++ {
		addVelocity(velocityTo(&l.guess, knot).Sub(l.velocity), fine)
	}
	for _, knot := range []int{middle, farthest} {
		addVelocity(velocityTo(fitted, knot).Sub(l.velocity), fine)
		addVelocity(velocityTo(&recalled.miss, knot), fine)
	}
	addVelocity(l.flow, fine)
	addVelocity(l.push[farthest], coarse)
	addVelocity(l.theirRoute, fine)
	addVelocity(l.theirPace, fine)
	add(l.theirOffset.TurnBack(ahead))
	addVelocity(own.course, coarse)
	addVelocity(own.miss[farthest], 1)

	for _, value := range [scalarFeatures]float64{
		2 * math.Log(pace),
		2 * math.Exp(-5*l.velocity.Len()),          // standing
		float64(max(0, pastSteps+1-len(past))) / 4, // a newcomer
		l.crowding / 4,
		l.company,
		math.Log1p(recalled.evidence) / 3,
		3 * own.speed,
		math.Log1p(own.age/5) / 2,
		math.Log1p(own.stood) / 2,
	} {
		row = append(row, float32(value))
	}

	// The heading, and twice and four times its angle, which pick out the axes of corridors.
	heading := l.velocity.Scale(1 / pace)
	doubled := heading.Turn(ahead)
	add(heading)
	add(doubled)
	add(doubled.Turn(ahead).Turn(ahead).Scale(0.5))
}
