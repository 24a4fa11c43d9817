package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/footfall/footfall/internal/kernel/generate/formula"
)

// A row of memory is [hidden | cell], and a row of gates is [input | forget | candidate | output].
// Each of those parts has n values. The file cell.go of package kernel gives the LSTM's equations.

// The places of the gates in their row.
const (
	inputGate     = 0
	forgetGate    = 1
	candidateGate = 2
	outputGate    = 3
	gateParts     = 4
)

// cellWalk steps through every register of every row of some memories and gates. Its pointers
// move along the first part of a row, and the other parts are addressed from there.
type cellWalk struct {
	isa
	onePart    reg.Register // the bytes in one part of a row
	threeParts reg.Register // the bytes in three, since an address cannot multiply by 3
}

func (s isa) newCellWalk() cellWalk {
	w := cellWalk{isa: s, onePart: argument("n"), threeParts: build.GP64()}
	build.SHLQ(operand.U8(floatShift), w.onePart)
	build.LEAQ(at(w.onePart).Idx(w.onePart, 2), w.threeParts)
	return w
}

// gatesOf addresses the four gates at the place that a pointer has reached.
func (w cellWalk) gatesOf(gates reg.Register) [gateParts]operand.Mem {
	return [gateParts]operand.Mem{
		inputGate:     at(gates),
		forgetGate:    at(gates).Idx(w.onePart, 1),
		candidateGate: at(gates).Idx(w.onePart, 2),
		outputGate:    at(gates).Idx(w.threeParts, 1),
	}
}

// hiddenOf and cellOf address the two parts of a memory at the place that a pointer has reached.
func (w cellWalk) hiddenOf(memory reg.Register) operand.Mem { return at(memory) }
func (w cellWalk) cellOf(memory reg.Register) operand.Mem   { return at(memory).Idx(w.onePart, 1) }

// each emits loops that run body for each register of the first part of each row, and move the pointers
// to memories and gates along. pass names the loops' labels, which must differ within a kernel.
func (w cellWalk) each(pass string, memories, gates []reg.Register, body func()) {
	countDown(pass+"Row", argument("rows"), func() {
		w.sweepAs(pass, append(memories, gates...), body)

		// Skipping the other parts brings each pointer to its next row.
		for _, p := range memories {
			build.ADDQ(w.onePart, p)
		}
		for _, p := range gates {
			build.ADDQ(w.threeParts, p)
		}
	})
}

// cellForward emits the kernel of kernel.CellForward. It takes two passes, since the body of a single
// loop would be too long a chain of steps for the processor to overlap one turn with the next.
func (s isa) cellForward() {
	s.begin("cellForward", "func(memory, gates, previous *float32, n, rows int)")
	w := s.newCellWalk()

	// The first pass activates the gates in place, and stores cell = input·candidate + forget·oldCell.
	memory := argument("memory")
	gates := argument("gates")
	previous := argument("previous")
	w.each("open", []reg.Register{memory, previous}, []reg.Register{gates}, func() {
		var open []reg.VecVirtual
		for _, address := range w.gatesOf(gates) {
			open = append(open, s.load(address))
		}
		s.logistics(open, formula.GateSlopes)
		toTanh(open[candidateGate])
		for gate, address := range w.gatesOf(gates) {
			build.VMOVUPS(open[gate], address)
		}

		cell := s.times(open[inputGate], open[candidateGate])
		build.VFMADD231PS(w.cellOf(previous), open[forgetGate], cell)
		build.VMOVUPS(cell, w.cellOf(memory))
	})

	// The second starts again from the first row, and stores hidden = output·tanh(cell).
	memory = argument("memory")
	gates = argument("gates")
	w.each("emit", []reg.Register{memory}, []reg.Register{gates}, func() {
		squashed := s.tanh(w.cellOf(memory))
		hidden := s.times(w.gatesOf(gates)[outputGate], squashed)
		build.VMOVUPS(hidden, w.hiddenOf(memory))
	})
	finish()
}

// cellBackward emits the kernel of kernel.CellBackward. dX is the gradient of the loss with respect to X.
func (s isa) cellBackward() {
	s.begin("cellBackward", "func(dGates, dPrevious, dMemory, memory, gates, previous *float32, n, rows int)")
	w := s.newCellWalk()
	dGates := argument("dGates")
	dPrevious := argument("dPrevious")
	dMemory := argument("dMemory")
	memory := argument("memory")
	gates := argument("gates")
	previous := argument("previous")
	gate := w.gatesOf(gates)
	dGate := w.gatesOf(dGates)

	w.each("back", []reg.Register{dPrevious, dMemory, memory, previous}, []reg.Register{dGates, gates}, func() {
		// What the forward pass wrote is long gone from the cache, and this loop is too long for
		// the processor to run far ahead by itself. So it is told what to fetch.
		const ahead = 2048 // bytes
		for _, address := range append(gate[:], w.cellOf(memory), w.cellOf(previous)) {
			build.PREFETCHT0(address.Offset(ahead))
		}

		squashed := s.tanh(w.cellOf(memory))
		input := s.load(gate[inputGate])
		forget := s.load(gate[forgetGate])
		candidate := s.load(gate[candidateGate])
		output := s.load(gate[outputGate])
		dHidden := s.load(w.hiddenOf(dMemory))
		dCell := s.load(w.cellOf(dMemory))

		// The cell also acts through the hidden state.
		dSquashed := s.times(dHidden, output)
		build.VFMADD231PS(dSquashed, s.tanhDerivative(squashed), dCell)

		// Each gate's gradient is that of its activation, times the activation's derivative.
		dInput := s.times(dCell, candidate)
		build.VMOVUPS(s.times(dInput, s.logisticDerivative(input)), dGate[inputGate])
		dForget := s.times(w.cellOf(previous), dCell)
		build.VMOVUPS(s.times(dForget, s.logisticDerivative(forget)), dGate[forgetGate])
		dCandidate := s.times(dCell, input)
		build.VMOVUPS(s.times(dCandidate, s.tanhDerivative(candidate)), dGate[candidateGate])
		dOutput := s.times(dHidden, squashed)
		build.VMOVUPS(s.times(dOutput, s.logisticDerivative(output)), dGate[outputGate])

		build.VMOVUPS(s.load(constant(0)), w.hiddenOf(dPrevious))
		build.VMOVUPS(s.times(dCell, forget), w.cellOf(dPrevious))
	})
	finish()
}
