package kernel

import "math"

// In each routine here the assembly takes the first n values, which fill whole registers, and Go takes the rest.
// Cutting the slices to one length first makes a short one panic before the assembly can overrun it.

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

// MaskReLU takes a gradient back through a ReLU, max(x, 0): it clears grad wherever the output was not positive.
func MaskReLU(grad, out []float32) {
	out = out[:len(grad)]
	n := active.whole(len(grad))
	if n > 0 {
		active.maskReLU(&grad[0], &out[0], n)
	}
	for i := n; i < len(grad); i++ {
		if !(out[i] > 0) { // true of a NaN too, as in the assembly
			grad[i] = 0
		}
	}
}

// SumSquares returns Σx².
func SumSquares(x []float32) float64 {
	total := 0.0
	n := active.whole(len(x))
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

// AdamStep holds the factors of one update by AdamW. That optimiser keeps two moments for each weight: running
// means of its gradient and of the gradient's square. It moves the weight by the first over the root of the second,
// and separately shrinks it towards zero, which is weight decay.
//
// The assembly relies on the order of the fields.
type AdamStep struct {
	GradScale   float32 // multiplies the gradient first, to clip it
	MeanRate    float32 // share of the new gradient in its running mean, 0 to 1; Adam's 1 − β₁
	SquareRate  float32 // share of the new square in its running mean, 0 to 1; Adam's 1 − β₂
	Rate        float32 // learning rate, with the correction for the moments' having started at zero
	Keep        float32 // share of each weight that decay leaves; 1 for no decay
	AverageRate float32 // share of the new weight in the running average, 0 to 1
}

// These must match the constants of the same names in generate/formula, which the assembly uses.
const (
	// leastGradient is added to every gradient. Without it, the moments of a weight that has none would
	// decay into the subnormal range, where arithmetic is slow.
	leastGradient = 1e-15
	// epsilon is added to the root of the second moment, so that nothing is divided by zero.
	epsilon = 1e-8
)

// Apply updates the weights, both moments (mean and square) and the running average of the weights.
func (s *AdamStep) Apply(weight, grad, mean, square, average []float32) {
	size := len(weight)
	grad = grad[:size]
	mean = mean[:size]
	square = square[:size]
	average = average[:size]

	n := active.whole(size)
	if n > 0 {
		active.adam(&weight[0], &grad[0], &mean[0], &square[0], &average[0], &s.GradScale, n)
	}
	for i := n; i < size; i++ {
		g := grad[i]*s.GradScale + leastGradient
		mean[i] += s.MeanRate * (g - mean[i])
		square[i] += s.SquareRate * (g*g - square[i])
		root := float32(math.Sqrt(float64(square[i])))
		weight[i] = weight[i]*s.Keep - s.Rate*mean[i]/(root+epsilon)
		average[i] += s.AverageRate * (weight[i] - average[i])
	}
}
