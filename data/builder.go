package data

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/footfall/footfall/internal/textfile"
)

// builder collects the rows that a parser finds, in any order, and makes a table of them.
type builder struct {
	table     *Table
	people    map[string]int32 // each person's index in table.ids, under every spelling of their id that was met
	anonymous bool             // rows are detections: each is its own person
	// rowsPerSecond is stated by formats that do not give the rate of their frame numbers.
	rowsPerSecond float64

	missing   tally // rows that are left out because they have no position
	untracked tally // rows that are left out because a tracker gave them no id
}

// tally counts some lines of a file, and keeps the first for a message.
type tally struct{ count, firstLine int }

func (t *tally) add(line int) {
	if t.count == 0 || line < t.firstLine {
		t.firstLine = line
	}
	t.count++
}

func newBuilder(path string, anonymous bool) *builder {
	t := &Table{
		Path:     path,
		Name:     stem(path),
		toMetres: scaling(1),
		toFile:   scaling(1),
		noise:    &noiseRecord{},
	}
	return &builder{table: t, people: map[string]int32{}, anonymous: anonymous}
}

// expect makes room for about so many more rows.
func (b *builder) expect(rows int) { b.table.rows = slices.Grow(b.table.rows, min(rows, maxRows)) }

// label says whose a row is. The scene and the class may be empty.
type label struct{ scene, id, class string }

// person returns the index of the person with a label, and adds them if they are new.
// Different spellings of one id, such as 1 and 1.0, are one person.
func (b *builder) person(l label) int32 {
	prefix := ""
	if l.scene != "" {
		prefix = l.scene + sceneMark
	}
	index, known := b.people[prefix+l.id]
	if known {
		return index
	}

	// A label is a slice of the file's text, so keeping it without a copy would keep all that text in memory.
	spelled := strings.Clone(prefix + l.id)
	normal := strings.Clone(prefix + textfile.NormalID(l.id))
	index, known = b.people[normal]
	if !known {
		index = int32(len(b.table.ids))
		b.table.ids = append(b.table.ids, normal)
		b.table.classes = append(b.table.classes, strings.Clone(l.class))
	}
	b.people[spelled] = index
	b.people[normal] = index
	return index
}

// add takes a row from a line of the file. Its time is in ticks, and its position in the file's own unit.
func (b *builder) add(line int, time float64, id string, position Vec) error {
	return b.addSighting(line, time, label{id: id}, position)
}

// addSighting is add for a row that may also have a scene and a class.
func (b *builder) addSighting(line int, time float64, l label, position Vec) error {
	if b.anonymous {
		l.id = strconv.Itoa(len(b.table.rows))
	}

	switch {
	case len(b.table.rows) == maxRows:
		return lineErrorf(line, "past the limit of %d rows; split the file by time", maxRows)
	case l.id == "":
		return lineErrorf(line, "the id is empty; fill it in, or link detections that have none with `footfall track`")
	case textfile.IsTotal(l.id):
		return lineErrorf(line, "this looks like a row of sums; remove it")
	case !position.InRange() || !(math.Abs(time) < maxTicks):
		return lineErrorf(line, "time %g or position (%g, %g) is out of range, which for coordinates is ±1e9; "+
			"correct or remove the row", time, position.X, position.Y)
	}

	b.table.rows = append(b.table.rows, row{time: time, position: position, person: b.person(l), line: int32(line)})
	return nil
}

// reportLeftOut notes the rows that were left out, and fails if those were all.
func (b *builder) reportLeftOut() error {
	t := b.table
	if len(t.rows) == 0 {
		return b.whyEmpty()
	}

	if b.missing.count > 0 {
		t.notef("%d rows have no position and count as not observed (the first is line %d)",
			b.missing.count, b.missing.firstLine)
	}
	if b.untracked.count > 0 {
		t.notef("%d rows have no id, or the id -1, and are skipped (the first is line %d)",
			b.untracked.count, b.untracked.firstLine)
	}
	return nil
}

// whyEmpty is the error for a file that gave no rows.
func (b *builder) whyEmpty() error {
	switch {
	case b.untracked.count > 0:
		return lineErrorf(b.untracked.firstLine,
			"no row has an id, so these are detections; link them with `footfall track`")
	case b.missing.count > 0:
		return lineErrorf(b.missing.firstLine,
			"x or y is empty here and in every other row; check the columns, or name others with Options.Columns")
	}
	return errors.New("it holds no positions; expected rows such as `frame id x y`")
}

// finish orders the rows, so that nothing later depends on their order in the file, and completes the clock.
func (b *builder) finish() error {
	t := b.table
	if err := b.reportLeftOut(); err != nil {
		return err
	}
	t.RowsRead = cmp.Or(t.RowsRead, len(t.rows))

	b.sortRows()
	if err := t.mergeEqualRows(); err != nil {
		return err
	}

	t.Clock.Period = t.usualPeriod()
	t.Clock.Rate = cmp.Or(t.Clock.Rate, b.rowsPerSecond*t.Clock.Period)
	return nil
}

// sortRows puts the ids in natural order, and the rows in order of person and then of time.
// Rows are many and people few, so it groups the rows by a counting sort.
func (b *builder) sortRows() {
	t := b.table
	counts := make([]int, len(t.ids))
	for _, r := range t.rows {
		counts[r.person]++
	}

	// Like counts, these three are indexed by a person's index from before the ids are sorted.
	rank := make([]int32, len(t.ids)) // their index afterwards
	next := make([]int, len(t.ids))   // where their next row goes
	classes := slices.Clone(t.classes)

	slices.SortFunc(t.ids, compareIDs)
	start := 0
	for i, id := range t.ids {
		old := b.people[id]
		t.classes[i] = classes[old]
		rank[old] = int32(i)
		next[old] = start
		start += counts[old]
	}

	sorted := make([]row, len(t.rows))
	for _, r := range t.rows {
		sorted[next[r.person]] = row{time: r.time, position: r.position, person: rank[r.person], line: r.line}
		next[r.person]++
	}
	t.rows = sorted

	for rows := range t.people() {
		slices.SortFunc(rows, func(a, b row) int {
			return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.line, b.line))
		})
	}
}

// mergeEqualRows keeps one row for each person and time, and fails if two of them disagree. The rows must be sorted.
func (t *Table) mergeEqualRows() error {
	kept := t.rows[:1]
	for _, r := range t.rows[1:] {
		last := kept[len(kept)-1]
		switch {
		case last.person != r.person || last.time != r.time:
			kept = append(kept, r)
		case last.position != r.position:
			_, id := splitID(t.ids[r.person])
			fix := cmp.Or(t.conflictFix, "remove one of the rows, or check Options.Columns")
			return lineErrorf(int(r.line), "id %q is at two places in frame %s, here and on line %d; %s",
				clip(id), t.Clock.Format(r.time), last.line, fix)
		}
	}
	t.rows = kept
	return nil
}

// usualPeriod is the lower median of the intervals within tracks or, if nobody has two rows, between frames.
// It is in ticks.
func (t *Table) usualPeriod() float64 {
	const mostIntervals = 100_000 // a larger table is thinned to about so many, to keep the sort short
	var intervals []float64
	every := 1 + len(t.rows)/mostIntervals
	for i := 1; i < len(t.rows); i += every {
		if t.rows[i].person == t.rows[i-1].person {
			intervals = append(intervals, t.rows[i].time-t.rows[i-1].time)
		}
	}

	if len(intervals) == 0 {
		times := t.distinctTimes()
		for i := 1; i < len(times); i++ {
			intervals = append(intervals, times[i]-times[i-1])
		}
	}

	if len(intervals) == 0 {
		return 1
	}
	return quantile(intervals, 0.5)
}

// distinctTimes returns every time that has a row, in order.
func (t *Table) distinctTimes() []float64 {
	met := map[float64]struct{}{}
	var times []float64
	for _, r := range t.rows {
		if _, ok := met[r.time]; !ok {
			met[r.time] = struct{}{}
			times = append(times, r.time)
		}
	}
	slices.Sort(times)
	return times
}

// quantile sorts values and returns the one at or just below the share; with none it returns 0.
func quantile(values []float64, share float64) float64 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return values[int(share*float64(len(values)-1))]
}
