package kernel

//go:generate go run ./generate -out simd_amd64.s -stubs simd_amd64.go -pkg kernel
//go:generate go run ./generate/neon

import (
	"fmt"
	"os"
	"strings"
)

// tileFunc stores c = max(floor, start + a·b) for count tiles, one below another. A tile is a block of c
// that is small enough to be held in registers; each function has its own height and width.
//
// depth is the number of columns of a, and of rows of b. The other ints are strides, in bytes:
// aCol from one column of a to the next, and the rest from one row of their matrix to the next.
type tileFunc func(a, b, c, start *float32, count, depth, aRow, aCol, bRow, cRow, startRow int, floor float32)

// path is one instruction set's kernels. The portable path has no lanes and no functions.
//
// Every count that a function takes must be positive. n counts values and must fill whole registers.
// dstRow and srcRow are the bytes from one row to the next.
type path struct {
	name      string
	lanes     int // float32 values in a register; a power of two
	cellLanes int // the assembly takes an LSTM only if its width is a multiple of this

	// tiles is indexed by the place of a height in tileRows, and then by the width in registers, less one.
	tiles [len(tileRows)][]tileFunc
	// pack copies rows that are as wide as the widest tile into consecutive memory.
	pack func(dst, src *float32, rows, srcRow int)
	// transpose turns count squares of blockSide × blockSide values, which lie one below another in src.
	transpose func(dst, src *float32, count, dstRow, srcRow int)

	add      func(dst, src *float32, n int)
	maskReLU func(grad, out *float32, n int)
	// sumSquares leaves in sums one partial sum for each lane.
	sumSquares func(sums, x *float32, n int)
	// adam takes as factors the address of the first field of an AdamStep.
	adam func(weight, grad, mean, square, average, factors *float32, n int)

	// For these two, n is the width of the LSTM.
	cellForward  func(memory, gates, previous *float32, n, rows int)
	cellBackward func(dGates, dPrevious, dMemory, memory, gates, previous *float32, n, rows int)
}

var (
	// paths are those that this processor can run, fastest first.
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

// whole rounds n down to a number of values that fill whole registers. On the portable path that is 0.
func (p *path) whole(n int) int {
	if p.lanes == 0 {
		return 0
	}
	return n &^ (p.lanes - 1)
}
