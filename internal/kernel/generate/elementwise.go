package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/footfall/footfall/internal/kernel/generate/formula"
)

// add emits the kernel that adds src to dst.
func (s isa) add() {
	s.begin("add", "func(dst, src *float32, n int)")
	dst := argument("dst")
	src := argument("src")
	s.sweep([]reg.Register{dst, src}, func() {
		v := s.load(at(dst))
		build.VADDPS(at(src), v, v)
		build.VMOVUPS(v, at(dst))
	})
	finish()
}

// maskReLU emits the kernel that keeps grad where 0 < out, and clears it elsewhere.
func (s isa) maskReLU() {
	const less = operand.U8(1) // the code that makes VCMPPS test for "less than"

	s.begin("maskReLU", "func(grad, out *float32, n int)")
	grad := argument("grad")
	out := argument("out")
	zero := s.load(constant(0))
	s.sweep([]reg.Register{grad, out}, func() {
		v := s.vector()
		if s.hasMasks {
			mask := build.K()
			build.VCMPPS(less, at(out), zero, mask)
			build.VMOVUPS_Z(at(grad), mask, v)
		} else {
			build.VCMPPS(less, at(out), zero, v)
			build.VANDPS(at(grad), v, v)
		}
		build.VMOVUPS(v, at(grad))
	})
	finish()
}

// sumSquares emits the kernel for Σx². It leaves one partial sum for each lane.
func (s isa) sumSquares() {
	s.begin("sumSquares", "func(sums, x *float32, n int)")
	x := argument("x")
	sum := s.load(constant(0))
	s.sweep([]reg.Register{x}, func() {
		v := s.load(at(x))
		build.VFMADD231PS(v, v, sum)
	})
	sums := argument("sums")
	build.VMOVUPS(sum, at(sums))
	finish()
}

// adam emits the kernel of kernel.AdamStep.Apply.
func (s isa) adam() {
	s.begin("adam", "func(weight, grad, mean, square, average, factors *float32, n int)")
	weight := argument("weight")
	grad := argument("grad")
	mean := argument("mean")
	square := argument("square")
	average := argument("average")

	// The factors are read in the order of the fields of kernel.AdamStep.
	field := at(argument("factors"))
	nextFactor := func() reg.VecVirtual {
		v := s.broadcast(field)
		field = field.Offset(floatBytes)
		return v
	}
	gradScale := nextFactor()
	meanRate := nextFactor()
	squareRate := nextFactor()
	rate := nextFactor()
	keep := nextFactor()
	averageRate := nextFactor()

	// blend moves a running mean in memory a share of the way towards value, and returns the new mean.
	blend := func(into reg.Register, value, share reg.VecVirtual) reg.VecVirtual {
		running := s.load(at(into))
		change := s.vector()
		build.VSUBPS(running, value, change)
		build.VFMADD231PS(share, change, running)
		build.VMOVUPS(running, at(into))
		return running
	}

	s.sweep([]reg.Register{weight, grad, mean, square, average}, func() {
		g := s.times(at(grad), gradScale)
		build.VADDPS(constant(formula.LeastGradient), g, g)
		first := blend(mean, g, meanRate)
		second := blend(square, s.times(g, g), squareRate)

		// The first moment becomes the direction of the step: first/(√second + Epsilon).
		build.VSQRTPS(second, second)
		build.VADDPS(constant(formula.Epsilon), second, second)
		build.VDIVPS(second, first, first)

		// weight = keep·weight − rate·direction
		updated := s.times(at(weight), keep)
		build.VFNMADD231PS(rate, first, updated)
		build.VMOVUPS(updated, at(weight))
		blend(average, updated, averageRate)
	})
	finish()
}
