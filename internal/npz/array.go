// Package npz reads and writes NumPy's archives of arrays, for numbers and text.
// It never unpickles. The library npyio would, and it panics on a damaged header.
package npz

import (
	"encoding/binary"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// The kinds of element, by NumPy's letters.
const (
	kindFloat    = 'f'
	kindInt      = 'i'
	kindUnsigned = 'u'
	kindBool     = 'b'
	kindUnicode  = 'U'
	kindBytes    = 'S'
)

const runeBytes = 4

// Array is a named array. Elements are numbered in row-major order.
type Array struct {
	Name  string
	Shape []int

	kind  byte
	width int    // bytes an element
	raw   []byte // little-endian
}

// Float32s makes an array of float32.
func Float32s(name string, values []float32, shape ...int) Array {
	raw, _ := binary.Append(nil, binary.LittleEndian, values) // the type has a fixed size
	return Array{name, shape, kindFloat, 4, raw}
}

// Float64s makes an array of float64.
func Float64s(name string, values []float64, shape ...int) Array {
	raw, _ := binary.Append(nil, binary.LittleEndian, values) // the type has a fixed size
	return Array{name, shape, kindFloat, 8, raw}
}

// Ints makes a list of int64.
func Ints(name string, values []int64) Array {
	raw, _ := binary.Append(nil, binary.LittleEndian, values) // the type has a fixed size
	return Array{name, []int{len(values)}, kindInt, 8, raw}
}

// Bools makes a list of booleans.
func Bools(name string, values []bool) Array {
	raw, _ := binary.Append(nil, binary.LittleEndian, values) // the type has a fixed size
	return Array{name, []int{len(values)}, kindBool, 1, raw}
}

// Texts makes a list of strings. Each takes the room of the longest.
func Texts(name string, values []string) Array {
	width := runeBytes
	for _, text := range values {
		width = max(width, runeBytes*utf8.RuneCountInString(text))
	}
	raw := make([]byte, width*len(values))
	for i, text := range values {
		for j, r := range []rune(text) {
			binary.LittleEndian.PutUint32(raw[i*width+j*runeBytes:], uint32(r))
		}
	}
	return Array{name, []int{len(values)}, kindUnicode, width, raw}
}

// Len counts the elements.
func (a Array) Len() int { return len(a.raw) / a.width }

// IsText reports whether the elements are strings.
func (a Array) IsText() bool { return a.kind == kindUnicode || a.kind == kindBytes }

func (a Array) element(i int) []byte { return a.raw[i*a.width:][:a.width] }

func (a Array) bits(i int) uint64 {
	var wide [8]byte
	copy(wide[:], a.element(i))
	return binary.LittleEndian.Uint64(wide[:])
}

func (a Array) signed(i int) int64 {
	unused := 64 - 8*a.width
	return int64(a.bits(i)<<unused) >> unused
}

// Number returns an element, or NaN if it is text.
func (a Array) Number(i int) float64 {
	switch {
	case a.IsText():
		return math.NaN()
	case a.kind == kindInt:
		return float64(a.signed(i))
	case a.kind != kindFloat:
		return float64(a.bits(i))
	case a.width == 2:
		return Half(uint16(a.bits(i)))
	case a.width == 4:
		return float64(math.Float32frombits(uint32(a.bits(i))))
	}
	return math.Float64frombits(a.bits(i))
}

// Text returns an element as a string. A whole number has no decimals.
func (a Array) Text(i int) string {
	switch a.kind {
	case kindBytes:
		return strings.TrimRight(string(a.element(i)), "\x00")
	case kindUnicode:
		var text strings.Builder
		for code := range slices.Chunk(a.element(i), runeBytes) {
			text.WriteRune(rune(binary.LittleEndian.Uint32(code)))
		}
		return strings.TrimRight(text.String(), "\x00")
	case kindInt:
		return strconv.FormatInt(a.signed(i), 10)
	case kindUnsigned:
		return strconv.FormatUint(a.bits(i), 10)
	}
	return strconv.FormatFloat(a.Number(i), 'f', -1, 64)
}

// Half returns the value of an IEEE 754 half-precision number.
func Half(bits uint16) float64 {
	const fractionBits, bias, notFinite = 10, 15, 31
	sign := 1 - 2*float64(bits>>15)
	exponent := int(bits >> fractionBits & notFinite)
	fraction := float64(bits%(1<<fractionBits)) / (1 << fractionBits)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, 1-bias)
	case exponent < notFinite:
		return sign * math.Ldexp(1+fraction, exponent-bias)
	case fraction == 0:
		return sign * math.Inf(1)
	}
	return math.NaN()
}
