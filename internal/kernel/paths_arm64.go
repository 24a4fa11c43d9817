//go:build !purego

package kernel

// simdPaths returns the one path in assembly. Every arm64 processor that Go supports has NEON.
func simdPaths() []*path {
	neon := &path{
		name:      "neon",
		lanes:     4,
		cellLanes: 16, // the cell takes four registers at a time
		tiles: [...][]tileFunc{
			{tile6x1NEON, tile6x2NEON, tile6x3NEON, tile6x4NEON},
			{tile4x1NEON, tile4x2NEON, tile4x3NEON, tile4x4NEON},
			{tile2x1NEON, tile2x2NEON, tile2x3NEON, tile2x4NEON},
			{tile1x1NEON, tile1x2NEON, tile1x3NEON, tile1x4NEON},
		},
		pack:         packNEON,
		transpose:    transposeNEON,
		add:          addNEON,
		maskReLU:     maskReLUNEON,
		sumSquares:   sumSquaresNEON,
		adam:         adamNEON,
		cellForward:  cellForwardNEON,
		cellBackward: cellBackwardNEON,
	}
	return []*path{neon}
}
