package eval

import (
	"math/rand/v2"
	"slices"
)

// replicates is how many times the bootstrap resamples. More would steady the ends of an interval, and take longer.
const replicates = 500

// The rows of Result.Replicates.
const (
	ofADE = 0
	ofFDE = 1
)

// The entries of an interval.
const (
	lowerEnd = 0
	upperEnd = 1
)

// bootstrap fills in ADE and FDE with their intervals. Each replicate draws as many people as there are, with
// replacement, and averages again. It draws people rather than windows, since one person's windows overlap.
func (r *Result) bootstrap(people []personScore) {
	// mean averages over the people that pick chooses, one for each i.
	mean := func(pick func(i int) int) (ade, fde float64) {
		var sum personScore
		for i := range people {
			person := people[pick(i)]
			sum.ade += person.ade
			sum.fde += person.fde
			sum.weight += person.weight
		}
		return sum.ade / sum.weight, sum.fde / sum.weight
	}
	r.People = len(people)
	r.ADE, r.FDE = mean(func(i int) int { return i })

	// The seed depends on the windows alone, so that every predictor meets the same draws. Subtract relies on that.
	rng := rand.New(rand.NewPCG(uint64(r.Windows), uint64(r.People)))
	for range replicates {
		ade, fde := mean(func(int) int { return rng.IntN(len(people)) })
		r.Replicates[ofADE] = append(r.Replicates[ofADE], ade)
		r.Replicates[ofFDE] = append(r.Replicates[ofFDE], fde)
	}
	r.ADEInterval = interval(r.Replicates[ofADE])
	r.FDEInterval = interval(r.Replicates[ofFDE])
}

// interval returns the ends of the middle 95% of some values.
func interval(values []float64) [2]float64 {
	const valuesPerOutlier = 40 // one in 40, or 2.5%, is left out at each end
	sorted := slices.Sorted(slices.Values(values))
	outliers := len(sorted) / valuesPerOutlier
	return [2]float64{lowerEnd: sorted[outliers], upperEnd: sorted[len(sorted)-1-outliers]}
}
