package kernel

import (
	"math"

	"gonum.org/v1/gonum/blas/gonum"
)

// The portable product is made of Gonum's vector routines, which pay only on long vectors.
// Its own Sgemm cuts them into pieces of 64, and starts goroutines that the callers have no cores for.

var vectors gonum.Implementation

func (w *Workspace) multiplyPortable(c Matrix, a left, p Product) {
	if !p.Accumulate {
		c.Zero()
		for i := range c.Rows {
			copy(c.Row(i), p.Bias)
		}
	}
	switch depth := p.B.Rows; {
	case depth == 0 || c.Rows == 0:
	case depth > 2*c.Cols && (!p.TransposeA || c.Cols < shortVector):
		w.addDots(c, a, p.B)
	default:
		addScaledRows(c, a, p.B)
	}
	for i := 0; p.ReLU && i < c.Rows; i++ {
		row := c.Row(i)
		for j, x := range row {
			row[j] = max(x, 0)
		}
	}
}

// shortVector is the length below which a call costs more than its arithmetic.
const shortVector = 32

// addScaledRows runs along the rows of b. It skips the zeros of a, of which a ReLU leaves many.
func addScaledRows(c Matrix, a left, b Matrix) {
	const cached = 4096 // values of b that are used for every row of c before the next are
	var (
		factors [64]float32
		starts  [len(factors)]int // of the rows of b that they scale
	)
	block := min(max(1, cached/c.Cols), len(factors))
	for from := 0; from < b.Rows; from += block {
		to := min(from+block, b.Rows)
		for i := range c.Rows {
			count := 0
			for k := from; k < to; k++ {
				factor := a.data[i*a.row+k*a.col]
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

// oneUnlessZero has no branch, which the processor would guess wrongly half the time.
func oneUnlessZero(x float32) int {
	magnitude := uint64(math.Float32bits(x) << 1)
	return int((magnitude + math.MaxUint32) >> 32)
}

// addDots runs along the depth, for which it turns some columns of b into rows.
func (w *Workspace) addDots(c Matrix, a left, b Matrix) {
	const width = 16 // columns of b that stay in cache together
	for k := 0; k < b.Rows; k += panelDepth {
		depth := min(panelDepth, b.Rows-k)
		for j := 0; j < c.Cols; j += width {
			columns := Matrix{min(width, c.Cols-j), depth, depth, w.panel[:]}
			Transpose(columns, b.RowRange(k, k+depth).ColRange(j, j+columns.Rows))
			for i := range c.Rows {
				row := a.data[i*a.row+k*a.col:]
				sums := c.Row(i)[j:]
				for column := range columns.Rows {
					sums[column] += vectors.Sdot(depth, row, a.col, columns.Row(column), 1)
				}
			}
		}
	}
}
