//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

// simdPaths returns the paths in assembly that this processor can run, fastest first.
func simdPaths() []*path {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		return nil
	}
	avx2 := &path{
		name:      "avx2",
		lanes:     8,
		cellLanes: 8,
		tiles: [...][]tileFunc{
			{tile6x1AVX2, tile6x2AVX2},
			{tile4x1AVX2, tile4x2AVX2},
			{tile2x1AVX2, tile2x2AVX2},
			{tile1x1AVX2, tile1x2AVX2},
		},
		pack:         packAVX2,
		transpose:    transposeAVX2,
		add:          addAVX2,
		maskReLU:     maskReLUAVX2,
		sumSquares:   sumSquaresAVX2,
		adam:         adamAVX2,
		cellForward:  cellForwardAVX2,
		cellBackward: cellBackwardAVX2,
	}
	if !cpu.X86.HasAVX512F {
		return []*path{avx2}
	}

	avx512 := &path{
		name:      "avx512",
		lanes:     16,
		cellLanes: 16,
		tiles: [...][]tileFunc{
			{tile6x1AVX512, tile6x2AVX512, tile6x3AVX512, tile6x4AVX512},
			{tile4x1AVX512, tile4x2AVX512, tile4x3AVX512, tile4x4AVX512},
			{tile2x1AVX512, tile2x2AVX512, tile2x3AVX512, tile2x4AVX512},
			{tile1x1AVX512, tile1x2AVX512, tile1x3AVX512, tile1x4AVX512},
		},
		pack:         packAVX512,
		transpose:    transposeAVX2, // there is no wider form
		add:          addAVX512,
		maskReLU:     maskReLUAVX512,
		sumSquares:   sumSquaresAVX512,
		adam:         adamAVX512,
		cellForward:  cellForwardAVX512,
		cellBackward: cellBackwardAVX512,
	}
	return []*path{avx512, avx2}
}
