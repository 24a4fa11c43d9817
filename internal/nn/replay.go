package nn

import (
	"slices"

	"github.com/footfall/footfall/internal/kernel"
)

// Gorgonia's tape machine starts a goroutine for each run, and allocates for each instruction. A graph of
// fused operations alone does the same thing every time, so the machine runs it once, with the arithmetic
// left out, and the order that it takes is replayed from then on.

// instruction is one step of a run: an operation on some buffers or, if op is nil, an addition.
type instruction struct {
	op     *op
	inputs []*buffer
}

// addition returns the instruction that adds the live rows of part to sum.
func addition(sum, part *buffer) instruction { return instruction{inputs: []*buffer{sum, part}} }

func (in instruction) run() {
	if in.op == nil {
		sum := in.inputs[0]
		part := in.inputs[1]
		kernel.Add(sum.data[:sum.rows.Live*sum.cols], part.data)
		return
	}
	for i, b := range in.inputs {
		in.op.views[i] = b.Matrix()
	}
	in.op.run(in.op.out.Matrix(), in.op.views)
}

// do carries out an instruction for the tape machine or, while recording, only notes it down.
func (g *Graph) do(in instruction) {
	if g.recording {
		g.program = append(g.program, in)
		return
	}
	in.run()
}

// record replaces the machine by its program.
func (g *Graph) record() error {
	g.recording = true
	err := g.runMachine()
	g.recording = false
	g.machine = nil
	if err != nil {
		return err
	}
	g.shareGradients()
	return nil
}

// shareGradients lets partial gradients that are never needed at the same time use the same memory,
// which then stays in cache.
func (g *Graph) shareGradients() {
	// Find the last instruction that needs each buffer. The results are needed after them all.
	lastUse := map[*buffer]int{}
	for i, in := range g.program {
		for _, b := range in.touched() {
			lastUse[b] = i
		}
	}
	for _, result := range g.results {
		lastUse[result] = len(g.program)
	}

	// Each gradient takes the memory of the same length that was freed last, and frees it after its own last use.
	free := map[int][][]float32{} // a stack for each length
	for i, in := range g.program {
		for _, b := range in.written() {
			if !b.isScratch() {
				continue
			}
			length := len(b.data)
			if stack := free[length]; len(stack) > 0 {
				b.data = stack[len(stack)-1]
				free[length] = stack[:len(stack)-1]
			}
		}
		for _, b := range in.touched() {
			if b.isScratch() && lastUse[b] == i {
				length := len(b.data)
				free[length] = append(free[length], b.data)
				delete(lastUse, b) // an instruction may touch it twice, and it must be freed only once
			}
		}
	}
}

// written returns the partial gradients that an instruction is the first to write. Some may be nil.
func (in instruction) written() []*buffer {
	if in.op == nil {
		return nil
	}
	return in.op.parts
}

// touched returns what an instruction reads, and the partial gradients that it writes.
func (in instruction) touched() []*buffer { return slices.Concat(in.inputs, in.written()) }

// isScratch reports whether b is a partial gradient whose memory may be shared. b may be nil.
func (b *buffer) isScratch() bool { return b != nil && b.isGradient && !b.isTotal }
