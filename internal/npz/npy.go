package npz

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// An entry starts with magic, a byte each for the major and the minor version, and the length of its header.
const (
	magic     = "\x93NUMPY"
	versionAt = len(magic)
	lengthAt  = versionAt + 2

	shortLength = 2 // bytes that hold the length, in version 1
	longLength  = 4 // in versions 2 and 3
)

// header returns all that comes before the elements in an entry of version 1.0.
func (a Array) header() []byte {
	const (
		start     = magic + "\x01\x00"
		alignment = 64 // bytes; the format pads the header so that the elements start at a multiple of it
	)
	size := a.width
	if a.kind == kindUnicode {
		size /= runeBytes // NumPy counts characters
	}
	shape := ""
	for _, n := range a.Shape {
		shape += fmt.Sprint(n, ",")
	}

	text := fmt.Sprintf("{'descr': '<%c%d', 'fortran_order': False, 'shape': (%s)}", a.kind, size, shape)
	overhang := (len(start) + shortLength + len(text)) % alignment
	text += strings.Repeat(" ", alignment-1-overhang) + "\n"

	header := binary.LittleEndian.AppendUint16([]byte(start), uint16(len(text)))
	return append(header, text...)
}

var (
	errDamaged = errors.New("it is damaged or cut short; save it again with numpy.savez")
	errObjects = errors.New("it holds Python objects, or others that are neither numbers nor text; " +
		"convert it with .astype(str) or .astype(float)")

	typeField  = regexp.MustCompile(`'descr':\s*'([<>|=])([fiub][1248]|[US]\d{1,6})'`)
	shapeField = regexp.MustCompile(`'shape':\s*\(([\d, ]*)\)`)
	transposed = regexp.MustCompile(`'fortran_order':\s*True`)
)

// The groups that those patterns capture.
const (
	groupByteOrder = 1 // of typeField; > is big-endian
	groupElement   = 2 // of typeField: the kind and the size, as in f8
	groupLengths   = 1 // of shapeField
)

// parseEntry returns an entry's array, without a name, as little-endian and row-major. It may overwrite content.
func parseEntry(content []byte) (Array, error) {
	header, raw, ok := splitHeader(content)
	shape := shapeField.FindStringSubmatch(header)
	if !ok || shape == nil {
		return Array{}, errDamaged
	}
	descr := typeField.FindStringSubmatch(header)
	if descr == nil || descr[groupElement] == "f1" { // the pattern admits a float of one byte, and there is none
		return Array{}, errObjects
	}

	element := descr[groupElement]
	a := Array{kind: element[0], raw: raw}
	a.width, _ = strconv.Atoi(element[1:]) // the pattern has only digits there
	wordBytes := a.width                   // how many bytes a byte order applies to
	if a.kind == kindUnicode {
		wordBytes = runeBytes
		a.width *= runeBytes
	}

	statedBytes := float64(a.width) // a float, so that a huge shape cannot wrap round to the right size
	for _, text := range strings.Fields(strings.ReplaceAll(shape[groupLengths], ",", " ")) {
		n, err := strconv.Atoi(text)
		if err != nil {
			return Array{}, errDamaged
		}
		a.Shape = append(a.Shape, n)
		statedBytes *= float64(n)
	}
	if a.width == 0 || statedBytes != float64(len(raw)) {
		return Array{}, errDamaged
	}

	if descr[groupByteOrder] == ">" && a.kind != kindBytes {
		for word := range slices.Chunk(raw, wordBytes) {
			slices.Reverse(word)
		}
	}
	if transposed.MatchString(header) {
		a.raw = a.fromColumnMajor()
	}
	return a, nil
}

// splitHeader returns an entry's dictionary and the bytes of its elements. It knows versions 1 to 3 of the format.
func splitHeader(content []byte) (header string, raw []byte, ok bool) {
	if len(content) < lengthAt+longLength || !bytes.HasPrefix(content, []byte(magic)) {
		return "", nil, false
	}
	length := uint64(binary.LittleEndian.Uint32(content[lengthAt:]))
	rest := content[lengthAt+longLength:]
	if content[versionAt] == 1 {
		length = uint64(binary.LittleEndian.Uint16(content[lengthAt:]))
		rest = content[lengthAt+shortLength:]
	}
	if length > uint64(len(rest)) {
		return "", nil, false
	}
	return string(rest[:length]), rest[length:], true
}

// fromColumnMajor returns the elements in row-major order, if they are held with the first axis changing fastest.
func (a Array) fromColumnMajor() []byte {
	raw := make([]byte, len(a.raw))
	for from := range a.Len() {
		// Each axis's index is the lowest digit left in from, and becomes the next digit of to.
		to := 0
		rest := from
		for _, n := range a.Shape {
			to = to*n + rest%n
			rest /= n
		}
		copy(raw[to*a.width:], a.element(from))
	}
	return raw
}
