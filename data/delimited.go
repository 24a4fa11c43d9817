package data

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/footfall/footfall/internal/textfile"
)

// rowReader turns the cells of a delimited file into rows, once its layout is known.
type rowReader struct {
	*builder
	*layout
	width  int // cells that a row may fill
	filter *classFilter
	// ownID is the id of every row, in a file that has no column for it.
	ownID string
	// first and last are the earliest and latest rows so far. In a file with frames and times, they give the rate.
	first, last clockReading
	// previous is the last row's time, in s, by which a time of day is carried past midnight.
	previous float64
}

// clockReading is when a row is, by both of a file's clocks.
type clockReading struct {
	ticks float64 // the frame number or, if the file has none, the time
	time  float64 // in the unit of the time column; NaN if there is none
}

// parseDelimited reads a table with a row on each line, such as CSV. It takes the name of the file,
// which is the id if the rows have no other.
func (b *builder) parseDelimited(text, name string, o Options) error {
	t := b.table
	l, err := findLayout(t, text, o)
	if err != nil {
		return err
	}

	filter := newClassFilter(o.Classes, l.people, l.classNames)
	if l.has(roleClass) {
		l.classOf = func(cells []string) string { return l.cell(cells, roleClass) }
	}
	if filter.asked && l.classOf == nil {
		return fmt.Errorf("no column holds a class, which Options.Classes %s needs; "+
			"leave that out, or give the column the role class in Options.Columns", o.Classes)
	}

	r := &rowReader{
		builder: b,
		layout:  l,
		width:   max(l.usualWidth(), len(l.header), l.width()),
		filter:  filter,
		ownID:   name,
		first:   clockReading{ticks: math.Inf(1)},
		last:    clockReading{ticks: math.Inf(-1)},
	}
	if err := r.readRows(); err != nil {
		return err
	}

	t.Unit = cmp.Or(l.unit, t.Unit)
	t.columns = l.describe()
	r.setClock(&t.Clock)
	return filter.report(t)
}

func (r *rowReader) readRows() error {
	var cells []string
	lines := r.body
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		if textfile.IsComment(strings.TrimSpace(line)) && !r.isRow(line) {
			continue
		}

		number := lines.Number // taken first, since a quoted cell may run on to later lines
		var err error
		cells, err = lines.Cells(cells, line, r.separator)
		if err != nil {
			return lineErrorf(number, "%v", err)
		}
		if len(cells) < r.columns.width() && r.separator == '\t' { // some of its tabs may have become spaces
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

// repeatsHeader finds the header again among the rows, as in files that were joined end to end.
func (r *rowReader) repeatsHeader(cells []string) bool {
	return slices.EqualFunc(cells, r.header, func(cell, heading string) bool {
		return cell == heading || bare(cell) == bare(heading)
	})
}

func (r *rowReader) readRow(line int, cells []string) error {
	// Without a header, a row must have even the cells that are not used: if blanks separate them, since a lost
	// cell would shift the others unseen, and in the fixed formats that have boxes or void rows.
	needsAll := r.header == nil && (r.separator == textfile.Blanks || r.isVoid != nil || r.hasBox())
	tooFew := len(cells) < r.columns.width() || needsAll && len(cells) < r.width
	tooMany := len(cells) > r.width && !isEmpty(cells[r.width:]) && !textfile.IsComment(cells[r.width])
	if tooFew || tooMany {
		return lineErrorf(line, "found %d cells where the other rows have %d (%q); complete or remove the row",
			len(cells), r.width, clip(strings.Join(cells, " ")))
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
		who := label{scene: r.sceneOf(cells), id: id, class: r.filter.nameOf(class)}
		return r.addSighting(line, time, who, position)
	}
	return nil
}

// idOf returns a row's id. tracked is false for a detection to which a tracker has given none.
func (r *rowReader) idOf(cells []string) (id string, tracked bool) {
	if !r.has(roleID) {
		return r.ownID, true
	}
	id = r.cell(cells, roleID)
	if id == "NaN" || id == "nan" {
		id = ""
	}
	untracked := r.fromTracker && (id == "" || id == "None" || id == "-1" || id == "-1.0")
	return id, !untracked
}

// readTime returns a row's time in ticks. It also keeps the earliest and latest rows, for setClock.
func (r *rowReader) readTime(cells []string) (float64, error) {
	at, err := r.ticksOf(cells)
	if err != nil {
		return 0, err
	}
	ticks := at.ticks
	if at.zone != nil {
		ticks = r.pastMidnight(ticks)
		if ticks < r.first.ticks { // dates are written back in the zone of the earliest
			r.builder.table.Clock.zone = at.zone
		}
	}
	if ticks >= r.first.ticks && ticks <= r.last.ticks {
		return ticks, nil
	}

	reading := clockReading{ticks: ticks, time: math.NaN()}
	if r.has(roleTime) {
		if at, ok := r.timeOf(cells); ok {
			reading.time = at.ticks
		}
	}
	if ticks < r.first.ticks {
		r.first = reading
	}
	if ticks > r.last.ticks {
		r.last = reading
	}
	return ticks, nil
}

// pastMidnight adds a day to a time without a date that is soon after midnight,
// if the row before was shortly before midnight or past it.
func (r *rowReader) pastMidnight(seconds float64) float64 {
	const (
		day  = 86400    // s
		near = 3 * 3600 // s; the longest that two rows may be apart across midnight
	)
	hasNoDate := seconds >= 0 && seconds < day
	if hasNoDate && r.previous-seconds > day-near {
		seconds += day
	}
	r.previous = seconds
	return seconds
}

// setClock takes the rate from the time column if there is one, or else from a comment or the format.
func (r *rowReader) setClock(c *Clock) {
	const (
		unitRatio = 1e3 // between seconds and milliseconds, and so on down
		precision = 1e3 // a measured rate is rounded to thousandths of a frame a second
	)
	timeRate := r.timeRate
	if timeRate == 0 || c.zone != nil {
		// Unix times since 1973 show their unit by their size.
		timeRate = 1
		for r.last.time/timeRate > maxUnixSeconds {
			timeRate *= unitRatio
		}
	}

	c.Timestamps = !r.has(roleFrame) || c.zone != nil
	switch {
	case c.Timestamps:
		c.Rate = timeRate
	case r.last.time > r.first.time:
		frames := r.last.ticks - r.first.ticks
		duration := r.last.time - r.first.time
		c.Rate = math.Round(precision*timeRate*frames/duration) / precision
	default:
		c.Rate = cmp.Or(r.rate, c.Rate)
	}
}
