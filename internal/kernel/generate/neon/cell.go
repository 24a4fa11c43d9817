package main

import "github.com/footfall/footfall/internal/kernel/generate/formula"

// A row of memory is [hidden | cell], and a row of gates is [input | forget | candidate | output].
// Each of those parts has n values. The file cell.go of package kernel gives the LSTM's equations.

// The places of the parts in a row of gates, and in a row of memory.
const (
	inputGate     = 0
	forgetGate    = 1
	candidateGate = 2
	outputGate    = 3
	gateParts     = 4

	hiddenPart  = 0
	cellPart    = 1
	memoryParts = 2
)

// cellWalk steps through every register of every row of some memories and gates. Its pointers
// move along one part of a row, and the later parts can be addressed from there.
type cellWalk struct {
	*assembler
	// spans[k] holds the bytes in k parts of a row. spans[0] has no register, and must not be used.
	spans [gateParts]scalar
}

func (a *assembler) newCellWalk() cellWalk {
	one := a.argument("n")
	two := a.scalar()
	three := a.scalar()
	a.emit("LSL $%d, %v", floatShift, one)
	a.emit("LSL $1, %v, %v", one, two)
	a.emit("ADD %v, %v, %v", one, two, three)
	a.holdForLogistics()
	return cellWalk{assembler: a, spans: [gateParts]scalar{1: one, 2: two, 3: three}}
}

// part addresses a part of a row, at the place that base has reached in the first part.
func (w cellWalk) part(base scalar, index int) address {
	if index == 0 {
		return at(base)
	}
	return atIndex(base, w.spans[index])
}

// pointerTo returns a pointer to a part of an argument's first row.
func (w cellWalk) pointerTo(name string, index int) scalar {
	p := w.argument(name)
	if index > 0 {
		w.advance(p, w.spans[index])
	}
	return p
}

// each emits loops that run body along one part of each row, some registers at a time, and move the pointers
// to memories and gates along. pass names the loops' labels, which must differ within a kernel.
// The vector registers that body takes are released when it returns.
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

		// Skipping the other parts brings each pointer to its next row.
		for _, p := range memories {
			w.advance(p, w.spans[memoryParts-1])
		}
		for _, p := range gates {
			w.advance(p, w.spans[gateParts-1])
		}
	})
}

// cellForward emits the kernel of kernel.CellForward.
func (a *assembler) cellForward() {
	a.begin("cellForward", signature{pointers: "memory gates previous", ints: "n rows"})
	w := a.newCellWalk()

	// The first pass activates the gates in place, and stores cell = input·candidate + forget·oldCell.
	memory := a.argument("memory")
	gates := a.argument("gates")
	previous := a.argument("previous")
	w.each("open", 1, []scalar{memory, previous}, []scalar{gates}, func() {
		var open []vector
		for gate := range gateParts {
			open = append(open, a.load(w.part(gates, gate)))
		}
		a.logistics(open, formula.GateSlopes)
		a.toTanh(open[candidateGate])
		for gate, v := range open {
			a.store(v, w.part(gates, gate))
		}

		cell := a.result(fmul, open[inputGate], open[candidateGate])
		oldCell := a.load(w.part(previous, cellPart))
		a.binary(fmla, cell, open[forgetGate], oldCell)
		a.store(cell, w.part(memory, cellPart))
	})

	// The second starts again from the first row, and stores hidden = output·tanh(cell).
	hidden := w.pointerTo("memory", hiddenPart)
	cell := w.pointerTo("memory", cellPart)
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

// cellBackward emits the kernel of kernel.CellBackward. dX is the gradient of the loss with respect to X.
func (a *assembler) cellBackward() {
	a.begin("cellBackward", signature{pointers: "dGates dPrevious dMemory memory gates previous", ints: "n rows"})
	w := a.newCellWalk()
	a.hold(0)

	// The first pass computes tanh(cell), which waits in the place of the output gate's gradient.
	cell := w.pointerTo("memory", cellPart)
	scratch := w.pointerTo("dGates", outputGate)
	w.each("squash", together, []scalar{cell}, []scalar{scratch}, func() {
		a.storeRow(a.tanhs(cell), scratch)
	})

	// The second computes the gradients.
	dGates := a.argument("dGates")
	dPrevious := a.argument("dPrevious")
	dMemory := a.argument("dMemory")
	gates := a.argument("gates")
	previous := a.argument("previous")
	// putGate stores first·second·derivative as a gate's gradient, and releases derivative.
	putGate := func(gate int, first, second, derivative vector) {
		a.binary(fmul, derivative, derivative, second)
		a.binary(fmul, derivative, derivative, first)
		a.store(derivative, w.part(dGates, gate))
		a.release(derivative)
	}
	w.each("back", 1, []scalar{dPrevious, dMemory, previous}, []scalar{dGates, gates}, func() {
		squashed := a.load(w.part(dGates, outputGate))
		input := a.load(w.part(gates, inputGate))
		forget := a.load(w.part(gates, forgetGate))
		candidate := a.load(w.part(gates, candidateGate))
		output := a.load(w.part(gates, outputGate))
		dHidden := a.load(w.part(dMemory, hiddenPart))
		dCell := a.load(w.part(dMemory, cellPart))

		// The cell also acts through the hidden state.
		dSquashed := a.result(fmul, dHidden, output)
		a.binary(fmla, dCell, dSquashed, a.tanhDerivative(squashed))

		putGate(inputGate, dCell, candidate, a.logisticDerivative(input))
		oldCell := a.load(w.part(previous, cellPart))
		putGate(forgetGate, dCell, oldCell, a.logisticDerivative(forget))
		putGate(candidateGate, dCell, input, a.tanhDerivative(candidate))
		putGate(outputGate, squashed, dHidden, a.logisticDerivative(output))

		a.store(a.constant(0), w.part(dPrevious, hiddenPart))
		a.store(a.result(fmul, dCell, forget), w.part(dPrevious, cellPart))
	})
	a.finish()
}
