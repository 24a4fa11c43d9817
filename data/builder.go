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

// builder collects the rows that a parser finds, in any order.
type builder struct {
	table     *Table
	people    map[string]int32 // by every spelling met
	anonymous bool             // rows are detections: each is its own person
	// rowsPerSecond is stated by formats that do not give the rate of their frame numbers.
	rowsPerSecond float64
	// Rows with no position.
	missing, firstMissing int
}

func newBuilder(expectedRows int) *builder {
	t := &Table{rows: make([]row, 0, min(expectedRows, maxRows)), toMetres: scaling(1), toFile: scaling(1), noise: &noiseRecord{}}
	return &builder{table: t, people: map[string]int32{}}
}

func (b *builder) person(id string) int32 {
	index, known := b.people[id]
	if !known {
		id = strings.Clone(id) // so as not to keep the whole text alive
		normal := textfile.NormalID(id)
		if index, known = b.people[normal]; !known {
			index = int32(len(b.table.ids))
			b.table.ids = append(b.table.ids, normal)
		}
		b.people[id], b.people[normal] = index, index
	}
	return index
}

func (b *builder) add(line int, time float64, id string, position Vec) error {
	if b.anonymous {
		id = strconv.Itoa(len(b.table.rows))
	}
	switch {
	case len(b.table.rows) == maxRows:
		return lineErrorf(line, "past the limit of %d rows; split the file by time", maxRows)
	case id == "":
		return lineErrorf(line, "the id is empty; fill it in, or link detections that have none with `footfall track`")
	case textfile.IsTotal(id):
		return lineErrorf(line, "this looks like a row of sums; remove it")
	case !position.InRange() || !(math.Abs(time) < 1e19):
		return lineErrorf(line, "time %g or position (%g, %g) is out of range, which for coordinates is ±1e9; correct or remove the row", time, position.X, position.Y)
	}
	b.table.rows = append(b.table.rows, row{time, position, b.person(id), int32(line)})
	return nil
}

func (b *builder) skipMissing(line int) {
	if b.missing++; b.missing == 1 {
		b.firstMissing = line
	}
}

// finish orders the rows, so that nothing later depends on their order in the file.
func (b *builder) finish() error {
	t := b.table
	if len(t.rows) == 0 && b.missing > 0 {
		return lineErrorf(b.firstMissing, "x or y is empty here and in every other row; check the columns, or name others with Options.Columns")
	}
	if len(t.rows) == 0 {
		return errors.New("it holds no positions; expected rows such as `frame id x y`")
	}
	if b.missing > 0 {
		t.notef("%d rows have no position and count as not observed (the first is line %d)", b.missing, b.firstMissing)
	}
	t.RowsRead = cmp.Or(t.RowsRead, len(t.rows))
	b.sortRows()
	kept := t.rows[:1]
	for _, r := range t.rows[1:] {
		if last := kept[len(kept)-1]; last.person != r.person || last.time != r.time {
			kept = append(kept, r)
		} else if last.position != r.position {
			return lineErrorf(int(r.line), "id %q is at two places in frame %s, here and on line %d; remove one of the rows, or check Options.Columns",
				clip(t.ids[r.person]), t.Clock.Format(r.time), last.line)
		}
	}
	t.rows = kept
	t.Clock.Period = t.usualPeriod()
	t.Clock.Rate = cmp.Or(t.Clock.Rate, b.rowsPerSecond*t.Clock.Period)
	return nil
}

func (b *builder) sortRows() {
	t := b.table
	counts := make([]int, len(t.ids))
	for _, r := range t.rows {
		counts[r.person]++
	}
	slices.SortFunc(t.ids, compareIDs)
	rank, next, start := make([]int32, len(t.ids)), make([]int, len(t.ids)), 0
	for i, id := range t.ids {
		old := b.people[id]
		rank[old], next[old] = int32(i), start
		start += counts[old]
	}
	sorted := make([]row, len(t.rows))
	for _, r := range t.rows {
		sorted[next[r.person]] = row{r.time, r.position, rank[r.person], r.line}
		next[r.person]++
	}
	t.rows = sorted
	for rows := range t.people() {
		slices.SortFunc(rows, func(a, b row) int { return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.line, b.line)) })
	}
}

// usualPeriod is the lower median of the intervals within tracks or, if nobody has two rows, between frames.
func (t *Table) usualPeriod() float64 {
	var intervals []float64
	for i := 1; i < len(t.rows); i += 1 + len(t.rows)/100_000 {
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

func (t *Table) distinctTimes() []float64 {
	seen := map[float64]struct{}{}
	var times []float64
	for _, r := range t.rows {
		if _, ok := seen[r.time]; !ok {
			seen[r.time], times = struct{}{}, append(times, r.time)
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
