package textfile

import (
	"bytes"
	"io"
	"os"
)

// Peek returns the first bytes of a regular file, and nil for anything else: peeking would eat the start of a pipe.
func Peek(path string) []byte {
	const length = 4096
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
	const blanksAndMarks = " \t\r\n\x00\xef\xbb\xbf\xff\xfe"
	start := Peek(path)
	start = start[:min(len(start), 64)]
	binary := bytes.Contains(start, []byte("\x00\x00\x00\x00"))
	return !binary && bytes.HasPrefix(bytes.TrimLeft(start, blanksAndMarks), []byte("{"))
}
