package main

import "fmt"

// tile writes c = max(floor, start + a·b) for count tiles, one below another,
// each held wholly in registers. Strides are in bytes.
func (a *assembler) tile(rows, vectors int) {
	a.begin(fmt.Sprintf("tile%dx%d", rows, vectors), "a b c start", "count depth aRow aCol bRow cRow startRow", "floor")
	left, c, start := a.argument("a"), a.argument("c"), a.argument("start")
	aRow, cRow, startRow := a.argument("aRow"), a.argument("cRow"), a.argument("startRow")
	aCol, bRow := a.argument("aCol"), a.argument("bRow")
	floorBits := a.scalar()
	a.emit("MOVWU %s, %v", a.parameter("floor"), floorBits)
	a.countDown("tile", a.argument("count"), 1, func() {
		var (
			sums     [][]vector
			leftRows []scalar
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

// accumulate loads each value of a into one lane. Spreading it over all four would take a turn of the units that multiply.
func (a *assembler) accumulate(sums [][]vector, leftRows []scalar, aCol, bRow scalar) {
	const spare = 4 // registers for values of a
	b, column := a.argument("b"), a.scalar()
	a.emit("MOVD $0, %v", column)
	right := a.vectors(len(sums[0]))
	factors := a.vectors(min(spare, len(sums)))
	loadFactor := func(row int) {
		if row < len(sums) {
			a.emit("FMOVS (%v)(%v), F%d", leftRows[row], column, int(factors[row%spare]))
		}
	}
	a.countDown("depth", a.argument("depth"), 1, func() {
		// A core that runs in order needs each load to come well before its use.
		loadFactor(0)
		a.loadRow(b, right)
		loadFactor(1)
		a.advance(b, bRow)
		for i, row := range sums {
			loadFactor(i + 2)
			for j, sum := range row {
				a.addScaled(sum, right[j], factors[i%spare])
			}
		}
		a.advance(column, aCol)
	})
	a.release(right...)
}

// pack copies a panel as wide as the widest tile into consecutive memory.
func (a *assembler) pack() {
	a.begin("pack", "dst src", "rows srcRow", "")
	dst, src, srcRow := a.argument("dst"), a.argument("src"), a.argument("srcRow")
	row := a.vectors(tileVectors)
	a.countDown("row", a.argument("rows"), 1, func() {
		a.loadRow(src, row)
		a.storeRow(row, dst)
		a.advance(src, srcRow)
		a.emit("ADD $%d, %v", tileVectors*vectorBytes, dst)
	})
	a.finish()
}

// transpose turns count 8×8 blocks, one below another in src.
func (a *assembler) transpose() {
	const side = 2 * lanes
	a.begin("transpose", "dst src", "count dstRow srcRow", "")
	dst, src, dstRow, srcRow := a.argument("dst"), a.argument("src"), a.argument("dstRow"), a.argument("srcRow")
	to := a.scalar()
	halves := [2][]vector{a.vectors(side), a.vectors(side)} // the left and the right of each row
	a.countDown("block", a.argument("count"), 1, func() {
		for i := range side {
			a.loadRow(src, []vector{halves[0][i], halves[1][i]})
			a.advance(src, srcRow)
		}
		a.emit("MOVD %v, %v", dst, to)
		for _, half := range halves {
			upper, lower := half[:lanes], half[lanes:]
			a.turnSquare(upper)
			a.turnSquare(lower)
			for i := range lanes {
				a.storeRow([]vector{upper[i], lower[i]}, to)
				a.advance(to, dstRow)
			}
		}
		a.emit("ADD $%d, %v", 2*vectorBytes, dst)
	})
	a.finish()
}

// turnSquare transposes four registers in place: first each 2×2 block, and then the blocks.
func (a *assembler) turnSquare(rows []vector) {
	turned := a.vectors(lanes)
	for i := range lanes {
		first := i / 2 * 2
		a.emit("VTRN%d %v, %v, %v", 1+i%2, rows[first+1], rows[first], turned[i])
	}
	for i := range lanes {
		a.emit("VTRN%d V%d.D2, V%d.D2, V%d.D2", 1+i/2, int(turned[i%2+2]), int(turned[i%2]), int(rows[i]))
	}
	a.release(turned...)
}
