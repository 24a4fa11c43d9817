package textfile

import (
	"errors"
	"regexp"
	"strings"
)

// Blanks is the separator that stands for any run of spaces and tabs.
const Blanks = ' '

// noBreakSpace looks like a space, and comes with text that was copied from a page.
const noBreakSpace = "\u00a0"

// Scanner walks over the lines of a text.
type Scanner struct {
	Number int // of the last line returned, from 1
	rest   string
}

// NewScanner starts before the first line.
func NewScanner(text string) Scanner { return Scanner{rest: text} }

// Next returns the next line that is not blank, untrimmed.
func (s *Scanner) Next() (line string, ok bool) {
	for s.rest != "" {
		line, s.rest, _ = strings.Cut(s.rest, "\n")
		s.Number++
		if strings.TrimSpace(line) != "" {
			return line, true
		}
	}
	return "", false
}

// Cells splits the line that Next returned, and reads on while a quoted cell is open.
func (s *Scanner) Cells(dst []string, line string, separator byte) ([]string, error) {
	const mostLines = 100 // of one row, so that a stray quotation mark does not swallow the file
	for range mostLines {
		if len(line) > MaxLine {
			return nil, errors.New("the line is past the limit of 1 MiB; give each position a line of its own")
		}
		cells, closed := Split(dst, line, separator)
		if closed {
			return cells, nil
		}

		more, ok := s.Next()
		if !ok {
			break
		}
		line += "\n" + more
	}
	return nil, errors.New("a quotation mark is never closed; close or remove it")
}

// Split stores a line's cells in dst, trimmed and unquoted. closed is false if the line ends inside quotes.
func Split(dst []string, line string, separator byte) (cells []string, closed bool) {
	cells = dst[:0]
	if separator == Blanks && strings.Contains(line, noBreakSpace) {
		line = strings.ReplaceAll(line, noBreakSpace, " ")
	}
	for {
		for line != "" && isPadding(line[0], separator) {
			line = line[1:]
		}
		if line == "" && separator == Blanks {
			return cells, true // blanks at the end of a line start no cell
		}

		// A cell is an optional part in quotes, and then whatever comes before the next separator.
		quoted := ""
		if line != "" && line[0] == '"' {
			quoted, line, closed = unquote(line)
			if !closed {
				return cells, false
			}
		}
		end := 0
		for end < len(line) && !separates(line[end], separator) {
			end++
		}
		cell := strings.TrimSpace(quoted + line[:end])
		cells = append(cells, withoutApostrophes(cell))

		if end == len(line) {
			return cells, true
		}
		line = line[end+1:]
	}
}

// isPadding reports whether a character is skipped before a cell.
func isPadding(c, separator byte) bool { return c == ' ' || c == '\t' && separator != '\t' }

// separates reports whether a character ends a cell.
func separates(c, separator byte) bool { return c == separator || separator == Blanks && c == '\t' }

// withoutApostrophes turns 'a' into a.
func withoutApostrophes(cell string) string {
	if n := len(cell); n >= 2 && cell[0] == '\'' && cell[n-1] == '\'' {
		return cell[1 : n-1]
	}
	return cell
}

// unquote takes a line that starts with a quotation mark, and returns what lies before and after the closing one.
// Between them, two marks in a row stand for one.
func unquote(line string) (cell, rest string, closed bool) {
	for i := 1; i < len(line); i++ {
		if line[i] != '"' {
			continue
		}
		doubled := i+1 < len(line) && line[i+1] == '"'
		if !doubled {
			return strings.ReplaceAll(line[1:i], `""`, `"`), line[i+1:], true
		}
		i++
	}
	return "", "", false
}

// spreadsheetError matches a line whose first cell is an error value, or the hashes of a column that was too narrow.
var spreadsheetError = regexp.MustCompile(`^#(DIV/0!|N/A|VALUE!|REF!|NAME\?|NUM!|NULL!|#{3,}[,;\t]\S)`)

// IsComment reports whether a trimmed line starts with #, // or %, or is a Markdown fence.
// A spreadsheet's error value is no comment.
func IsComment(line string) bool {
	if line == "" {
		return false
	}
	switch line[0] {
	case '#':
		return !spreadsheetError.MatchString(line)
	case '%':
		return true
	}
	return strings.HasPrefix(line, "//") || strings.HasPrefix(line, "```")
}
