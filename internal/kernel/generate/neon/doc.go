// Command neon writes the arm64 assembly of package kernel, and its Go declarations.
// Run it with `go generate ./internal/kernel`.
//
// Each kernel does what the one of its name does for x86, which the parent folder generates with avo. Avo knows
// only x86, so this command has a small assembler of its own, which writes text and hands out real registers.
// A Go loop here is unrolled in the assembly; countDown and sweep emit loops that run there.
//
// There are two orders of operands. Text that is given to emit is for Go's assembler, with the destination last.
// The methods binary and unary follow Arm's manual, with the destination first.
//
// Read main.go first, for the list of kernels. Then assembler.go has registers, loops and memory, and
// instructions.go the arithmetic. Of the kernels, elementwise.go has the simplest, product.go the matrix product,
// and cell.go the LSTM cell, whose activations are in logistic.go.
package main
