package data

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/footfall/footfall/internal/textfile"
)

// A wide table has a row for each frame, and columns for each body, as Qualisys writes them for THÖR and THÖR-MAGNI.

var (
	// bodyX matches "Helmet_2 Centroid_X", a marker's "Helmet_2 - 1 X", and "Helmet_2 X".
	bodyX = regexp.MustCompile(`^(.+?) (?:(Centroid_)|- (\d+) )?X$`)
	// robots are the bodies of those data sets that are not people.
	robots = regexp.MustCompile(`(?i)robot|^citi_|^velodyne|^LO\d`)
)

// body is a person's columns: that of x for the centroid or for each marker. y and z follow it.
type body struct {
	name string
	xs   []int
}

type wideTable struct {
	header    []string
	separator byte
	bodies    []body
	rows      textfile.Scanner
}

// findWideTable returns nil unless one of the first lines is the header of a wide table.
func findWideTable(text string) *wideTable {
	const longestPreamble = 40 // lines
	lines := textfile.NewScanner(text)
	for line, ok := lines.Next(); ok && lines.Number <= longestPreamble; line, ok = lines.Next() {
		for _, separator := range []byte{'\t', ',', ';'} {
			if !strings.HasPrefix(strings.ReplaceAll(line[:min(len(line), 20)], `"`, ""), "Frame"+string(separator)+"Time") {
				continue
			}
			header, _ := textfile.Split(nil, line, separator)
			if bodies := bodiesOf(header); len(bodies) > 0 && !slices.ContainsFunc(header, func(h string) bool { return slices.Contains(roleNames[roleID], bare(h)) }) {
				return &wideTable{header, separator, bodies, lines}
			}
		}
	}
	return nil
}

// bodiesOf prefers a body's centroid to its markers, and leaves out gaze and the like, which come only beside centroids.
func bodiesOf(header []string) (bodies []body) {
	hasCentroids := slices.ContainsFunc(header, func(h string) bool { return strings.HasSuffix(h, " Centroid_X") })
	for column, heading := range header {
		m := bodyX.FindStringSubmatch(heading)
		if m == nil || hasCentroids && m[2] == "" || !strings.HasSuffix(cellAt(header, column+1), "Y") {
			continue
		}
		if i := slices.IndexFunc(bodies, func(b body) bool { return b.name == m[1] }); i >= 0 {
			bodies[i].xs = append(bodies[i].xs, column)
		} else {
			bodies = append(bodies, body{m[1], []int{column}})
		}
	}
	return bodies
}

func (b *builder) parseWide(w *wideTable, o Options) error {
	const timeColumn = 1
	t := b.table
	t.Format, t.Unit, t.Clock = formatWide, "mm", Clock{Rate: 1, Timestamps: true}
	t.columns = []ColumnUse{{"time", "2, Time", "by its name"}}
	for _, own := range w.bodies {
		t.columns = append(t.columns, ColumnUse{"x and y of " + clip(own.name), clip(w.header[own.xs[0]]) + " and the next", "by their names; markers are averaged"})
	}
	filter := newClassFilter(o.Classes, []string{"person"}, []string{})
	var cells []string
	previous := -1.0
	for line, ok := w.rows.Next(); ok; line, ok = w.rows.Next() {
		cells, _ = textfile.Split(cells, line, w.separator)
		number := w.rows.Number
		if isEmpty(cells) || textfile.IsComment(cells[0]) || slices.Equal(cells, w.header) {
			continue
		}
		comma := w.separator != ',' && strings.Contains(line, ",")
		time, isTime := textfile.Number(cellAt(cells, timeColumn), comma)
		if !isTime {
			return lineErrorf(number, "%q in column 2 is not a time in seconds; correct or remove the row", clip(cellAt(cells, timeColumn)))
		}
		if time == previous { // THÖR-MAGNI repeats a frame for each sample of an eye tracker
			continue
		}
		previous = time
		for _, own := range w.bodies {
			position, seen, err := own.position(cells, comma)
			if err != nil {
				return lineErrorf(number, "%v", err)
			}
			if !seen || !filter.keeps(own.class()) {
				continue
			}
			if err := b.add(number, time, own.name, position); err != nil {
				return err
			}
		}
	}
	return filter.report(t)
}

func (b body) class() string {
	if robots.MatchString(b.name) {
		return "robot"
	}
	return "person"
}

// position is the mean of the markers that are seen. One that is lost is empty, or zeros.
func (b body) position(cells []string, decimalComma bool) (mean Vec, seen bool, err error) {
	count := 0.0
	for _, column := range b.xs {
		if column+1 >= len(cells) {
			return mean, false, fmt.Errorf("the row ends after %d cells, before those of %s; complete or remove it", len(cells), clip(b.name))
		}
		x, okX := textfile.Number(cells[column], decimalComma)
		y, okY := textfile.Number(cells[column+1], decimalComma)
		if !okX && !textfile.IsMissing(cells[column]) || !okY && !textfile.IsMissing(cells[column+1]) {
			return mean, false, fmt.Errorf("column %d or %d is not a finite number; correct it, or leave it empty", column+1, column+2)
		}
		if marker := (Vec{x, y}); okX && okY && marker != (Vec{}) {
			count++
			mean = mean.Lerp(marker, 1/count)
		}
	}
	return mean, count > 0, nil
}
