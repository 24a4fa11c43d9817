package planner

import "math"

// okamotoRuns is how many runs put an estimated probability within epsilon of the truth, but for a chance of delta.
func okamotoRuns(epsilon, delta float64) float64 {
	return math.Ceil(math.Log(2/delta) / (2 * epsilon * epsilon))
}

// Verdict is the outcome of a sequential test.
type Verdict string

// The verdicts.
const (
	Met       Verdict = "met"
	NotMet    Verdict = "not met"
	Undecided Verdict = "undecided" // the runs ran out first
)

// wald is the sequential probability ratio test. It makes up to most runs, until it can tell whether the chance
// of success is at least threshold + margin (Met) or at most threshold − margin (NotMet).
// Either verdict is wrong with a chance of about delta.
func wald(succeeds func(run int) bool, threshold, margin, delta float64, most int) (v Verdict, runs int) {
	const leastChance = 1e-9 // keeps both chances off 0 and 1, so that the logarithms are finite
	high := min(threshold+margin, 1-leastChance)
	low := max(threshold-margin, leastChance)
	enough := math.Log((1 - delta) / delta)

	evidence := 0.0 // the logarithm of how much likelier the runs so far are under high than under low
	for run := range most {
		if succeeds(run) {
			evidence += math.Log(high / low)
		} else {
			evidence += math.Log((1 - high) / (1 - low))
		}
		switch {
		case evidence >= enough:
			return Met, run + 1
		case evidence <= -enough:
			return NotMet, run + 1
		}
	}
	return Undecided, most
}
