package site

// trust is the share of each proposal that is added to the best guess.
type trust [proposalCount]float64

// mostTrust bounds each share. It is above 1, so that a level whose proposals fall short can be made up for.
const mostTrust = 1.25

// trustRanges starts each share at about half of what a long watch settles on, so that a short recording risks little.
var trustRanges = [proposalCount]setting{
	byParameters: {name: "trust_in_parameters", low: 0, high: mostTrust, centre: 0.42, spread: 0.8},
	byNetwork:    {name: "trust_in_network", low: 0, high: mostTrust, centre: 0.36, spread: 0.8},
	byMemory:     {name: "trust_in_memory", low: 0, high: mostTrust, centre: 0.21, spread: 0.8},
	byOwnCourse:  {name: "trust_in_own_course", low: 0, high: mostTrust, centre: 0, spread: 0.6},
	byOwnSpeed:   {name: "trust_in_own_speed", low: 0, high: mostTrust, centre: 0, spread: 0.6},
	byOwnMisses:  {name: "trust_in_own_misses", low: 0, high: mostTrust, centre: 0, spread: 0.6},
}

// blend returns the correction: the sum of the proposals, each times the trust in it.
func (t *trust) blend(proposals *[proposalCount]outline) (sum outline) {
	for knot := range sum {
		for i, share := range t {
			sum[knot] = sum[knot].Add(proposals[i][knot].Scale(share))
		}
	}
	return sum
}
