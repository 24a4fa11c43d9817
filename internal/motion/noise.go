package motion

import "math"

// RunLength is how many fixes give one measure of the noise: one more than a parabola can always pass through.
const RunLength = 4

// Roughness is the part of a run of fixes that no steady acceleration explains, in m, scaled so that each of its
// coordinates has the sensor's variance. It is not ok if fixes so far apart do not show their noise.
func Roughness(run [RunLength]Fix, step float64) (metres float64, ok bool) {
	// The sum is the third divided difference: the fixes, with weights that make it zero for any parabola.
	var sum Point
	squaredWeights := 0.0
	for i, fix := range run {
		if i > 0 && !showsNoise(fix.Time-run[i-1].Time, step) {
			return 0, false
		}
		weight := 1.0
		for j, other := range run {
			if j != i {
				weight /= fix.Time - other.Time
			}
		}
		sum = sum.plus(fix.minus(run[0].Point), weight)
		squaredWeights += weight * weight
	}
	return math.Sqrt(sum.squared() / squaredWeights), true
}

// Roughness is counted in bins of equal width in its logarithm, from 0.1 mm to 10 m.
const (
	smallestRoughness = 1e-4 // m
	decades           = 5
	binsPerDecade     = 12
	noiseBins         = decades * binsPerDecade
)

// NoiseGauge estimates a sensor's noise, from the median of everyone's recent roughness. The zero value is ready.
type NoiseGauge struct {
	counts [noiseBins]float64 // of measures; they fade, and so are not whole
	total  float64            // the sum of the counts
}

// Add takes one roughness.
func (g *NoiseGauge) Add(metres float64) {
	bin := binsPerDecade * math.Log10(max(metres/smallestRoughness, 1))
	g.counts[int(min(bin, noiseBins-1))]++
	g.total++
}

// Noise returns the standard deviation of a coordinate, in m.
// Call it once a frame, since it also lets old evidence fade.
func (g *NoiseGauge) Noise() float64 {
	const (
		usual  = 0.05 // m: assumed at first, since taking noise for motion is the worse mistake
		few    = 8    // measures, below which the estimate leans towards the usual noise
		memory = 500  // measures; more are steadier, and follow a change of sensor later
	)
	if g.total > memory {
		for i := range g.counts {
			g.counts[i] *= memory / g.total
		}
		g.total = memory
	}
	if g.total == 0 {
		return usual
	}

	// The length of a vector of two standard normal coordinates has Rayleigh's distribution.
	medianOfRayleigh := math.Sqrt(2 * math.Ln2)
	measured := g.median() / medianOfRayleigh
	if g.total < few {
		// An early median can be low by chance. It is raised towards the usual noise, but by a bounded factor,
		// so that an exact sensor is still recognised at once.
		return max(measured, min(usual, measured*few/g.total))
	}
	return measured
}

// median returns the median roughness in m, interpolated within its bin.
func (g *NoiseGauge) median() float64 {
	bin := 0
	below := 0.0
	for bin < noiseBins-1 && below+g.counts[bin] < g.total/2 {
		below += g.counts[bin]
		bin++
	}
	within := (g.total/2 - below) / g.counts[bin]
	return smallestRoughness * math.Pow(10, (float64(bin)+within)/binsPerDecade)
}
