package main

import "github.com/footfall/footfall/internal/kernel/generate/formula"

// sweep runs body once for each register of n values. body gets their offset in bytes.
func (a *assembler) sweep(body func(offset scalar)) {
	offset := a.scalar()
	a.emit("MOVD $0, %v", offset)
	a.countDown("sweep", a.argument("n"), lanes, func() {
		body(offset)
		a.emit("ADD $%d, %v", vectorBytes, offset)
	})
}

func (a *assembler) add() {
	a.begin("add", "dst src", "n", "")
	dst, src := a.argument("dst"), a.argument("src")
	a.sweep(func(i scalar) {
		a.store(a.result(fadd, a.load(atIndex(dst, i)), a.load(atIndex(src, i))), atIndex(dst, i))
	})
	a.finish()
}

func (a *assembler) maskReLU() {
	a.begin("maskReLU", "grad out", "n", "")
	grad, out := a.argument("grad"), a.argument("out")
	a.sweep(func(i scalar) {
		mask, v := a.load(atIndex(out, i)), a.load(atIndex(grad, i))
		a.maskPositive(mask)
		a.emit("VAND V%d.B16, V%d.B16, V%[2]d.B16", int(mask), int(v))
		a.store(v, atIndex(grad, i))
	})
	a.finish()
}

// sumSquares leaves one partial sum for each lane.
func (a *assembler) sumSquares() {
	a.begin("sumSquares", "sums x", "n", "")
	x := a.argument("x")
	a.hold(0)
	sum := a.copyOf(a.constant(0))
	a.sweep(func(i scalar) {
		v := a.load(atIndex(x, i))
		a.binary(fmla, sum, v, v)
	})
	a.store(sum, at(a.argument("sums")))
	a.finish()
}

// adam reads its factors in the order of the fields of kernel.AdamStep.
func (a *assembler) adam() {
	a.begin("adam", "weight grad mean square average factors", "n", "")
	weight, grad, mean, square := a.argument("weight"), a.argument("grad"), a.argument("mean"), a.argument("square")
	average, factors := a.argument("average"), a.argument("factors")
	nextFactor := func() vector {
		v := a.vector()
		a.emit("VLD1R.P 4(%v), [%v]", factors, v)
		return v
	}
	gradScale, meanRate, squareRate := nextFactor(), nextFactor(), nextFactor()
	rate, keep, averageRate := nextFactor(), nextFactor(), nextFactor()
	a.hold(formula.LeastGradient, formula.Epsilon)
	a.sweep(func(i scalar) {
		blend := func(into scalar, value, rate vector) vector {
			old := a.load(atIndex(into, i))
			a.binary(fmla, old, rate, a.result(fsub, value, old))
			a.store(old, atIndex(into, i))
			return old
		}
		g := a.result(fmul, a.load(atIndex(grad, i)), gradScale)
		a.binary(fadd, g, g, a.constant(formula.LeastGradient))
		m := blend(mean, g, meanRate)
		v := blend(square, a.result(fmul, g, g), squareRate)
		a.unary(fsqrt, v, v)
		a.binary(fadd, v, v, a.constant(formula.Epsilon))
		a.binary(fdiv, m, m, v)
		w := a.result(fmul, a.load(atIndex(weight, i)), keep)
		a.binary(fmls, w, rate, m)
		a.store(w, atIndex(weight, i))
		blend(average, w, averageRate)
	})
	a.finish()
}
