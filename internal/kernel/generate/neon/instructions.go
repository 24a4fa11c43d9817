package main

// Go's assembler lacks most vector instructions on floats, so they are written as 32-bit words, each with
// a comment that spells it out. The words here are from Arm's Architecture Reference Manual. They are the
// forms for four float32 lanes, with 0 in the place of every register's number.

// opcode is an instruction, by its name in that manual.
type opcode struct {
	name string
	word uint32
}

// These take two operands, n and m, and write to d. Use them with binary or result.
var (
	fadd   = opcode{"fadd", 0x4e20d400}   // d = n + m
	fsub   = opcode{"fsub", 0x4ea0d400}   // d = n − m
	fmul   = opcode{"fmul", 0x6e20dc00}   // d = n·m
	fdiv   = opcode{"fdiv", 0x6e20fc00}   // d = n/m
	fmax   = opcode{"fmax", 0x4e20f400}   // d = max(n, m), or NaN if either is
	fmin   = opcode{"fmin", 0x4ea0f400}   // d = min(n, m), or NaN if either is
	fmla   = opcode{"fmla", 0x4e20cc00}   // d = d + n·m
	fmls   = opcode{"fmls", 0x4ea0cc00}   // d = d − n·m
	frecps = opcode{"frecps", 0x4e20fc00} // d = 2 − n·m, the factor by which Newton's method improves n as 1/m
)

// These take one operand, n, and write to d. Use them with unary.
var (
	frecpe = opcode{"frecpe", 0x4ea1d800} // d = 1/n, to about 8 bits
	fsqrt  = opcode{"fsqrt", 0x6ea1f800}  // d = √n
	frintn = opcode{"frintn", 0x4e218800} // d = the nearest whole number to n, as a float
	fcvtns = opcode{"fcvtns", 0x4e21a800} // d = the nearest whole number to n, as an integer
)

// These load and store a whole register, at the sum of two scalars. Use them with indexed.
var (
	ldr = opcode{"ldr", 0x3ce06800}
	str = opcode{"str", 0x3ca06800}
)

// A word has the number of its destination in its lowest bits, and those of its operands from these bits up.
const (
	firstAt  = 5
	secondAt = 16
)

// binary emits d = n op m.
func (a *assembler) binary(op opcode, d, n, m vector) {
	word := op.word | uint32(m<<secondAt|n<<firstAt|d)
	a.emit("WORD $0x%08x // %s v%d.4s, v%d.4s, v%d.4s", word, op.name, int(d), int(n), int(m))
}

// result is binary into a new register.
func (a *assembler) result(op opcode, n, m vector) vector {
	d := a.vector()
	a.binary(op, d, n, m)
	return d
}

// unary emits d = op(n).
func (a *assembler) unary(op opcode, d, n vector) {
	word := op.word | uint32(n<<firstAt|d)
	a.emit("WORD $0x%08x // %s v%d.4s, v%d.4s", word, op.name, int(d), int(n))
}

// indexed emits a load or a store of v, at an address that has an index.
func (a *assembler) indexed(op opcode, v vector, place address) {
	word := op.word | uint32(place.index<<secondAt|place.base<<firstAt) | uint32(v)
	a.emit("WORD $0x%08x // %s q%d, [x%d, x%d]", word, op.name, int(v), int(place.base), int(place.index))
}

// addScaled emits d += n times the first lane of m.
func (a *assembler) addScaled(d, n, m vector) {
	const fmlaByLane = 0x4f801000
	word := fmlaByLane | uint32(m<<secondAt|n<<firstAt|d)
	a.emit("WORD $0x%08x // fmla v%d.4s, v%d.4s, v%d.s[0]", word, int(d), int(n), int(m))
}

// maskPositive sets every bit of the lanes of v that are above 0, and clears the others.
func (a *assembler) maskPositive(v vector) {
	const fcmgtZero = 0x4ea0c800
	word := fcmgtZero | uint32(v<<firstAt|v)
	a.emit("WORD $0x%08x // fcmgt v%d.4s, v%d.4s, #0.0", word, int(v), int(v))
}
