// Command generate writes the AVX2 and AVX-512 assembly of package kernel.
package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/footfall/footfall/internal/kernel/generate/formula"
)

// isa is an instruction set that every kernel is written for.
type isa struct {
	name    string
	lanes   int // float32 values in a register
	vectors int // registers across the widest tile of a product
	vector  func() reg.VecVirtual
}

func main() {
	build.ConstraintExpr("!purego")
	for _, set := range []isa{{"AVX2", 8, 2, build.YMM}, {"AVX512", 16, 4, build.ZMM}} {
		for _, rows := range formula.TileRows {
			for vectors := 1; vectors <= set.vectors; vectors++ {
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

func (s isa) bytes() int { return 4 * s.lanes }

func (s isa) begin(name, signature string) {
	build.TEXT(name+s.name, build.NOSPLIT, signature)
	build.Pragma("noescape")
}

func finish() {
	build.VZEROUPPER()
	build.RET()
}

func argument(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

func at(base reg.Register) operand.Mem { return operand.Mem{Base: base} }

func (s isa) load(from operand.Op) reg.VecVirtual {
	v := s.vector()
	build.VMOVUPS(from, v)
	return v
}

func (s isa) broadcast(from operand.Op) reg.VecVirtual {
	v := s.vector()
	build.VBROADCASTSS(from, v)
	return v
}

var constants = map[float32]operand.Mem{}

// constant returns a memory operand that holds value in every lane.
func constant(value float32) operand.Mem {
	if _, ok := constants[value]; !ok {
		constants[value] = build.GLOBL(fmt.Sprintf("lanes%08x", math.Float32bits(value)), build.RODATA|build.NOPTR)
		pair := uint64(math.Float32bits(value)) * (1<<32 + 1)
		for offset := 0; offset < 64; offset += 8 {
			build.DATA(offset, operand.U64(pair))
		}
	}
	return constants[value]
}

// countDown repeats body count times; count is at least 1 and is used up.
func countDown(label string, count reg.Register, body func()) {
	build.Label(label)
	body()
	build.DECQ(count)
	build.JNZ(operand.LabelRef(label))
}

// sweep runs body once for each register of the n values behind the pointers.
func (s isa) sweep(pointers []reg.Register, body func()) { s.sweepAs("sweep", pointers, body) }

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
