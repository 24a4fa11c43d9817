package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// scalar and vector are registers, by number. A scalar holds a pointer or an int, and a vector four float32 values.
type (
	scalar int
	vector int
)

func (r scalar) String() string { return fmt.Sprintf("R%d", int(r)) }
func (v vector) String() string { return fmt.Sprintf("V%d.S4", int(v)) }

const (
	vectorCount = 32 // vector registers in the processor
	wordBytes   = 8  // the size of an argument that is a pointer or an int
)

// freeScalars leaves out R16 to R18, which the linker and some systems use, and those from R26, which are Go's.
var freeScalars = []scalar{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 19, 20, 21, 22, 23, 24, 25}

// assembler writes functions one after another, and hands out the registers of each.
// It never spills to memory: it panics on a function that needs more registers than there are.
type assembler struct {
	code         strings.Builder // for the .s file
	declarations strings.Builder // for the .go file

	// These describe the function that is being written.
	parameters   []string
	scalarsTaken int // from the start of freeScalars; none is ever given back
	vectorTaken  [vectorCount]bool
	constants    map[float32]vector // the registers that hold has filled
}

// emit writes one instruction. It takes the arguments of fmt.Printf.
func (a *assembler) emit(format string, args ...any) { fmt.Fprintf(&a.code, "\t"+format+"\n", args...) }

// signature names a kernel's parameters, which come in this order. Spaces separate the names in a list.
type signature struct {
	pointers string // each a *float32
	ints     string
	float    string // one float32, or none
}

// begin starts a function, with every register free.
func (a *assembler) begin(name string, s signature) {
	pointers := strings.Fields(s.pointers)
	ints := strings.Fields(s.ints)
	a.parameters = slices.Concat(pointers, ints)
	list := strings.Join(pointers, ", ") + " *float32, " + strings.Join(ints, ", ") + " int"
	argumentBytes := wordBytes * len(a.parameters)
	if s.float != "" {
		a.parameters = append(a.parameters, s.float)
		list += ", " + s.float + " float32"
		argumentBytes += floatBytes
	}

	a.scalarsTaken = 0
	a.vectorTaken = [vectorCount]bool{}
	a.constants = map[float32]vector{}

	fmt.Fprintf(&a.declarations, "\n//go:noescape\nfunc %sNEON(%s)\n", name, list)
	fmt.Fprintf(&a.code, "\n// func %sNEON(%s)\n", name, list)
	fmt.Fprintf(&a.code, "TEXT ·%sNEON(SB), NOSPLIT, $0-%d\n", name, argumentBytes)
}

func (a *assembler) finish() { a.emit("RET") }

// scalar takes the next free scalar register.
func (a *assembler) scalar() scalar {
	r := freeScalars[a.scalarsTaken]
	a.scalarsTaken++
	return r
}

// vector takes the lowest vector register that is free.
func (a *assembler) vector() vector {
	v := slices.Index(a.vectorTaken[:], false)
	a.vectorTaken[v] = true
	return vector(v)
}

// vectors takes n vector registers.
func (a *assembler) vectors(n int) (all []vector) {
	for range n {
		all = append(all, a.vector())
	}
	return all
}

// release gives back registers whose values are no longer needed.
func (a *assembler) release(vectors ...vector) {
	for _, v := range vectors {
		a.vectorTaken[v] = false
	}
}

// parameter returns the operand that addresses an argument on the stack.
func (a *assembler) parameter(name string) string {
	offset := wordBytes * slices.Index(a.parameters, name)
	return fmt.Sprintf("%s+%d(FP)", name, offset)
}

// argument loads a pointer or an int into a new register. Each call gives the value as the caller passed it.
func (a *assembler) argument(name string) scalar {
	r := a.scalar()
	a.emit("MOVD %s, %v", a.parameter(name), r)
	return r
}

// hold puts each value in every lane of a register of its own, for constant to find. It must come before any loop.
func (a *assembler) hold(values ...float32) {
	bits := a.scalar()
	for _, value := range values {
		if _, held := a.constants[value]; !held {
			a.constants[value] = a.vector()
			a.emit("MOVW $0x%08x, %v // %g", math.Float32bits(value), bits, value)
			a.emit("VDUP %v, %v", bits, a.constants[value])
		}
	}
}

// constant returns the register in which hold has put a value. It must not be overwritten.
func (a *assembler) constant(value float32) vector {
	v, held := a.constants[value]
	if !held {
		panic(fmt.Sprint("no register holds ", value))
	}
	return v
}

// countDown emits a loop that runs body and takes step from count, for as long as count stays positive.
// It runs at least once.
func (a *assembler) countDown(label string, count scalar, step int, body func()) {
	fmt.Fprintf(&a.code, "\n%s:\n", label)
	body()
	a.emit("SUBS $%d, %v, %v", step, count, count)
	a.emit("BGT %s", label)
}

// address is the memory at base or, if indexed, at base + index bytes.
type address struct {
	base, index scalar
	indexed     bool
}

func at(base scalar) address             { return address{base: base} }
func atIndex(base, index scalar) address { return address{base: base, index: index, indexed: true} }

// load copies memory into a new register.
func (a *assembler) load(from address) vector {
	v := a.vector()
	if from.indexed {
		a.indexed(ldr, v, from)
	} else {
		a.loadRow(from.base, []vector{v})
	}
	return v
}

func (a *assembler) store(v vector, to address) {
	if to.indexed {
		a.indexed(str, v, to)
	} else {
		a.storeRow([]vector{v}, to.base)
	}
}

// loadRow fills registers from consecutive memory: two at a time, and then the odd one, if there is one.
func (a *assembler) loadRow(base scalar, row []vector) {
	for i := 0; i+1 < len(row); i += 2 {
		a.emit("FLDPQ %d(%v), (F%d, F%d)", i*vectorBytes, base, int(row[i]), int(row[i+1]))
	}
	if len(row)%2 == 1 {
		last := len(row) - 1
		a.emit("FMOVQ %d(%v), F%d", last*vectorBytes, base, int(row[last]))
	}
}

// storeRow is the reverse of loadRow.
func (a *assembler) storeRow(row []vector, base scalar) {
	for i := 0; i+1 < len(row); i += 2 {
		a.emit("FSTPQ (F%d, F%d), %d(%v)", int(row[i]), int(row[i+1]), i*vectorBytes, base)
	}
	if len(row)%2 == 1 {
		last := len(row) - 1
		a.emit("FMOVQ F%d, %d(%v)", int(row[last]), last*vectorBytes, base)
	}
}

// advance moves a pointer on by the number of bytes in another register.
func (a *assembler) advance(pointer, bytes scalar) { a.emit("ADD %v, %v", bytes, pointer) }

// copyOf copies v into a new register.
func (a *assembler) copyOf(v vector) vector {
	twin := a.vector()
	a.emit("VMOV V%d.B16, V%d.B16", int(v), int(twin))
	return twin
}
