package data

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/footfall/footfall/internal/textfile"
)

// A file with no header may start with `frame id` or with `id frame`. This file tries both, and chooses.

// reading is how a file looks if one of its first two columns is the frame and the other the id.
type reading struct {
	possible      bool    // nearly every frame is a number or a time
	fractionalIDs bool    // as if the id column were a time or a coordinate
	interval      float64 // the median ticks between a person's rows; 0 if nobody has two
	distance      float64 // the median distance between a person's rows, in the file's unit
	whole         bool    // every frame is a whole number
}

// orderFrameAndID settles which of the first two columns is the id, and whether the other is a frame or a time.
func (l *layout) orderFrameAndID(width int) error {
	const largestFrame = 1e9 // a larger number is taken for Unix time

	usual := l.read(usualFrameColumn, usualIDColumn)
	swapped := l.read(usualIDColumn, usualFrameColumn)
	isSwapped, err := l.isIDFirst(usual, swapped, width)
	if err != nil {
		return err
	}

	chosen := usual
	if isSwapped {
		chosen = swapped
		l.table.Format = "id frame x y"
		l.assign(roleFrame, usualIDColumn)
		l.assign(roleID, usualFrameColumn)
		if width == plainExtraWidth && !l.has(roleClass) { // PeTrack writes `id frame x y z`
			l.petrack = true
		}
		l.explain("people take small steps only if the id comes first", roleFrame, roleID)
		l.table.notef("the first two columns are read as id and frame; if they are not, give Options.Columns")
	}

	firstFrame, _, _ := parseTime(l.column(l.columnOf(roleFrame))[0], false)
	if !chosen.whole || firstFrame > largestFrame {
		l.move(roleFrame, roleTime)
	}
	return nil
}

// isIDFirst tells `id frame` from `frame id`: under the right reading, people take small steps.
// It leans to the usual order, the more so with few rows or with the benchmarks' frame numbers.
func (l *layout) isIDFirst(usual, swapped reading, width int) (bool, error) {
	const (
		clearly           = 2  // one reading wins if its steps are this many times shorter than the other's
		veryClearly       = 3  // the same, for the swapped reading, if the frames look like ids and the ids like frames
		fewestRows        = 20 // for short steps alone to overturn the usual order in four columns
		benchmarkInterval = 6  // frames; rows that are this far apart or more are taken to be a benchmark's
	)
	// Ids tend to count in ones, and the frames of a benchmark do not.
	idsCountInOnes := usual.interval > 1 && swapped.interval == 1

	switch {
	case usual.possible != swapped.possible:
		return swapped.possible, nil
	case !usual.possible, usual.fractionalIDs && swapped.fractionalIDs:
		return false, fmt.Errorf("the first two of its %d columns are not a frame and an id; "+
			"give each column's role, as in Options.Columns frame,id,x,y", width)

	// The evidence for the usual order comes first.
	case swapped.fractionalIDs, swapped.interval == 0:
		return false, nil
	case usual.interval > 0 && clearly*usual.distance < swapped.distance:
		return false, nil
	case idsCountInOnes && usual.distance < veryClearly*swapped.distance:
		return false, nil

	// Then comes the evidence against it.
	case usual.fractionalIDs, usual.interval == 0 && len(l.firstRows) >= StandardObserved:
		return true, nil
	case clearly*swapped.distance < usual.distance && (width == plainExtraWidth || len(l.firstRows) >= fewestRows):
		return true, nil

	case usual.interval < benchmarkInterval:
		return false, errors.New("the first two columns could be `frame id` or `id frame`; " +
			"say which with Options.Columns frame,id,x,y or Options.Columns id,frame,x,y")
	}
	return false, nil
}

// read tries one column as the frame and another as the id, both counted from 0. It goes far beyond the first
// rows, since shuffled rows put few of one person together.
func (l *layout) read(frameColumn, idColumn int) reading {
	const (
		mostRows        = 200_000 // bounds the time that this takes
		unreadableOneIn = 20      // rows; so few may be damaged without ruling the reading out
		fractionalOneIn = 4       // rows; ids that are fractions this often are no ids
	)
	var (
		rows          []row
		cells         []string
		unreadable    int
		fractionalIDs int
	)
	people := map[string]int32{}
	whole := true
	comma := textfile.UsesDecimalComma(l.column(l.columnOf(roleX)))

	lines := l.body
	for line, ok := lines.Next(); ok && len(rows) < mostRows; line, ok = lines.Next() {
		cells, _ = textfile.Split(cells, line, l.separator)
		if len(cells) < l.width() || textfile.IsComment(cells[0]) || isEmpty(cells) {
			continue
		}
		time, _, ok := parseTime(cells[frameColumn], comma)
		if !ok {
			unreadable++
			continue
		}
		whole = whole && isWhole(time)

		id := cells[idColumn]
		person, known := people[id]
		if !known {
			person = int32(len(people))
			people[id] = person
		}
		if number, ok := textfile.Number(id, comma); ok && !isWhole(number) {
			fractionalIDs++
		}

		x, _ := textfile.Number(l.cell(cells, roleX), comma)
		y, _ := textfile.Number(l.cell(cells, roleY), comma)
		rows = append(rows, row{time: time, position: Vec{x, y}, person: person})
	}

	interval, distance := usualStep(rows)
	return reading{
		possible:      len(rows) > 0 && unreadable <= 1+len(rows)/unreadableOneIn,
		fractionalIDs: fractionalOneIn*fractionalIDs >= len(rows),
		interval:      interval,
		distance:      distance,
		whole:         whole,
	}
}

// usualStep sorts rows, and returns the median time and the median distance from one of a person's rows to the next.
func usualStep(rows []row) (interval, distance float64) {
	slices.SortFunc(rows, func(a, b row) int {
		return cmp.Or(cmp.Compare(a.person, b.person), cmp.Compare(a.time, b.time))
	})

	var intervals, distances []float64
	for i := 1; i < len(rows); i++ {
		before := rows[i-1]
		r := rows[i]
		if before.person == r.person && before.time != r.time {
			intervals = append(intervals, r.time-before.time)
			distances = append(distances, r.position.Dist(before.position))
		}
	}
	return quantile(intervals, 0.5), quantile(distances, 0.5)
}
