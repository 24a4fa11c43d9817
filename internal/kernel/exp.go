package kernel

import "math"

// expSteps is the number of steps, of equal ratio, into which Exp divides each doubling.
const expSteps = 64

// fractionalPowers holds the bits of 2^(i/expSteps).
var fractionalPowers = func() (table [expSteps]uint64) {
	for i := range table {
		table[i] = math.Float64bits(math.Exp2(float64(i) / expSteps))
	}
	return table
}()

// Exp returns eˣ to the precision of float32, several times faster than math.Exp. Beyond ±40 it stays level.
//
// It splits x into a whole number of steps of ln 2/expSteps and a small rest, so that eˣ = 2^(steps/expSteps)·e^rest.
// The function is only just small enough to be inlined: check with -gcflags=-m before adding a variable.
func Exp(x float64) float64 {
	const (
		limit        = 40 // on |x|, so that the exponent cannot overflow, even in a float32
		fractionBits = 52 // below the exponent of a float64
		// Adding rounder to a number leaves no bits for its fraction. So it is rounded to a whole
		// number, which the low bits of the sum then hold.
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

	// The table gives the part of a doubling, and the whole doublings are added straight to its exponent.
	power := math.Float64frombits(fractionalPowers[steps%expSteps] + (steps/expSteps)<<fractionBits)
	// The second factor is Taylor's series of e^rest, as far as the square.
	return power * (1 + rest*(1+rest/2))
}

// Logistic returns 1/(1+exp(−x)).
func Logistic(x float32) float32 { return 1 / (1 + float32(Exp(-float64(x)))) }

const (
	tableSteps = 32 // entries of logisticTable for each unit of x
	tableReach = 17 // the |x| beyond which a logistic differs from 0 or 1 by less than a float32 near 1 can show
)

// logisticTable holds the logistic function at even steps from −tableReach to tableReach.
var logisticTable = func() (table [2*tableReach*tableSteps + 1]float32) {
	for i := range table {
		table[i] = float32(1 / (1 + math.Exp(tableReach-float64(i)/tableSteps)))
	}
	return table
}()

// These gains choose the function that squash applies.
const (
	asLogistic = 1
	asTanh     = 2 // since tanh(x) = 2·Logistic(2x) − 1
)

// squash replaces each x by gain·Logistic(gain·x) + 1 − gain, within 3·10⁻⁷.
// It takes the nearest entry of a table, and two terms of Taylor's series from there.
func squash(xs []float32, gain float32) {
	const (
		middle  = tableReach * tableSteps // the entry for x = 0
		last    = 2 * middle
		spacing = 1.0 / tableSteps // of x, from one entry to the next
	)
	for i, x := range xs {
		x *= gain
		if x > tableReach {
			x = tableReach
		} else if x < -tableReach {
			x = -tableReach
		}

		// The half rounds to the nearest entry. A NaN gives any entry, but reaches the result through h.
		entry := min(uint32(x*tableSteps+(middle+0.5)), last)
		y := logisticTable[entry]
		h := x - float32(int32(entry)-middle)*spacing // how far x is past that entry

		// The slope there is y·(1 − y), and half the second derivative is the slope times ½ − y.
		logistic := y + h*y*(1-y)*(1+h*(0.5-y))
		xs[i] = gain*logistic + (1 - gain)
	}
}
