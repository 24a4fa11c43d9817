package site

import "math"

// What is learned from walkers says little about the first cyclist, or about someone who breaks
// into a run. So people are counted on a grid, with a row for each speed and a column for each change of velocity.
const (
	speedBins  = 12
	changeBins = 6
)

// familiarity counts, for each bin, the people who have finished a forecast in it. It holds the grid row by row.
type familiarity [speedBins * changeBins]float64

// binShare is one of the four bins around a lesson. Their shares sum to 1, and the nearest has most.
type binShare struct {
	bin   int
	share float64
}

// binsOf places a lesson on the grid, by bilinear interpolation.
func binsOf(l *lesson) [4]binShare {
	// Bins are of equal width in the logarithm of 1 + value/knee: even below the knee, and ever wider above it.
	const (
		speedKnee   = 0.7 // m/s
		speedWidth  = 0.3
		changeKnee  = 0.3 // m/s
		changeWidth = 0.7
		margin      = 1.001 // bins from the end of the grid, which keeps the upper bin on it
	)
	speed := max(l.latest.Len(), l.longer.Len())
	change := l.latest.Dist(l.longer)
	row, up := math.Modf(min(math.Log1p(speed/speedKnee)/speedWidth, speedBins-margin))
	col, right := math.Modf(min(math.Log1p(change/changeKnee)/changeWidth, changeBins-margin))

	first := int(row)*changeBins + int(col)
	return [...]binShare{
		{bin: first, share: (1 - up) * (1 - right)},
		{bin: first + 1, share: (1 - up) * right},
		{bin: first + changeBins, share: up * (1 - right)},
		{bin: first + changeBins + 1, share: up * right},
	}
}

// at returns how many people have moved like the person of a lesson.
func (f *familiarity) at(l *lesson) (people float64) {
	for _, b := range binsOf(l) {
		people += b.share * f[b.bin]
	}
	return people
}

// count adds a finished lesson. own is what its person has added so far, which is at most 1 for each bin.
func (f *familiarity) count(l *lesson, own *familiarity) {
	const perLesson = 0.5 // people, so it takes at least two lessons in a bin to count as one

	for _, b := range binsOf(l) {
		added := min(perLesson*b.share, 1-own[b.bin])
		own[b.bin] += added
		f[b.bin] += added
	}
}

// A level's proposal is half faded in once this many people have moved like the one who is forecast.
const (
	peopleForParameters = 2 // and for the person's habits, and the spread of the samples
	peopleForNetwork    = 6
)

// earned is the share of a proposal that may be used. It rises from 0 towards 1 as more people are seen.
func (l *lesson) earned(peopleForHalf float64) float64 {
	return l.familiar / (l.familiar + peopleForHalf)
}
