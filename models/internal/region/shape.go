package region

import (
	"math"

	"github.com/footfall/footfall/data"
)

// The features of a person. They are part of a stored calibration: a change here needs a new version.
const (
	constant = iota
	// How rough their past is, and how much their velocity has just changed.
	roughness
	change
	// How far the forecast goes beyond, or falls short of, their present speed.
	speedingUp
	// How widely the goal sampler's routes spread at the end, along and across the heading.
	spreadAlong
	spreadAcross
	// How new they are: on their first point, their second, and short of a full past.
	firstPoint
	secondPoint
	shortPast
	// Their speed, as shares of its two nearest speedKnots.
	firstSpeed
	featureCount = firstSpeed + len(speedKnots)
)

var speedKnots = [...]float64{0, 0.2, 0.5, 0.9, 1.4, 2.2, 5} // m/s

type features [featureCount]float64

// describe sets the heading and the features. routes may be empty.
func (s *sketch) describe(past data.Path, step float64, routes data.Prediction) {
	// A logarithm of each is taken, after adding a floor and dividing by a usual value.
	const (
		roughnessFloor, usualRoughness = 0.02, 0.15 // m/s
		changeFloor, usualChange       = 0.05, 0.2  // m/s
		spreadFloor, usualSpread       = 0.1, 0.8   // m
		fullPast                       = 8
	)
	travel, velocity := s.centres.Last().Sub(past.Last()), past.MeanVelocity(4, step)
	s.heading = travel.Unit()
	if s.heading == (vec{}) {
		s.heading = vec{X: 1}
	}
	f := &s.features
	f[constant] = 1
	f.setSpeed(velocity.Len())
	f[speedingUp] = min(max(travel.Len()/(step*float64(len(s.centres)))-velocity.Len(), -1), 1)
	f[shortPast] = float64(max(fullPast-len(past), 0)) / fullPast
	switch len(past) {
	case 1:
		f[firstPoint] = 1
	case 2:
		f[secondPoint] = 1
	default:
		f[roughness] = logRatio(roughnessOf(past, step)+roughnessFloor, usualRoughness)
		f[change] = logRatio(past.MeanVelocity(2, step).Dist(past.MeanVelocity(fullPast-1, step))+changeFloor, usualChange)
	}
	if len(routes.Samples) > 1 {
		spread := spreadOf(routes, s.heading)
		f[spreadAlong] = logRatio(spread.X+spreadFloor, usualSpread)
		f[spreadAcross] = logRatio(spread.Y+spreadFloor, usualSpread)
	}
}

// logRatio is bounded, so that one absurd track cannot upset what has been learned.
func logRatio(value, usual float64) float64 { return min(math.Log(value/usual), 3) }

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

// spreadOf is the weighted standard deviation of the routes' ends, along and across a heading.
func spreadOf(routes data.Prediction, heading vec) vec {
	var mean, squares vec
	for k, path := range routes.Samples {
		end := path.Last().Sub(routes.Samples[0].Last()).TurnBack(heading)
		mean = mean.Add(end.Scale(routes.Weights[k]))
		squares = squares.Add(vec{X: end.X * end.X, Y: end.Y * end.Y}.Scale(routes.Weights[k]))
	}
	return vec{X: math.Sqrt(max(squares.X-mean.X*mean.X, 0)), Y: math.Sqrt(max(squares.Y-mean.Y*mean.Y, 0))}
}

// shape holds, for one step, each feature's effect on the logarithm of the axes along and across the heading.
type shape [featureCount]vec

// usualDrift, in m/s, is how fast the axes of a typical walker's ellipse grow, before they are scaled.
const usualDrift = 0.12

// roughShape is a disc that grows with the seconds ahead and with speed.
func roughShape(seconds float64) (s shape) {
	const unknownVelocity = 1.5 // an effect
	both := func(effect float64) vec { return vec{X: effect, Y: effect} }
	s[constant] = both(math.Log(usualDrift * seconds))
	s[firstPoint] = both(unknownVelocity)
	for knot, speed := range speedKnots {
		s[firstSpeed+knot] = both(math.Log(0.5 + 0.5*speed))
	}
	return s
}

func (s *shape) axes(f *features) vec {
	var sum vec
	for i, value := range f {
		sum = sum.Add(s[i].Scale(value))
	}
	const least, most = -7, 7 // a millimetre to a kilometre
	return vec{X: math.Exp(min(max(sum.X, least), most)), Y: math.Exp(min(max(sum.Y, least), most))}
}

// slopeAt is the gradient, with respect to the logarithms of the axes, of the negative log-likelihood of a miss.
// That is Student's, since a few people do something quite unexpected, and should not set everyone's shape.
func slopeAt(miss vec) vec {
	const freedom = 5
	weight := (freedom + 2) / (freedom + miss.Dot(miss))
	return vec{X: 1 - weight*miss.X*miss.X, Y: 1 - weight*miss.Y*miss.Y}
}

// learn takes a step of gradient descent on one miss.
func (s *shape) learn(f *features, miss vec, rate float64) {
	slope := slopeAt(miss)
	for i, value := range f {
		s[i] = s[i].Sub(slope.Scale(rate * value))
	}
}
