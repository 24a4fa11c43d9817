package region

import "math"

// Scores are counted in bins of equal width in their logarithm, from about 0.02 to 400.
const (
	scoreBins      = 100
	lowestLogScore = -4  // where the first bin starts
	binWidth       = 0.1 // in the logarithm, so each bin is about a tenth wider than the last
)

// scores is a histogram of how far out the truths have lain at one step, in units of their ellipse.
type scores [scoreBins]float64

// roughScores is the histogram before any training. It stands for a few truths with a heavy tail, as people's are.
func roughScores() (s scores) {
	const (
		worth   = 50 // truths; with more, real ones would take longer to outweigh them
		freedom = 4  // degrees, of Student's t distribution in the plane
	)
	// beyond is the share of that distribution that lies past the start of a bin.
	beyond := func(bin int) float64 {
		score := math.Exp(lowestLogScore + binWidth*float64(bin))
		return math.Pow(1+score*score/freedom, -freedom/2.0)
	}
	for bin := range s {
		s[bin] = worth * (beyond(bin) - beyond(bin+1))
	}
	return s
}

// add counts one score. One that is off the scale goes to the nearest bin.
func (s *scores) add(score float64) {
	s[int(min(max((math.Log(score)-lowestLogScore)/binWidth, 0), scoreBins-1))]++
}

// total is how many truths the counts stand for.
func (s *scores) total() (sum float64) {
	for _, count := range s {
		sum += count
	}
	return sum
}

// fadeTo scales the counts down, if they stand for more than some truths.
func (s *scores) fadeTo(most float64) {
	kept := min(most/s.total(), 1)
	for bin := range s {
		s[bin] *= kept
	}
}

// quantile returns the score that a share of the truths lie within, interpolated within its bin.
func (s *scores) quantile(share float64) float64 {
	bin := 0
	remaining := share * s.total()
	for bin < scoreBins-1 && remaining > s[bin] {
		remaining -= s[bin]
		bin++
	}
	within := min(remaining/s[bin], 1)
	return math.Exp(lowestLogScore + binWidth*(float64(bin)+within))
}

// fadeScoresTo lets the scores of each group and step stand for at most some truths.
func (c *Calibration) fadeScoresTo(most float64) {
	for group := range c.scores {
		for t := range c.scores[group] {
			c.scores[group][t].fadeTo(most)
		}
	}
}
