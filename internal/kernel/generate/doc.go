// Command generate writes the AVX2 and AVX-512 assembly of package kernel, and its Go declarations.
// Run it with `go generate ./internal/kernel`. The folder neon does the same for ARM.
//
// It uses avo, in which each call such as build.VADDPS emits one instruction. A Go loop here is unrolled in the
// assembly; countDown and sweep emit loops that run there. Registers are virtual, and avo assigns real ones at the
// end. Operands are in the order of Go's assembler, with the destination last:
//
//	VSUBPS(a, b, d)        d = b − a, and likewise d = b/a for VDIVPS
//	VFMADD231PS(a, b, d)   d = d + a·b
//	VFNMADD231PS(a, b, d)  d = d − a·b
//	VFMADD213PS(a, b, d)   d = d·b + a
//	VMAXPS(a, b, d)        d = max(a, b), or a if either is NaN, and likewise for VMINPS
//
// Each kernel is written once, as a method of isa, for both instruction sets. Package kernel describes its
// arguments, and has a twin in plain Go that shows what it computes.
//
// Read main.go first, for the list of kernels, and emit.go for the helpers that they share. Then elementwise.go
// has the simplest kernels, product.go the matrix product, and cell.go the LSTM cell, whose activations are
// in logistic.go.
package main
