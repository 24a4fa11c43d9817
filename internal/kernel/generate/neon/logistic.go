package main

import (
	"math"
	"slices"

	"github.com/footfall/footfall/internal/kernel/generate/formula"
)

// slopeForTanh is the slope of the logistic that a tanh is made from: tanh(x) = 2·logistic(2x) − 1.
const slopeForTanh = 2

// toPower returns the factor that turns x into the power p for which 2ᵖ = exp(−slope·x).
func toPower(slope float32) float32 { return -slope * math.Log2E }

// holdForLogistics loads the constants that logistics needs. They include 1, the polynomial's last coefficient.
func (a *assembler) holdForLogistics() {
	values := []float32{toPower(1), toPower(slopeForTanh), formula.LargestPower, -formula.LargestPower}
	a.hold(append(values, formula.PowerOfTwo...)...)
}

// logistics replaces each x by 1/(1+exp(−slope·x)), by the method that package formula describes.
// A logistic is a long chain of steps that each wait for the last. So all the registers take each
// step together, to keep the processor busy.
func (a *assembler) logistics(xs []vector, slopes []float32) {
	each := func(step func(i int, x vector)) {
		for i, x := range xs {
			step(i, x)
		}
	}

	// x becomes the power p for which 2ᵖ = exp(−slope·x), within bounds.
	each(func(i int, x vector) { a.binary(fmul, x, x, a.constant(toPower(slopes[i]))) })
	each(func(_ int, x vector) { a.binary(fmin, x, x, a.constant(formula.LargestPower)) })
	each(func(_ int, x vector) { a.binary(fmax, x, x, a.constant(-formula.LargestPower)) })

	// The nearest integer to p is shifted to where a float keeps its exponent, and x becomes the rest of p.
	exponents := a.vectors(len(xs))
	wholes := a.vectors(len(xs))
	each(func(i int, x vector) { a.unary(frintn, wholes[i], x) })
	each(func(i int, x vector) { a.unary(fcvtns, exponents[i], x) })
	each(func(i int, x vector) { a.binary(fsub, x, x, wholes[i]) })
	each(func(i int, _ vector) { a.emit("VSHL $%d, %v, %v", formula.FractionBits, exponents[i], exponents[i]) })
	a.release(wholes...)

	// Adding the exponent, as an integer, to 2 to the power of that rest gives 2ᵖ. The divisor is 1 + 2ᵖ.
	divisors := a.powersOfTwo(xs)
	each(func(i int, _ vector) { a.emit("VADD %v, %v, %v", exponents[i], divisors[i], divisors[i]) })
	each(func(i int, _ vector) { a.binary(fadd, divisors[i], divisors[i], a.constant(1)) })

	// x becomes an estimate of 1/divisor, which Newton's method improves. That reaches the
	// precision of float32 sooner than a division does on most cores.
	const newtonSteps = 2
	factors := exponents // whose registers are free again
	each(func(i int, x vector) { a.unary(frecpe, x, divisors[i]) })
	for range newtonSteps {
		each(func(i int, x vector) { a.binary(frecps, factors[i], x, divisors[i]) })
		each(func(i int, x vector) { a.binary(fmul, x, x, factors[i]) })
	}
	a.release(factors...)
	a.release(divisors...)
}

// powersOfTwo returns 2ˣ in a new register for each x, which is within ±½. It overwrites xs.
//
// With cₙ the coefficient of xⁿ, it evaluates the polynomial as low + x³·high, where
//
//	low  = c₀ + c₁x + c₂x²
//	high = c₃ + c₄x + c₅x² + c₆x³
//
// Horner's rule would need a copy of each coefficient, since fmla overwrites what it adds to.
func (a *assembler) powersOfTwo(xs []vector) []vector {
	coefficient := func(power int) vector {
		degree := len(formula.PowerOfTwo) - 1
		return a.constant(formula.PowerOfTwo[degree-power])
	}

	var lows, highs []vector
	for _, x := range xs {
		low := a.copyOf(coefficient(0))
		high := a.copyOf(coefficient(3))
		a.binary(fmla, low, x, coefficient(1))
		a.binary(fmla, high, x, coefficient(4))
		lows = append(lows, low)
		highs = append(highs, high)
	}
	for i, x := range xs {
		square := a.result(fmul, x, x)
		a.binary(fmla, lows[i], square, coefficient(2))
		a.binary(fmla, highs[i], square, coefficient(5))
		a.binary(fmul, x, x, square) // x becomes its cube
		a.release(square)
	}
	for i, cube := range xs {
		a.binary(fmla, highs[i], cube, coefficient(6))
	}
	for i, cube := range xs {
		a.binary(fmla, lows[i], cube, highs[i])
	}
	a.release(highs...)
	return lows
}

// toTanh replaces v, a logistic of slopeForTanh, by the tanh of the same argument.
func (a *assembler) toTanh(v vector) {
	a.binary(fadd, v, v, v)
	a.binary(fsub, v, v, a.constant(1))
}

// together is how many registers tanhs takes at once. The width of an LSTM must be a multiple
// of together·lanes, which is the cellLanes of package kernel.
const together = 4

// tanhs loads together registers from consecutive memory, and returns the tanh of each.
func (a *assembler) tanhs(from scalar) []vector {
	row := a.vectors(together)
	a.loadRow(from, row)
	a.logistics(row, slices.Repeat([]float32{slopeForTanh}, together))
	for _, v := range row {
		a.toTanh(v)
	}
	return row
}

// logisticDerivative returns y − y², the derivative of a logistic where its value is y, in a new register.
func (a *assembler) logisticDerivative(y vector) vector {
	v := a.copyOf(y)
	a.binary(fmls, v, y, y)
	return v
}

// tanhDerivative returns 1 − y², the derivative of a tanh where its value is y, in a new register.
func (a *assembler) tanhDerivative(y vector) vector {
	v := a.copyOf(a.constant(1))
	a.binary(fmls, v, y, y)
	return v
}
