package kernel

// The gains of squash.
const (
	asLogistic = 1
	asTanh     = 2
)

// CellForward advances an LSTM. A row of memory and of previous is [hidden | cell]. One of gates is
// [input | forget | candidate | output], PyTorch's order, and is overwritten with its activations for CellBackward.
// No matrix may have gaps between its rows.
func CellForward(memory, gates, previous Matrix) {
	n := memory.Cols / 2
	if checkCell(memory.Rows, n, []Matrix{memory, previous}, []Matrix{gates}) {
		active.cellForward(&memory.Data[0], &gates.Data[0], &previous.Data[0], n, memory.Rows)
		return
	}
	for row := range memory.Rows {
		hidden, cell := halves(memory.Row(row))
		_, oldCell := halves(previous.Row(row))
		input, forget, candidate, output := quarters(gates.Row(row))
		squash(input, asLogistic)
		squash(forget, asLogistic)
		squash(candidate, asTanh)
		squash(output, asLogistic)
		for i := range n {
			cell[i] = forget[i]*oldCell[i] + input[i]*candidate[i]
		}
		copy(hidden, cell)
		squash(hidden, asTanh)
		for i := range n {
			hidden[i] *= output[i]
		}
	}
}

// CellBackward stores the gradients of CellForward. dPrevious may be dMemory itself.
func CellBackward(dGates, dPrevious, dMemory, memory, gates, previous Matrix) {
	n := memory.Cols / 2
	if checkCell(memory.Rows, n, []Matrix{dPrevious, dMemory, memory, previous}, []Matrix{dGates, gates}) {
		active.cellBackward(&dGates.Data[0], &dPrevious.Data[0], &dMemory.Data[0], &memory.Data[0], &gates.Data[0], &previous.Data[0], n, memory.Rows)
		return
	}
	for row := range memory.Rows {
		_, cell := halves(memory.Row(row))
		_, oldCell := halves(previous.Row(row))
		dHidden, dNewCell := halves(dMemory.Row(row))
		dOldHidden, dOldCell := halves(dPrevious.Row(row))
		input, forget, candidate, output := quarters(gates.Row(row))
		dInput, dForget, dCandidate, dOutput := quarters(dGates.Row(row))
		copy(dOutput, cell) // as scratch
		squash(dOutput, asTanh)
		for i, squashed := range dOutput {
			dCell := dNewCell[i] + dHidden[i]*output[i]*(1-squashed*squashed)
			dInput[i] = dCell * candidate[i] * input[i] * (1 - input[i])
			dForget[i] = dCell * oldCell[i] * forget[i] * (1 - forget[i])
			dCandidate[i] = dCell * input[i] * (1 - candidate[i]*candidate[i])
			dOutput[i] = dHidden[i] * squashed * output[i] * (1 - output[i])
			dOldHidden[i] = 0
			dOldCell[i] = dCell * forget[i]
		}
	}
}

// checkCell panics on matrices that do not fit a cell of width n, and reports whether the assembly can take them.
func checkCell(rows, n int, memories, gates []Matrix) (useAssembly bool) {
	check := func(matrices []Matrix, cols int) {
		for _, m := range matrices {
			if m.Rows != rows || m.Cols != cols || m.Stride != cols {
				panic("kernel: the shapes of an LSTM's matrices do not agree")
			}
			m.check()
		}
	}
	check(memories, 2*n)
	check(gates, 4*n)
	return rows > 0 && active.lanes > 0 && n%active.cellLanes == 0
}

func halves(row []float32) (first, second []float32) { return row[:len(row)/2], row[len(row)/2:] }

func quarters(row []float32) (a, b, c, d []float32) {
	n := len(row) / 4
	return row[:n], row[n : 2*n], row[2*n : 3*n], row[3*n:]
}
