package site

import (
	"math"
	"math/rand/v2"

	"github.com/footfall/footfall/energy/ssa"
)

// recentSize is how many lessons are kept for refitting. With the draw's leaning to the newest, it is how old evidence fades.
const recentSize = 2400

// fit is a search for the values of some settings that give the least error on finished lessons.
//
// Its cost counts in people, not in lessons, since one person's lessons mostly repeat
// each other: changing everyone's error by 1% is worth 0.01 for each person.
type fit struct {
	settings []setting
	// errorOf returns a lesson's error under some values, and unchanged its error with the sampler's own routes, in m.
	errorOf   func(values []float64, l *lesson) float64
	unchanged func(l *lesson) float64
	// priorWeight is the cost of a value that is one spread from its centre.
	priorWeight float64
	// caution is how many standard errors, over people, a gain is discounted by.
	caution float64
}

// cost returns the function that the swarm minimises.
func (f fit) cost(lessons []*lesson) func(values []float64) float64 {
	slots, slotOf := map[int]int{}, make([]int, len(lessons))
	before, total := make([]float64, len(lessons)), 1e-9
	for i, l := range lessons {
		if _, known := slots[l.person]; !known {
			slots[l.person] = len(slots)
		}
		slotOf[i] = slots[l.person]
		before[i] = f.unchanged(l)
		total += l.weight * before[i]
	}
	changes, scale := make([]float64, len(slots)), float64(len(slots))/total
	return func(values []float64) (cost float64) {
		clear(changes)
		for i, l := range lessons {
			changes[slotOf[i]] += scale * l.weight * (f.errorOf(values, l) - before[i])
		}
		squares := 0.0
		for _, change := range changes {
			cost += change
			squares += change * change
		}
		for i, s := range f.settings {
			z := (values[i] - s.centre) / s.spread
			cost += f.priorWeight * z * z
		}
		return cost + f.caution*math.Sqrt(squares)
	}
}

// improve runs a small swarm from some values, and moves them half of the way to the best
// that it finds. Refits are frequent, and each draws other lessons, so the halving averages them.
func (f fit) improve(values []float64, lessons []*lesson, rounds int, rng *rand.Rand) {
	const salps, leaders, reach, stride = 8, 6, 0.3, 0.5 // reach is in spreads
	start, reaches := make([]float64, len(values)), make([]float64, len(values))
	for i, s := range f.settings {
		start[i] = (values[i] - s.low) / (s.high - s.low)
		reaches[i] = reach * s.spread / (s.high - s.low)
	}
	tried, cost := make([]float64, len(values)), f.cost(lessons)
	valuesAt := func(x []float64) []float64 {
		for i, s := range f.settings {
			tried[i] = s.low + x[i]*(s.high-s.low)
		}
		return tried
	}
	swarm := ssa.Settings{Salps: salps, Rounds: rounds, Leaders: leaders, Seeds: [][]float64{start}, Spread: reaches}
	best, _ := ssa.Minimise(func(x []float64) float64 { return cost(valuesAt(x)) }, len(values), swarm, rng)
	for i, value := range valuesAt(best) {
		values[i] += stride * (value - values[i])
	}
}

func guessError(l *lesson) float64 { return l.guess.distance(&l.truth) }

func parameterFit(prior Prior, k knots) fit {
	return fit{
		settings: prior.settings(), priorWeight: 0.15, unchanged: guessError,
		errorOf: func(values []float64, l *lesson) float64 {
			fitted := (*parameters)(values).route(l, k)
			return fitted.distance(&l.truth)
		},
	}
}

// trustFit judges the proposals as they were made, before their truth was known. So a level that only memorises earns no trust.
var trustFit = fit{
	settings: trustRanges[:], priorWeight: 1, caution: 0.4, unchanged: guessError,
	errorOf: func(values []float64, l *lesson) float64 {
		corrected := l.guess.plus((*trust)(values).blend(&l.proposals), 1)
		return corrected.distance(&l.truth)
	},
}

var samplingFit = fit{
	settings: samplingRanges[:], priorWeight: 1, caution: 0.7,
	unchanged: (&sampling{sampleShift: 0, sampleSpread: 1}).bestError,
	errorOf:   func(values []float64, l *lesson) float64 { return (*sampling)(values).bestError(l) },
}

// refits are the site's three fits, each with its lessons and rounds. A frame runs one, so that none takes long.
var refits = [...]func(s *Site, rng *rand.Rand){
	func(s *Site, rng *rand.Rand) {
		parameterFit(s.prior, s.knots).improve(s.parameters[:], s.drawLessons(400, rng), 8, rng)
	},
	func(s *Site, rng *rand.Rand) { trustFit.improve(s.trust[:], s.drawLessons(400, rng), 8, rng) },
	func(s *Site, rng *rand.Rand) { samplingFit.improve(s.sampling[:], s.drawLessons(200, rng), 4, rng) },
}

// drawLessons returns up to count of the recent lessons, the newer ones more densely.
func (s *Site) drawLessons(count int, rng *rand.Rand) []*lesson {
	const recency = 1.6
	if len(s.recent) <= count {
		return s.recent
	}
	drawn := make([]*lesson, count)
	for i := range drawn {
		drawn[i] = s.recent[favourNew(len(s.recent), (float64(i)+rng.Float64())/float64(count), recency)]
	}
	return drawn
}
