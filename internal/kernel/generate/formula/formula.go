// Package formula holds the numbers that the generators of every instruction set share.
//
// A logistic, 1/(1+exp(−slope·x)), needs exp(−slope·x), which is 2 to the power p = −slope·x·log₂e.
// The nearest whole number to p goes straight into the exponent of a float, and a polynomial gives
// 2 to the power of the rest, which is within ±½.
package formula

import "math"

const (
	// LargestPower bounds |p|, so that the exponent cannot overflow.
	LargestPower = 60
	// FractionBits is the number of bits below the exponent of a float32.
	FractionBits = 23
)

// These belong to the optimiser, Adam. The portable form in package kernel has its own copies, which must match.
const (
	// LeastGradient is added to every gradient. Without it, the running means of a weight that has none
	// would decay into the subnormal range, where arithmetic is slow.
	LeastGradient = 1e-15
	// Epsilon is added to the root of the mean squared gradient, so that nothing is divided by zero.
	Epsilon = 1e-8
)

// PowerOfTwo holds the coefficients of Taylor's series of 2ˣ, from the highest power down.
// That of xⁿ is (ln 2)ⁿ/n!.
var PowerOfTwo = func() (coefficients []float32) {
	const degree = 6.0 // the NEON generator's powersOfTwo is written for this degree
	for n := degree; n >= 0; n-- {
		factorial := math.Gamma(n + 1)
		coefficients = append(coefficients, float32(math.Pow(math.Ln2, n)/factorial))
	}
	return coefficients
}()

// GateSlopes are the slopes of the logistics of an LSTM's input, forget, candidate and output gates.
// The candidate needs a tanh, and tanh(x) is 2·logistic(2x) − 1.
var GateSlopes = []float32{1, 1, 2, 1}

// TileRows are the heights of a product's tiles, tallest first. They must match tileRows in package kernel.
var TileRows = []int{6, 4, 2, 1}
