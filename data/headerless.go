package data

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/footfall/footfall/internal/textfile"
)

// locator finds a row's position from its numbers; keep is false for a row that the format marks as void.
type locator func(n boxNumbers) (position Vec, keep bool)

// boxNumbers are the columns of a bounding-box format, counted from 0. Those before the box are left out.
type boxNumbers [9]float64

// recognise names a file that has no header by the shape of its rows.
func (l *layout) recognise(t *Table, detections bool) (locator, error) {
	width := l.usualWidth()
	all := func(column int, test func(float64) bool) bool {
		passed, cells := 0, l.column(column)
		for _, cell := range cells {
			if v, ok := textfile.Number(cell, false); ok && test(v) {
				passed++
			}
		}
		return 10*passed > 9*len(cells)
	}
	anything, positive := func(float64) bool { return true }, func(v float64) bool { return v > 0 }
	switch {
	case width == 3 && detections:
		t.Format, l.at = "frame x y", [roleCount]int{roleFrame: 1, roleX: 2, roleY: 3}
	case width == 4 || width == 5:
		t.Format, l.at = formatPlain, [roleCount]int{roleFrame: 1, roleID: 2, roleX: 3, roleY: 4}
		if width == 5 && !all(4, anything) {
			l.at[roleClass] = 5
		}
		if !detections {
			return nil, l.orderFrameAndID(t, width)
		}
	case width == 8 && all(3, func(z float64) bool { return z == 0 }):
		t.Format, l.at = formatObsmat, [roleCount]int{roleFrame: 1, roleID: 2, roleX: 3, roleY: 5}
	case width == 10 && !all(9, anything):
		t.Format, t.Unit, t.Clock.Rate = formatSDD, unitPixel, 30
		l.at = [roleCount]int{roleID: 1, roleX: 2, roleY: 3, roleFrame: 6, roleClass: 10}
		return func(n boxNumbers) (Vec, bool) {
			return Vec{(n[1] + n[3]) / 2, (n[2] + n[4]) / 2}, n[6] == 0
		}, nil
	case (width == 7 || width == 9 || width == 10) && all(4, positive) && all(5, positive):
		onGround := width == 10 && all(7, func(x float64) bool { return x != -1 })
		return l.recogniseMOT(t, width, onGround), nil
	default:
		return nil, lineErrorf(l.body.Number+1, "rows of %d columns with no header match no known format; give each column's role, as in Options.Columns frame,id,x,y,_", width)
	}
	return nil, nil
}

func (l *layout) usualWidth() int {
	widths := make([]float64, len(l.sample))
	for i, cells := range l.sample {
		for len(cells) > 4 && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		widths[i] = float64(len(cells))
	}
	if len(widths) < 4 {
		return int(widths[0])
	}
	return int(quantile(widths, 0.5))
}

var sequenceRate = regexp.MustCompile(`(?m)^frameRate\s*=\s*([\d.]+)`)

// recogniseMOT reads `frame id left top width height confidence …`, placing a person at the foot of the box.
func (l *layout) recogniseMOT(t *Table, width int, onGround bool) locator {
	t.Format, t.Unit, l.at = formatMOT, unitPixel, [roleCount]int{roleFrame: 1, roleID: 2, roleX: 3, roleY: 4}
	if width == 9 {
		l.at[roleClass] = 8
	}
	if onGround {
		t.Unit = unitMetre
	}
	for _, name := range []string{"seqinfo.ini", "../seqinfo.ini"} {
		text, _, _ := textfile.Read(filepath.Join(filepath.Dir(t.Path), name), "")
		if m := sequenceRate.FindStringSubmatch(text); m != nil {
			t.Clock.Rate, _ = textfile.Number(m[1], false)
		}
	}
	return func(n boxNumbers) (Vec, bool) {
		if onGround {
			return Vec{n[7], n[8]}, n[6] != 0
		}
		return Vec{n[2] + n[4]/2, n[3] + n[5]}, n[6] != 0
	}
}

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

func (l *layout) orderFrameAndID(t *Table, width int) error {
	usual, swapped := l.read(0, 1), l.read(1, 0)
	isSwapped, err := l.isIDFirst(usual, swapped, width)
	if err != nil {
		return err
	}
	chosen := usual
	if isSwapped {
		chosen, t.Format, l.at[roleFrame], l.at[roleID] = swapped, "id frame x y", 2, 1
		l.petrack = l.petrack || width == 5 && l.at[roleClass] == 0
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
	comma := textfile.UsesDecimalComma(l.column(2))
	var cells []string
	for line, ok := lines.Next(); ok && len(rows) < mostRows; line, ok = lines.Next() {
		if cells, _ = textfile.Split(cells, line, l.separator); len(cells) < 4 || textfile.IsComment(cells[0]) || isEmpty(cells) {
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
		x, _ := textfile.Number(cells[2], comma)
		y, _ := textfile.Number(cells[3], comma)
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
