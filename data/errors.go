package data

import (
	"errors"
	"fmt"
)

// lineError is a fault on one line of a file whose name the parser does not know.
type lineError struct {
	line    int
	message string
}

func (e lineError) Error() string { return fmt.Sprintf("%d: %s", e.line, e.message) }

func lineErrorf(line int, format string, args ...any) error {
	return lineError{line: line, message: fmt.Sprintf(format, args...)}
}

// located puts the file's name before an error, as path:line: where there is a line.
func located(path string, err error) error {
	if errors.As(err, new(lineError)) {
		return fmt.Errorf("%s:%w", path, err)
	}
	return fmt.Errorf("%s: %w", path, err)
}

// clip shortens a user's text for a message.
func clip(text string) string {
	const most = 60 // characters
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most]) + "…"
	}
	return text
}
