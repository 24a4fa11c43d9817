package data

import (
	"math"
	"strconv"
	"strings"

	"github.com/footfall/footfall/internal/textfile"
)

// parseSplines reads UCY's .vsp: a count of people, and for each a count of
// control points `x y frame gaze`. Straight lines between them give a row a frame.
func (b *builder) parseSplines(text string) error {
	const longestPiece = 100_000 // frames
	t, lines := b.table, textfile.NewScanner(text)
	t.Format, t.Unit, t.Clock.Rate = formatSpline, unitPixel, 25
	t.columns = []ColumnUse{{"frame", "3", byFormat}, {"id", "the spline's number", byFormat}, {"x", "1", byFormat}, {"y", "2", byFormat}}
	numbers := func(n int, what string) ([]float64, error) {
		line, ok := lines.Next()
		for ok && textfile.IsComment(strings.TrimSpace(line)) {
			line, ok = lines.Next()
		}
		cells, values := strings.Fields(line), make([]float64, n)
		for i := range values {
			if ok = ok && i < len(cells); ok {
				values[i], ok = textfile.Number(strings.Replace(cells[i], ",", ".", 1), false)
			}
		}
		if last := values[n-1]; !ok || last < 0 || last > 1e9 || last != math.Trunc(last) || n == 1 && len(cells) > 1 && !strings.Contains("-–—", cells[1]) {
			return nil, lineErrorf(lines.Number, "expected %s, found %q; the file is cut short or a count is wrong", what, clip(line))
		}
		return values, nil
	}
	people, err := numbers(1, "the number of splines")
	if err != nil {
		return err
	}
	for person := range int(people[0]) {
		count, err := numbers(1, "a number of control points")
		if err != nil {
			return err
		}
		var from []float64
		for range int(count[0]) {
			to, err := numbers(3, "a control point `x y frame`")
			if err != nil {
				return err
			}
			if from == nil {
				from = []float64{to[0], to[1], to[2] - 1}
			}
			if to[2] < from[2] || to[2]-from[2] > longestPiece {
				return lineErrorf(lines.Number, "frame %g follows frame %g; control points must rise, by at most %d frames", to[2], from[2], longestPiece)
			}
			for frame := from[2] + 1; frame <= to[2]; frame++ {
				position := Vec{from[0], from[1]}.Lerp(Vec{to[0], to[1]}, (frame-from[2])/(to[2]-from[2]))
				if err := b.add(lines.Number, frame, strconv.Itoa(person+1), position); err != nil {
					return err
				}
			}
			from = to
			t.RowsRead++
		}
	}
	t.notef("positions between control points depend on the next one, so scores on splines flatter every model")
	return nil
}
