package data

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/footfall/footfall/internal/textfile"
)

// reading is how a file looks if one of its first two columns is the frame and the other the id.
type reading struct {
	possible      bool
	fractionalIDs bool    // as if the id column were a time or a coordinate
	stride        float64 // usual interval between a person's frames; 0 if nobody has two
	jump          float64 // usual distance between a person's rows
	whole         bool    // every frame is a whole number
}

// isIDFirst tells `id frame` from `frame id`: under the right reading, people take small steps.
// It leans to the usual order, the more so with few rows or with the benchmarks' frame numbers.
func (l *layout) isIDFirst(usual, swapped reading, width int) (bool, error) {
	switch {
	case usual.possible != swapped.possible:
		return swapped.possible, nil
	case !usual.possible, usual.fractionalIDs && swapped.fractionalIDs:
		return false, fmt.Errorf("the first two of its %d columns are not a frame and an id; give each column's role, as in Options.Columns frame,id,x,y", width)
	case swapped.fractionalIDs, swapped.stride == 0, usual.stride > 0 && 2*usual.jump < swapped.jump:
		return false, nil
	case usual.stride > 1 && swapped.stride == 1 && usual.jump < 3*swapped.jump:
		return false, nil
	case usual.fractionalIDs, usual.stride == 0 && len(l.sample) >= StandardObserved:
		return true, nil
	case 2*swapped.jump < usual.jump && (width == 5 || len(l.sample) >= 20):
		return true, nil
	case usual.stride < 6:
		return false, errors.New("the first two columns could be `frame id` or `id frame`; say which with Options.Columns frame,id,x,y or Options.Columns id,frame,x,y")
	}
	return false, nil
}

func (l *layout) orderFrameAndID(width int) error {
	t := l.table
	usual, swapped := l.read(0, 1), l.read(1, 0)
	isSwapped, err := l.isIDFirst(usual, swapped, width)
	if err != nil {
		return err
	}
	chosen := usual
	if isSwapped {
		chosen, t.Format, l.at[roleFrame], l.at[roleID] = swapped, "id frame x y", 2, 1
		l.petrack = l.petrack || width == 5 && l.at[roleClass] == 0
		l.explain("people take small steps only if the id comes first", roleFrame, roleID)
		t.notef("the first two columns are read as id and frame; if they are not, give Options.Columns")
	}
	if first, _, _ := parseTime(l.column(l.at[roleFrame] - 1)[0], false); !chosen.whole || first > 1e9 {
		l.at[roleTime], l.at[roleFrame] = l.at[roleFrame], 0
	}
	return nil
}

// read looks at rows from all over the file, since shuffled rows put few of one person together.
func (l *layout) read(frameColumn, idColumn int) reading {
	const mostRows = 200_000
	r, people, rows := reading{whole: true}, map[string]int32{}, []row{}
	lines, unreadable, fractionalIDs := l.body, 0, 0
	comma := textfile.UsesDecimalComma(l.column(l.at[roleX] - 1))
	var cells []string
	for line, ok := lines.Next(); ok && len(rows) < mostRows; line, ok = lines.Next() {
		if cells, _ = textfile.Split(cells, line, l.separator); len(cells) < l.width() || textfile.IsComment(cells[0]) || isEmpty(cells) {
			continue
		}
		time, _, ok := parseTime(cells[frameColumn], comma)
		if !ok {
			unreadable++
			continue
		}
		if _, known := people[cells[idColumn]]; !known {
			people[cells[idColumn]] = int32(len(people))
		}
		if id, ok := textfile.Number(cells[idColumn], comma); ok && id != math.Trunc(id) {
			fractionalIDs++
		}
		x, _ := textfile.Number(l.cell(cells, roleX), comma)
		y, _ := textfile.Number(l.cell(cells, roleY), comma)
		rows, r.whole = append(rows, row{time: time, position: Vec{x, y}, person: people[cells[idColumn]]}), r.whole && time == math.Trunc(time)
	}
	slices.SortFunc(rows, func(a, b row) int { return cmp.Or(cmp.Compare(a.person, b.person), cmp.Compare(a.time, b.time)) })
	var strides, jumps []float64
	for i := 1; i < len(rows); i++ {
		if a, b := rows[i-1], rows[i]; a.person == b.person && a.time != b.time {
			strides, jumps = append(strides, b.time-a.time), append(jumps, b.position.Dist(a.position))
		}
	}
	r.possible, r.fractionalIDs = len(rows) > 0 && unreadable <= 1+len(rows)/20, 4*fractionalIDs >= len(rows)
	r.stride, r.jump = quantile(strides, 0.5), quantile(jumps, 0.5)
	return r
}
