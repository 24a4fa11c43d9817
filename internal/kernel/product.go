package kernel

import (
	"math"
)

const (
	widestTile = 64  // columns
	panelDepth = 256 // rows of B multiplied in one pass, so that they stay in cache
	edgeRows   = 48  // rows of a ragged right edge computed in one pass
	packFrom   = 24  // rows of A from which copying a panel of B pays
	floatBytes = 4
)

var (
	tileRows = [...]int{6, 4, 2, 1}
	zeros    [widestTile]float32
	one      = []float32{1}
)

// Product describes A·B, or Aᵀ·B, and what is done with it.
type Product struct {
	A, B       Matrix
	TransposeA bool
	Bias       []float32 // added to each row; may be nil
	Accumulate bool      // add to the destination, in place of Bias
	ReLU       bool
}

// Workspace is scratch memory for products. Each goroutine needs its own.
type Workspace struct {
	panel [panelDepth * widestTile]float32
	edge  [edgeRows * widestTile]float32
}

// left is the left operand with its strides in values.
type left struct {
	data     []float32
	row, col int
}

// Multiply stores the product in c.
func (w *Workspace) Multiply(c Matrix, p Product) {
	a, rows, depth := left{p.A.Data, p.A.Stride, 1}, p.A.Rows, p.A.Cols
	if p.TransposeA {
		a, rows, depth = left{p.A.Data, 1, p.A.Stride}, p.A.Cols, p.A.Rows
	}
	if rows != c.Rows || depth != p.B.Rows || p.B.Cols != c.Cols || p.Bias != nil && len(p.Bias) != c.Cols {
		panic("kernel: the shapes of a product do not agree")
	}
	p.A.check()
	p.B.check()
	c.check()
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
		w.multiply(Matrix{1, m.Cols, m.Cols, sums}, left{data: one}, Product{B: m, Accumulate: true})
		return
	}
	for i := range m.Rows {
		Add(sums, m.Row(i))
	}
}

func (w *Workspace) multiply(c Matrix, a left, p Product) {
	widest := active.lanes * len(active.tiles[0])
	for k := 0; k < p.B.Rows; k += panelDepth {
		end := min(k+panelDepth, p.B.Rows)
		floor := float32(math.Inf(-1))
		if p.ReLU && end == p.B.Rows {
			floor = 0
		}
		part := left{a.data[k*a.col:], a.row, a.col}
		for j, width := 0, 0; j < c.Cols; j += width {
			width = min(widest, c.Cols-j)
			if width > active.lanes {
				width = active.whole(width)
			}
			to, b := c.ColRange(j, j+width), p.B.RowRange(k, end).ColRange(j, j+width)
			start := Matrix{c.Rows, width, 0, zeros[:]}
			if p.Accumulate || k > 0 {
				start = to
			} else if p.Bias != nil {
				start.Data = p.Bias[j:]
			}
			if width < active.lanes {
				w.multiplyEdge(to, start, part, b, floor)
				continue
			}
			if width == widest && b.Stride > widest && c.Rows >= packFrom {
				active.pack(&w.panel[0], &b.Data[0], b.Rows, b.Stride*floatBytes)
				b = Matrix{b.Rows, width, width, w.panel[:]}
			}
			multiplyPanel(to, start, part, b, floor)
		}
	}
}

// multiplyPanel covers c, a whole number of registers wide, with tiles.
func multiplyPanel(c, start Matrix, a left, b Matrix, floor float32) {
	i := 0
	for size, height := range tileRows {
		if count := (c.Rows - i) / height; count > 0 {
			active.tiles[size][c.Cols/active.lanes-1](
				&a.data[i*a.row], &b.Data[0], &c.Data[i*c.Stride], &start.Data[i*start.Stride], count, b.Rows,
				a.row*floatBytes, a.col*floatBytes, b.Stride*floatBytes, c.Stride*floatBytes, start.Stride*floatBytes, floor)
			i += count * height
		}
	}
}

// multiplyEdge handles fewer columns than a register by padding them in scratch memory.
func (w *Workspace) multiplyEdge(c, start Matrix, a left, b Matrix, floor float32) {
	lanes := active.lanes
	padded := Matrix{b.Rows, lanes, lanes, w.panel[:]}
	padded.Zero()
	copyNarrow(padded, b)
	for i := 0; i < c.Rows; i += edgeRows {
		end := min(i+edgeRows, c.Rows)
		edge := Matrix{end - i, lanes, lanes, w.edge[:]}
		edge.Zero()
		copyNarrow(edge, start.RowRange(i, end))
		multiplyPanel(edge, edge, left{a.data[i*a.row:], a.row, a.col}, padded, floor)
		copyNarrow(c.RowRange(i, end), edge.ColRange(0, c.Cols))
	}
}

// copyNarrow goes by columns, which beats a call to copy for rows of a few values.
func copyNarrow(dst, src Matrix) {
	for j := range src.Cols {
		for i := range src.Rows {
			dst.Data[i*dst.Stride+j] = src.Data[i*src.Stride+j]
		}
	}
}

// Transpose stores srcᵀ in dst.
func Transpose(dst, src Matrix) {
	src.check()
	Matrix{src.Cols, src.Rows, dst.Stride, dst.Data}.check()
	rows, cols := 0, 0
	if active.transpose != nil && src.Rows >= 8 {
		rows, cols = src.Rows&^7, src.Cols&^7
	}
	for j := 0; j < cols; j += 8 {
		active.transpose(&dst.Data[j*dst.Stride], &src.Data[j], rows/8, dst.Stride*floatBytes, src.Stride*floatBytes)
	}
	for i := range src.Rows {
		from := 0
		if i < rows {
			from = cols
		}
		for j := from; j < src.Cols; j++ {
			dst.Data[j*dst.Stride+i] = src.Data[i*src.Stride+j]
		}
	}
}
