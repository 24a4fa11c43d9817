package data

import (
	"regexp"
	"slices"
	"strings"

	"github.com/footfall/footfall/internal/textfile"
)

// The preamble is all that comes before a delimited file's first row: titles, comments, a header and a row of units.

// rateNumber captures a number such as 25, 29,97 or 2.5e1.
const rateNumber = `(\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?)`

var (
	// namedRate matches "framerate: 25" and "fps=25".
	namedRate = regexp.MustCompile(`(?i)(?:frame[ _]?rate\s*[:=]?|fps\s*[:=])\s*` + rateNumber)
	// unnamedRate matches "25 fps".
	unnamedRate = regexp.MustCompile(`(?i)` + rateNumber + `\s*fps\b`)
)

// readPreamble leaves l.body before the first row, and takes the header from among the lines above that.
// An error says what is wrong with the header or its units. The preamble is read to its end all the same.
func (l *layout) readPreamble(text string, mayLackID bool) (err error) {
	lines := textfile.NewScanner(text)
	settled := false // a complete header has been found outside a comment, so no later line can replace it
	for {
		l.body = lines
		line, ok := lines.Next()
		if !ok {
			return err
		}

		line, isComment := l.uncomment(line)
		cells, closed := textfile.Split(nil, line[:min(len(line), textfile.MaxLine)], l.separator)
		values := countValues(cells)
		if !isComment && looksLikeRow(cells, values, settled || !closed) {
			return err
		}

		l.readRemark(line)
		if isComment || l.separator == '\t' {
			cells = l.splitAtBlanksIfBetter(line, cells, mayLackID)
		}
		named, namingErr := namedColumns(cells, l.wishes.renamed)

		var problem error
		switch {
		case named.lacking(mayLackID) == "" && !settled && (!isComment || mostlyNames(named, cells)):
			l.takeHeader(named, cells, lines.Number)
			settled = !isComment
			problem = namingErr
		case isComment: // it is no header
		case settled: // a second header row, of units
			problem = l.takeUnits(cells)
		case values == 0 && l.lacking(mayLackID) != "" && isHeader(cells, lines, l.separator, named):
			// This header lacks a role. It may only be the id, and otherwise the error can quote the header.
			l.takeHeader(named, cells, lines.Number)
			if named.lacking(idOptional) == "" {
				problem = namingErr
			}
		}
		if problem != nil {
			err = lineErrorf(lines.Number, "%v", problem)
		}
	}
}

func (l *layout) takeHeader(named columns, cells []string, line int) {
	l.columns = named
	l.header = cells
	l.headerLine = line
}

// splitAtBlanksIfBetter returns a line's words in place of its cells, if they make a complete header that the
// cells are too few for. A header may be set out with blanks although its rows are not.
func (l *layout) splitAtBlanksIfBetter(line string, cells []string, mayLackID bool) []string {
	words := strings.Fields(line)
	named, _ := namedColumns(words, l.wishes.renamed)
	if named.lacking(mayLackID) == "" && len(cells) < named.width() {
		return words
	}
	return cells
}

// uncomment takes the mark off a line of the preamble, and keeps blanks from parting a name from its unit.
func (l *layout) uncomment(line string) (text string, wasComment bool) {
	switch {
	case textfile.IsComment(strings.TrimSpace(line)):
		isROSHeader := strings.HasPrefix(line, "%time,")
		return joinUnits(strings.TrimLeft(line, "#%/ ")), !isROSHeader
	case l.separator == textfile.Blanks:
		return joinUnits(line), false
	}
	return line, false
}

// readRemark takes what a title or comment says about the file: its rate, and whether PeTrack wrote it.
func (l *layout) readRemark(line string) {
	match := namedRate.FindStringSubmatch(line)
	named := match != nil
	if !named {
		match = unnamedRate.FindStringSubmatch(line)
	}
	// The first that is named counts, since a later line may be about something else, such as the video's file.
	if match != nil && (l.rate == 0 || named && !l.rateIsNamed) {
		number := strings.Replace(match[1], ",", ".", 1)
		l.rate, _ = textfile.Number(number, false)
		l.rateIsNamed = named
	}

	if strings.Contains(line, "PeTrack") {
		l.petrack = true
	}
}

// looksLikeRow takes a line's cells, how many are numbers or times, and whether a row is expected there.
// It is generous, so that a damaged first row is reported and not skipped as a title.
func looksLikeRow(cells []string, values int, expected bool) bool {
	filled := len(slices.DeleteFunc(slices.Clone(cells), textfile.IsMissing))
	switch {
	case expected && values > 0:
		return true
	case values < 2:
		return false
	}

	startsWithTwoValues := countValues(cells[:2]) == 2
	overHalfAreValues := 2*values > filled
	overAThirdAreValues := 3*values > filled
	return startsWithTwoValues || overHalfAreValues || values >= fewestValues && overAThirdAreValues
}

// mostlyNames tells a commented header from a sentence that mentions the columns:
// it starts with the name of a role, and the other names follow soon.
func mostlyNames(c columns, cells []string) bool {
	const mostWords = 8 // up to the last that has a role
	startsWithRole := slices.Contains(c.at[:], 1)
	return startsWithRole && c.width() <= min(len(cells), mostWords)
}

// isHeader reports whether a line of words is as wide as the row below it. Between blanks, a
// title can be that by chance, so there it must also name a column.
func isHeader(cells []string, rest textfile.Scanner, separator byte, named columns) bool {
	line, _ := rest.Next()
	below, _ := textfile.Split(nil, line, separator)
	if len(cells) != len(below) || len(cells) < fewestValues {
		return false
	}
	if isEmpty(cells[fewestValues-1:]) { // a spreadsheet pads a title with empty cells
		return false
	}
	return separator != textfile.Blanks || named.has(roleX) || named.has(roleID)
}
