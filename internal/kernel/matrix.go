package kernel

const (
	// floatBytes is the size of a value. A Matrix counts its stride in values, and the assembly in bytes.
	floatBytes = 4
	// blockSide is the side, in values, of the squares that the assembly transposes. It is a power of two.
	blockSide = 8
)

// Matrix is a row-major view: row i starts at Data[i*Stride]. Stride is more than Cols in a view of some
// columns of a wider matrix. With a Stride of 0, one row stands for them all.
type Matrix struct {
	Rows, Cols, Stride int
	Data               []float32
}

// Row returns row i.
func (m Matrix) Row(i int) []float32 { return m.Data[i*m.Stride : i*m.Stride+m.Cols] }

// RowRange returns the view of rows [from, to).
func (m Matrix) RowRange(from, to int) Matrix {
	return Matrix{Rows: to - from, Cols: m.Cols, Stride: m.Stride, Data: m.Data[from*m.Stride:]}
}

// ColRange returns the view of columns [from, to). A matrix with no rows need have no data.
func (m Matrix) ColRange(from, to int) Matrix {
	return Matrix{Rows: m.Rows, Cols: to - from, Stride: m.Stride, Data: m.Data[min(from, len(m.Data)):]}
}

// Zero clears the view.
func (m Matrix) Zero() {
	if m.Cols == 0 {
		return
	}
	if m.Cols == m.Stride {
		clear(m.Data[:m.Rows*m.Cols])
		return
	}
	for i := range m.Rows {
		clear(m.Row(i))
	}
}

// check panics if the view overruns its data, before assembly would do so silently.
func (m Matrix) check() {
	if m.Rows > 0 && m.Cols > 0 {
		_ = m.Data[(m.Rows-1)*m.Stride+m.Cols-1]
	}
}

// Transpose stores srcᵀ in dst.
func Transpose(dst, src Matrix) {
	src.check()
	Matrix{Rows: src.Cols, Cols: src.Rows, Stride: dst.Stride, Data: dst.Data}.check()

	// The assembly turns the top left of src, as far as whole squares cover it.
	var coveredRows, coveredCols int
	if active.transpose != nil && src.Rows >= blockSide {
		coveredRows = src.Rows &^ (blockSide - 1)
		coveredCols = src.Cols &^ (blockSide - 1)
	}
	for j := 0; j < coveredCols; j += blockSide {
		active.transpose(&dst.Data[j*dst.Stride], &src.Data[j],
			coveredRows/blockSide, dst.Stride*floatBytes, src.Stride*floatBytes)
	}

	// That leaves a strip on the right, and one at the bottom.
	for i := range src.Rows {
		from := 0
		if i < coveredRows {
			from = coveredCols
		}
		for j := from; j < src.Cols; j++ {
			dst.Data[j*dst.Stride+i] = src.Data[i*src.Stride+j]
		}
	}
}
