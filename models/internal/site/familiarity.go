package site

import "math"

// What is learned from walkers says little about the first cyclist, or about someone who
// breaks into a run. So people are counted on a grid of speed and change of velocity.
const (
	speedBins  = 12
	changeBins = 6
)

// familiarity counts, for each bin, the people who have finished a forecast in it.
type familiarity [speedBins * changeBins]float64

// binShare is one of the four bins around a lesson.
type binShare struct {
	bin   int
	share float64
}

func binsOf(l *lesson) [4]binShare {
	// Bins are this wide in the logarithm of 1 + value/knee.
	const (
		speedKnee, speedWidth   = 0.7, 0.3 // m/s
		changeKnee, changeWidth = 0.3, 0.7 // m/s
		lastShare               = 1.001    // keeps the upper bin on the grid
	)
	speed := max(l.latest.Len(), l.longer.Len())
	row, up := math.Modf(min(math.Log1p(speed/speedKnee)/speedWidth, speedBins-lastShare))
	col, right := math.Modf(min(math.Log1p(l.latest.Dist(l.longer)/changeKnee)/changeWidth, changeBins-lastShare))
	first := int(row)*changeBins + int(col)
	return [...]binShare{
		{first, (1 - up) * (1 - right)},
		{first + 1, (1 - up) * right},
		{first + changeBins, up * (1 - right)},
		{first + changeBins + 1, up * right},
	}
}

func (f *familiarity) at(l *lesson) (people float64) {
	for _, b := range binsOf(l) {
		people += b.share * f[b.bin]
	}
	return people
}

// count adds a finished lesson. own is what its person has added so far, which is at most 1 for each bin.
func (f *familiarity) count(l *lesson, own *familiarity) {
	const perLesson = 0.5 // people
	for _, b := range binsOf(l) {
		added := min(perLesson*b.share, 1-own[b.bin])
		own[b.bin] += added
		f[b.bin] += added
	}
}
