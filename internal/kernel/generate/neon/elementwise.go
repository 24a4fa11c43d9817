package main

import "github.com/footfall/footfall/internal/kernel/generate/formula"

// sweep emits a loop over n values, where n is the kernel's argument of that name. It runs body once for
// each register of them, and gives it their offset in bytes.
func (a *assembler) sweep(body func(offset scalar)) {
	offset := a.scalar()
	a.emit("MOVD $0, %v", offset)
	a.countDown("sweep", a.argument("n"), lanes, func() {
		body(offset)
		a.emit("ADD $%d, %v", vectorBytes, offset)
	})
}

// add emits the kernel that adds src to dst.
func (a *assembler) add() {
	a.begin("add", signature{pointers: "dst src", ints: "n"})
	dst := a.argument("dst")
	src := a.argument("src")
	a.sweep(func(offset scalar) {
		old := a.load(atIndex(dst, offset))
		added := a.load(atIndex(src, offset))
		sum := a.result(fadd, old, added)
		a.store(sum, atIndex(dst, offset))
	})
	a.finish()
}

// maskReLU emits the kernel that keeps grad where 0 < out, and clears it elsewhere.
func (a *assembler) maskReLU() {
	a.begin("maskReLU", signature{pointers: "grad out", ints: "n"})
	grad := a.argument("grad")
	out := a.argument("out")
	a.sweep(func(offset scalar) {
		mask := a.load(atIndex(out, offset))
		v := a.load(atIndex(grad, offset))
		a.maskPositive(mask)
		a.emit("VAND V%d.B16, V%d.B16, V%d.B16", int(mask), int(v), int(v))
		a.store(v, atIndex(grad, offset))
	})
	a.finish()
}

// sumSquares emits the kernel for Σx². It leaves one partial sum for each lane.
func (a *assembler) sumSquares() {
	a.begin("sumSquares", signature{pointers: "sums x", ints: "n"})
	x := a.argument("x")
	a.hold(0)
	sum := a.copyOf(a.constant(0))
	a.sweep(func(offset scalar) {
		v := a.load(atIndex(x, offset))
		a.binary(fmla, sum, v, v)
	})
	sums := a.argument("sums")
	a.store(sum, at(sums))
	a.finish()
}

// adam emits the kernel of kernel.AdamStep.Apply.
func (a *assembler) adam() {
	a.begin("adam", signature{pointers: "weight grad mean square average factors", ints: "n"})
	weight := a.argument("weight")
	grad := a.argument("grad")
	mean := a.argument("mean")
	square := a.argument("square")
	average := a.argument("average")

	// The factors are read in the order of the fields of kernel.AdamStep.
	factors := a.argument("factors")
	nextFactor := func() vector {
		v := a.vector()
		a.emit("VLD1R.P %d(%v), [%v]", floatBytes, factors, v) // fills every lane, and moves the pointer on
		return v
	}
	gradScale := nextFactor()
	meanRate := nextFactor()
	squareRate := nextFactor()
	rate := nextFactor()
	keep := nextFactor()
	averageRate := nextFactor()
	a.hold(formula.LeastGradient, formula.Epsilon)

	a.sweep(func(offset scalar) {
		// blend moves a running mean in memory a share of the way towards value, and returns the new mean.
		blend := func(into scalar, value, share vector) vector {
			running := a.load(atIndex(into, offset))
			change := a.result(fsub, value, running)
			a.binary(fmla, running, share, change)
			a.store(running, atIndex(into, offset))
			return running
		}

		g := a.result(fmul, a.load(atIndex(grad, offset)), gradScale)
		a.binary(fadd, g, g, a.constant(formula.LeastGradient))
		first := blend(mean, g, meanRate)
		second := blend(square, a.result(fmul, g, g), squareRate)

		// The first moment becomes the direction of the step: first/(√second + Epsilon).
		a.unary(fsqrt, second, second)
		a.binary(fadd, second, second, a.constant(formula.Epsilon))
		a.binary(fdiv, first, first, second)

		// weight = keep·weight − rate·direction
		updated := a.result(fmul, a.load(atIndex(weight, offset)), keep)
		a.binary(fmls, updated, rate, first)
		a.store(updated, atIndex(weight, offset))
		blend(average, updated, averageRate)
	})
	a.finish()
}
