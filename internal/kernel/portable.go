package kernel

import (
	"math"

	"gonum.org/v1/gonum/blas/gonum"
)

// The portable product is made of two of Gonum's vector routines: Saxpy, which adds a multiple of one vector to
// another, and Sdot, the dot product. They pay only on long vectors. Gonum's own matrix product, Sgemm, cuts
// vectors into pieces of 64, and starts goroutines that the callers have no cores for.

var vectors gonum.Implementation

// shortVector is the length below which a call costs more than its arithmetic.
const shortVector = 32

// multiplyPortable is Multiply without this package's assembly. It reads a in place of p.A.
func (w *Workspace) multiplyPortable(c Matrix, a left, p Product) {
	if !p.Accumulate {
		c.Zero()
		for i := range c.Rows {
			copy(c.Row(i), p.Bias)
		}
	}

	// The vectors of addDots are as long as the depth, and those of addScaledRows as long as a row of c.
	// Dot products would read a transposed a with gaps, so it takes them only if the rows of c are short.
	depth := p.B.Rows
	switch {
	case depth == 0 || c.Rows == 0:
		// There is nothing to add.
	case depth > 2*c.Cols && (!p.TransposeA || c.Cols < shortVector):
		w.addDots(c, a, p.B)
	default:
		addScaledRows(c, a, p.B)
	}

	if p.ReLU {
		for i := range c.Rows {
			row := c.Row(i)
			for j, x := range row {
				row[j] = max(x, 0)
			}
		}
	}
}

// addScaledRows adds a·b to c, by adding to each row of c multiples of the rows of b.
// It skips the zeros of a, of which a ReLU leaves many.
func addScaledRows(c Matrix, a left, b Matrix) {
	// The rows of b are taken in blocks, each of which stays in cache while it is used for every row of c.
	const (
		blockValues   = 4096 // the most values in a block, unless one row has more
		mostBlockRows = 64
	)
	var (
		factors [mostBlockRows]float32 // the values of a that are not zero
		starts  [mostBlockRows]int     // where, in b.Data, the row that each of them scales begins
	)
	blockRows := min(max(1, blockValues/c.Cols), mostBlockRows)
	for from := 0; from < b.Rows; from += blockRows {
		to := min(from+blockRows, b.Rows)
		for i := range c.Rows {
			// Every factor is written down, but a zero is not counted, so the next one takes its place.
			count := 0
			for k := from; k < to; k++ {
				factor := a.data[i*a.rowStride+k*a.colStride]
				factors[count] = factor
				starts[count] = k * b.Stride
				count += oneUnlessZero(factor)
			}

			sums := c.Row(i)
			for j, start := range starts[:count] {
				vectors.Saxpy(len(sums), factors[j], b.Data[start:], 1, sums, 1)
			}
		}
	}
}

// oneUnlessZero returns 0 for ±0, and otherwise 1. It has no branch, which the processor would guess
// wrongly half the time.
func oneUnlessZero(x float32) int {
	// The shift drops the sign. If any other bit is set, the sum carries past the low 32 bits.
	magnitude := uint64(math.Float32bits(x) << 1)
	return int((magnitude + math.MaxUint32) >> 32)
}

// addDots adds a·b to c, as dot products of the rows of a with the columns of b.
// It first transposes a few columns, so that each lies in consecutive memory.
func (w *Workspace) addDots(c Matrix, a left, b Matrix) {
	const width = 16 // columns of b that stay in cache together
	for k := 0; k < b.Rows; k += panelDepth {
		depth := min(panelDepth, b.Rows-k)
		for j := 0; j < c.Cols; j += width {
			columns := Matrix{Rows: min(width, c.Cols-j), Cols: depth, Stride: depth, Data: w.panel[:]}
			Transpose(columns, b.RowRange(k, k+depth).ColRange(j, j+columns.Rows))

			for i := range c.Rows {
				row := a.data[i*a.rowStride+k*a.colStride:]
				sums := c.Row(i)[j:]
				for column := range columns.Rows {
					sums[column] += vectors.Sdot(depth, row, a.colStride, columns.Row(column), 1)
				}
			}
		}
	}
}
