// Package textfile is the one place where users' text files are opened: it
// undoes gzip, encodings and line endings, and splits lines into cells.
package textfile

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"strings"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/footfall/footfall/internal/safefile"
)

const (
	// MaxLine is the longest line, in bytes.
	MaxLine = 1 << 20

	maxBytes = 1<<31 - 1 // after decompression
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

func readLimited(r io.Reader, expected int64) ([]byte, error) {
	content := bytes.NewBuffer(make([]byte, 0, expected+bytes.MinRead))
	if n, err := content.ReadFrom(io.LimitReader(r, maxBytes)); err != nil {
		return nil, err
	} else if n == maxBytes {
		return nil, errTooLarge
	}
	return content.Bytes(), nil
}

// Decode is Read for bytes in memory, which must not change afterwards.
func Decode(raw []byte, codePage string) (text string, guessed bool, err error) {
	if bytes.HasPrefix(raw, []byte{0x1f, 0x8b}) {
		unzipped, err := gzip.NewReader(bytes.NewReader(raw))
		if err == nil {
			raw, err = readLimited(unzipped, int64(len(raw)))
		}
		if err != nil {
			return "", false, fmt.Errorf("cannot decompress it (%w); copy it again", err)
		}
	}
	from := markedEncoding(raw)
	if from == nil && codePage != "" {
		if from, err = htmlindex.Get(codePage); err != nil {
			return "", false, fmt.Errorf("unknown Options.Encoding %q; use a name such as windows-1251 or shift_jis", codePage)
		}
	}
	if guessed = from == nil && !utf8.Valid(raw); guessed {
		if mended, ok := mendStrayBytes(raw); ok {
			raw = mended
		} else {
			from = charmap.Windows1252
		}
	}
	if from != nil {
		if raw, err = from.NewDecoder().Bytes(raw); err != nil {
			return "", false, fmt.Errorf("cannot decode it (%w); save it as UTF-8", err)
		}
	}
	raw = bytes.TrimRight(raw, "\x00\x1a")
	if at := bytes.IndexByte(raw, 0); at >= 0 {
		return "", false, fmt.Errorf("line %d has a NUL byte, so this is not a text file; export it as CSV, or remove the byte", 1+bytes.Count(raw[:at], []byte("\n")))
	}
	text = unsafe.String(unsafe.SliceData(raw), len(raw)) // a copy would double the memory of a large file
	for _, change := range [][2]string{{"\ufeff", ""}, {"\r\r\n", "\n"}, {"\r\n", "\n"}, {"\r", "\n"}} {
		text = strings.ReplaceAll(text, change[0], change[1])
	}
	return text, guessed, nil
}

// markedEncoding recognises UTF-16 and UTF-32 by a byte-order mark, or by the zeros in ASCII.
func markedEncoding(raw []byte) encoding.Encoding {
	starts := func(prefix string) bool { return bytes.HasPrefix(raw, []byte(prefix)) }
	switch {
	case len(raw) < 4:
		return nil
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), raw[0] != 0 && raw[1] == 0 && raw[2] != 0 && raw[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case starts("\xfe\xff"), raw[0] == 0 && raw[1] != 0 && raw[2] == 0 && raw[3] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// mendStrayBytes takes text that is mostly UTF-8, and reads only its invalid bytes as Windows-1252.
func mendStrayBytes(raw []byte) (mended []byte, mostlyUTF8 bool) {
	balance := 0
	for len(raw) > 0 {
		r, size := utf8.DecodeRune(raw)
		if size > 1 {
			balance++
		} else if r == utf8.RuneError {
			r, balance = charmap.Windows1252.DecodeByte(raw[0]), balance-1
		}
		mended, raw = utf8.AppendRune(mended, r), raw[size:]
	}
	return mended, balance > 0
}

var spreadsheetError = regexp.MustCompile(`^#(DIV/0!|N/A|VALUE!|REF!|NAME\?|NUM!|NULL!|#{3,}[,;\t]\S)`)

// IsComment reports whether a trimmed line starts with #, // or %, or is a Markdown fence. A spreadsheet's error value is no comment.
func IsComment(line string) bool {
	return line != "" && (line[0] == '#' && !spreadsheetError.MatchString(line) || line[0] == '%' || strings.HasPrefix(line, "//") || strings.HasPrefix(line, "```"))
}
