package data

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"
)

// maxRows bounds the memory that one table takes.
const maxRows = 50_000_000

// Table is a file's rows, at its own times and with positions in metres.
type Table struct {
	Name     string // the file's name without folder or extension
	Path     string
	Format   string // the name of the format that the file was read as
	Scene    string // the scene of a known benchmark, or ""
	Clock    Clock
	Unit     string // of the file's coordinates
	RowsRead int    // before equal rows are merged or splines are expanded
	Map      *Map   // may be nil
	// MetresPerPixel is set for the Stanford Drone Dataset, whose results are reported in pixels.
	MetresPerPixel float64
	// SensorNoise, in m, is the standard deviation of each coordinate. If 0, it is estimated from the rows.
	// It matters where rows are not about a step apart: too large a value smooths real turns away, and too small
	// a one lets jitter into the velocities. Set it before the first observation.
	SensorNoise float64
	// Notes tell the user what was assumed or skipped.
	Notes []string

	ids      []string   // in natural order
	classes  []string   // of each id, where the file has them
	rows     []row      // by person, then by time
	toMetres homography // from the file's own coordinates
	toFile   homography // its inverse
	scenes   []Scene    // of a TrajNet++ file
	mapTrust mapTrust
	columns  []ColumnUse // what each was taken for
	// conflictFix is advice, from the first rows, for the error that an id is at two places at once. It may be empty.
	conflictFix string
	// noise is measured from the rows, so a copy of the table that has other rows needs its own.
	noise *noiseRecord
}

// row is a Row in the compact form that a table keeps.
type row struct {
	time     float64 // ticks
	position Vec
	person   int32 // an index into Table.ids
	line     int32 // of the file, for messages; negated if the row restarts its track
}

// Row is one position of one person.
type Row struct {
	Time     float64 // in ticks of the table's clock
	ID       string
	Position Vec
}

// Scene is a TrajNet++ scene: a primary person and a range of frames.
type Scene struct {
	ID       int
	Primary  string  // the id of the person who is to be predicted
	From, To float64 // the first and the last frame
	// Tag is the kind of scene, as JSON such as [3,[1]], or "" if the file gives none.
	Tag string
}

// NewTable builds a table from positions in metres, at times that have rate ticks a second.
func NewTable(name string, rate float64, rows []Row) (*Table, error) {
	if !(rate > 0) {
		return nil, fmt.Errorf("%s: the rate is %v; it must be positive", name, rate)
	}

	b := newBuilder(name, false)
	b.table.Name = name
	b.table.Format = "memory"
	b.table.Unit = unitMetre
	b.table.Clock.Rate = rate

	b.expect(len(rows))
	for i, r := range rows {
		if err := b.add(i+1, r.Time, r.ID, r.Position); err != nil {
			return nil, located(name, err)
		}
	}
	if err := b.finish(); err != nil {
		return nil, located(name, err)
	}
	return b.table, nil
}

// ToFileUnit converts metres to the file's own coordinates.
func (t *Table) ToFileUnit(p Vec) Vec { return t.toFile.apply(p) }

// ToMetres converts the file's own coordinates to metres.
func (t *Table) ToMetres(p Vec) Vec { return t.toMetres.apply(p) }

// Agents counts the distinct ids.
func (t *Table) Agents() int { return len(t.ids) }

// Scenes returns the scenes of a TrajNet++ file.
func (t *Table) Scenes() []Scene { return t.scenes }

// Rows returns the rows in order of time, and then of id.
func (t *Table) Rows() []Row {
	rows := make([]Row, len(t.rows))
	for i, r := range t.rows {
		rows[i] = Row{Time: r.time, ID: t.ids[r.person], Position: r.position}
	}
	slices.SortStableFunc(rows, func(a, b Row) int { return cmp.Compare(a.Time, b.Time) })
	return rows
}

// Span returns the first and last time, in ticks.
func (t *Table) Span() (first, last float64) {
	first = math.Inf(1)
	last = math.Inf(-1)
	for rows := range t.people() {
		first = min(first, rows[0].time)
		last = max(last, rows[len(rows)-1].time)
	}
	return first, last
}

// people yields each person's rows.
func (t *Table) people() iter.Seq[[]row] {
	return runs(t.rows, func(a, b row) bool { return a.person == b.person })
}

// runs yields the longest stretches in which each row is joined to the one before.
func runs(rows []row, joined func(a, b row) bool) iter.Seq[[]row] {
	return func(yield func([]row) bool) {
		for from := 0; from < len(rows); {
			to := from + 1
			for to < len(rows) && joined(rows[to-1], rows[to]) {
				to++
			}
			if !yield(rows[from:to]) {
				return
			}
			from = to
		}
	}
}

// partition returns two tables: the rows that pass the test, and the others.
func (t *Table) partition(test func(row) bool) (*Table, *Table) {
	passed := *t
	passed.rows = nil
	passed.noise = &noiseRecord{}

	others := *t
	others.rows = nil
	others.noise = &noiseRecord{}

	for _, r := range t.rows {
		if test(r) {
			passed.rows = append(passed.rows, r)
		} else {
			others.rows = append(others.rows, r)
		}
	}
	return &passed, &others
}

// notef adds a note for the user, unless the table has it already.
func (t *Table) notef(format string, args ...any) {
	note := t.Path + ": " + fmt.Sprintf(format, args...)
	if !slices.Contains(t.Notes, note) {
		t.Notes = append(t.Notes, note)
	}
}

// compareIDs gives the natural order of ids. It puts shorter ones first, so that 9 comes before 10.
func compareIDs(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), strings.Compare(a, b)) }
