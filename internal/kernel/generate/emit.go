package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	floatShift = 2               // a shift left by this turns a count of float32 values into bytes
	floatBytes = 1 << floatShift // the size of a float32
)

// bytes is the size of a register.
func (s isa) bytes() int { return floatBytes * s.lanes }

// begin starts a kernel. It promises that no pointer escapes, so that callers can keep their memory on the stack.
func (s isa) begin(name, signature string) {
	build.TEXT(name+s.name, build.NOSPLIT, signature)
	build.Pragma("noescape")
}

// finish ends a kernel. It clears the upper parts of the registers, which would slow Go's own SSE instructions.
func finish() {
	build.VZEROUPPER()
	build.RET()
}

// argument loads a pointer or an int into a new register. Each call gives the value as the caller passed it.
func argument(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

// at is the memory that a register points to.
func at(base reg.Register) operand.Mem { return operand.Mem{Base: base} }

// vectorAt is the memory of register number i in a row that starts at base.
func (s isa) vectorAt(base reg.Register, i int) operand.Mem { return at(base).Offset(i * s.bytes()) }

// load copies memory, or another register, into a new register.
func (s isa) load(from operand.Op) reg.VecVirtual {
	v := s.vector()
	build.VMOVUPS(from, v)
	return v
}

// broadcast copies one float32 into every lane of a new register.
func (s isa) broadcast(from operand.Op) reg.VecVirtual {
	v := s.vector()
	build.VBROADCASTSS(from, v)
	return v
}

// times returns a·b in a new register. Only a may be in memory.
func (s isa) times(a, b operand.Op) reg.VecVirtual {
	v := s.vector()
	build.VMULPS(a, b, v)
	return v
}

// constants are those that have been emitted. Both instruction sets share them, so each fills the wider register.
var constants = map[float32]operand.Mem{}

// constant returns a memory operand that holds value in every lane.
func constant(value float32) operand.Mem {
	if memory, ok := constants[value]; ok {
		return memory
	}

	bits := math.Float32bits(value)
	memory := build.GLOBL(fmt.Sprintf("lanes%08x", bits), build.RODATA|build.NOPTR)
	pair := uint64(bits)<<32 | uint64(bits)
	for offset := 0; offset < avx512.bytes(); offset += 2 * floatBytes {
		build.DATA(offset, operand.U64(pair))
	}
	constants[value] = memory
	return memory
}

// countDown emits a loop that repeats body count times; count is at least 1 and is used up.
func countDown(label string, count reg.Register, body func()) {
	build.Label(label)
	body()
	build.DECQ(count)
	build.JNZ(operand.LabelRef(label))
}

// sweep emits a loop over n values, where n is the kernel's argument of that name. It runs body once for
// each register of them, and moves the pointers on by a register each time.
func (s isa) sweep(pointers []reg.Register, body func()) { s.sweepAs("sweep", pointers, body) }

// sweepAs is sweep for a kernel that has several such loops, each of which needs a label of its own.
func (s isa) sweepAs(label string, pointers []reg.Register, body func()) {
	n := argument("n")
	build.Label(label)
	body()
	for _, p := range pointers {
		build.ADDQ(operand.Imm(uint64(s.bytes())), p)
	}
	build.SUBQ(operand.Imm(uint64(s.lanes)), n)
	build.JG(operand.LabelRef(label))
}
