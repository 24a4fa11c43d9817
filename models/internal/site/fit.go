package site

import (
	"math"
	"math/rand/v2"

	"github.com/footfall/footfall/energy/ssa"
)

// setting describes one number that is refitted online.
type setting struct {
	name      string
	unit      string  // empty for a pure number
	low, high float64 // the range that is searched

	// centre and spread are the mean and the standard deviation of the prior on it. With a
	// smaller spread, more people are needed to move it. For the parameters, training replaces both.
	centre, spread float64
}

// holds reports whether a value is within the setting's range.
func (s setting) holds(value float64) bool { return value >= s.low && value <= s.high }

func centres(settings []setting) (values []float64) {
	for _, s := range settings {
		values = append(values, s.centre)
	}
	return values
}

// fit is a search for the values of some settings that give the least error on finished lessons.
//
// Its cost counts in people, not in lessons, since one person's lessons mostly repeat
// each other: changing everyone's error by 1% is worth 0.01 for each person.
type fit struct {
	settings []setting
	// errorOf returns a lesson's error under some values, in m.
	errorOf func(values []float64, l *lesson) float64
	// unchanged returns its error with the goal sampler's own routes, in m.
	unchanged func(l *lesson) float64
	// priorWeight is the cost of a value that is one spread from its centre. More learns later, and strays less.
	priorWeight float64
	// caution is how many standard errors, over people, a gain is discounted by.
	// With more, a gain must be shared by more people before it is believed.
	caution float64
}

// cost returns the function that the swarm minimises.
func (f fit) cost(lessons []*lesson) func(values []float64) float64 {
	const tiny = 1e-9 // m, so that lessons with no error divide by no zero

	// Each person has a slot, in which the changes to their lessons' errors are summed.
	slotOfPerson := map[int]int{}
	slotOfLesson := make([]int, len(lessons))
	before := make([]float64, len(lessons))
	totalBefore := tiny
	for i, l := range lessons {
		if _, known := slotOfPerson[l.person]; !known {
			slotOfPerson[l.person] = len(slotOfPerson)
		}
		slotOfLesson[i] = slotOfPerson[l.person]
		before[i] = f.unchanged(l)
		totalBefore += l.weight * before[i]
	}
	changes := make([]float64, len(slotOfPerson))
	peoplePerMetre := float64(len(slotOfPerson)) / totalBefore

	return func(values []float64) (cost float64) {
		clear(changes)
		for i, l := range lessons {
			changes[slotOfLesson[i]] += peoplePerMetre * l.weight * (f.errorOf(values, l) - before[i])
		}

		squares := 0.0
		for _, change := range changes {
			cost += change
			squares += change * change
		}
		for i, s := range f.settings {
			spreads := (values[i] - s.centre) / s.spread
			cost += f.priorWeight * spreads * spreads
		}
		standardError := math.Sqrt(squares)
		return cost + f.caution*standardError
	}
}

// improve runs a small salp swarm from some values, and moves them half of the way to the best
// that it finds. Refits are frequent, and each draws other lessons, so the halving averages them.
func (f fit) improve(values []float64, lessons []*lesson, rounds int, rng *rand.Rand) {
	const (
		salps   = 8   // points tried in each round
		leaders = 6   // those of them that explore around the best so far; the rest trail them
		reach   = 0.3 // spreads of the prior, over which they explore
		stride  = 0.5 // of the way to the best
	)
	// The swarm searches the unit box, in which 0 and 1 are the ends of each setting's range.
	start := make([]float64, len(values))
	reaches := make([]float64, len(values))
	for i, s := range f.settings {
		start[i] = (values[i] - s.low) / (s.high - s.low)
		reaches[i] = reach * s.spread / (s.high - s.low)
	}
	tried := make([]float64, len(values))
	valuesAt := func(point []float64) []float64 {
		for i, s := range f.settings {
			tried[i] = s.low + point[i]*(s.high-s.low)
		}
		return tried
	}

	cost := f.cost(lessons)
	costAt := func(point []float64) float64 { return cost(valuesAt(point)) }
	swarm := ssa.Settings{Salps: salps, Rounds: rounds, Leaders: leaders, Seeds: [][]float64{start}, Spread: reaches}
	best, _ := ssa.Minimise(costAt, len(values), swarm, rng)

	for i, value := range valuesAt(best) {
		values[i] += stride * (value - values[i])
	}
}
