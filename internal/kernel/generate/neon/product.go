package main

import "fmt"

// tile emits a kernel that stores c = max(floor, start + a·b) for count tiles, one below another. A tile is
// a block of c, rows high and vectors registers wide, that is held wholly in registers. Strides are in bytes.
func (a *assembler) tile(rows, vectors int) {
	a.begin(fmt.Sprintf("tile%dx%d", rows, vectors), signature{
		pointers: "a b c start",
		ints:     "count depth aRow aCol bRow cRow startRow",
		float:    "floor",
	})
	left := a.argument("a")
	c := a.argument("c")
	start := a.argument("start")
	aRow := a.argument("aRow")
	cRow := a.argument("cRow")
	startRow := a.argument("startRow")
	aCol := a.argument("aCol")
	bRow := a.argument("bRow")
	// The floor waits in a scalar, since the inner loop of the largest tile needs every vector register.
	floorBits := a.scalar()
	a.emit("MOVWU %s, %v", a.parameter("floor"), floorBits)

	a.countDown("tile", a.argument("count"), 1, func() {
		var (
			sums     [][]vector
			leftRows []scalar // a pointer to each of the tile's rows of the matrix a
		)
		for i := range rows {
			sums = append(sums, a.vectors(vectors))
			a.loadRow(start, sums[i])
			a.advance(start, startRow)

			leftRows = append(leftRows, a.scalar())
			a.emit("MOVD %v, %v", left, leftRows[i])
			a.advance(left, aRow)
		}

		a.accumulate(sums, leftRows, aCol, bRow)

		floor := a.vector()
		a.emit("VDUP %v, %v", floorBits, floor)
		for _, row := range sums {
			for _, sum := range row {
				a.binary(fmax, sum, sum, floor)
			}
			a.storeRow(row, c)
			a.advance(c, cRow)
		}
	})
	a.finish()
}

// accumulate emits the inner loop of a tile, which adds a·b to the sums. Each turn takes one row of b, and adds
// it to every row of sums, scaled by a factor: that row's value of the matrix a.
//
// A factor is loaded into one lane only. Spreading it over all four would take a turn of the units that multiply.
func (a *assembler) accumulate(sums [][]vector, leftRows []scalar, aCol, bRow scalar) {
	const (
		spare = 4 // registers that the largest tile leaves for factors; they are used in turn
		ahead = 2 // rows by which a factor's load comes before its use, for cores that run in order
	)
	b := a.argument("b")
	column := a.scalar() // the offset, in bytes, of this turn's factors within their rows
	a.emit("MOVD $0, %v", column)
	right := a.vectors(len(sums[0]))
	factors := a.vectors(min(spare, len(sums)))
	loadFactor := func(row int) {
		if row < len(sums) {
			a.emit("FMOVS (%v)(%v), F%d", leftRows[row], column, int(factors[row%spare]))
		}
	}

	a.countDown("depth", a.argument("depth"), 1, func() {
		// The factors of the first rows are loaded before any is used.
		loadFactor(0)
		a.loadRow(b, right)
		loadFactor(1)
		a.advance(b, bRow)

		for i, row := range sums {
			loadFactor(i + ahead)
			for j, sum := range row {
				a.addScaled(sum, right[j], factors[i%spare])
			}
		}
		a.advance(column, aCol)
	})
	a.release(right...)
}

// pack emits the kernel that copies a panel, as wide as the widest tile, into consecutive memory.
func (a *assembler) pack() {
	a.begin("pack", signature{pointers: "dst src", ints: "rows srcRow"})
	dst := a.argument("dst")
	src := a.argument("src")
	srcRow := a.argument("srcRow")
	row := a.vectors(tileVectors)
	a.countDown("row", a.argument("rows"), 1, func() {
		a.loadRow(src, row)
		a.storeRow(row, dst)
		a.advance(src, srcRow)
		a.emit("ADD $%d, %v", tileVectors*vectorBytes, dst)
	})
	a.finish()
}

// transpose emits the kernel that turns count 8×8 blocks, one below another in src. Each is four squares of 4×4.
func (a *assembler) transpose() {
	const side = 2 * lanes
	a.begin("transpose", signature{pointers: "dst src", ints: "count dstRow srcRow"})
	dst := a.argument("dst")
	src := a.argument("src")
	dstRow := a.argument("dstRow")
	srcRow := a.argument("srcRow")
	to := a.scalar()
	left := a.vectors(side)  // the left half of each row of a block
	right := a.vectors(side) // and the right half

	a.countDown("block", a.argument("count"), 1, func() {
		for i := range side {
			a.loadRow(src, []vector{left[i], right[i]})
			a.advance(src, srcRow)
		}

		// Each half is one square above another. Turned, the two lie side by side in four rows of dst.
		a.emit("MOVD %v, %v", dst, to)
		for _, half := range [][]vector{left, right} {
			upper := half[:lanes]
			lower := half[lanes:]
			a.turnSquare(upper)
			a.turnSquare(lower)
			for i := range lanes {
				a.storeRow([]vector{upper[i], lower[i]}, to)
				a.advance(to, dstRow)
			}
		}
		a.emit("ADD $%d, %v", side*floatBytes, dst)
	})
	a.finish()
}

// turnSquare transposes four registers in place. VTRN1 interleaves the even elements of two registers,
// and VTRN2 the odd ones, so together they transpose every 2×2 block of elements.
func (a *assembler) turnSquare(rows []vector) {
	// With single values as the elements, that turns each quarter of the square.
	turned := a.vectors(lanes)
	for i := 0; i < lanes; i += 2 {
		a.emit("VTRN1 %v, %v, %v", rows[i+1], rows[i], turned[i])
		a.emit("VTRN2 %v, %v, %v", rows[i+1], rows[i], turned[i+1])
	}

	// With pairs of values as the elements (D2), it swaps the two quarters that are off the diagonal.
	const half = lanes / 2
	for i := range half {
		a.emit("VTRN1 V%d.D2, V%d.D2, V%d.D2", int(turned[i+half]), int(turned[i]), int(rows[i]))
	}
	for i := range half {
		a.emit("VTRN2 V%d.D2, V%d.D2, V%d.D2", int(turned[i+half]), int(turned[i]), int(rows[i+half]))
	}
	a.release(turned...)
}
