package site

// The columns of the site's parameters. A prior and a saved site hold them in this order.
const (
	// route is how closely the goal sampler's best guess is followed: 1 keeps to it, and 0 walks straight on.
	route = iota
	// longerMean is how far that straight line follows the mean velocity over
	// longerSteps, in place of latestSteps. Noisy sensors raise it.
	longerMean
	// pace multiplies the distance walked.
	pace
	// slowing is how much less that multiplier is at the end of the horizon than at its start.
	slowing
	// standingSpeed is the speed at which half of a motion is taken for the jitter of someone standing.
	standingSpeed
	// personalSpace is how strongly routes that come near each other part; below 0 they draw together.
	personalSpace
	// following is how far people take on the velocity of neighbours who are going their way.
	following
	parameterCount
)

// parameterRanges has the centres at which the parameters leave a route as it is.
var parameterRanges = [parameterCount]setting{
	route:         {name: "route", low: 0, high: 1.2, centre: 1, spread: 0.4},
	longerMean:    {name: "longer_mean", low: 0, high: 1, centre: 0.5, spread: 0.4},
	pace:          {name: "pace", low: 0.5, high: 1.5, centre: 1, spread: 0.07},
	slowing:       {name: "slowing", low: -0.3, high: 0.5, centre: 0, spread: 0.07},
	standingSpeed: {name: "standing_speed", unit: "m/s", low: 0, high: 0.6, centre: 0, spread: 0.15},
	personalSpace: {name: "personal_space", low: -1, high: 1, centre: 0, spread: 0.3},
	following:     {name: "following", low: -0.2, high: 0.8, centre: 0, spread: 0.15},
}

// parameters are the first level of a site: a few numbers that a person can read, which hold for everyone.
type parameters [parameterCount]float64

// route returns a lesson's forecast under the parameters.
func (p *parameters) route(l *lesson, k knots) (o outline) {
	const tiny = 1e-9 // m²/s², so that someone at rest counts as moving when standingSpeed is 0

	straight := l.latest.Lerp(l.longer, p[longerMean]) // m/s
	speedSquared := straight.Dot(straight) + tiny
	moving := speedSquared / (speedSquared + p[standingSpeed]*p[standingSpeed]) // from 0 to 1
	followed := k.drift(l.flow.Scale(p[following]))

	for knot := range o {
		straightOn := straight.Scale(k.seconds[knot])
		walked := straightOn.Lerp(l.guess[knot], p[route]).Add(followed[knot])
		scale := moving * (p[pace] - p[slowing]*(knotShares[knot]-0.5))
		o[knot] = walked.Scale(scale).Add(l.push[knot].Scale(p[personalSpace]))
	}
	return o
}
