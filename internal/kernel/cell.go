package kernel

// An LSTM (long short-term memory) of width n carries two vectors of n values from step to step: the cell, which
// it keeps to itself, and the hidden state, which is its output. At each step a dense layer gives four more vectors,
// the gates. The candidate goes through tanh, and the other three through the logistic function. Then, value by value:
//
//	cell   = forget·oldCell + input·candidate
//	hidden = output·tanh(cell)

// A row of memory is [hidden | cell], and a row of gates is [input | forget | candidate | output], which is
// PyTorch's order. Each part has n values.
const (
	memoryParts = 2
	gateParts   = 4
)

// CellForward takes one step of an LSTM for each row, from previous to memory. Both are [hidden | cell].
// gates is [input | forget | candidate | output], and is overwritten with its activations for CellBackward.
// No matrix may have gaps between its rows.
func CellForward(memory, gates, previous Matrix) {
	n := memory.Cols / memoryParts
	useAssembly := checkCell(memory.Rows, n, []Matrix{memory, previous}, []Matrix{gates})
	if useAssembly {
		active.cellForward(&memory.Data[0], &gates.Data[0], &previous.Data[0], n, memory.Rows)
		return
	}

	for row := range memory.Rows {
		hidden, cell := splitMemory(memory.Row(row))
		_, oldCell := splitMemory(previous.Row(row))
		input, forget, candidate, output := splitGates(gates.Row(row))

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

// CellBackward takes dMemory, the gradient of the loss with respect to the memory that CellForward wrote, and
// stores in dGates and dPrevious the gradients with respect to its inputs. memory, gates and previous must be
// as CellForward left them. dPrevious may be dMemory itself.
func CellBackward(dGates, dPrevious, dMemory, memory, gates, previous Matrix) {
	n := memory.Cols / memoryParts
	useAssembly := checkCell(memory.Rows, n, []Matrix{dPrevious, dMemory, memory, previous}, []Matrix{dGates, gates})
	if useAssembly {
		active.cellBackward(
			&dGates.Data[0], &dPrevious.Data[0], &dMemory.Data[0],
			&memory.Data[0], &gates.Data[0], &previous.Data[0],
			n, memory.Rows,
		)
		return
	}

	for row := range memory.Rows {
		_, cell := splitMemory(memory.Row(row))
		_, oldCell := splitMemory(previous.Row(row))
		dHidden, dNewCell := splitMemory(dMemory.Row(row))
		dOldHidden, dOldCell := splitMemory(dPrevious.Row(row))
		input, forget, candidate, output := splitGates(gates.Row(row))
		dInput, dForget, dCandidate, dOutput := splitGates(dGates.Row(row))

		// Each value of tanh(cell) waits in dOutput until the gradient replaces it.
		copy(dOutput, cell)
		squash(dOutput, asTanh)

		// Where a logistic has the value y its slope is y·(1 − y), and that of a tanh is 1 − y².
		for i, squashed := range dOutput {
			dCell := dNewCell[i] + dHidden[i]*output[i]*(1-squashed*squashed)
			dInput[i] = dCell * candidate[i] * input[i] * (1 - input[i])
			dForget[i] = dCell * oldCell[i] * forget[i] * (1 - forget[i])
			dCandidate[i] = dCell * input[i] * (1 - candidate[i]*candidate[i])
			dOutput[i] = dHidden[i] * squashed * output[i] * (1 - output[i])
			dOldHidden[i] = 0 // it acts only through the dense layer that gives the gates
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
	check(memories, memoryParts*n)
	check(gates, gateParts*n)
	return rows > 0 && active.lanes > 0 && n%active.cellLanes == 0
}

func splitMemory(row []float32) (hidden, cell []float32) {
	n := len(row) / memoryParts
	return row[:n], row[n:]
}

func splitGates(row []float32) (input, forget, candidate, output []float32) {
	n := len(row) / gateParts
	return row[:n], row[n : 2*n], row[2*n : 3*n], row[3*n:]
}
