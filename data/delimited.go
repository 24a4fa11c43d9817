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
	width  int // cells that a row may fill
	filter *classFilter
	// ownID is the id of every row, in a file that has no column for it.
	ownID string
	// The earliest and latest frame, with their times, in a file that has both.
	first, last struct{ frame, time float64 }
	// previous is the last row's time, by which a time of day is carried past midnight.
	previous float64
}

// parseDelimited takes the name of the file, which is the id if it has no other.
func (b *builder) parseDelimited(text, name string, o Options) error {
	l, err := findLayout(b.table, text, o)
	if err != nil {
		return err
	}
	t := b.table
	r := &rowReader{builder: b, layout: l, ownID: name, filter: newClassFilter(o.Classes, l.people, l.classNames)}
	if l.has(roleClass) {
		l.classOf = func(cells []string) string { return l.cell(cells, roleClass) }
	}
	if r.filter.asked && l.classOf == nil {
		return fmt.Errorf("no column holds a class, which Options.Classes %s needs; leave that out, or give the column the role class in Options.Columns", o.Classes)
	}
	r.width = max(l.usualWidth(), len(l.header), l.width())
	r.first.frame, r.last.frame = math.Inf(1), math.Inf(-1)
	if err := r.readRows(); err != nil {
		return err
	}
	t.Unit, t.columns = cmp.Or(l.unit, t.Unit), l.describe()
	r.setClock(&t.Clock)
	return r.filter.report(t)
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
		if isEmpty(cells) || r.repeatsHeader(cells) {
			continue
		}
		if err := r.readRow(number, cells); err != nil {
			return err
		}
	}
	return nil
}

func (r *rowReader) repeatsHeader(cells []string) bool {
	return slices.EqualFunc(cells, r.header, func(cell, heading string) bool { return cell == heading || bare(cell) == bare(heading) })
}

func (r *rowReader) readRow(line int, cells []string) error {
	// Between blanks, a lost cell would shift the others unseen.
	needsAll := r.header == nil && (r.separator == textfile.Blanks || r.isVoid != nil || r.hasBox())
	tooFew := len(cells) < r.columns.width() || needsAll && len(cells) < r.width
	if tooFew || len(cells) > r.width && !isEmpty(cells[r.width:]) && !textfile.IsComment(cells[r.width]) {
		return lineErrorf(line, "found %d cells where the other rows have %d (%q); complete or remove the row", len(cells), r.width, clip(strings.Join(cells, " ")))
	}
	class := ""
	if r.classOf != nil {
		class = r.classOf(cells)
	}
	if r.isVoid != nil && r.isVoid(cells) || !r.filter.keeps(class) {
		return nil
	}
	time, err := r.readTime(cells)
	if err != nil {
		return lineErrorf(line, "%v", err)
	}
	position, known, err := r.positionOf(cells)
	if err != nil {
		return lineErrorf(line, "%v", err)
	}
	id, tracked := r.idOf(cells)
	switch {
	case !known:
		r.missing.add(line)
	case !tracked && !r.anonymous:
		r.untracked.add(line)
	default:
		return r.addSighting(line, time, label{r.sceneOf(cells), id, r.filter.nameOf(class)}, position)
	}
	return nil
}

// idOf says that a row is not tracked if it is a detection to which a tracker has given no id.
func (r *rowReader) idOf(cells []string) (id string, tracked bool) {
	if !r.has(roleID) {
		return r.ownID, true
	}
	id = r.cell(cells, roleID)
	if id == "NaN" || id == "nan" {
		id = ""
	}
	return id, !r.fromTracker || id != "" && id != "None" && id != "-1" && id != "-1.0"
}

// readTime also keeps what the clock is set from.
func (r *rowReader) readTime(cells []string) (float64, error) {
	at, err := r.ticksOf(cells)
	if err != nil {
		return 0, err
	}
	ticks := at.ticks
	if at.zone != nil {
		ticks = r.pastMidnight(ticks)
		if ticks < r.first.frame {
			r.builder.table.Clock.zone = at.zone
		}
	}
	if ticks >= r.first.frame && ticks <= r.last.frame {
		return ticks, nil
	}
	time := math.NaN()
	if r.has(roleTime) {
		if at, ok := r.timeOf(cells); ok {
			time = at.ticks
		}
	}
	if ticks < r.first.frame {
		r.first.frame, r.first.time = ticks, time
	}
	if ticks > r.last.frame {
		r.last.frame, r.last.time = ticks, time
	}
	return ticks, nil
}

// pastMidnight adds a day to a time without a date that is soon after midnight, if the row before was shortly before midnight or past it.
func (r *rowReader) pastMidnight(seconds float64) float64 {
	const day, near = 86400, 3 * 3600 // s
	if seconds >= 0 && seconds < day && r.previous-seconds > day-near {
		seconds += day
	}
	r.previous = seconds
	return seconds
}

func (r *rowReader) setClock(c *Clock) {
	timeRate := r.timeRate
	if timeRate == 0 || c.zone != nil {
		// Unix times since 1973 show their unit by their size.
		for timeRate = 1; r.last.time/timeRate > 1e11; timeRate *= 1e3 {
		}
	}
	c.Timestamps = !r.has(roleFrame) || c.zone != nil
	switch {
	case c.Timestamps:
		c.Rate = timeRate
	case r.last.time > r.first.time:
		c.Rate = math.Round(1e3*timeRate*(r.last.frame-r.first.frame)/(r.last.time-r.first.time)) / 1e3
	default:
		c.Rate = cmp.Or(r.rate, c.Rate)
	}
}
