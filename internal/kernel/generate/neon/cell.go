package main

import (
	"math"
	"slices"

	"github.com/footfall/footfall/internal/kernel/generate/formula"
)

func toPower(slope float32) float32 { return -slope * math.Log2E }

// holdForLogistics loads the constants that logistics needs.
func (a *assembler) holdForLogistics() {
	a.hold(append([]float32{toPower(1), toPower(2), formula.LargestPower, -formula.LargestPower}, formula.PowerOfTwo...)...)
}

// logistics replaces each x by 1/(1+exp(−slope·x)). They take every step together, to keep the processor busy.
func (a *assembler) logistics(xs []vector, slopes []float32) {
	each := func(step func(i int, x vector)) {
		for i, x := range xs {
			step(i, x)
		}
	}
	exponents, powers := a.vectors(len(xs)), a.vectors(len(xs))
	each(func(i int, x vector) { a.binary(fmul, x, x, a.constant(toPower(slopes[i]))) })
	each(func(_ int, x vector) { a.binary(fmin, x, x, a.constant(formula.LargestPower)) })
	each(func(_ int, x vector) { a.binary(fmax, x, x, a.constant(-formula.LargestPower)) })
	each(func(i int, x vector) { a.unary(frintn, powers[i], x) })
	each(func(i int, x vector) { a.unary(fcvtns, exponents[i], x) })
	each(func(i int, x vector) { a.binary(fsub, x, x, powers[i]) })
	each(func(i int, _ vector) { a.emit("VSHL $%d, %v, %[2]v", formula.FractionBits, exponents[i]) })

	a.release(powers...)
	powers = a.powersOfTwo(xs)
	each(func(i int, _ vector) { a.emit("VADD %v, %v, %[2]v", exponents[i], powers[i]) })
	each(func(i int, _ vector) { a.binary(fadd, powers[i], powers[i], a.constant(1)) })

	// Two steps of Newton's method reach the precision of float32, sooner than a division does on most cores.
	factors := exponents
	each(func(i int, x vector) { a.unary(frecpe, x, powers[i]) })
	for range 2 {
		each(func(i int, x vector) { a.binary(frecps, factors[i], x, powers[i]) })
		each(func(i int, x vector) { a.binary(fmul, x, x, factors[i]) })
	}
	a.release(factors...)
	a.release(powers...)
}

// powersOfTwo evaluates the polynomial as low + x³·high, and overwrites xs. Horner's rule
// would need a copy for each term, since fmla overwrites what it adds to.
func (a *assembler) powersOfTwo(xs []vector) (lows []vector) {
	term := func(power int) vector { return a.constant(formula.PowerOfTwo[len(formula.PowerOfTwo)-1-power]) }
	const split = 3
	var highs []vector
	for _, x := range xs {
		low, high := a.copyOf(term(0)), a.copyOf(term(split))
		a.binary(fmla, low, x, term(1))
		a.binary(fmla, high, x, term(split+1))
		lows = append(lows, low)
		highs = append(highs, high)
	}
	for i, x := range xs {
		square := a.result(fmul, x, x)
		a.binary(fmla, lows[i], square, term(2))
		a.binary(fmla, highs[i], square, term(split+2))
		a.binary(fmul, x, x, square)
		a.release(square)
	}
	for i, cube := range xs {
		a.binary(fmla, highs[i], cube, term(2*split))
	}
	for i, cube := range xs {
		a.binary(fmla, lows[i], cube, highs[i])
	}
	a.release(highs...)
	return lows
}

// toTanh takes a logistic of slope 2.
func (a *assembler) toTanh(v vector) {
	a.binary(fadd, v, v, v)
	a.binary(fsub, v, v, a.constant(1))
}

// together is how many registers of a cell are squashed at once. Its width must be a multiple of their lanes.
const together = 4

// tanhs loads some registers that lie side by side, and squashes them.
func (a *assembler) tanhs(from scalar) []vector {
	row := a.vectors(together)
	a.loadRow(from, row)
	a.logistics(row, slices.Repeat([]float32{2}, together))
	for _, v := range row {
		a.toTanh(v)
	}
	return row
}

// cellWalk steps through every register of every row of some memories and gates.
type cellWalk struct {
	*assembler
	spans [4]scalar // the bytes in one part of a row, times 1, 2 and 3; the first is unused
}

func (a *assembler) newCellWalk() cellWalk {
	w := cellWalk{a, [4]scalar{1: a.argument("n"), 2: a.scalar(), 3: a.scalar()}}
	a.emit("LSL $2, %v", w.spans[1])
	a.emit("LSL $1, %v, %v", w.spans[1], w.spans[2])
	a.emit("ADD %v, %v, %v", w.spans[1], w.spans[2], w.spans[3])
	a.holdForLogistics()
	return w
}

// The parts of a row of gates, and of one of memory.
const (
	inputGate     = 0
	forgetGate    = 1
	candidateGate = 2
	outputGate    = 3

	hiddenPart = 0
	cellPart   = 1
)

func (w cellWalk) part(base scalar, index int) address {
	if index == 0 {
		return at(base)
	}
	return atIndex(base, w.spans[index])
}

// pointerTo returns a pointer to a part of an argument's first row.
func (w cellWalk) pointerTo(name string, part int) scalar {
	p := w.argument(name)
	if part > 0 {
		w.advance(p, w.spans[part])
	}
	return p
}

// each runs body for every few registers of one part of each row. pass tells the labels of one call from another's.
func (w cellWalk) each(pass string, registers int, memories, gates []scalar, body func()) {
	w.countDown(pass+"Row", w.argument("rows"), 1, func() {
		w.countDown(pass, w.argument("n"), registers*lanes, func() {
			taken := w.vectorTaken
			body()
			w.vectorTaken = taken
			for _, p := range append(memories, gates...) {
				w.emit("ADD $%d, %v", registers*vectorBytes, p)
			}
		})
		for _, p := range memories {
			w.advance(p, w.spans[1])
		}
		for _, p := range gates {
			w.advance(p, w.spans[3])
		}
	})
}

func (a *assembler) cellForward() {
	a.begin("cellForward", "memory gates previous", "n rows", "")
	w := a.newCellWalk()
	memory, gates, previous := a.argument("memory"), a.argument("gates"), a.argument("previous")
	w.each("open", 1, []scalar{memory, previous}, []scalar{gates}, func() {
		var open []vector
		for gate := range formula.GateSlopes {
			open = append(open, a.load(w.part(gates, gate)))
		}
		a.logistics(open, formula.GateSlopes)
		a.toTanh(open[candidateGate])
		for gate, v := range open {
			a.store(v, w.part(gates, gate))
		}
		cell := a.result(fmul, open[inputGate], open[candidateGate])
		a.binary(fmla, cell, open[forgetGate], a.load(w.part(previous, cellPart)))
		a.store(cell, w.part(memory, cellPart))
	})
	hidden, cell := w.pointerTo("memory", hiddenPart), w.pointerTo("memory", cellPart)
	output := w.pointerTo("gates", outputGate)
	w.each("emit", together, []scalar{hidden, cell}, []scalar{output}, func() {
		squashed := a.tanhs(cell)
		open := a.vectors(together)
		a.loadRow(output, open)
		for i, v := range squashed {
			a.binary(fmul, v, v, open[i])
		}
		a.storeRow(squashed, hidden)
	})
	a.finish()
}

func (a *assembler) cellBackward() {
	a.begin("cellBackward", "dGates dPrevious dMemory memory gates previous", "n rows", "")
	w := a.newCellWalk()
	a.hold(0)
	// The squashed cells wait in the place of the output gate's gradient.
	cell, scratch := w.pointerTo("memory", cellPart), w.pointerTo("dGates", outputGate)
	w.each("squash", together, []scalar{cell}, []scalar{scratch}, func() { a.storeRow(a.tanhs(cell), scratch) })

	dGates, dPrevious, dMemory := a.argument("dGates"), a.argument("dPrevious"), a.argument("dMemory")
	gates, previous := a.argument("gates"), a.argument("previous")
	// lessSquare gives from − y², which is the slope of a logistic with the value y if from is y, and of a tanh if it is 1.
	lessSquare := func(from, y vector) vector {
		v := a.copyOf(from)
		a.binary(fmls, v, y, y)
		return v
	}
	// putGate stores the product of three registers, and frees the last.
	putGate := func(gate int, first, second, slope vector) {
		a.binary(fmul, slope, slope, second)
		a.binary(fmul, slope, slope, first)
		a.store(slope, w.part(dGates, gate))
		a.release(slope)
	}
	w.each("back", 1, []scalar{dPrevious, dMemory, previous}, []scalar{dGates, gates}, func() {
		one := a.constant(1)
		squashed := a.load(w.part(dGates, outputGate))
		input, forget := a.load(w.part(gates, inputGate)), a.load(w.part(gates, forgetGate))
		candidate, output := a.load(w.part(gates, candidateGate)), a.load(w.part(gates, outputGate))
		dHidden, dCell := a.load(w.part(dMemory, hiddenPart)), a.load(w.part(dMemory, cellPart))
		a.binary(fmla, dCell, a.result(fmul, dHidden, output), lessSquare(one, squashed))
		putGate(inputGate, dCell, candidate, lessSquare(input, input))
		putGate(forgetGate, dCell, a.load(w.part(previous, cellPart)), lessSquare(forget, forget))
		putGate(candidateGate, dCell, input, lessSquare(one, candidate))
		putGate(outputGate, squashed, dHidden, lessSquare(output, output))
		a.store(a.constant(0), w.part(dPrevious, hiddenPart))
		a.store(a.result(fmul, dCell, forget), w.part(dPrevious, cellPart))
	})
	a.finish()
}
