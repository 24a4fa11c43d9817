package data

import (
	"slices"
	"strings"

	"github.com/footfall/footfall/internal/textfile"
)

// A delimited file's layout is judged from its first rows. This file reads those, and answers questions about
// their columns, which are counted from 0.

// mostFirstRows bounds the rows that are judged, so that the cost does not grow with the file.
const mostFirstRows = 2000

// plainWidth is the number of cells in `frame id x y`, the narrowest row that has an id.
const plainWidth = 4

// readFirstRows fills l.firstRows. A row that cannot be split is kept as nil, and reported when the whole file is read.
func (l *layout) readFirstRows() {
	lines := l.body
	for line, ok := lines.Next(); ok && len(l.firstRows) < mostFirstRows; line, ok = lines.Next() {
		if textfile.IsComment(strings.TrimSpace(line)) && !l.isRow(line) {
			continue
		}
		cells, err := lines.Cells(nil, line, l.separator)
		if err != nil {
			l.firstRows = append(l.firstRows, nil)
		} else if !isEmpty(cells) {
			l.firstRows = append(l.firstRows, cells)
		}
	}
}

// isRow tells a row whose first cell is an id such as #12 from a comment.
func (l *layout) isRow(line string) bool {
	idComesFirst := l.columnOf(roleID) == 0
	if l.header == nil || !idComesFirst || l.petrack || l.separator == textfile.Blanks {
		return false
	}
	cells, _ := textfile.Split(nil, line, l.separator)
	return len(cells) == len(l.header) && countValues(cells) >= fewestValues && !strings.HasPrefix(cells[0], "# ")
}

// completeRows returns those of the first rows that have every column that is used.
func (l *layout) completeRows() [][]string {
	return slices.DeleteFunc(slices.Clone(l.firstRows), func(cells []string) bool { return len(cells) < l.width() })
}

// usualWidth is the median number of cells in the first rows, without empty ones that trail a row.
func (l *layout) usualWidth() int {
	const fewestForMedian = 4 // rows; among fewer, the first decides
	widths := make([]float64, len(l.firstRows))
	for i, cells := range l.firstRows {
		for len(cells) > plainWidth && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		widths[i] = float64(len(cells))
	}

	if len(widths) < fewestForMedian {
		return int(widths[0])
	}
	return int(quantile(widths, 0.5))
}

// column returns a column's cells, from the rows that reach it.
func (l *layout) column(i int) (cells []string) {
	for _, row := range l.firstRows {
		if i >= 0 && i < len(row) {
			cells = append(cells, row[i])
		}
	}
	return cells
}

// nearlyAll reports whether a count is over nine tenths of a total. The rest allows for damaged rows.
func nearlyAll(count, total int) bool { return 10*count > 9*total }

// numbers returns a column's values. ok says that nearly all of its filled cells are numbers.
func (l *layout) numbers(column int) (values []float64, ok bool) {
	cells := slices.DeleteFunc(l.column(column), textfile.IsMissing)
	comma := textfile.UsesDecimalComma(cells)
	for _, cell := range cells {
		if v, ok := textfile.Number(cell, comma); ok {
			values = append(values, v)
		}
	}
	return values, nearlyAll(len(values), len(cells))
}

// holdsNumbers reports whether nearly all of a column's filled cells are numbers.
func (l *layout) holdsNumbers(column int) bool {
	_, ok := l.numbers(column)
	return ok
}

// mostly reports whether a column holds numbers, and nearly all of them pass a test.
func (l *layout) mostly(column int, test func(float64) bool) bool {
	values, ok := l.numbers(column)
	if !ok {
		return false
	}
	passed := 0
	for _, v := range values {
		if test(v) {
			passed++
		}
	}
	return nearlyAll(passed, len(values))
}

// spread is the trimmed range of a column's values.
func (l *layout) spread(column int) float64 {
	values, _ := l.numbers(column)
	return trimmedRange(values)
}

// trimmedRange is the range of some values without the twentieth at either end, where wild ones lie. It sorts them.
func trimmedRange(values []float64) float64 {
	const (
		low  = 0.05
		high = 0.95
	)
	return quantile(values, high) - quantile(values, low)
}

func (l *layout) median(column int) float64 {
	values, _ := l.numbers(column)
	return quantile(values, 0.5)
}

// fixedForEachID reports whether a column has one value for each id, in rows that start with a frame and an id.
func (l *layout) fixedForEachID(column int) bool {
	values := map[string]string{} // by id
	for _, cells := range l.firstRows {
		id := cellAt(cells, usualIDColumn)
		value := cellAt(cells, column)
		if earlier, known := values[id]; known && earlier != value {
			return false
		}
		values[id] = value
	}
	return true
}
