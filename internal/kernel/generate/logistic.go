package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/footfall/footfall/internal/kernel/generate/formula"
)

// logistics replaces each x by 1/(1+exp(−slope·x)), by the method that package formula describes.
// A logistic is a long chain of steps that each wait for the last. So all the registers take each
// step together, to keep the processor busy.
func (s isa) logistics(xs []reg.VecVirtual, slopes []float32) {
	// x becomes the power p for which 2ᵖ = exp(−slope·x), within bounds.
	// With the operands of VMINPS and VMAXPS in this order, a NaN survives.
	for i, x := range xs {
		build.VMULPS(constant(-slopes[i]*math.Log2E), x, x)
	}
	highest := s.load(constant(formula.LargestPower))
	for _, x := range xs {
		build.VMINPS(x, highest, x)
	}
	lowest := s.load(constant(-formula.LargestPower))
	for _, x := range xs {
		build.VMAXPS(x, lowest, x)
	}

	// The nearest integer to p is shifted to where a float keeps its exponent, and x becomes the rest of p.
	exponents := make([]reg.VecVirtual, len(xs))
	powers := make([]reg.VecVirtual, len(xs))
	for i, x := range xs {
		exponents[i] = s.vector()
		whole := s.vector()
		build.VCVTPS2DQ(x, exponents[i])
		build.VCVTDQ2PS(exponents[i], whole)
		build.VSUBPS(whole, x, x)
		build.VPSLLD(operand.U8(formula.FractionBits), exponents[i], exponents[i])
		powers[i] = s.load(constant(formula.PowerOfTwo[0]))
	}

	// Horner's rule gives 2 to the power of that rest.
	for _, value := range formula.PowerOfTwo[1:] {
		coefficient := s.load(constant(value))
		for i, x := range xs {
			build.VFMADD213PS(coefficient, x, powers[i])
		}
	}

	// Adding the exponent, as an integer, makes that 2ᵖ. The logistic is 1/(1 + 2ᵖ).
	one := s.load(constant(1))
	for i, x := range xs {
		build.VPADDD(exponents[i], powers[i], x)
		build.VADDPS(one, x, x)
		build.VDIVPS(x, one, x)
	}
}

// slopeForTanh is the slope of the logistic that a tanh is made from: tanh(x) = 2·logistic(2x) − 1.
const slopeForTanh = 2

// toTanh replaces v, a logistic of that slope, by the tanh of the same argument.
func toTanh(v reg.VecVirtual) {
	build.VADDPS(v, v, v)
	build.VSUBPS(constant(1), v, v)
}

// tanh returns tanh(from) in a new register.
func (s isa) tanh(from operand.Op) reg.VecVirtual {
	v := s.load(from)
	s.logistics([]reg.VecVirtual{v}, []float32{slopeForTanh})
	toTanh(v)
	return v
}

// logisticDerivative returns y − y², the derivative of a logistic where its value is y, in a new register.
func (s isa) logisticDerivative(y reg.VecVirtual) reg.VecVirtual {
	v := s.load(y)
	build.VFNMADD231PS(y, y, v)
	return v
}

// tanhDerivative returns 1 − y², the derivative of a tanh where its value is y, in a new register.
func (s isa) tanhDerivative(y reg.VecVirtual) reg.VecVirtual {
	v := s.load(constant(1))
	build.VFNMADD231PS(y, y, v)
	return v
}
