package main

// Go's assembler lacks most vector instructions on floats, so they are written as words. These
// are their forms for four float32 lanes, from Arm's Architecture Reference Manual, with every register 0.

// opcode is an instruction on one or two registers, by its name in that manual.
type opcode struct {
	name string
	word uint32
}

var (
	fadd = opcode{"fadd", 0x4e20d400}
	fsub = opcode{"fsub", 0x4ea0d400}
	fmul = opcode{"fmul", 0x6e20dc00}
	fdiv = opcode{"fdiv", 0x6e20fc00}
	// A NaN survives these two.
	fmax = opcode{"fmax", 0x4e20f400}
	fmin = opcode{"fmin", 0x4ea0f400}
	// These add a product to their destination, and take one from it.
	fmla = opcode{"fmla", 0x4e20cc00}
	fmls = opcode{"fmls", 0x4ea0cc00}
	// frecpe estimates 1/x to 8 bits, and frecps gives 2 − x·estimate, for a step of Newton's method.
	frecpe = opcode{"frecpe", 0x4ea1d800}
	frecps = opcode{"frecps", 0x4e20fc00}

	fsqrt = opcode{"fsqrt", 0x6ea1f800}
	// frintn rounds to the nearest whole float, and fcvtns to the nearest integer.
	frintn = opcode{"frintn", 0x4e218800}
	fcvtns = opcode{"fcvtns", 0x4e21a800}

	// These load and store a whole register, at the sum of two others.
	ldr = opcode{"ldr", 0x3ce06800}
	str = opcode{"str", 0x3ca06800}
)

// Where a word has its registers.
const (
	firstAt  = 5
	secondAt = 16
)

// binary writes d = n op m.
func (a *assembler) binary(op opcode, d, n, m vector) {
	a.emit("WORD $0x%08x // %s v%d.4s, v%d.4s, v%d.4s", op.word|uint32(m<<secondAt|n<<firstAt|d), op.name, int(d), int(n), int(m))
}

// unary writes d = op(n).
func (a *assembler) unary(op opcode, d, n vector) {
	a.emit("WORD $0x%08x // %s v%d.4s, v%d.4s", op.word|uint32(n<<firstAt|d), op.name, int(d), int(n))
}

func (a *assembler) indexed(op opcode, v vector, place address) {
	word := op.word | uint32(place.index<<secondAt|place.base<<firstAt) | uint32(v)
	a.emit("WORD $0x%08x // %s q%d, [x%d, x%d]", word, op.name, int(v), int(place.base), int(place.index))
}

// addScaled writes d += n times the first lane of m.
func (a *assembler) addScaled(d, n, m vector) {
	const word = 0x4f801000
	a.emit("WORD $0x%08x // fmla v%d.4s, v%d.4s, v%d.s[0]", word|uint32(m<<secondAt|n<<firstAt|d), int(d), int(n), int(m))
}

// maskPositive sets every bit of the lanes of v that are above 0, and clears the others.
func (a *assembler) maskPositive(v vector) {
	const word = 0x4ea0c800
	a.emit("WORD $0x%08x // fcmgt v%d.4s, v%[2]d.4s, #0.0", word|uint32(v<<firstAt|v), int(v))
}

// result is binary into a new register.
func (a *assembler) result(op opcode, n, m vector) vector {
	d := a.vector()
	a.binary(op, d, n, m)
	return d
}
