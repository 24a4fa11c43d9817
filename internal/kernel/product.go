package kernel

import (
	"math"
)

// A product C = A·B is cut up twice. B is cut into panels, each small enough to stay in cache while every
// row of A is multiplied by it. The columns of C that one panel gives are then cut into tiles, each small
// enough to be summed in registers. The depth of a product is the number of columns of A, and of rows of B.

const (
	widestTile = 64  // columns in the widest tile of any path: four registers of AVX-512
	panelDepth = 256 // the most rows of B in a panel, so that it stays in cache
	edgeRows   = 48  // rows of a ragged right edge computed in one pass; a multiple of every height of tile
	packFrom   = 24  // rows of A from which it pays to copy a panel into consecutive memory
)

var (
	// tileRows are the heights of tiles, tallest first. They must match formula.TileRows in the generators.
	tileRows = [...]int{6, 4, 2, 1}
	// zeros is the row that the sums start from when there is no bias.
	zeros [widestTile]float32
	// one, read with strides of 0, is a matrix of ones of any size.
	one = []float32{1}
)

// Product describes A·B, or Aᵀ·B, and what is done with it.
type Product struct {
	A, B       Matrix
	TransposeA bool      // read A as its transpose, without copying it
	Bias       []float32 // added to each row; may be nil
	Accumulate bool      // add to what the destination holds, and ignore Bias
	ReLU       bool      // last of all, replace each negative value by 0
}

// Workspace is scratch memory for products. Each goroutine needs its own.
type Workspace struct {
	panel [panelDepth * widestTile]float32 // a copy of one panel of B
	edge  [edgeRows * widestTile]float32   // a padded copy of the last few columns of C
}

// left is the left operand of a product. Row i, column k is at data[i*rowStride+k*colStride],
// so swapping the strides transposes it.
type left struct {
	data                 []float32
	rowStride, colStride int
}

// Multiply stores the product in c. It panics if the shapes do not agree.
func (w *Workspace) Multiply(c Matrix, p Product) {
	a := left{data: p.A.Data, rowStride: p.A.Stride, colStride: 1}
	rows := p.A.Rows
	depth := p.A.Cols
	if p.TransposeA {
		a.rowStride, a.colStride = a.colStride, a.rowStride
		rows, depth = depth, rows
	}

	if rows != c.Rows || depth != p.B.Rows || p.B.Cols != c.Cols || (p.Bias != nil && len(p.Bias) != c.Cols) {
		panic("kernel: the shapes of a product do not agree")
	}
	p.A.check()
	p.B.check()
	c.check()

	// The assembly's loops run at least once, so it cannot take an empty product.
	if active.lanes == 0 || depth == 0 || rows == 0 {
		w.multiplyPortable(c, a, p)
		return
	}
	w.multiply(c, a, p)
}

// AddRows adds each of m's rows to sums.
func (w *Workspace) AddRows(sums []float32, m Matrix) {
	m.check()
	sums = sums[:m.Cols]
	if active.lanes > 0 && m.Rows > 0 {
		// The sum of the rows is the product of a row of ones with m.
		total := Matrix{Rows: 1, Cols: m.Cols, Stride: m.Cols, Data: sums}
		w.multiply(total, left{data: one}, Product{B: m, Accumulate: true})
		return
	}
	for i := range m.Rows {
		Add(sums, m.Row(i))
	}
}

// multiply is Multiply in assembly, one panel of B at a time. It reads a in place of p.A.
func (w *Workspace) multiply(c Matrix, a left, p Product) {
	widest := active.lanes * len(active.tiles[0]) // columns
	for k := 0; k < p.B.Rows; k += panelDepth {
		end := min(k+panelDepth, p.B.Rows)
		// A ReLU is a floor of 0. It must wait until the sums are complete.
		floor := float32(math.Inf(-1))
		if p.ReLU && end == p.B.Rows {
			floor = 0
		}
		part := left{data: a.data[k*a.colStride:], rowStride: a.rowStride, colStride: a.colStride}

		var width int
		for j := 0; j < c.Cols; j += width {
			// A panel is a whole number of registers wide, except at the right edge, where it is less than one.
			width = min(widest, c.Cols-j)
			if width > active.lanes {
				width = active.whole(width)
			}
			to := c.ColRange(j, j+width)
			panel := p.B.RowRange(k, end).ColRange(j, j+width)

			// The sums start from zeros, from what c holds so far, or from the bias.
			start := Matrix{Rows: c.Rows, Cols: width, Stride: 0, Data: zeros[:]}
			if p.Accumulate || k > 0 {
				start = to
			} else if p.Bias != nil {
				start.Data = p.Bias[j:]
			}

			if width < active.lanes {
				w.multiplyEdge(to, start, part, panel, floor)
				continue
			}
			if width == widest && panel.Stride > widest && c.Rows >= packFrom {
				active.pack(&w.panel[0], &panel.Data[0], panel.Rows, panel.Stride*floatBytes)
				panel = Matrix{Rows: panel.Rows, Cols: width, Stride: width, Data: w.panel[:]}
			}
			multiplyPanel(to, start, part, panel, floor)
		}
	}
}

// multiplyPanel stores c = max(floor, start + a·b), where c is a whole number of registers wide.
// It covers c with the tallest tiles that fit, and then with shorter ones.
func multiplyPanel(c, start Matrix, a left, b Matrix, floor float32) {
	row := 0
	for size, height := range tileRows {
		count := (c.Rows - row) / height
		if count > 0 {
			registers := c.Cols / active.lanes
			tile := active.tiles[size][registers-1]
			tile(
				&a.data[row*a.rowStride], &b.Data[0], &c.Data[row*c.Stride], &start.Data[row*start.Stride],
				count, b.Rows,
				a.rowStride*floatBytes, a.colStride*floatBytes,
				b.Stride*floatBytes, c.Stride*floatBytes, start.Stride*floatBytes,
				floor,
			)
			row += count * height
		}
	}
}

// multiplyEdge is multiplyPanel for fewer columns than fill a register. It pads them with zeros in scratch memory.
func (w *Workspace) multiplyEdge(c, start Matrix, a left, b Matrix, floor float32) {
	lanes := active.lanes
	padded := Matrix{Rows: b.Rows, Cols: lanes, Stride: lanes, Data: w.panel[:]}
	padded.Zero()
	copyNarrow(padded, b)

	for i := 0; i < c.Rows; i += edgeRows {
		end := min(i+edgeRows, c.Rows)
		edge := Matrix{Rows: end - i, Cols: lanes, Stride: lanes, Data: w.edge[:]}
		edge.Zero()
		copyNarrow(edge, start.RowRange(i, end))

		part := left{data: a.data[i*a.rowStride:], rowStride: a.rowStride, colStride: a.colStride}
		multiplyPanel(edge, edge, part, padded, floor)
		copyNarrow(c.RowRange(i, end), edge.ColRange(0, c.Cols))
	}
}

// copyNarrow copies src into the leading columns of dst. It goes by columns, which beats a call to copy
// for rows of a few values.
func copyNarrow(dst, src Matrix) {
	for j := range src.Cols {
		for i := range src.Rows {
			dst.Data[i*dst.Stride+j] = src.Data[i*src.Stride+j]
		}
	}
}
