package region

import "math"

// shape is the regression for one group and step. It holds each feature's effect
// on the logarithm of the axes: X on the one along the heading, and Y on the one across it.
type shape [featureCount]vec

// usualDrift, in m/s, is how fast the axes of a typical walker's ellipse grow, before they are scaled.
const usualDrift = 0.12

// roughShape is the shape before any training: a disc that grows with the seconds ahead and with speed.
func roughShape(seconds float64) (s shape) {
	const (
		unknownVelocity = 1.5 // the logarithm of the factor for someone who has been seen once
		sizeAtRest      = 0.5 // a share of the usual size
		sizePerSpeed    = 0.5 // what each m/s adds to that share
	)
	both := func(effect float64) vec { return vec{X: effect, Y: effect} }
	s[constant] = both(math.Log(usualDrift * seconds))
	s[firstPoint] = both(unknownVelocity)
	for knot, speed := range speedKnots {
		s[firstSpeed+knot] = both(math.Log(sizeAtRest + sizePerSpeed*speed))
	}
	return s
}

// axes returns a person's semi-axes along and across their heading, in m.
func (s *shape) axes(f *features) vec {
	const bound = 7 // on their logarithms, either way: about a millimetre to a kilometre

	var logAxes vec
	for i, value := range f {
		logAxes = logAxes.Add(s[i].Scale(value))
	}
	return vec{
		X: math.Exp(min(max(logAxes.X, -bound), bound)),
		Y: math.Exp(min(max(logAxes.Y, -bound), bound)),
	}
}

// slopeAt is the gradient of the negative log-likelihood of a miss, with respect to the logarithms of the axes.
// Misses are taken to have Student's t distribution, since a few people do something quite unexpected, and should
// not set everyone's shape.
func slopeAt(miss vec) vec {
	const freedom = 5 // degrees; with fewer, a large miss counts for less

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
