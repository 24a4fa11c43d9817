package region

import (
	"math"

	"github.com/footfall/footfall/data"
)

// The columns of a person's features. They are part of a stored calibration: a change here needs a new version.
const (
	constant     = iota // always 1
	roughness           // how much their velocity changes from step to step
	change              // how far their latest velocity is from that of their whole past
	speedingUp          // how far the forecast goes beyond their present speed, in m/s
	spreadAlong         // how widely the goal sampler's routes end, along the heading
	spreadAcross        // and across it
	firstPoint          // 1 for someone with one point
	secondPoint         // 1 for someone with two
	shortPast           // the share of a full past that they lack
	firstSpeed          // the first of a column for each of the speedKnots

	featureCount = firstSpeed + len(speedKnots)
)

// speedKnots, in m/s, are where the effect of speed is learned. Between them it is interpolated.
var speedKnots = [...]float64{0, 0.2, 0.5, 0.9, 1.4, 2.2, 5}

// features describe a person to the regression.
type features [featureCount]float64

// fullPast is the number of points in a past that the features count as complete.
const fullPast = 8

// describe sets the heading and the features. step is in s, and routes may be empty.
func (s *sketch) describe(past data.Path, step float64, routes data.Prediction) {
	const (
		velocitySteps = 4   // over which the present velocity is measured
		largestGain   = 1   // m/s of speeding up or slowing down, beyond which all count alike
		spreadFloor   = 0.1 // m; see logRatio
		usualSpread   = 0.8 // m
	)
	travel := s.centres.Last().Sub(past.Last())
	s.heading = travel.Unit()
	if s.heading == (vec{}) {
		s.heading = vec{X: 1}
	}

	speed := past.MeanVelocity(velocitySteps, step).Len()
	forecastSpeed := travel.Len() / (step * float64(len(s.centres)))
	f := &s.features
	f[constant] = 1
	f.setSpeed(speed)
	f[speedingUp] = min(max(forecastSpeed-speed, -largestGain), largestGain)
	f.setPast(past, step)

	if len(routes.Samples) > 1 {
		spread := spreadOf(routes, s.heading)
		f[spreadAlong] = logRatio(spread.X+spreadFloor, usualSpread)
		f[spreadAcross] = logRatio(spread.Y+spreadFloor, usualSpread)
	}
}

// setPast sets the features that say how short a past is and, from three points on, how uneven.
func (f *features) setPast(past data.Path, step float64) {
	const (
		latestSteps = 2 // over which the latest velocity is measured

		// These are in m/s; see logRatio.
		roughnessFloor = 0.02
		usualRoughness = 0.15
		changeFloor    = 0.05
		usualChange    = 0.2
	)
	f[shortPast] = float64(max(fullPast-len(past), 0)) / fullPast
	switch len(past) {
	case 1:
		f[firstPoint] = 1
	case 2:
		f[secondPoint] = 1
	default:
		latest := past.MeanVelocity(latestSteps, step)
		overall := past.MeanVelocity(fullPast-1, step)
		f[roughness] = logRatio(roughnessOf(past, step)+roughnessFloor, usualRoughness)
		f[change] = logRatio(latest.Dist(overall)+changeFloor, usualChange)
	}
}

// logRatio makes a feature that is 0 at a usual value. The caller adds a floor to the value, to keep it from zero.
func logRatio(value, usual float64) float64 {
	const largest = 3 // so that one absurd track cannot upset what has been learned
	return min(math.Log(value/usual), largest)
}

// setSpeed shares a weight of 1 between the two knots on either side of a speed in m/s.
func (f *features) setSpeed(speed float64) {
	knot := 0
	for knot < len(speedKnots)-2 && speed > speedKnots[knot+1] {
		knot++
	}
	share := min((speed-speedKnots[knot])/(speedKnots[knot+1]-speedKnots[knot]), 1)
	f[firstSpeed+knot] = 1 - share
	f[firstSpeed+knot+1] = share
}

// roughnessOf is the mean change of velocity from step to step, in m/s.
func roughnessOf(past data.Path, step float64) (mean float64) {
	for i := 2; i < len(past); i++ {
		mean += past.Velocity(i, step).Dist(past.Velocity(i-1, step)) / float64(len(past)-2)
	}
	return mean
}

// spreadOf is the weighted standard deviation of the routes' ends, in m along and across a heading.
func spreadOf(routes data.Prediction, heading vec) vec {
	var mean, meanSquare vec
	for k, path := range routes.Samples {
		// Measuring from the first route's end keeps the squares small, however far away the origin is.
		end := path.Last().Sub(routes.Samples[0].Last()).TurnBack(heading)
		square := vec{X: end.X * end.X, Y: end.Y * end.Y}
		mean = mean.Add(end.Scale(routes.Weights[k]))
		meanSquare = meanSquare.Add(square.Scale(routes.Weights[k]))
	}
	return vec{
		X: math.Sqrt(max(meanSquare.X-mean.X*mean.X, 0)),
		Y: math.Sqrt(max(meanSquare.Y-mean.Y*mean.Y, 0)),
	}
}
