package site

import "math/rand/v2"

// recentSize is how many lessons are kept for refitting.
// Together with the draw's leaning to the newest, it sets how soon old evidence fades.
const recentSize = 2400

// refits are the site's three fits, in the order in which they run. A frame runs one, so that none takes long.
var refits = [...]func(s *Site, rng *rand.Rand){
	(*Site).refitParameters,
	(*Site).refitTrust,
	(*Site).refitSampling,
}

// A refit draws this many lessons, and its swarm runs this many rounds. More of either make a frame take longer.
const (
	refitLessons = 400
	refitRounds  = 8

	// The sampling has only two settings, and each of its errors is taken over every route.
	samplingLessons = 200
	samplingRounds  = 4
)

func (s *Site) refitParameters(rng *rand.Rand) {
	lessons := s.drawLessons(refitLessons, rng)
	parameterFit(s.prior, s.knots).improve(s.parameters[:], lessons, refitRounds, rng)
}

func (s *Site) refitTrust(rng *rand.Rand) {
	lessons := s.drawLessons(refitLessons, rng)
	trustFit.improve(s.trust[:], lessons, refitRounds, rng)
}

func (s *Site) refitSampling(rng *rand.Rand) {
	lessons := s.drawLessons(samplingLessons, rng)
	samplingFit.improve(s.sampling[:], lessons, samplingRounds, rng)
}

// drawLessons returns up to count of the recent lessons, the newer ones more densely.
func (s *Site) drawLessons(count int, rng *rand.Rand) []*lesson {
	const recency = 1.6 // the power of favourNew; 1 would draw evenly

	if len(s.recent) <= count {
		return s.recent
	}
	drawn := make([]*lesson, count)
	for i := range drawn {
		// One draw from each of count equal strata covers the lessons more evenly than chance would.
		share := (float64(i) + rng.Float64()) / float64(count)
		drawn[i] = s.recent[favourNew(len(s.recent), share, recency)]
	}
	return drawn
}

// guessError is the error of a finished lesson's best guess, in m.
func guessError(l *lesson) float64 { return l.guess.distance(&l.truth) }

// parameterFit judges the parameters by the error of the forecast that they alone would have made.
func parameterFit(prior Prior, k knots) fit {
	return fit{
		settings: prior.settings(),
		errorOf: func(values []float64, l *lesson) float64 {
			fitted := (*parameters)(values).route(l, k)
			return fitted.distance(&l.truth)
		},
		unchanged:   guessError,
		priorWeight: 0.15,
	}
}

// trustFit judges the proposals as they were made, before their truth was known.
// So a level that only memorises earns no trust.
var trustFit = fit{
	settings: trustRanges[:],
	errorOf: func(values []float64, l *lesson) float64 {
		corrected := l.guess.plus((*trust)(values).blend(&l.proposals), 1)
		return corrected.distance(&l.truth)
	},
	unchanged:   guessError,
	priorWeight: 1,
	caution:     0.4,
}

// samplingFit judges the changes to the samples by the error of the best route.
var samplingFit = fit{
	settings:    samplingRanges[:],
	errorOf:     func(values []float64, l *lesson) float64 { return (*sampling)(values).bestError(l) },
	unchanged:   (&sampling{sampleShift: 0, sampleSpread: 1}).bestError,
	priorWeight: 1,
	caution:     0.7,
}
