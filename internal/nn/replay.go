package nn

import (
	"slices"

	"github.com/footfall/footfall/internal/kernel"
)

// Gorgonia's tape machine starts a goroutine for each run, and allocates for each instruction. A graph of
// fused operations alone does the same thing every time, so the machine runs it once, with the arithmetic
// left out, and the order that it takes is replayed from then on.

// instruction is an operation on some buffers or, with no op, the sum of the second into the first.
type instruction struct {
	op     *op
	inputs []*buffer
}

func (in instruction) run() {
	if in.op == nil {
		sum := in.inputs[0]
		kernel.Add(sum.data[:sum.rows.Live*sum.cols], in.inputs[1].data)
		return
	}
	for i, b := range in.inputs {
		in.op.views[i] = b.Matrix()
	}
	in.op.run(in.op.out.Matrix(), in.op.views)
}

// do carries out an instruction of the tape machine, or notes it down.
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
	if err == nil {
		g.shareGradients()
	}
	return err
}

// shareGradients lets partial gradients that are never needed at once use the same memory, which then stays in cache.
func (g *Graph) shareGradients() {
	lastUse := map[*buffer]int{}
	for i, in := range g.program {
		for _, b := range in.touched() {
			lastUse[b] = i
		}
	}
	for _, result := range g.results {
		lastUse[result] = len(g.program)
	}
	free := map[int][][]float32{} // by length
	for i, in := range g.program {
		for _, b := range in.written() {
			if !b.isScratch() {
				continue
			}
			if stack := free[len(b.data)]; len(stack) > 0 {
				b.data = stack[len(stack)-1]
				free[len(b.data)] = stack[:len(stack)-1]
			}
		}
		for _, b := range in.touched() {
			if b.isScratch() && lastUse[b] == i {
				free[len(b.data)] = append(free[len(b.data)], b.data)
				delete(lastUse, b) // an instruction may touch it twice
			}
		}
	}
}

// written returns the partial gradients that an instruction starts.
func (in instruction) written() []*buffer {
	if in.op == nil {
		return nil
	}
	return in.op.parts
}

func (in instruction) touched() []*buffer { return slices.Concat(in.inputs, in.written()) }

func (b *buffer) isScratch() bool { return b != nil && b.gradient && !b.total }
