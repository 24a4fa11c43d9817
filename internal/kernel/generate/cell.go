package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/footfall/footfall/internal/kernel/generate/formula"
)

// logistics replaces each x by 1/(1+exp(−slope·x)). One is a long chain of steps that
// each wait for the last, so they take every step together, to keep the processor busy.
func (s isa) logistics(xs []reg.VecVirtual, slopes []float32) {
	exponents := make([]reg.VecVirtual, len(xs))
	powers := make([]reg.VecVirtual, len(xs))
	each := func(step func(i int, x reg.VecVirtual)) {
		for i, x := range xs {
			step(i, x)
		}
	}
	withConstant := func(value float32, step func(i int, x, k reg.VecVirtual)) {
		k := s.load(constant(value))
		each(func(i int, x reg.VecVirtual) { step(i, x, k) })
	}
	each(func(i int, x reg.VecVirtual) { build.VMULPS(constant(-slopes[i]*math.Log2E), x, x) })
	withConstant(formula.LargestPower, func(_ int, x, k reg.VecVirtual) { build.VMINPS(x, k, x) }) // in this order a NaN survives
	withConstant(-formula.LargestPower, func(_ int, x, k reg.VecVirtual) { build.VMAXPS(x, k, x) })
	each(func(i int, x reg.VecVirtual) {
		exponents[i] = s.vector()
		whole := s.vector()
		build.VCVTPS2DQ(x, exponents[i])
		build.VCVTDQ2PS(exponents[i], whole)
		build.VSUBPS(whole, x, x)
		build.VPSLLD(operand.U8(formula.FractionBits), exponents[i], exponents[i])
		powers[i] = s.load(constant(formula.PowerOfTwo[0]))
	})
	for _, coefficient := range formula.PowerOfTwo[1:] {
		withConstant(coefficient, func(i int, x, k reg.VecVirtual) { build.VFMADD213PS(k, x, powers[i]) })
	}
	withConstant(1, func(i int, x, one reg.VecVirtual) {
		build.VPADDD(exponents[i], powers[i], x)
		build.VADDPS(one, x, x)
		build.VDIVPS(x, one, x)
	})
}

// toTanh takes a logistic of slope 2.
func toTanh(v reg.VecVirtual) {
	build.VADDPS(v, v, v)
	build.VSUBPS(constant(1), v, v)
}

func (s isa) tanh(from operand.Op) reg.VecVirtual {
	v := s.load(from)
	s.logistics([]reg.VecVirtual{v}, []float32{2})
	toTanh(v)
	return v
}

// cellWalk steps through every register of every row of some memories and gates.
type cellWalk struct {
	isa
	span, triple reg.Register // the bytes of one part of a row, and of three
}

func (s isa) newCellWalk() cellWalk {
	w := cellWalk{s, argument("n"), build.GP64()}
	build.SHLQ(operand.U8(2), w.span)
	build.LEAQ(at(w.span).Idx(w.span, 2), w.triple)
	return w
}

// quarters addresses the four gates.
func (w cellWalk) quarters(base reg.Register) [4]operand.Mem {
	return [4]operand.Mem{at(base), at(base).Idx(w.span, 1), at(base).Idx(w.span, 2), at(base).Idx(w.triple, 1)}
}

func (w cellWalk) cellOf(memory reg.Register) operand.Mem { return at(memory).Idx(w.span, 1) }

// each runs body for each register of the first part of each row. pass tells the labels of one call from another's.
func (w cellWalk) each(pass string, memories, gates []reg.Register, body func()) {
	countDown(pass+"Row", argument("rows"), func() {
		w.sweepAs(pass, append(memories, gates...), body)
		for _, p := range memories {
			build.ADDQ(w.span, p)
		}
		for _, p := range gates {
			build.ADDQ(w.triple, p)
		}
	})
}

// cellForward takes two passes, since one would be too long a chain for the processor to overlap with the next.
func (s isa) cellForward() {
	s.begin("cellForward", "func(memory, gates, previous *float32, n, rows int)")
	w := s.newCellWalk()
	memory, gates, previous := argument("memory"), argument("gates"), argument("previous")
	w.each("open", []reg.Register{memory, previous}, []reg.Register{gates}, func() {
		var open []reg.VecVirtual
		for _, address := range w.quarters(gates) {
			open = append(open, s.load(address))
		}
		s.logistics(open, formula.GateSlopes)
		input, forget, candidate := open[0], open[1], open[2]
		toTanh(candidate)
		for i, address := range w.quarters(gates) {
			build.VMOVUPS(open[i], address)
		}
		cell := s.times(input, candidate)
		build.VFMADD231PS(w.cellOf(previous), forget, cell)
		build.VMOVUPS(cell, w.cellOf(memory))
	})
	memory, gates = argument("memory"), argument("gates")
	w.each("emit", []reg.Register{memory}, []reg.Register{gates}, func() {
		output := w.quarters(gates)[3]
		build.VMOVUPS(s.times(output, s.tanh(w.cellOf(memory))), at(memory))
	})
	finish()
}

func (s isa) cellBackward() {
	s.begin("cellBackward", "func(dGates, dPrevious, dMemory, memory, gates, previous *float32, n, rows int)")
	w := s.newCellWalk()
	dGates, dPrevious, dMemory := argument("dGates"), argument("dPrevious"), argument("dMemory")
	memory, gates, previous := argument("memory"), argument("gates"), argument("previous")
	gate, dGate := w.quarters(gates), w.quarters(dGates)
	logisticSlope := func(y reg.VecVirtual) reg.VecVirtual {
		v := s.load(y)
		build.VFNMADD231PS(y, y, v)
		return v
	}
	tanhSlope := func(y reg.VecVirtual) reg.VecVirtual {
		v := s.load(constant(1))
		build.VFNMADD231PS(y, y, v)
		return v
	}
	w.each("back", []reg.Register{dPrevious, dMemory, memory, previous}, []reg.Register{dGates, gates}, func() {
		// The forward pass is long gone from the cache, and this loop is too long to run far ahead by itself.
		const ahead = 2048 // bytes
		for _, address := range append(gate[:], w.cellOf(memory), w.cellOf(previous)) {
			build.PREFETCHT0(address.Offset(ahead))
		}
		squashed := s.tanh(w.cellOf(memory))
		input, forget, candidate, output := s.load(gate[0]), s.load(gate[1]), s.load(gate[2]), s.load(gate[3])
		dHidden, dCell := s.load(at(dMemory)), s.load(w.cellOf(dMemory))
		build.VFMADD231PS(s.times(dHidden, output), tanhSlope(squashed), dCell)
		build.VMOVUPS(s.times(s.times(dCell, candidate), logisticSlope(input)), dGate[0])
		build.VMOVUPS(s.times(s.times(w.cellOf(previous), dCell), logisticSlope(forget)), dGate[1])
		build.VMOVUPS(s.times(s.times(dCell, input), tanhSlope(candidate)), dGate[2])
		build.VMOVUPS(s.times(s.times(dHidden, squashed), logisticSlope(output)), dGate[3])
		build.VMOVUPS(s.load(constant(0)), at(dPrevious))
		build.VMOVUPS(s.times(dCell, forget), w.cellOf(dPrevious))
	})
	finish()
}
