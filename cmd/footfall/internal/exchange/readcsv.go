package exchange

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/textfile"
)

// wantedColumns is how an error message describes a good header.
const wantedColumns = "recording,frame,id,sample,step,x,y and, if you like, weight"

// columns says where each value is in a row. sample and weight may be absent, as -1.
type columns struct {
	recording, frame, id, sample, step, x, y, weight int

	count int // of the header's cells
}

// columnsOf reads a header, and returns the names that it lacks or repeats.
func columnsOf(header []string) (c columns, faults []string) {
	names := make([]string, len(header))
	for i, cell := range header {
		names[i] = strings.ToLower(strings.TrimLeft(cell, "# ")) // numpy.savetxt makes its header a comment
	}

	optional := func(name string) int {
		i := slices.Index(names, name)
		if i >= 0 && slices.Contains(names[i+1:], name) {
			faults = append(faults, name)
		}
		return i
	}
	needed := func(name string) int {
		if !slices.Contains(names, name) {
			faults = append(faults, name)
		}
		return optional(name)
	}

	c = columns{
		recording: needed("recording"),
		frame:     needed("frame"),
		id:        needed("id"),
		sample:    optional("sample"),
		step:      needed("step"),
		x:         needed("x"),
		y:         needed("y"),
		weight:    optional("weight"),
		count:     len(header),
	}
	return c, faults
}

func isHeader(cells []string) bool {
	_, faults := columnsOf(cells)
	return len(faults) == 0
}

// findHeader passes over a title or comments, and tries each separator on each line.
// Its errors start with a line number, to follow the file's name and a colon.
func findHeader(lines *textfile.Scanner) (header []string, separator byte, err error) {
	const mostLines = 20 // that are searched for the header

	var nearest []string // the faults of the line that is most like a header
	nearestLine := 1
	for line, ok := lines.Next(); ok && lines.Number <= mostLines; line, ok = lines.Next() {
		line = strings.TrimPrefix(line[:min(len(line), textfile.MaxLine)], "# ")
		for _, separator := range []byte{',', ';', '\t', '|', textfile.Blanks} {
			header, _ := textfile.Split(nil, line, separator)
			_, faults := columnsOf(header)
			if len(faults) == 0 {
				return header, separator, nil
			}
			if nearest == nil || len(faults) < len(nearest) {
				nearest = faults
				nearestLine = lines.Number
			}
		}
	}

	if nearest == nil {
		return nil, 0, fmt.Errorf("1: there is no header; name the columns %s", wantedColumns)
	}
	return nil, 0, fmt.Errorf("%d: the header needs one column each for %s; name the columns %s",
		nearestLine, strings.Join(nearest, ", "), wantedColumns)
}

// readCSV adds every row of a text file to the sheet.
func (s *sheet) readCSV(content []byte, codePage string) error {
	text, _, err := textfile.Decode(content, codePage)
	if err != nil {
		return fmt.Errorf("%s: %w", s.path, err)
	}

	lines := textfile.NewScanner(text)
	header, separator, err := findHeader(&lines)
	if err != nil {
		return fmt.Errorf("%s:%w", s.path, err)
	}
	c, _ := columnsOf(header)

	var cells []string
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		cells, err = lines.Cells(cells, line, separator)
		if err == nil && !c.isFiller(line, cells) {
			err = s.addCells(c, cells)
		}
		if err != nil {
			return fmt.Errorf("%s:%d: %w", s.path, lines.Number, err)
		}
	}
	return nil
}

// isFiller reports a comment, an empty row, or the header again, as in files that were joined.
func (c columns) isFiller(line string, cells []string) bool {
	if len(cells) != c.count && textfile.IsComment(line) {
		return true
	}
	if len(cells) == c.count && strings.EqualFold(cells[c.step], "step") {
		return isHeader(cells)
	}
	return !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" })
}

// addCells adds one row. It may have more cells than the header only if those are empty.
func (s *sheet) addCells(c columns, cells []string) error {
	if len(cells) < c.count || strings.Join(cells[c.count:], "") != "" {
		return fmt.Errorf("the row has %d cells and the header %d; give each column one", len(cells), c.count)
	}

	number := func(column int, absent float64) float64 {
		if column < 0 {
			return absent
		}
		decimalComma := textfile.UsesDecimalComma(cells[column : column+1])
		if value, ok := textfile.Number(cells[column], decimalComma); ok {
			return value
		}
		return math.NaN()
	}
	return s.add(row{
		address:  address{recording: cells[c.recording], frame: cells[c.frame], id: cells[c.id]},
		sample:   number(c.sample, defaultSample),
		step:     number(c.step, 0),
		weight:   number(c.weight, defaultWeight),
		position: data.Vec{X: number(c.x, 0), Y: number(c.y, 0)},
	})
}
