package data

import (
	"strconv"
	"strings"

	"github.com/footfall/footfall/internal/textfile"
)

// isSplines reports whether a file starts as UCY's .vsp do, with a line such as "148 - the number of splines".
func isSplines(firstLine string) bool {
	words := strings.Fields(strings.ToLower(firstLine))
	return strings.HasSuffix(strings.Join(words, " "), "number of splines")
}

// parseSplines reads UCY's .vsp: a count of people, and for each a count of
// control points `x y frame gaze`. Straight lines between them give a row a frame.
func (b *builder) parseSplines(text string) error {
	const rate = 25 // frames a second
	t := b.table
	t.Format = formatSpline
	t.Unit = unitPixel
	t.Clock.Rate = rate
	t.columns = []ColumnUse{
		fixedColumn("frame", "3"),
		fixedColumn("id", "the spline's number"),
		fixedColumn("x", "1"),
		fixedColumn("y", "2"),
	}

	r := splineReader{builder: b, lines: textfile.NewScanner(text)}
	people, err := r.readCount("the number of splines")
	if err != nil {
		return err
	}
	for person := range people {
		if err := r.readSpline(strconv.Itoa(person + 1)); err != nil {
			return err
		}
	}

	t.notef("positions between control points depend on the next one, so scores on splines flatter every model")
	return nil
}

// splineReader reads such a file line by line.
type splineReader struct {
	*builder
	lines textfile.Scanner
}

// readSpline adds one person's rows, from their first control point to their last.
func (r *splineReader) readSpline(id string) error {
	const longestPiece = 100_000 // frames between control points; it bounds the rows that one line can make

	points, err := r.readCount("a number of control points")
	if err != nil {
		return err
	}
	var from triple
	for i := range points {
		to, err := r.readPoint()
		if err != nil {
			return err
		}
		if i == 0 { // a piece of one frame gives the first point its row
			from = triple{position: to.position, frame: to.frame - 1}
		}

		frames := to.frame - from.frame
		if frames < 0 || frames > longestPiece {
			return lineErrorf(r.lines.Number,
				"frame %g follows frame %g; control points must rise, by at most %d frames",
				to.frame, from.frame, longestPiece)
		}
		for frame := from.frame + 1; frame <= to.frame; frame++ {
			position := from.position.Lerp(to.position, (frame-from.frame)/frames)
			if err := r.add(r.lines.Number, frame, id, position); err != nil {
				return err
			}
		}
		from = to
		r.table.RowsRead++
	}
	return nil
}

// readCount reads a line with one whole number, which a dash and a remark may follow. what names it for an error.
func (r *splineReader) readCount(what string) (int, error) {
	line := r.nextLine()
	cells := strings.Fields(line)
	count, ok := splineNumber(cells, 0)
	standsAlone := len(cells) <= 1 || strings.Contains("-–—", cells[1])
	if !ok || !isCount(count) || !standsAlone {
		return 0, r.unexpected(what, line)
	}
	return int(count), nil
}

func (r *splineReader) readPoint() (triple, error) {
	line := r.nextLine()
	cells := strings.Fields(line)
	x, okX := splineNumber(cells, tripleX)
	y, okY := splineNumber(cells, tripleY)
	frame, okFrame := splineNumber(cells, tripleFrame)
	if !okX || !okY || !okFrame || !isCount(frame) {
		return triple{}, r.unexpected("a control point `x y frame`", line)
	}
	return triple{position: Vec{x, y}, frame: frame}, nil
}

// nextLine passes over comments. At the end of the file it returns "".
func (r *splineReader) nextLine() string {
	line, ok := r.lines.Next()
	for ok && textfile.IsComment(strings.TrimSpace(line)) {
		line, ok = r.lines.Next()
	}
	return line
}

func (r *splineReader) unexpected(what, line string) error {
	return lineErrorf(r.lines.Number, "expected %s, found %q; the file is cut short or a count is wrong",
		what, clip(line))
}

// splineNumber reads the cell in a column, counted from 0, with either decimal mark.
func splineNumber(cells []string, column int) (value float64, ok bool) {
	return textfile.Number(strings.Replace(cellAt(cells, column), ",", ".", 1), false)
}

// isCount reports whether a number can count things or frames.
func isCount(v float64) bool {
	const largest = 1e9 // which an int holds on any machine
	return v >= 0 && v <= largest && isWhole(v)
}
