package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/reg"

	"github.com/footfall/footfall/internal/kernel/generate/formula"
)

// isa is an instruction set that every kernel is written for.
type isa struct {
	name        string                // ends the name of each of its kernels
	lanes       int                   // float32 values in a register
	tileVectors int                   // registers across the widest tile of a product
	hasMasks    bool                  // a comparison gives a mask register, and not a vector
	vector      func() reg.VecVirtual // returns a new register
}

// All the sums of a tile must fit in registers at once, beside one row of b and one value of a.
// AVX2 has 16 registers and AVX-512 has 32, which with 6 rows limits tileVectors to 2 and 4.
var (
	avx2   = isa{name: "AVX2", lanes: 8, tileVectors: 2, vector: build.YMM}
	avx512 = isa{name: "AVX512", lanes: 16, tileVectors: 4, hasMasks: true, vector: build.ZMM}
)

func main() {
	build.ConstraintExpr("!purego")
	for _, set := range []isa{avx2, avx512} {
		for _, rows := range formula.TileRows {
			for vectors := 1; vectors <= set.tileVectors; vectors++ {
				set.tile(rows, vectors)
			}
		}
		set.pack()
		set.add()
		set.maskReLU()
		set.sumSquares()
		set.adam()
		set.cellForward()
		set.cellBackward()
	}
	transpose()
	build.Generate()
}
