package textfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
)

// ReadJSON decodes a file that a person may have edited into value, which keeps what the file leaves out.
// An unknown key is an error.
func ReadJSON[T any](path string, value *T) error {
	text, _, err := Read(path, "")
	if err != nil {
		return err
	}

	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.DisallowUnknownFields()
	err = decoder.Decode(value)
	if err == nil {
		if _, err := decoder.Token(); errors.Is(err, io.EOF) {
			return nil
		}
		err = errors.New("there is more after the closing brace")
	}

	offset, err := locate(err, text, int(decoder.InputOffset()))
	line := 1 + strings.Count(text[:min(offset, len(text))], "\n")
	return fmt.Errorf("%s:%d: %w; correct the JSON there", path, line, err)
}

// locate returns the byte of text at which a decoder's error lies, and the error in a user's words.
// stopped is the byte at which the decoder stopped, which serves if the error says no more.
func locate(err error, text string, stopped int) (offset int, reworded error) {
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return int(syntax.Offset), err
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return int(mismatch.Offset), fmt.Errorf("%s cannot be a %s", mismatch.Field, mismatch.Value)
	}
	// Package json has no type for this error.
	if key, unknown := strings.CutPrefix(err.Error(), "json: unknown field "); unknown {
		return max(0, strings.Index(text, key)), fmt.Errorf("unknown key %s", key)
	}
	return stopped, err
}
