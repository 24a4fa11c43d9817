package data

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/footfall/footfall/internal/textfile"
)

const sampleLines = 2000

// layout is how a delimited file is arranged, as judged from its start.
type layout struct {
	columns
	table        *Table // that is being read, for its format, unit and notes
	wishes       wishes
	why          [roleCount]string // where a column's role has a reason of its own
	sceneColumns []int             // counted from 0
	separator    byte
	decimalComma bool
	header       []string
	headerLine   int
	body         textfile.Scanner // stands before the first row
	sample       [][]string
	petrack      bool
	// rate is from a comment or title, and rateIsNamed says that it came after a word such as framerate.
	rate        float64
	rateIsNamed bool

	// The rest is what some formats add.
	fromAbove   bool                        // so a person is at the centre of their box
	fromTracker bool                        // which may write detections that it has given no id
	isVoid      func(cells []string) bool   // if set, marks the rows to leave out
	classOf     func(cells []string) string // if set, gives a row's class
	classNames  []string                    // of numbered classes, from 0
	people      []string                    // the classes that are kept unless the user says otherwise; all if empty
}

const rateNumber = `(\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?)`

var (
	namedRate   = regexp.MustCompile(`(?i)(?:frame[ _]?rate\s*[:=]?|fps\s*[:=])\s*` + rateNumber)
	unnamedRate = regexp.MustCompile(`(?i)` + rateNumber + `\s*fps\b`)
)

func countValues(cells []string) (n int) {
	for _, cell := range cells {
		if _, _, ok := parseTime(cell, false); ok {
			n++
		}
	}
	return n
}

func isEmpty(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" })
}

func findLayout(t *Table, text string, o Options) (l *layout, err error) {
	l = &layout{table: t}
	if l.wishes, err = parseColumnsOption(o.Columns); err != nil {
		return nil, err
	}
	positions := l.wishes.positions
	l.separator = textfile.FindSeparator(text, 3, func(cells []string) bool {
		named, _ := namedColumns(cells[:min(len(cells), 100)], l.wishes.renamed)
		return named.lacking(true) == ""
	})
	l.headerLine, err = l.readPreamble(text, l.wishes.renamed, o.Detections || l.wishes.personIsFile)
	if err != nil && positions.width() == 0 {
		return nil, err
	}
	l.readSample()
	t.Format = formatNamed
	switch {
	case len(l.sample) == 0:
		return nil, errors.New("it holds no positions; expected rows such as `frame id x y`")
	case positions.width() > 0:
		positions.unit = l.unit
		l.columns = positions
		if lacking := l.lacking(true); lacking != "" {
			return nil, fmt.Errorf("Options.Columns %s has no %s; add it", o.Columns, lacking)
		}
	case l.header == nil && l.wishes.renamed != [roleCount]string{}:
		return nil, errors.New("it has no header to find names in; give Options.Columns each column's role in order, as in frame,id,x,y")
	case l.header == nil:
		err = l.recognise(o)
	default:
		err = l.checkHeader()
		l.recogniseHeader()
	}
	if err != nil && positions.width() == 0 {
		return nil, err
	}
	if l.petrack {
		t.Format = formatPeTrack
	}
	l.decimalComma = textfile.UsesDecimalComma(l.coordinateCells())
	// Whole millimetres, as in 5,048, look like decimals. A number with both marks shows which is which.
	for _, cells := range l.sample {
		if i := slices.IndexFunc(cells, textfile.HasBothMarks); i >= 0 {
			l.decimalComma = textfile.UsesDecimalComma(cells[i : i+1])
			break
		}
	}
	return l, l.review(o)
}

// checkHeader fails if the header lacks a column that the user has named, or that is needed. An id can be done without.
func (l *layout) checkHeader() error {
	header := clip(strings.Join(l.header, ","))
	for r, name := range l.wishes.renamed {
		if name != "" && l.at[r] == 0 {
			return l.headerErrorf("the header %q has no %s column called %q; correct Options.Columns", header, role(r), name)
		}
	}
	if lacking := l.lacking(true); lacking != "" {
		return l.headerErrorf("the header %q has no %s column; name it, as in Options.Columns time=NAME,id=NAME,x=NAME,y=NAME", header, lacking)
	}
	return nil
}

func (l *layout) coordinateCells() []string {
	if l.has(roleX, roleY) {
		return append(l.column(l.at[roleX]-1), l.column(l.at[roleY]-1)...)
	}
	return append(l.column(l.at[roleLeft]-1), l.column(l.at[roleTop]-1)...)
}

// completeRows returns the rows of the sample that have every column that is used.
func (l *layout) completeRows() [][]string {
	return slices.DeleteFunc(slices.Clone(l.sample), func(cells []string) bool { return len(cells) < l.width() })
}

// readPreamble passes over titles and comments up to the first row, and takes the header from among them.
func (l *layout) readPreamble(text string, renamed [roleCount]string, detections bool) (headerLine int, err error) {
	lines, settled := textfile.NewScanner(text), false
	for l.body = lines; ; l.body = lines {
		line, ok := lines.Next()
		if !ok {
			return headerLine, err
		}
		line, comment := l.uncomment(line)
		cells, closed := textfile.Split(nil, line[:min(len(line), textfile.MaxLine)], l.separator)
		values := countValues(cells)
		if !comment && looksLikeRow(cells, values, settled || !closed) {
			return headerLine, err
		}
		l.readRemark(line)
		if comment || l.separator == '\t' { // such a header may be set out with blanks
			if words, _ := namedColumns(strings.Fields(line), renamed); words.lacking(detections) == "" && len(cells) < words.width() {
				cells = strings.Fields(line)
			}
		}
		named, problem := namedColumns(cells, renamed)
		switch {
		case named.lacking(detections) == "" && !settled && (!comment || mostlyNames(named, cells)):
			l.columns, l.header, headerLine, settled = named, cells, lines.Number, !comment
			if problem != nil {
				err = lineErrorf(headerLine, "%v", problem)
			}
		case settled && !comment: // a second header row, of units
			if problem := l.takeUnits(cells); problem != nil {
				err = lineErrorf(lines.Number, "%v", problem)
			}
		case !comment && values == 0 && l.lacking(detections) != "" && isHeader(cells, lines, l.separator, named):
			l.columns, l.header, headerLine = named, cells, lines.Number
			if problem != nil && named.lacking(true) == "" {
				err = lineErrorf(headerLine, "%v", problem)
			}
		}
	}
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

// readRemark takes what a title or comment says about the file.
func (l *layout) readRemark(line string) {
	m, named := namedRate.FindStringSubmatch(line), true
	if m == nil {
		m, named = unnamedRate.FindStringSubmatch(line), false
	}
	// The first that is named counts, since a later line may be about something else, such as the video's file.
	if m != nil && (l.rate == 0 || named && !l.rateIsNamed) {
		l.rate, _ = textfile.Number(strings.Replace(m[1], ",", ".", 1), false)
		l.rateIsNamed = named
	}
	l.petrack = l.petrack || strings.Contains(line, "PeTrack")
}

// looksLikeRow is generous, so that a damaged first row is reported and not skipped as a title.
func looksLikeRow(cells []string, values int, expected bool) bool {
	filled := len(slices.DeleteFunc(slices.Clone(cells), textfile.IsMissing))
	return expected && values > 0 || values >= 2 && (2*values > filled || countValues(cells[:2]) == 2) || values >= 3 && filled < 3*values
}

// mostlyNames tells a commented header from a sentence that mentions the columns.
func mostlyNames(c columns, cells []string) bool {
	return slices.Min(slices.DeleteFunc(slices.Clone(c.at[:]), func(at int) bool { return at == 0 })) == 1 && c.width() <= min(len(cells), 8)
}

// isHeader reports whether a line of words is as wide as the row below it. Between blanks, a
// title can be that by chance, so there it must also name a column.
func isHeader(cells []string, rest textfile.Scanner, separator byte, named columns) bool {
	line, _ := rest.Next()
	below, _ := textfile.Split(nil, line, separator)
	return len(cells) == len(below) && len(cells) >= 3 && !isEmpty(cells[2:]) &&
		(separator != textfile.Blanks || named.at[roleX] > 0 || named.at[roleID] > 0)
}

func (l *layout) readSample() {
	lines := l.body
	for line, ok := lines.Next(); ok && len(l.sample) < sampleLines; line, ok = lines.Next() {
		if textfile.IsComment(strings.TrimSpace(line)) && !l.isRow(line) {
			continue
		}
		if cells, err := lines.Cells(nil, line, l.separator); err != nil {
			l.sample = append(l.sample, nil)
		} else if !isEmpty(cells) {
			l.sample = append(l.sample, cells)
		}
	}
}

// isRow tells a row whose first cell is an id such as #12 from a comment.
func (l *layout) isRow(line string) bool {
	if l.header == nil || l.at[roleID] != 1 || l.petrack || l.separator == textfile.Blanks {
		return false
	}
	cells, _ := textfile.Split(nil, line, l.separator)
	return len(cells) == len(l.header) && countValues(cells) >= 3 && !strings.HasPrefix(cells[0], "# ")
}

// column returns one column of the sample, counted from 0.
func (l *layout) column(i int) (cells []string) {
	for _, row := range l.sample {
		if i >= 0 && i < len(row) {
			cells = append(cells, row[i])
		}
	}
	return cells
}
