package data

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/footfall/footfall/internal/textfile"
)

// fewestValues is how many numbers or times a row has at least: a time, x and y.
const fewestValues = 3

// layout is how a delimited file is arranged, as judged from its start.
type layout struct {
	columns
	table        *Table            // that is being read, for its format, unit and notes
	wishes       wishes            // what the user has said of the columns
	why          [roleCount]string // where a column's role has a reason of its own
	sceneColumns []int             // those that separate scenes, counted from 0
	separator    byte              // between cells; may be textfile.Blanks
	decimalComma bool              // numbers are written as 1,5
	header       []string          // nil if there is none
	headerLine   int               // counted from 1; 0 if there is none
	body         textfile.Scanner  // stands before the first row; a copy of it reads the rows from there
	firstRows    [][]string        // the cells of the rows that the layout is judged by
	petrack      bool              // the file comes from PeTrack, a tracker for experiments with crowds
	rate         float64           // frames a second, from a comment, a title or a known header; 0 if none says
	rateIsNamed  bool              // the rate came after a word such as framerate

	// The rest is what some formats add.
	fromAbove   bool                        // the camera looks down, so a person is at the centre of their box
	fromTracker bool                        // a tracker wrote the rows, and may have given some of them no id
	isVoid      func(cells []string) bool   // if set, marks the rows to leave out
	classOf     func(cells []string) string // if set, gives a row's class
	classNames  []string                    // of numbered classes, from 0
	people      []string                    // the classes that are kept unless the user says otherwise; all if empty
}

// findLayout works out the separator, the header and each column's role.
// It also sets the table's format, and its unit and rate where the format fixes them.
func findLayout(t *Table, text string, o Options) (*layout, error) {
	wishes, err := parseColumnsOption(o.Columns)
	if err != nil {
		return nil, err
	}
	l := &layout{table: t, wishes: wishes}
	l.separator = textfile.FindSeparator(text, fewestValues, l.namesTimeAndPosition)

	// A fault in the header does not matter if the user has listed the columns in order.
	err = l.readPreamble(text, o.Detections || wishes.personIsFile)
	if err != nil && !wishes.byPosition() {
		return nil, err
	}
	l.readFirstRows()
	if len(l.firstRows) == 0 {
		return nil, errors.New("it holds no positions; expected rows such as `frame id x y`")
	}

	t.Format = formatNamed
	if err := l.settleRoles(o); err != nil {
		return nil, err
	}
	if l.petrack {
		t.Format = formatPeTrack
	}

	l.decimalComma = l.usesDecimalComma()
	return l, l.review(o)
}

// namesTimeAndPosition reports whether the cells of a line would do as a header.
func (l *layout) namesTimeAndPosition(cells []string) bool {
	named, _ := namedColumns(cells[:min(len(cells), mostColumnsTried)], l.wishes.renamed)
	return named.lacking(idOptional) == ""
}

// settleRoles takes the roles from the user's list, or else from the header, or else from the shape of the rows.
func (l *layout) settleRoles(o Options) error {
	switch {
	case l.wishes.byPosition():
		headerUnit := l.unit
		l.columns = l.wishes.positions
		l.unit = headerUnit
		if lacking := l.lacking(idOptional); lacking != "" {
			return fmt.Errorf("Options.Columns %s has no %s; add it", o.Columns, lacking)
		}
		return nil
	case l.header == nil && l.wishes.renamed != [roleCount]string{}:
		return errors.New("it has no header to find names in; " +
			"give Options.Columns each column's role in order, as in frame,id,x,y")
	case l.header == nil:
		return l.recognise(o)
	}

	if err := l.checkHeader(); err != nil {
		return err
	}
	l.recogniseHeader()
	return nil
}

// checkHeader fails if the header lacks a column that the user has named, or that is needed. An id is not needed.
func (l *layout) checkHeader() error {
	header := clip(strings.Join(l.header, ","))
	for _, r := range allRoles {
		if name := l.wishes.renamed[r]; name != "" && !l.has(r) {
			return l.headerErrorf("the header %q has no %s column called %q; correct Options.Columns", header, r, name)
		}
	}
	if lacking := l.lacking(idOptional); lacking != "" {
		return l.headerErrorf("the header %q has no %s column; "+
			"name it, as in Options.Columns time=NAME,id=NAME,x=NAME,y=NAME", header, lacking)
	}
	return nil
}

// usesDecimalComma reports whether the first rows write their decimals after a comma.
func (l *layout) usesDecimalComma() bool {
	// Whole millimetres, as in 5,048, look like decimals. A number with both marks shows which is which.
	for _, cells := range l.firstRows {
		if i := slices.IndexFunc(cells, textfile.HasBothMarks); i >= 0 {
			return textfile.UsesDecimalComma(cells[i : i+1])
		}
	}
	return textfile.UsesDecimalComma(l.coordinateCells())
}

// coordinateCells returns the cells of the first rows that hold x and y, or the corner of a box.
func (l *layout) coordinateCells() []string {
	if l.has(roleX, roleY) {
		return append(l.column(l.columnOf(roleX)), l.column(l.columnOf(roleY))...)
	}
	return append(l.column(l.columnOf(roleLeft)), l.column(l.columnOf(roleTop))...)
}

// find returns the first column, counted from 0, whose heading is one of some bare names, or −1.
func (l *layout) find(names ...string) int {
	return slices.IndexFunc(l.header, func(heading string) bool { return slices.Contains(names, bare(heading)) })
}

// uses reports whether a column, counted from 0, has a role or separates scenes.
func (l *layout) uses(column int) bool {
	return slices.Contains(l.at[:], column+1) || slices.Contains(l.sceneColumns, column)
}

// countValues counts the cells that are numbers or times.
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
