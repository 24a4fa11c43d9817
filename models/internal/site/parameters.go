package site

// setting describes one number that is refitted online.
type setting struct {
	name, unit string
	low, high  float64
	// centre and spread are the prior on it. For the parameters, training replaces them.
	centre, spread float64
}

func centres(settings []setting) (values []float64) {
	for _, s := range settings {
		values = append(values, s.centre)
	}
	return values
}

// The site's parameters.
const (
	// route is how closely the sampler's route is followed: 1 keeps to it, and 0 walks straight on.
	route = iota
	// longerMean is how far that straight line follows the mean velocity over 7 steps, in place of 2. Noisy sensors raise it.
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

// parameterRanges has the centre at which the parameters leave a route as it is.
var parameterRanges = [parameterCount]setting{
	route:         {"route", "", 0, 1.2, 1, 0.4},
	longerMean:    {"longer_mean", "", 0, 1, 0.5, 0.4},
	pace:          {"pace", "", 0.5, 1.5, 1, 0.07},
	slowing:       {"slowing", "", -0.3, 0.5, 0, 0.07},
	standingSpeed: {"standing_speed", "m/s", 0, 0.6, 0, 0.15},
	personalSpace: {"personal_space", "", -1, 1, 0, 0.3},
	following:     {"following", "", -0.2, 0.8, 0, 0.15},
}

type parameters [parameterCount]float64

// route returns a lesson's forecast under the parameters.
func (p *parameters) route(l *lesson, k knots) (o outline) {
	const tiny = 1e-9 // m²/s², so that someone at rest counts as moving when standingSpeed is 0
	straight := l.latest.Lerp(l.longer, p[longerMean])
	squared := straight.Dot(straight) + tiny
	moving := squared / (squared + p[standingSpeed]*p[standingSpeed])
	followed := k.drift(l.flow.Scale(p[following]))
	for i := range o {
		walked := straight.Scale(k.seconds[i]).Lerp(l.guess[i], p[route]).Add(followed[i])
		scale := moving * (p[pace] - p[slowing]*(knotShares[i]-0.5))
		o[i] = walked.Scale(scale).Add(l.push[i].Scale(p[personalSpace]))
	}
	return o
}

// trust is the share of each proposal that is added to the guess.
type trust [proposalCount]float64

// trustRanges starts each share at about half of what a long watch settles on, so that a short recording risks little.
var trustRanges = [proposalCount]setting{
	byParameters: {"trust_in_parameters", "", 0, 1.25, 0.42, 0.8},
	byNetwork:    {"trust_in_network", "", 0, 1.25, 0.36, 0.8},
	byMemory:     {"trust_in_memory", "", 0, 1.25, 0.21, 0.8},
	byOwnCourse:  {"trust_in_own_course", "", 0, 1.25, 0, 0.6},
	byOwnSpeed:   {"trust_in_own_speed", "", 0, 1.25, 0, 0.6},
	byOwnMisses:  {"trust_in_own_misses", "", 0, 1.25, 0, 0.6},
}

func (t *trust) blend(proposals *[proposalCount]outline) (sum outline) {
	for k := range sum {
		for i, share := range t {
			sum[k] = sum[k].Add(proposals[i][k].Scale(share))
		}
	}
	return sum
}
