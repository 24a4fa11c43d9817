// Package formula holds the numbers that the generators of every instruction set share.
//
// A logistic needs exp(−slope·x), which is 2 to the power p = −slope·x·log₂e. The whole part of p
// goes into the exponent of a float, and a polynomial gives 2 to the rest, which is within ±½.
package formula

import "math"

const (
	// LargestPower bounds p, so that the exponent cannot overflow.
	LargestPower = 60
	// FractionBits lie below the exponent of a float32.
	FractionBits = 23

	// LeastGradient keeps Adam's idle moments out of the slow subnormal range.
	LeastGradient = 1e-15
	// Epsilon is added to the root of Adam's second moment.
	Epsilon = 1e-8
)

// PowerOfTwo is Taylor's series of 2ˣ, from the highest power down.
var PowerOfTwo = func() (coefficients []float32) {
	const degree = 6.0
	for n := degree; n >= 0; n-- {
		coefficients = append(coefficients, float32(math.Pow(math.Ln2, n)/math.Gamma(n+1)))
	}
	return coefficients
}()

// GateSlopes are those of the input, forget, candidate and output gates. tanh(x) is 2·logistic(2x) − 1.
var GateSlopes = []float32{1, 1, 2, 1}

// TileRows are the heights of a product's tiles.
var TileRows = []int{6, 4, 2, 1}
