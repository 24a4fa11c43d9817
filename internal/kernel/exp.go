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

const (
	tableSteps = 32 // for each unit
	tableReach = 17 // beyond which a logistic is 0 or 1 to a float32 near 1
)

var logisticTable = func() (table [2*tableReach*tableSteps + 1]float32) {
	for i := range table {
		table[i] = float32(1 / (1 + math.Exp(tableReach-float64(i)/tableSteps)))
	}
	return table
}()

// squash replaces each x by gain·Logistic(gain·x) + 1 − gain, within 3·10⁻⁷: with a gain of 2 that is tanh(x).
// It takes the nearest entry of a table, and two terms of Taylor's series from there.
func squash(xs []float32, gain float32) {
	const middle = tableReach * tableSteps
	for i, x := range xs {
		x *= gain
		if x > tableReach {
			x = tableReach
		} else if x < -tableReach {
			x = -tableReach
		}
		entry := min(uint32(x*tableSteps+(middle+0.5)), 2*middle) // a NaN gives any entry, and stays in h
		y := logisticTable[entry]
		h := x - float32(int32(entry)-middle)*(1.0/tableSteps)
		xs[i] = gain*(y+h*y*(1-y)*(1+h*(0.5-y))) + (1 - gain)
	}
}
