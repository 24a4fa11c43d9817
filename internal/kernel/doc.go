// Package kernel holds the float32 arithmetic under the networks: matrix products, the cell of a long
// short-term memory (LSTM), the optimiser's update and a few sums. It knows nothing of graphs or models;
// package nn builds its layers from these routines.
//
// A path is one form of all the routines: AVX-512, AVX2, NEON or portable Go. The fastest that the processor
// can run is chosen at start, unless FOOTFALL_KERNEL names another. Paths round differently, so their results
// agree closely but not bit for bit. The build tag purego leaves the assembly out.
//
// A lane is the place of one float32 in a vector register. The assembly takes only whole registers and checks
// no bounds. So the Go function in front of it checks the sizes, and deals with the values that are left over.
//
// Read matrix.go first, for the view of memory that the routines share, and kernel.go for the choice of path.
// Then elementwise.go shows the pattern at its simplest. The rest can be read in any order:
//
//   - product.go cuts a matrix product into tiles for the assembly, and portable.go multiplies without it.
//   - cell.go is the LSTM cell, forwards and backwards.
//   - exp.go has fast exponential and logistic functions.
//
// The simd files are generated. To change one, edit its generator (generate for x86, generate/neon for ARM)
// and run `go generate ./internal/kernel`.
package kernel
