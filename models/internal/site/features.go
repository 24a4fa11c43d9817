package site

import (
	"math"

	"github.com/footfall/footfall/data"
)

// What the network sees is part of a saved site: a change here needs a new learnedVersion.
//
// The features start with vectors, each as two columns: along the heading, and across it.
// Then come numbers that a mirror would not change, and last the heading itself.
const (
	pastSteps = 7 // of the past, each of which gives a vector

	// The vectors, by what they describe.
	motionVectors    = pastSteps + 1 // the past steps, and the present velocity
	guessVectors     = knotCount - 1 // the best guess, at every knot but the first
	levelVectors     = 4             // the parameters' forecast and the memory's miss, at two knots each
	neighbourVectors = 5             // the flow, the push, and the companions' route, velocity and offset
	habitVectors     = 2             // the person's own course and miss

	vectorFeatures  = 2 * (motionVectors + guessVectors + levelVectors + neighbourVectors + habitVectors)
	scalarFeatures  = 9
	headingFeatures = 6 // three vectors, along the ground's axes
	featureCount    = vectorFeatures + scalarFeatures + headingFeatures
)

// features describe a lesson to the network.
// They leave out its position, which on short recordings the network would learn by heart.
type features [featureCount]float32

// mirror turns the features into those of the mirror image, walked in no particular direction.
func (f *features) mirror() {
	for across := 1; across < vectorFeatures; across += 2 {
		f[across] = -f[across]
	}
	clear(f[vectorFeatures+scalarFeatures:])
}

// describe sets the lesson's features. fitted is its forecast under the parameters.
func (l *lesson) describe(past data.Path, k knots, fitted *outline, recalled *recollection, own *habits) {
	const (
		longest = 5 // no vector is longer, so that one wild track cannot swamp the network

		// Velocities are measured in paces, and these gains then bring each to about ±1.
		plain  = 1
		coarse = 2
		fine   = 4 // for a small difference

		fourfoldGain = 0.5 // on the heading at four times its angle
	)
	row := l.features[:0]
	ahead := l.ahead()
	pace := l.pace()
	add := func(v vec) {
		v = v.Limit(longest)
		row = append(row, float32(v.X), float32(v.Y))
	}
	addVelocity := func(v vec, gain float64) { add(v.TurnBack(ahead).Scale(gain / pace)) }
	velocityTo := func(o *outline, knot int) vec { return o[knot].Scale(1 / k.seconds[knot]) }

	// Their motion: each past step less their velocity, the latest first, and then that velocity.
	for ago := range pastSteps {
		var change vec
		if at := len(past) - 1 - ago; at > 0 {
			change = past.Velocity(at, k.step).Sub(l.velocity)
		}
		addVelocity(change, coarse)
	}
	addVelocity(l.velocity, plain)

	// What the goal sampler, the parameters and the memory expect.
	for knot := 1; knot < knotCount; knot++ {
		addVelocity(velocityTo(&l.guess, knot).Sub(l.velocity), fine)
	}
	for _, knot := range []int{middleKnot, lastKnot} {
		addVelocity(velocityTo(fitted, knot).Sub(l.velocity), fine)
		addVelocity(velocityTo(&recalled.miss, knot), fine)
	}

	// Their neighbours.
	addVelocity(l.flow, fine)
	addVelocity(l.push[lastKnot], coarse)
	addVelocity(l.theirRoute, fine)
	addVelocity(l.theirVelocity, fine)
	add(l.theirOffset.TurnBack(ahead))

	// Their habits.
	addVelocity(own.course, coarse)
	addVelocity(own.miss[lastKnot], plain)

	for _, value := range l.scalars(len(past), recalled, own) {
		row = append(row, float32(value))
	}

	// The heading, and twice and four times its angle, which pick out the axes of corridors.
	heading := l.velocity.Scale(1 / pace)
	doubled := heading.Turn(ahead)
	add(heading)
	add(doubled)
	add(doubled.Turn(ahead).Turn(ahead).Scale(fourfoldGain))
}

// scalars returns the features that a mirror would not change, for a past of so many points.
func (l *lesson) scalars(points int, recalled *recollection, own *habits) [scalarFeatures]float64 {
	// Each gain multiplies a feature, and each scale divides one, to bring it to about ±1.
	const (
		paceGain      = 2
		standingGain  = 2
		standingDecay = 5 // s/m: how fast standing fades with speed
		missingScale  = 4 // points
		crowdingScale = 4 // people
		evidenceScale = 3
		speedGain     = 3 // s/m
		ageUnit       = 5 // s
		timeScale     = 2 // for the logarithms of the age and of the time stood
	)
	standing := math.Exp(-standingDecay * l.velocity.Len())
	missing := max(0, pastSteps+1-points) // from a full past
	return [scalarFeatures]float64{
		paceGain * math.Log(l.pace()),
		standingGain * standing,
		float64(missing) / missingScale,
		l.crowding / crowdingScale,
		l.company,
		math.Log1p(recalled.evidence) / evidenceScale,
		speedGain * own.speed,
		math.Log1p(own.age/ageUnit) / timeScale,
		math.Log1p(own.stood) / timeScale,
	}
}
