package textfile

import (
	"bytes"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// byteOrderMark starts some Unicode files, and lies in the middle of one that was joined from several.
const byteOrderMark = "\ufeff"

// toUTF8 decodes text as UTF-16 or UTF-32 if it looks so, or else by codePage if that is set, or else as UTF-8.
// Where that is invalid it guesses Windows-1252: for the invalid bytes alone, or for the whole text.
func toUTF8(raw []byte, codePage string) (decoded []byte, guessed bool, err error) {
	from := markedEncoding(raw)
	if from == nil && codePage != "" {
		from, err = htmlindex.Get(codePage)
		if err != nil {
			return nil, false, fmt.Errorf("unknown Options.Encoding %q; use a name such as windows-1251 or shift_jis",
				codePage)
		}
	}

	if from == nil {
		if utf8.Valid(raw) {
			return raw, false, nil
		}
		guessed = true
		if mended, mostlyUTF8 := mendStrayBytes(raw); mostlyUTF8 {
			return mended, guessed, nil
		}
		from = charmap.Windows1252
	}

	decoded, err = from.NewDecoder().Bytes(raw)
	if err != nil {
		return nil, false, fmt.Errorf("cannot decode it (%w); save it as UTF-8", err)
	}
	return decoded, guessed, nil
}

// markedEncoding recognises UTF-16 and UTF-32 by a byte-order mark, and UTF-16 also by the zero that it puts beside
// each ASCII character. It returns nil for anything else.
func markedEncoding(raw []byte) encoding.Encoding {
	const longestMark = 4 // bytes
	if len(raw) < longestMark {
		return nil
	}
	starts := func(prefix string) bool { return bytes.HasPrefix(raw, []byte(prefix)) }
	zerosFollow := raw[0] != 0 && raw[1] == 0 && raw[2] != 0 && raw[3] == 0
	zerosLead := raw[0] == 0 && raw[1] != 0 && raw[2] == 0 && raw[3] != 0

	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM) // the mark overrides the order
	case starts("\xff\xfe"), zerosFollow:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case starts("\xfe\xff"), zerosLead:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// mendStrayBytes takes text as UTF-8, and reads only its invalid bytes as Windows-1252.
// The text is mostly UTF-8 if its valid characters beyond ASCII outnumber those bytes.
func mendStrayBytes(raw []byte) (mended []byte, mostlyUTF8 bool) {
	var valid, stray int
	for len(raw) > 0 {
		r, size := utf8.DecodeRune(raw)
		if size > 1 {
			valid++
		} else if r == utf8.RuneError {
			stray++
			r = charmap.Windows1252.DecodeByte(raw[0])
		}
		mended = utf8.AppendRune(mended, r)
		raw = raw[size:]
	}
	return mended, valid > stray
}
