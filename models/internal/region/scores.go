package region

import "math"

// Scores are counted in bins of equal width in their logarithm, from about 0.02 to 400.
const (
	scoreBins   = 100
	lowestScore = -4
	binWidth    = 0.1
)

// scores counts how far out the truths have lain at one step, in units of their ellipse.
type scores [scoreBins]float64

// roughScores stands for a few truths with a heavy tail, as people's are.
func roughScores() (s scores) {
	const worth = 50 // truths
	beyond := func(bin int) float64 {
		score := math.Exp(lowestScore + binWidth*float64(bin))
		return math.Pow(1+score*score/4, -2)
	}
	for bin := range s {
		s[bin] = worth * (beyond(bin) - beyond(bin+1))
	}
	return s
}

func (s *scores) add(score float64) {
	s[int(min(max((math.Log(score)-lowestScore)/binWidth, 0), scoreBins-1))]++
}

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

// quantile returns the score that a share of the truths lie within.
func (s *scores) quantile(share float64) float64 {
	bin, left := 0, share*s.total()
	for bin < scoreBins-1 && left > s[bin] {
		left -= s[bin]
		bin++
	}
	return math.Exp(lowestScore + binWidth*(float64(bin)+min(left/s[bin], 1)))
}
