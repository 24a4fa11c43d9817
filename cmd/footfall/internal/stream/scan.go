package stream

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
)

// scan passes once over a line. Python and others write NaN and Infinity, which are not JSON, so it returns the line
// with null in their place. It also returns the keys that are not among knownKeys.
func scan(text []byte) (mended []byte, unknown []string) {
	mended = make([]byte, 0, len(text))
	for len(text) > 0 {
		token := text[:tokenLength(text)]
		text = text[len(token):]

		switch {
		case isNotFinite(token):
			token = []byte("null")
		case token[0] == '"' && bytes.HasPrefix(bytes.TrimLeft(text, " \t"), []byte(":")):
			// A string before a colon is a key, which encoding/json matches in any case.
			key := string(bytes.Trim(token, `"`))
			if !slices.Contains(knownKeys, strings.ToLower(key)) {
				unknown = append(unknown, key)
			}
		}
		mended = append(mended, token...)
	}
	return mended, unknown
}

// tokenLength is the length of the string, word or mark that a text starts with.
func tokenLength(text []byte) int {
	if text[0] != '"' {
		length := bytes.IndexAny(text, "\"{}[],: \t")
		if length < 0 {
			return len(text)
		}
		return max(length, 1) // a mark is a token by itself
	}

	for i := 1; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++ // the escaped character cannot end the string
		case '"':
			return i + 1
		}
	}
	return len(text)
}

// isNotFinite reports whether a word spells NaN or infinity, with any sign and in any case.
func isNotFinite(word []byte) bool {
	word = bytes.TrimLeft(word, "+-")
	return bytes.EqualFold(word, []byte("nan")) ||
		bytes.EqualFold(word, []byte("inf")) ||
		bytes.EqualFold(word, []byte("infinity"))
}

// warnOfKeys gives one warning for the keys of a line that no earlier line had.
func (s *Server) warnOfKeys(line int, keys []string) {
	// A tracker that uses ids as keys would fill the log if there were no limit.
	const mostKeys = 20

	if s.unknownKeys == nil {
		s.unknownKeys = map[string]bool{}
	}
	var fresh []string
	for _, key := range keys {
		if !s.unknownKeys[key] && len(s.unknownKeys) < mostKeys {
			s.unknownKeys[key] = true
			fresh = append(fresh, fmt.Sprintf("%.40q", key))
		}
	}

	if len(fresh) > 0 {
		s.warn(line, "unknown keys are ignored: "+strings.Join(fresh, ", ")+
			"; the known ones are "+strings.Join(knownKeys, ", "))
	}
}
