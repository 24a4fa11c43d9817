package data

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/footfall/footfall/internal/textfile"
)

// rowReader turns the cells of a delimited file into rows.
type rowReader struct {
	*builder
	*layout
	locate  locator // nil for plain x and y columns
	width   int     // cells that a row may fill
	classes []string
	labels  []string // some of those met, for a message
	// The earliest and latest frame, with their times, in a file that has both.
	first, last struct{ frame, time float64 }
}

func (b *builder) parseDelimited(text string, o Options) error {
	l, err := findLayout(text, o)
	if err != nil {
		return err
	}
	t, r := b.table, &rowReader{builder: b, layout: l}
	if t.Format = formatNamed; l.width() == 0 {
		if r.locate, err = l.recognise(t, o.Detections); err != nil {
			return err
		}
	}
	if l.petrack {
		t.Format = formatPeTrack
	}
	if r.classes = strings.FieldsFunc(strings.ToLower(o.Classes), func(c rune) bool { return c == ',' || c == ' ' }); len(r.classes) > 0 && l.at[roleClass] == 0 {
		return fmt.Errorf("no column holds a class, which Options.Classes %s needs; name it with Options.Columns class=NAME", o.Classes)
	}
	r.width = max(l.usualWidth(), len(l.header), l.width())
	r.first.frame, r.last.frame = math.Inf(1), math.Inf(-1)
	l.decimalComma = textfile.UsesDecimalComma(append(l.column(l.at[roleX]-1), l.column(l.at[roleY]-1)...))
	if err := r.readRows(); err != nil {
		return err
	}
	if len(t.rows) == 0 && len(r.labels) > 0 {
		return fmt.Errorf("no row has the class %s that Options.Classes asks for; its classes include %s", o.Classes, strings.Join(r.labels, ", "))
	}
	t.Unit = cmp.Or(l.unit, t.Unit)
	r.setClock()
	return nil
}

func (r *rowReader) readRows() error {
	var cells []string
	lines := r.body
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		if textfile.IsComment(strings.TrimSpace(line)) && !r.isRow(line) {
			continue
		}
		number := lines.Number
		var err error
		if cells, err = lines.Cells(cells, line, r.separator); err != nil {
			return lineErrorf(number, "%v", err)
		}
		if len(cells) < r.columns.width() && r.separator == '\t' {
			cells, _ = textfile.Split(cells, line, textfile.Blanks)
		}
		if isEmpty(cells) || slices.Equal(cells, r.header) {
			continue
		}
		if err := r.readRow(number, cells); err != nil {
			return err
		}
	}
	return nil
}

func (r *rowReader) readRow(line int, cells []string) error {
	// Between blanks, a lost cell would shift the others unseen.
	tooFew := len(cells) < r.columns.width() || len(cells) < r.width && (r.locate != nil || r.separator == textfile.Blanks && r.header == nil)
	if tooFew || len(cells) > r.width && !isEmpty(cells[r.width:]) && !textfile.IsComment(cells[r.width]) {
		return lineErrorf(line, "found %d cells where the other rows have %d (%q); complete or remove the row", len(cells), r.width, clip(strings.Join(cells, " ")))
	}
	if !r.wanted(cells) {
		return nil
	}
	time, err := r.readTime(line, cells)
	if err != nil {
		return err
	}
	position, keep, err := r.readPosition(line, cells)
	if err != nil || !keep {
		return err
	}
	id := ""
	if r.at[roleID] > 0 {
		id = r.cell(cells, roleID)
	}
	if id == "NaN" || id == "nan" || id == "-1" && r.table.Format == formatMOT {
		id = ""
	}
	return r.add(line, time, id, position)
}

// wanted applies the filter by class.
func (r *rowReader) wanted(cells []string) bool {
	if len(r.classes) == 0 {
		return true
	}
	label := r.cell(cells, roleClass)
	if len(r.labels) < 10 && !slices.Contains(r.labels, label) {
		r.labels = append(r.labels, label)
	}
	return slices.Contains(r.classes, strings.ToLower(label))
}

func (r *rowReader) readPosition(line int, cells []string) (position Vec, keep bool, err error) {
	missing := false
	number := func(column int) float64 {
		value, ok := textfile.Number(cells[column], r.decimalComma)
		if !ok && textfile.IsMissing(cells[column]) {
			missing = true
		} else if !ok && err == nil {
			err = lineErrorf(line, "%q in column %d is not a finite number; correct it, or write NaN for a position that is unknown", clip(cells[column]), column+1)
		}
		return value
	}
	if r.locate != nil {
		var numbers boxNumbers
		for i := r.at[roleX] - 1; i < min(len(numbers), r.width); i++ {
			numbers[i] = number(i)
		}
		position, keep = r.locate(numbers)
	} else {
		position, keep = Vec{number(r.at[roleX] - 1), number(r.at[roleY] - 1)}, true
	}
	if keep && missing {
		r.skipMissing(line)
	}
	return position, keep && !missing, err
}

// readTime prefers the frame number; a time column beside it then gives the rate.
func (r *rowReader) readTime(line int, cells []string) (float64, error) {
	column := cmp.Or(r.at[roleFrame], r.at[roleTime])
	ticks, zone, ok := parseTime(cells[column-1], r.decimalComma && (r.at[roleFrame] == 0 || !strings.HasSuffix(cells[column-1], ".0")))
	if !ok {
		return 0, lineErrorf(line, "%q in column %d is not a frame number, seconds or an unambiguous time such as 2024-03-14T10:00:00.4; correct or remove the row", clip(cells[column-1]), column)
	}
	if zone != nil && ticks < r.first.frame {
		r.table.Clock.zone = zone
	}
	if ticks < r.first.frame || ticks > r.last.frame {
		time := math.NaN()
		if r.at[roleTime] > 0 {
			if value, _, ok := parseTime(r.cell(cells, roleTime), r.decimalComma); ok {
				time = value
			}
		}
		if ticks < r.first.frame {
			r.first.frame, r.first.time = ticks, time
		}
		if ticks > r.last.frame {
			r.last.frame, r.last.time = ticks, time
		}
	}
	return ticks, nil
}

func (r *rowReader) setClock() {
	c := &r.table.Clock
	timeRate := r.timeRate
	if timeRate == 0 || c.zone != nil {
		// Unix times since 1973 show their unit by their size.
		for timeRate = 1; r.last.time/timeRate > 1e11; timeRate *= 1e3 {
		}
	}
	if c.Timestamps = r.at[roleFrame] == 0 || c.zone != nil; c.Timestamps {
		c.Rate = timeRate
	} else if r.last.time > r.first.time {
		c.Rate = math.Round(1e3*timeRate*(r.last.frame-r.first.frame)/(r.last.time-r.first.time)) / 1e3
	} else {
		c.Rate = cmp.Or(r.rate, c.Rate)
	}
}
