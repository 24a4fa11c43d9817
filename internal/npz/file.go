package npz

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

const (
	ending   = ".npy"    // of an entry's name, after that of its array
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

// readArray decompresses and parses one entry of an archive.
func readArray(file *zip.File) (Array, error) {
	entry, err := file.Open()
	if err != nil {
		return Array{}, errDamaged
	}
	defer func() { _ = entry.Close() }()
	content, err := io.ReadAll(entry) // package zip holds it to its stated size
	if err != nil {
		return Array{}, errDamaged
	}
	return parseEntry(content)
}
