package kernel

import "math"

// Add adds src to dst.
func Add(dst, src []float32) {
	src = src[:len(dst)]
	n := active.whole(len(dst))
	if n > 0 {
		active.add(&dst[0], &src[0], n)
	}
	if n < len(dst) {
		vectors.Saxpy(len(dst)-n, 1, src[n:], 1, dst[n:], 1)
	}
}

// MaskReLU clears grad wherever a ReLU's output was not positive.
func MaskReLU(grad, out []float32) {
	out = out[:len(grad)]
	n := active.whole(len(grad))
	if n > 0 {
		active.maskReLU(&grad[0], &out[0], n)
	}
	for i := n; i < len(grad); i++ {
		if !(out[i] > 0) {
			grad[i] = 0
		}
	}
}

// SumSquares returns Σx².
func SumSquares(x []float32) float64 {
	total, n := 0.0, active.whole(len(x))
	if n > 0 {
		sums := make([]float32, active.lanes)
		active.sumSquares(&sums[0], &x[0], n)
		for _, sum := range sums {
			total += float64(sum)
		}
	}
	for _, v := range x[n:] {
		total += float64(v) * float64(v)
	}
	return total
}

// AdamStep holds the factors of one AdamW update. The assembly relies on their order.
type AdamStep struct {
	GradScale   float32 // clipping
	MeanRate    float32 // 1 − β₁
	SquareRate  float32 // 1 − β₂
	Rate        float32 // learning rate, with the bias correction in it
	Keep        float32 // 1 − weight decay
	AverageRate float32 // share of the new weight in the running average
}

// Apply updates the weights, both moments and the running average of the weights.
func (s *AdamStep) Apply(weight, grad, mean, square, average []float32) {
	size := len(weight)
	grad, mean, square, average = grad[:size], mean[:size], square[:size], average[:size]
	n := active.whole(size)
	if n > 0 {
		active.adam(&weight[0], &grad[0], &mean[0], &square[0], &average[0], &s.GradScale, n)
	}
	for i := n; i < size; i++ {
		g := grad[i]*s.GradScale + 1e-15 // keeps idle moments out of the slow subnormal range
		mean[i] += s.MeanRate * (g - mean[i])
		square[i] += s.SquareRate * (g*g - square[i])
		weight[i] = weight[i]*s.Keep - s.Rate*mean[i]/(float32(math.Sqrt(float64(square[i])))+1e-8)
		average[i] += s.AverageRate * (weight[i] - average[i])
	}
}
