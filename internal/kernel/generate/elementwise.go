package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/footfall/footfall/internal/kernel/generate/formula"
)

func (s isa) times(a, b operand.Op) reg.VecVirtual {
	v := s.vector()
	build.VMULPS(a, b, v)
	return v
}

func (s isa) add() {
	s.begin("add", "func(dst, src *float32, n int)")
	dst, src := argument("dst"), argument("src")
	s.sweep([]reg.Register{dst, src}, func() {
		v := s.load(at(dst))
		build.VADDPS(at(src), v, v)
		build.VMOVUPS(v, at(dst))
	})
	finish()
}

func (s isa) maskReLU() {
	s.begin("maskReLU", "func(grad, out *float32, n int)")
	grad, out, zero := argument("grad"), argument("out"), s.load(constant(0))
	s.sweep([]reg.Register{grad, out}, func() {
		const less = operand.U8(1)
		v := s.vector()
		if s.lanes == 16 {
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

// sumSquares leaves one partial sum for each lane.
func (s isa) sumSquares() {
	s.begin("sumSquares", "func(sums, x *float32, n int)")
	x, sum := argument("x"), s.load(constant(0))
	s.sweep([]reg.Register{x}, func() {
		v := s.load(at(x))
		build.VFMADD231PS(v, v, sum)
	})
	build.VMOVUPS(sum, at(argument("sums")))
	finish()
}

// adam reads its factors in the order of the fields of kernel.AdamStep.
func (s isa) adam() {
	s.begin("adam", "func(weight, grad, mean, square, average, factors *float32, n int)")
	weight, grad, mean, square := argument("weight"), argument("grad"), argument("mean"), argument("square")
	average, factors := argument("average"), argument("factors")
	factor := func(i int) reg.VecVirtual { return s.broadcast(at(factors).Offset(4 * i)) }
	gradScale, meanRate, squareRate, rate, keep, averageRate := factor(0), factor(1), factor(2), factor(3), factor(4), factor(5)
	blend := func(into reg.Register, value, rate reg.VecVirtual) reg.VecVirtual {
		old, change := s.load(at(into)), s.vector()
		build.VSUBPS(old, value, change)
		build.VFMADD231PS(rate, change, old)
		build.VMOVUPS(old, at(into))
		return old
	}
	s.sweep([]reg.Register{weight, grad, mean, square, average}, func() {
		g := s.times(at(grad), gradScale)
		build.VADDPS(constant(formula.LeastGradient), g, g)
		m, v := blend(mean, g, meanRate), blend(square, s.times(g, g), squareRate)
		build.VSQRTPS(v, v)
		build.VADDPS(constant(formula.Epsilon), v, v)
		build.VDIVPS(v, m, m)
		w := s.times(at(weight), keep)
		build.VFNMADD231PS(rate, m, w)
		build.VMOVUPS(w, at(weight))
		blend(average, w, averageRate)
	})
	finish()
}
