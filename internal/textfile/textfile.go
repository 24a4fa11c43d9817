package textfile

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unsafe"

	"github.com/footfall/footfall/internal/safefile"
)

const (
	// MaxLine is the longest line, in bytes.
	MaxLine = 1 << 20

	// maxBytes is the limit on a file, after decompression. All of it is held in memory.
	maxBytes = 1<<31 - 1
)

var errTooLarge = errors.New("the file is past the limit of 2 GiB; split it by time")

// Read returns a file as UTF-8 with \n line endings. codePage names the
// encoding of a file that is not Unicode; guessed reports that one was needed,
// and that Windows-1252 was taken.
func Read(path, codePage string) (text string, guessed bool, err error) {
	raw, err := ReadBytes(path)
	if err == nil {
		text, guessed, err = Decode(raw, codePage)
	}
	if err != nil {
		return "", false, fmt.Errorf("%s: %w", path, err)
	}
	return text, guessed, nil
}

// ReadBytes returns a file as it is. Its errors do not name the file.
func ReadBytes(path string) ([]byte, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, errors.New("no such file or folder; check the path")
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("this is a folder; name a file in it")
	case info.Size() > maxBytes:
		return nil, errTooLarge
	}

	safefile.NoteInput(path)
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return readLimited(file, info.Size())
}

// readLimited reads to the end, or fails at maxBytes. expected is the likely size in bytes, for which it makes room.
func readLimited(r io.Reader, expected int64) ([]byte, error) {
	content := bytes.NewBuffer(make([]byte, 0, expected+bytes.MinRead))
	n, err := content.ReadFrom(io.LimitReader(r, maxBytes))
	if err != nil {
		return nil, err
	}
	if n == maxBytes {
		return nil, errTooLarge
	}
	return content.Bytes(), nil
}

// Decode is Read for bytes in memory, which must not change afterwards.
func Decode(raw []byte, codePage string) (text string, guessed bool, err error) {
	raw, err = decompress(raw)
	if err != nil {
		return "", false, fmt.Errorf("cannot decompress it (%w); copy it again", err)
	}
	raw, guessed, err = toUTF8(raw, codePage)
	if err != nil {
		return "", false, err
	}

	raw = bytes.TrimRight(raw, "\x00\x1a") // padding, and the end-of-file mark of DOS
	if at := bytes.IndexByte(raw, 0); at >= 0 {
		line := 1 + bytes.Count(raw[:at], []byte("\n"))
		return "", false, fmt.Errorf("line %d has a NUL byte, so this is not a text file; "+
			"export it as CSV, or remove the byte", line)
	}

	text = unsafe.String(unsafe.SliceData(raw), len(raw)) // a copy would double the memory of a large file
	text = strings.ReplaceAll(text, byteOrderMark, "")
	for _, ending := range []string{"\r\r\n", "\r\n", "\r"} { // longest first, since each holds the next
		text = strings.ReplaceAll(text, ending, "\n")
	}
	return text, guessed, nil
}

// decompress undoes gzip, and returns anything else as it is.
func decompress(raw []byte) ([]byte, error) {
	const gzipMagic = "\x1f\x8b"
	if !bytes.HasPrefix(raw, []byte(gzipMagic)) {
		return raw, nil
	}
	unzipped, err := gzip.NewReader(bytes.NewReader(raw))
	if err != nil {
		return nil, err
	}
	return readLimited(unzipped, int64(len(raw)))
}
