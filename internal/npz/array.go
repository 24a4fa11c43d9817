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

// The widths of elements, in bytes.
const (
	boolBytes    = 1
	float16Bytes = 2
	float32Bytes = 4
	float64Bytes = 8
	int64Bytes   = 8
	runeBytes    = 4 // of each character of a Unicode string, which NumPy holds as UTF-32
)

// Array is a named array. Elements are numbered in row-major order.
type Array struct {
	Name  string
	Shape []int // the length of each axis

	kind  byte
	width int    // bytes an element
	raw   []byte // little-endian
}

// Float32s makes an array of float32.
func Float32s(name string, values []float32, shape ...int) Array {
	raw, _ := binary.Append(nil, binary.LittleEndian, values) // the type has a fixed size
	return Array{Name: name, Shape: shape, kind: kindFloat, width: float32Bytes, raw: raw}
}

// Float64s makes an array of float64.
func Float64s(name string, values []float64, shape ...int) Array {
	raw, _ := binary.Append(nil, binary.LittleEndian, values) // the type has a fixed size
	return Array{Name: name, Shape: shape, kind: kindFloat, width: float64Bytes, raw: raw}
}

// Ints makes a list of int64.
func Ints(name string, values []int64) Array {
	raw, _ := binary.Append(nil, binary.LittleEndian, values) // the type has a fixed size
	return Array{Name: name, Shape: []int{len(values)}, kind: kindInt, width: int64Bytes, raw: raw}
}

// Bools makes a list of booleans.
func Bools(name string, values []bool) Array {
	raw, _ := binary.Append(nil, binary.LittleEndian, values) // the type has a fixed size
	return Array{Name: name, Shape: []int{len(values)}, kind: kindBool, width: boolBytes, raw: raw}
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
	return Array{Name: name, Shape: []int{len(values)}, kind: kindUnicode, width: width, raw: raw}
}

// Len counts the elements.
func (a Array) Len() int { return len(a.raw) / a.width }

// IsText reports whether the elements are strings.
func (a Array) IsText() bool { return a.kind == kindUnicode || a.kind == kindBytes }

func (a Array) element(i int) []byte { return a.raw[i*a.width:][:a.width] }

// bits returns a numeric element, padded with zeros to 64 bits.
func (a Array) bits(i int) uint64 {
	var wide [8]byte
	copy(wide[:], a.element(i))
	return binary.LittleEndian.Uint64(wide[:])
}

// signed returns an integer element. Shifting it to the top and back extends its sign.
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
	case a.kind != kindFloat: // unsigned or boolean
		return float64(a.bits(i))
	case a.width == float16Bytes:
		return Half(uint16(a.bits(i)))
	case a.width == float32Bytes:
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
	// From the top, the bits are one of sign, five of exponent and ten of fraction.
	const (
		exponentBits = 5
		fractionBits = 10
		exponentMask = 1<<exponentBits - 1
		bias         = 15           // what is added to an exponent to store it
		notFinite    = exponentMask // the exponent of the infinities and of NaN
	)
	sign := 1 - 2*float64(bits>>(exponentBits+fractionBits))
	exponent := int(bits >> fractionBits & exponentMask)
	fraction := float64(bits%(1<<fractionBits)) / (1 << fractionBits)

	switch {
	case exponent == 0: // zero, or a subnormal number, which has no leading 1
		return sign * math.Ldexp(fraction, 1-bias)
	case exponent < notFinite:
		return sign * math.Ldexp(1+fraction, exponent-bias)
	case fraction == 0:
		return sign * math.Inf(1)
	}
	return math.NaN()
}
