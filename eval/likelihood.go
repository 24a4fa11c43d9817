package eval

import (
	"math"

	"github.com/footfall/footfall/data"
)

// Both measures here rest on a kernel density estimate (KDE): at each step, a Gaussian is centred on every sample.
// The Gaussians share one covariance, whose entries are xx, xy and yy, in m². By Scott's rule it is the covariance of
// the n samples times n^(−1/3). Bessel's correction, n/(n−1), makes up for measuring that from their own mean.

const (
	// fewestForKDE is the fewest samples that can have a spread in both directions of the plane.
	fewestForKDE = 3
	// lowestLogDensity, the log of a density per m², caps what one outlier can cost.
	lowestLogDensity = -20
)

// logLikelihood is the mean over steps of the truth's log density, per m², under a
// weighted Gaussian kernel estimate with Scott's bandwidth (Ivanovic and Pavone, 2019).
func logLikelihood(p data.Prediction, truth data.Path) (mean float64) {
	const (
		// leastVariance, in m², is added along each axis, so that samples that coincide still have a density.
		leastVariance = 1e-4
		// leastDivisor keeps Bessel's correction finite when one sample has all the weight.
		leastDivisor = 1e-3
	)

	// Weighted samples are worth n equal ones, where 1/n is the sum of their squared weights.
	squaredWeights := 0.0
	for _, w := range p.Weights {
		squaredWeights += w * w
	}
	bandwidth := math.Cbrt(squaredWeights) / max(1-squaredWeights, leastDivisor)

	for t, point := range truth {
		var centre data.Vec // of the samples, measured from the true point
		for k, path := range p.Samples {
			centre = centre.Add(path[t].Sub(point).Scale(p.Weights[k]))
		}

		xx := leastVariance
		xy := 0.0
		yy := leastVariance
		for k, path := range p.Samples {
			d := path[t].Sub(point).Sub(centre)
			w := bandwidth * p.Weights[k]
			xx += w * d.X * d.X
			xy += w * d.X * d.Y
			yy += w * d.Y * d.Y
		}
		determinant := max(xx*yy-xy*xy, leastVariance*leastVariance)

		kernels := 0.0
		for k, path := range p.Samples {
			d := path[t].Sub(point)
			// This is the squared miss in standard deviations, times the determinant.
			miss := max(0, yy*d.X*d.X-2*xy*d.X*d.Y+xx*d.Y*d.Y)
			kernels += p.Weights[k] * math.Exp(-miss/(2*determinant))
		}
		density := kernels / (2 * math.Pi * math.Sqrt(determinant))
		mean += max(lowestLogDensity, math.Log(density)) / float64(len(truth))
	}
	return mean
}

// kdeNLL is the negative log-likelihood as Trajectron++ computes it (Salzmann et al., 2020): the samples count
// equally, and the variance has no floor. It is not defined if at some step they all lie on one line.
func kdeNLL(samples []data.Path, truth data.Path) (mean float64, defined bool) {
	// A determinant within this share of the squared trace, (xx + yy)², is only rounding: the samples are on a line.
	const rounding = 1e-12

	n := float64(len(samples))
	bandwidth := 1 / math.Cbrt(n) / (n - 1)
	for t, point := range truth {
		origin := samples[0][t] // measured from here, equal samples have a spread of exactly 0
		var centre data.Vec
		for _, path := range samples {
			centre = centre.Add(path[t].Sub(origin).Scale(1 / n))
		}

		var xx, xy, yy float64
		for _, path := range samples {
			d := path[t].Sub(origin).Sub(centre)
			xx += bandwidth * d.X * d.X
			xy += bandwidth * d.X * d.Y
			yy += bandwidth * d.Y * d.Y
		}
		determinant := xx*yy - xy*xy
		if determinant <= rounding*(xx+yy)*(xx+yy) {
			return 0, false
		}

		kernels := 0.0
		for _, path := range samples {
			d := path[t].Sub(point)
			miss := yy*d.X*d.X - 2*xy*d.X*d.Y + xx*d.Y*d.Y // as in logLikelihood
			kernels += math.Exp(-miss / (2 * determinant))
		}
		density := kernels / (n * 2 * math.Pi * math.Sqrt(determinant))
		mean -= max(lowestLogDensity, math.Log(density)) / float64(len(truth))
	}
	return mean, true
}
