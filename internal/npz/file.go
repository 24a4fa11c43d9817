package npz

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const (
	magic    = "\x93NUMPY"
	ending   = ".npy"
	maxBytes = 1<<31 - 1 // of all the arrays, after decompression
)

// Write writes an archive for numpy.load.
func Write(w io.Writer, arrays ...Array) error {
	archive := zip.NewWriter(w)
	for _, a := range arrays {
		entry, err := archive.Create(a.Name + ending)
		if err != nil {
			return err
		}
		if _, err := entry.Write(slices.Concat(a.header(), a.raw)); err != nil {
			return err
		}
	}
	return archive.Close()
}

func (a Array) header() []byte {
	const start, lengthBytes, alignment = magic + "\x01\x00", 2, 64
	size := a.width
	if a.kind == kindUnicode {
		size /= runeBytes
	}
	shape := ""
	for _, n := range a.Shape {
		shape += fmt.Sprint(n, ",")
	}
	text := fmt.Sprintf("{'descr': '<%c%d', 'fortran_order': False, 'shape': (%s)}", a.kind, size, shape)
	text += strings.Repeat(" ", alignment-1-(len(start)+lengthBytes+len(text))%alignment) + "\n"
	return append(binary.LittleEndian.AppendUint16([]byte(start), uint16(len(text))), text...)
}

// Is reports whether a file's content starts as a zip archive does.
func Is(content []byte) bool { return bytes.HasPrefix(content, []byte("PK\x03\x04")) }

// Read returns the arrays of an archive.
func Read(content []byte) (arrays []Array, err error) {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return nil, fmt.Errorf("the archive is damaged or cut short (%w); save it again", err)
	}
	room := uint64(maxBytes)
	for _, file := range archive.File {
		name, isArray := strings.CutSuffix(file.Name, ending)
		if !isArray {
			return nil, fmt.Errorf("it holds %.60q, which is no NumPy array; write it with numpy.savez", file.Name)
		}
		if slices.ContainsFunc(arrays, func(a Array) bool { return a.Name == name }) {
			return nil, fmt.Errorf("it holds two arrays named %.60q; keep one", name)
		}
		if file.UncompressedSize64 > room {
			return nil, errors.New("the arrays are past the limit of 2 GiB; save fewer, or as float32")
		}
		room -= file.UncompressedSize64
		a, err := readArray(file)
		if err != nil {
			return nil, fmt.Errorf("array %.60q: %w", name, err)
		}
		a.Name = name
		arrays = append(arrays, a)
	}
	return arrays, nil
}

var (
	errDamaged = errors.New("it is damaged or cut short; save it again with numpy.savez")

	typeField  = regexp.MustCompile(`'descr':\s*'([<>|=])([fiub][1248]|[US]\d{1,6})'`)
	shapeField = regexp.MustCompile(`'shape':\s*\(([\d, ]*)\)`)
	transposed = regexp.MustCompile(`'fortran_order':\s*True`)
)

func readArray(file *zip.File) (a Array, err error) {
	entry, err := file.Open()
	if err != nil {
		return a, errDamaged
	}
	defer func() { _ = entry.Close() }()
	content, err := io.ReadAll(entry) // package zip holds it to its stated size
	if err != nil {
		return a, errDamaged
	}
	header, raw, ok := splitHeader(content)
	shape := shapeField.FindStringSubmatch(header)
	if !ok || shape == nil {
		return a, errDamaged
	}
	dtype := typeField.FindStringSubmatch(header)
	if dtype == nil || dtype[2] == "f1" {
		return a, errors.New("it holds Python objects, or others that are neither numbers nor text; convert it with .astype(str) or .astype(float)")
	}
	a.kind = dtype[2][0]
	a.raw = raw
	a.width, _ = strconv.Atoi(dtype[2][1:]) // the pattern has only digits there
	word := a.width                         // the bytes that a byte order applies to
	if a.kind == kindUnicode {
		word = runeBytes
		a.width *= runeBytes
	}
	size := float64(a.width) // which cannot overflow
	for _, text := range strings.Fields(strings.ReplaceAll(shape[1], ",", " ")) {
		n, err := strconv.Atoi(text)
		if err != nil {
			return a, errDamaged
		}
		a.Shape = append(a.Shape, n)
		size *= float64(n)
	}
	if a.width == 0 || size != float64(len(raw)) {
		return a, errDamaged
	}
	if dtype[1] == ">" && a.kind != kindBytes {
		for chunk := range slices.Chunk(raw, word) {
			slices.Reverse(chunk)
		}
	}
	if transposed.MatchString(header) {
		a.raw = a.fromColumnMajor()
	}
	return a, nil
}

// splitHeader knows versions 1 to 3 of the format. The first gives the header's length in two bytes, and the others in four.
func splitHeader(content []byte) (header string, raw []byte, ok bool) {
	const lengthAt = len(magic) + 2
	if len(content) < lengthAt+4 || !bytes.HasPrefix(content, []byte(magic)) {
		return "", nil, false
	}
	length := uint64(binary.LittleEndian.Uint32(content[lengthAt:]))
	rest := content[lengthAt+4:]
	if content[len(magic)] == 1 {
		length = uint64(binary.LittleEndian.Uint16(content[lengthAt:]))
		rest = content[lengthAt+2:]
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
