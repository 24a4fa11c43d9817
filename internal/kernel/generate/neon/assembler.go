package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// scalar and vector are registers, by number.
type (
	scalar int
	vector int
)

func (r scalar) String() string { return fmt.Sprintf("R%d", int(r)) }
func (v vector) String() string { return fmt.Sprintf("V%d.S4", int(v)) }

// freeScalars leaves out R16 to R18, which the linker and some systems use, and those from R26, which are Go's.
var freeScalars = []scalar{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 19, 20, 21, 22, 23, 24, 25}

// assembler writes functions one after another, and hands out the registers of each.
type assembler struct {
	code, declarations strings.Builder

	parameters   []string
	scalarsTaken int
	vectorTaken  [32]bool
	constants    map[float32]vector
}

// emit takes the arguments of fmt.Printf.
func (a *assembler) emit(format string, args ...any) { fmt.Fprintf(&a.code, "\t"+format+"\n", args...) }

// begin starts a function whose parameters are some pointers, some ints and perhaps one float32, each list with spaces between its names.
func (a *assembler) begin(name, pointers, ints, float string) {
	a.parameters = strings.Fields(pointers + " " + ints + " " + float)
	a.scalarsTaken = 0
	a.vectorTaken = [32]bool{}
	a.constants = map[float32]vector{}
	list := func(names string) string { return strings.Join(strings.Fields(names), ", ") }
	signature := list(pointers) + " *float32, " + list(ints) + " int"
	size := 8 * len(a.parameters)
	if float != "" {
		signature += ", " + float + " float32"
		size -= 4
	}
	fmt.Fprintf(&a.declarations, "\n//go:noescape\nfunc %sNEON(%s)\n", name, signature)
	fmt.Fprintf(&a.code, "\n// func %sNEON(%s)\nTEXT ·%[1]sNEON(SB), NOSPLIT, $0-%[3]d\n", name, signature, size)
}

func (a *assembler) finish() { a.emit("RET") }

func (a *assembler) scalar() scalar {
	a.scalarsTaken++
	return freeScalars[a.scalarsTaken-1]
}

// vector returns the lowest register that is free. So a function's first few are consecutive.
func (a *assembler) vector() vector {
	v := slices.Index(a.vectorTaken[:], false)
	a.vectorTaken[v] = true
	return vector(v)
}

func (a *assembler) vectors(n int) (all []vector) {
	for range n {
		all = append(all, a.vector())
	}
	return all
}

func (a *assembler) release(vectors ...vector) {
	for _, v := range vectors {
		a.vectorTaken[v] = false
	}
}

func (a *assembler) parameter(name string) string {
	return fmt.Sprintf("%s+%d(FP)", name, 8*slices.Index(a.parameters, name))
}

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

func (a *assembler) constant(value float32) vector {
	v, held := a.constants[value]
	if !held {
		panic(fmt.Sprint("no register holds ", value))
	}
	return v
}

// countDown repeats body until count, which is positive, has fallen to 0 by some steps.
func (a *assembler) countDown(label string, count scalar, step int, body func()) {
	fmt.Fprintf(&a.code, "\n%s:\n", label)
	body()
	a.emit("SUBS $%d, %v, %[2]v", step, count)
	a.emit("BGT %s", label)
}

// address is a pointer, with an index in bytes if indexed.
type address struct {
	base, index scalar
	indexed     bool
}

func at(base scalar) address             { return address{base: base} }
func atIndex(base, index scalar) address { return address{base, index, true} }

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

// loadRow and storeRow move registers that lie side by side in memory.
func (a *assembler) loadRow(base scalar, row []vector) {
	for i := 0; i+1 < len(row); i += 2 {
		a.emit("FLDPQ %d(%v), (F%d, F%d)", i*vectorBytes, base, int(row[i]), int(row[i+1]))
	}
	if last := len(row) - 1; last%2 == 0 {
		a.emit("FMOVQ %d(%v), F%d", last*vectorBytes, base, int(row[last]))
	}
}

func (a *assembler) storeRow(row []vector, base scalar) {
	for i := 0; i+1 < len(row); i += 2 {
		a.emit("FSTPQ (F%d, F%d), %d(%v)", int(row[i]), int(row[i+1]), i*vectorBytes, base)
	}
	if last := len(row) - 1; last%2 == 0 {
		a.emit("FMOVQ F%d, %d(%v)", int(row[last]), last*vectorBytes, base)
	}
}

func (a *assembler) advance(pointer, bytes scalar) { a.emit("ADD %v, %v", bytes, pointer) }

func (a *assembler) copyOf(v vector) vector {
	twin := a.vector()
	a.emit("VMOV V%d.B16, V%d.B16", int(v), int(twin))
	return twin
}
