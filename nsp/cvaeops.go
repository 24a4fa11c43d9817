package nsp

import (
	"math"

	"github.com/footfall/footfall/internal/nn"
)

// These are the operations of the CVAE's loss. A row of posteriors holds the means, and then as many log-variances.

// meanOfRuns takes a matrix, and averages each run of so many rows.
type meanOfRuns struct{ length int }

func (m meanOfRuns) Forward(out nn.Matrix, in []nn.Matrix) {
	values := &in[0]
	out.Zero()
	for i := range values.Rows {
		mean := out.Row(i / m.length)
		for j, x := range values.Row(i) {
			mean[j] += x / float32(m.length)
		}
	}
}

func (m meanOfRuns) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, _ []nn.Matrix) {
	dValues := &grads[0]
	for i := range dValues.Rows {
		for j, dMean := range dOut.Row(i / m.length) {
			dValues.Row(i)[j] = dMean / float32(m.length)
		}
	}
}

// scaleRows takes a matrix and a factor for each row, and multiplies or divides by it. The factors get no gradient.
type scaleRows struct{ divide bool }

func (s scaleRows) Forward(out nn.Matrix, in []nn.Matrix) {
	values := &in[0]
	factors := &in[1]
	for i := range out.Rows {
		factor := factors.Data[i]
		if s.divide {
			factor = 1 / factor
		}
		for j, x := range values.Row(i) {
			out.Row(i)[j] = factor * x
		}
	}
}

func (s scaleRows) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, in []nn.Matrix) {
	factors := in[1]
	dValues := grads[0]
	s.Forward(dValues, []nn.Matrix{dOut, factors})
}

// deviation is the standard deviation for a log-variance, and its derivative by that.
// It grows linearly once it is above 1, so it cannot overflow.
func deviation(logVariance float32) (sigma, slope float64) {
	const lowest = -40 // for the logarithm of sigma, which keeps 1/sigma finite
	if logVariance > 0 {
		return 1 + float64(logVariance)/2, 0.5
	}
	sigma = math.Exp(max(float64(logVariance)/2, lowest))
	return sigma, sigma / 2
}

// reparameterise takes posteriors and standard normal noise, and gives mean + deviation·noise.
// That is a draw from each posterior through which a gradient can flow.
type reparameterise struct{}

func (reparameterise) Forward(out nn.Matrix, in []nn.Matrix) {
	posteriors := &in[0]
	noises := &in[1]
	logVariancesAt := out.Cols
	for i := range out.Rows {
		posterior := posteriors.Row(i)
		for j, noise := range noises.Row(i) {
			sigma, _ := deviation(posterior[logVariancesAt+j])
			out.Row(i)[j] = posterior[j] + float32(sigma)*noise
		}
	}
}

func (reparameterise) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, in []nn.Matrix) {
	posteriors := &in[0]
	noises := &in[1]
	dPosteriors := &grads[0]
	logVariancesAt := dOut.Cols
	for i := range dOut.Rows {
		dPosterior := dPosteriors.Row(i)
		for j, dLatent := range dOut.Row(i) {
			_, slope := deviation(posteriors.Row(i)[logVariancesAt+j])
			dPosterior[j] = dLatent
			dPosterior[logVariancesAt+j] = dLatent * float32(slope) * noises.Row(i)[j]
		}
	}
}

// divergence takes posteriors, and gives their mean Kullback–Leibler divergence from the standard normal.
type divergence struct{}

func (divergence) Forward(out nn.Matrix, in []nn.Matrix) {
	posteriors := &in[0]
	logVariancesAt := posteriors.Cols / 2
	total := 0.0
	for i := range posteriors.Rows {
		posterior := posteriors.Row(i)
		for j, mean := range posterior[:logVariancesAt] {
			sigma, _ := deviation(posterior[logVariancesAt+j])
			total += (float64(mean*mean)+sigma*sigma-1)/2 - math.Log(sigma)
		}
	}
	out.Data[0] = float32(total / float64(posteriors.Rows))
}

func (divergence) Backward(grads []nn.Matrix, dOut, _ nn.Matrix, in []nn.Matrix) {
	posteriors := &in[0]
	dPosteriors := &grads[0]
	logVariancesAt := posteriors.Cols / 2
	scale := dOut.Data[0] / float32(posteriors.Rows)
	for i := range posteriors.Rows {
		posterior := posteriors.Row(i)
		dPosterior := dPosteriors.Row(i)
		for j, mean := range posterior[:logVariancesAt] {
			sigma, slope := deviation(posterior[logVariancesAt+j])
			dPosterior[j] = scale * mean
			dPosterior[logVariancesAt+j] = scale * float32((sigma-1/sigma)*slope)
		}
	}
}
