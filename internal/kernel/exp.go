package kernel

import "math"

const expSteps = 64 // table entries for each power of two

// fractionalPowers holds the bits of 2^(i/expSteps).
var fractionalPowers = func() (table [expSteps]uint64) {
	for i := range table {
		table[i] = math.Float64bits(math.Exp2(float64(i) / expSteps))
	}
	return table
}()

// Exp returns eˣ to the precision of float32, several times faster than math.Exp. Beyond ±40 it stays level.
func Exp(x float64) float64 {
	const (
		limit        = 40
		fractionBits = 52
		// Adding this rounds a number to a whole one, which the low bits of the sum then hold.
		rounder = 3 << (fractionBits - 1)
	)
	if x > limit {
		x = limit
	} else if x < -limit {
		x = -limit
	}
	rounded := x*(expSteps/math.Ln2) + rounder
	rest := x - (rounded-rounder)*(math.Ln2/expSteps)
	steps := math.Float64bits(rounded)
	power := math.Float64frombits(fractionalPowers[steps%expSteps] + steps/expSteps<<fractionBits)
	return power * (1 + rest*(1+rest/2))
}

// Logistic returns 1/(1+exp(−x)).
func Logistic(x float32) float32 { return 1 / (1 + float32(Exp(-float64(x)))) }

func tanh(x float32) float32 { return 2*Logistic(2*x) - 1 }
