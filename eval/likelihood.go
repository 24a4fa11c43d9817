package eval

import (
	"math"

	"github.com/footfall/footfall/data"
)

const (
	fewestForKDE = 3
	// lowestLogDensity caps what one outlier can cost.
	lowestLogDensity = -20
)

// logLikelihood is the mean over steps of the truth's log density, per m², under a
// weighted Gaussian kernel estimate with Scott's bandwidth (Ivanovic and Pavone, 2019).
func logLikelihood(p data.Prediction, truth data.Path) (mean float64) {
	const leastVariance = 1e-4 // m², for samples that coincide
	squares := 0.0
	for _, w := range p.Weights {
		squares += w * w
	}
	bandwidth := math.Cbrt(squares) / max(1-squares, 1e-3) // n_eff^(−1/3), and Bessel's correction
	for t, point := range truth {
		var centre data.Vec
		for k, path := range p.Samples {
			centre = centre.Add(path[t].Sub(point).Scale(p.Weights[k]))
		}
		xx, xy, yy := leastVariance, 0.0, leastVariance
		for k, path := range p.Samples {
			d, w := path[t].Sub(point).Sub(centre), bandwidth*p.Weights[k]
			xx, xy, yy = xx+w*d.X*d.X, xy+w*d.X*d.Y, yy+w*d.Y*d.Y
		}
		determinant, density := max(xx*yy-xy*xy, leastVariance*leastVariance), 0.0
		for k, path := range p.Samples {
			d := path[t].Sub(point)
			density += p.Weights[k] * math.Exp(-max(0, yy*d.X*d.X-2*xy*d.X*d.Y+xx*d.Y*d.Y)/(2*determinant))
		}
		mean += max(lowestLogDensity, math.Log(density/(2*math.Pi*math.Sqrt(determinant)))) / float64(len(truth))
	}
	return mean
}

// kdeNLL is the negative log-likelihood as Trajectron++ computes it (Salzmann et al., 2020): the samples count
// equally, and the variance has no floor. It is not defined if at some step they all lie on one line.
func kdeNLL(samples []data.Path, truth data.Path) (mean float64, defined bool) {
	const rounding = 1e-12 // of a determinant, as a share of the squared trace
	n := float64(len(samples))
	bandwidth := 1 / math.Cbrt(n) / (n - 1) // Scott's factor squared, and Bessel's correction
	for t, point := range truth {
		origin := samples[0][t] // so that equal samples have a spread of exactly 0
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
			kernels += math.Exp(-(yy*d.X*d.X - 2*xy*d.X*d.Y + xx*d.Y*d.Y) / (2 * determinant))
		}
		density := kernels / (n * 2 * math.Pi * math.Sqrt(determinant))
		mean -= max(lowestLogDensity, math.Log(density)) / float64(len(truth))
	}
	return mean, true
}
