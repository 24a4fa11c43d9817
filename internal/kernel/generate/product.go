package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// tile emits a kernel that stores c = max(floor, start + a·b) for count tiles, one below another. A tile is
// a block of c, rows high and vectors registers wide, that is held wholly in registers. Strides are in bytes.
func (s isa) tile(rows, vectors int) {
	s.begin(fmt.Sprintf("tile%dx%d", rows, vectors),
		"func(a, b, c, start *float32, count, depth, aRow, aCol, bRow, cRow, startRow int, floor float32)")
	a := argument("a")
	c := argument("c")
	start := argument("start")
	aRow := argument("aRow")
	aCol := argument("aCol")
	bRow := argument("bRow")

	countDown("tile", argument("count"), func() {
		sums := make([][]reg.VecVirtual, rows)
		startRow := argument("startRow")
		for i := range sums {
			for j := range vectors {
				sums[i] = append(sums[i], s.load(s.vectorAt(start, j)))
			}
			build.ADDQ(startRow, start)
		}

		s.accumulate(sums, a, aRow, aCol, bRow)

		floorArgument, _ := build.Param("floor").Resolve() // it is in the signature above
		floor := s.broadcast(floorArgument.Addr)
		cRow := argument("cRow")
		for _, row := range sums {
			for j, sum := range row {
				build.VMAXPS(sum, floor, sum) // with the operands in this order, a NaN survives
				build.VMOVUPS(sum, s.vectorAt(c, j))
			}
			build.ADDQ(cRow, c)
			build.ADDQ(aRow, a)
		}
	})
	finish()
}

// accumulate emits the inner loop of a tile, which adds a·b to the sums. Each turn takes one row of b, and adds
// it to every row of sums, scaled by that row's value of a. It leaves the register a as it was.
func (s isa) accumulate(sums [][]reg.VecVirtual, a, aRow, aCol, bRow reg.Register) {
	// An address can add aRow to a pointer once or twice, but not three times. So one pointer
	// reaches three rows of a, and a taller tile needs a second.
	const rowsPerPointer = 3
	upper := build.GP64()
	build.MOVQ(a, upper)
	pointers := []reg.Register{upper}
	if len(sums) > rowsPerPointer {
		lower := build.GP64() // a + 3·aRow
		build.LEAQ(at(a).Idx(aRow, 2), lower)
		build.ADDQ(aRow, lower)
		pointers = append(pointers, lower)
	}

	b := argument("b")
	countDown("depth", argument("depth"), func() {
		var right []reg.VecVirtual
		for j := range sums[0] {
			right = append(right, s.load(s.vectorAt(b, j)))
		}

		for i, row := range sums {
			address := at(pointers[i/rowsPerPointer])
			if below := i % rowsPerPointer; below > 0 {
				address = address.Idx(aRow, uint8(below))
			}
			left := s.broadcast(address)
			for j, sum := range row {
				build.VFMADD231PS(right[j], left, sum)
			}
		}

		for _, p := range pointers {
			build.ADDQ(aCol, p)
		}
		build.ADDQ(bRow, b)
	})
}

// pack emits the kernel that copies a panel, as wide as the widest tile, into consecutive memory.
func (s isa) pack() {
	s.begin("pack", "func(dst, src *float32, rows, srcRow int)")
	dst := argument("dst")
	src := argument("src")
	srcRow := argument("srcRow")
	countDown("row", argument("rows"), func() {
		for j := range s.tileVectors {
			v := s.load(s.vectorAt(src, j))
			build.VMOVUPS(v, s.vectorAt(dst, j))
		}
		build.ADDQ(srcRow, src)
		build.ADDQ(operand.U32(s.tileVectors*s.bytes()), dst)
	})
	finish()
}

// An AVX2 register is two halves of four lanes, and most shuffles work within each half.
// These codes tell a shuffle what to take from each of its two sources.
const (
	halfLanes = 4

	lowPairs  = operand.U8(0x44) // for VSHUFPS: lanes 0 and 1 of each half
	highPairs = operand.U8(0xee) // for VSHUFPS: lanes 2 and 3 of each half

	lowHalves  = operand.U8(0x20) // for VPERM2F128
	highHalves = operand.U8(0x31) // for VPERM2F128
)

// transpose emits the kernel that turns count 8×8 blocks, one below another in src. Both instruction sets use it.
func transpose() {
	const side = 2 * halfLanes
	avx2.begin("transpose", "func(dst, src *float32, count, dstRow, srcRow int)")
	dst := argument("dst")
	src := argument("src")
	dstRow := argument("dstRow")
	srcRow := argument("srcRow")

	countDown("block", argument("count"), func() {
		var rows, pairs, quads [side]reg.VecVirtual
		for i := range rows {
			rows[i] = avx2.vector()
			pairs[i] = avx2.vector()
			quads[i] = avx2.vector()
			build.VMOVUPS(at(src), rows[i])
			build.ADDQ(srcRow, src)
		}

		// Interleaving two rows puts two values of each column side by side.
		for i := 0; i < side; i += 2 {
			build.VUNPCKLPS(rows[i+1], rows[i], pairs[i])
			build.VUNPCKHPS(rows[i+1], rows[i], pairs[i+1])
		}

		// Two such pairs make four values of a column. quads[j] gets the top of columns j and j+4,
		// one in each half, and quads[j+4] gets the bottom of the same two.
		for i := 0; i < side; i += halfLanes {
			build.VSHUFPS(lowPairs, pairs[i+2], pairs[i], quads[i])
			build.VSHUFPS(highPairs, pairs[i+2], pairs[i], quads[i+1])
			build.VSHUFPS(lowPairs, pairs[i+3], pairs[i+1], quads[i+2])
			build.VSHUFPS(highPairs, pairs[i+3], pairs[i+1], quads[i+3])
		}

		// A top and a bottom make a whole column, which is a row of dst.
		to := build.GP64()
		build.MOVQ(dst, to)
		for _, halves := range []operand.U8{lowHalves, highHalves} {
			for j := range halfLanes {
				column := avx2.vector()
				build.VPERM2F128(halves, quads[j+halfLanes], quads[j], column)
				build.VMOVUPS(column, at(to))
				build.ADDQ(dstRow, to)
			}
		}
		build.ADDQ(operand.Imm(side*floatBytes), dst)
	})
	finish()
}
