package motion

import "math"

// leastNoise, in m, is the least that is worth smoothing.
const leastNoise = 0.002

// A wander is how fast the variance of a walker's velocity grows along each axis, in m²/s³.
// More follows turns sooner, and lets more noise through.
const (
	steadyWander  = 0.01
	turningWander = 0.5
)

// smooth replaces the fixes by a blend of three accounts of them: a steady walk, one that
// turns or changes its speed, and standing still. Each counts as far as it explains the fixes.
func (e *Estimator) smooth(fixes []Fix) {
	const (
		// priorEvidence is the logarithm of the odds of walking, before any fix. It leans towards standing, since
		// a false walk costs more than a late one.
		priorEvidence = -1
		// doubt is the share of the evidence between the two walks that counts. Neither is how people really move.
		doubt = 0.5
	)
	variance := e.Noise * e.Noise
	steadySurprise := e.steady.fit(fixes, variance, steadyWander)
	turningSurprise := e.turning.fit(fixes, variance, turningWander)
	spot, standingSurprise := standStill(fixes, variance)

	turns := probability(doubt * (steadySurprise - turningSurprise))
	walks := probability(standingSurprise - min(steadySurprise, turningSurprise) + priorEvidence)
	for i := range fixes {
		walked := e.steady[i].position.towards(e.turning[i].position, turns)
		fixes[i].Point = spot.towards(walked, walks)
	}
}

func probability(logOdds float64) float64 { return 1 / (1 + math.Exp(-logOdds)) }

// standStill returns the mean of the fixes, and how surprising they are for someone who stands.
// variance is that of each coordinate of a fix, in m².
func standStill(fixes []Fix, variance float64) (spot Point, surprise float64) {
	spot = fixes[0].Point
	for i := 1; i < len(fixes); i++ {
		// The mean of the i earlier fixes is itself uncertain, by variance/i.
		surprise += surpriseOf(fixes[i].minus(spot), variance*(1+1/float64(i)))
		spot = spot.towards(fixes[i].Point, 1/float64(i+1))
	}
	return spot, surprise
}

// surpriseOf is the negative log-likelihood of a miss, less a constant.
// It takes Student's t distribution, whose tails are heavy, as those of sensors are.
func surpriseOf(miss Point, variance float64) float64 {
	const freedom = 6 // degrees; fewer would make a wild fix less surprising

	spread := 1 + miss.squared()/(freedom*variance)
	return math.Log(variance * spread * spread * spread * spread) // the power is (freedom + 2)/2
}
