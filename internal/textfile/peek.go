package textfile

import (
	"bytes"
	"io"
	"os"
)

// Peek returns the first bytes of a regular file, and nil for anything else: peeking would eat the start of a pipe.
func Peek(path string) []byte {
	const length = 4096 // bytes
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer func() { _ = file.Close() }()
	start, _ := io.ReadAll(io.LimitReader(file, length))
	return start
}

// StartsAsJSON reports whether a file opens with a brace, in UTF-8 or UTF-16.
func StartsAsJSON(path string) bool {
	const (
		length = 64 // bytes that are looked at
		// Before the brace there may be white space, the zeros of UTF-16, and a byte-order mark.
		blanksAndMarks = " \t\r\n\x00\xef\xbb\xbf\xff\xfe"
	)
	start := Peek(path)
	start = start[:min(len(start), length)]

	// A binary file can start with a brace too, but text has no four zeros in a row.
	isBinary := bytes.Contains(start, []byte("\x00\x00\x00\x00"))
	return !isBinary && bytes.HasPrefix(bytes.TrimLeft(start, blanksAndMarks), []byte("{"))
}
