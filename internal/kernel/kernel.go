// Package kernel holds the float32 arithmetic under the networks. Each routine
// has AVX-512, AVX2, NEON and portable forms; the best that the processor can run is
// chosen at start, unless FOOTFALL_KERNEL names another.
package kernel

//go:generate go run ./generate -out simd_amd64.s -stubs simd_amd64.go -pkg kernel
//go:generate go run ./generate/neon

import (
	"fmt"
	"os"
	"strings"
)

type tileFunc func(a, b, c, start *float32, count, depth, aRow, aCol, bRow, cRow, startRow int, floor float32)

// path is one instruction set's kernels. The portable path has no lanes.
type path struct {
	name         string
	lanes        int
	cellLanes    int                       // that the width of an LSTM must be a multiple of
	tiles        [len(tileRows)][]tileFunc // by height, then by width in registers
	pack         func(dst, src *float32, rows, srcRow int)
	transpose    func(dst, src *float32, count, dstRow, srcRow int)
	add          func(dst, src *float32, n int)
	maskReLU     func(grad, out *float32, n int)
	sumSquares   func(sums, x *float32, n int)
	adam         func(weight, grad, mean, square, average, factors *float32, n int)
	cellForward  func(memory, gates, previous *float32, n, rows int)
	cellBackward func(dGates, dPrevious, dMemory, memory, gates, previous *float32, n, rows int)
}

var (
	paths  = append(simdPaths(), &path{name: "portable"})
	active = paths[0]

	// ErrEnvironment is set when FOOTFALL_KERNEL names a path that cannot run.
	ErrEnvironment = Use(os.Getenv("FOOTFALL_KERNEL"))
)

// Paths names the paths that this processor can run, fastest first.
func Paths() []string {
	names := make([]string, len(paths))
	for i, p := range paths {
		names[i] = p.name
	}
	return names
}

// Active names the path in use.
func Active() string { return active.name }

// Use selects a path; "" is the fastest. No kernel may be running.
func Use(name string) error {
	for _, p := range paths {
		if name == "" || p.name == name {
			active = p
			return nil
		}
	}
	return fmt.Errorf("FOOTFALL_KERNEL=%s cannot run on this processor; unset it or use one of: %s",
		name, strings.Join(Paths(), ", "))
}

// whole is how many of n values fill whole registers.
func (p *path) whole(n int) int {
	if p.lanes == 0 {
		return 0
	}
	return n &^ (p.lanes - 1)
}

// Matrix is a row-major view: row i starts at Data[i*Stride].
type Matrix struct {
	Rows, Cols, Stride int
	Data               []float32
}

// Row returns row i.
func (m Matrix) Row(i int) []float32 { return m.Data[i*m.Stride : i*m.Stride+m.Cols] }

// RowRange returns the view of rows [from, to).
func (m Matrix) RowRange(from, to int) Matrix {
	return Matrix{to - from, m.Cols, m.Stride, m.Data[from*m.Stride:]}
}

// ColRange returns the view of columns [from, to).
func (m Matrix) ColRange(from, to int) Matrix {
	return Matrix{m.Rows, to - from, m.Stride, m.Data[min(from, len(m.Data)):]}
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
