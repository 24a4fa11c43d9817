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
	bodyX = regexp.MustCompile(`(?i)^(.+?) (?:(Centroid[_ ])|- (\d+) )?X$`)
	// robots are the bodies of those data sets that are not people.
	robots = regexp.MustCompile(`(?i)robot|^citi_|^velodyne|^LO\d`)
)

// body is a person's columns: those of the centroid, or of each marker.
type body struct {
	name    string
	markers []markerColumns
}

// markerColumns count from 0.
type markerColumns struct{ x, y int }

type wideTable struct {
	header    []string
	separator byte
	time      int // the column, from 0
	bodies    []body
	rows      textfile.Scanner
}

// findWideTable returns nil unless one of the first lines is the header of a wide table.
func findWideTable(text string) *wideTable {
	const longestPreamble = 40 // lines
	lines := textfile.NewScanner(text)
	for line, ok := lines.Next(); ok && lines.Number <= longestPreamble; line, ok = lines.Next() {
		if !strings.Contains(strings.ToLower(line), "frame") {
			continue
		}
		for _, separator := range []byte{'\t', ',', ';'} {
			header, _ := textfile.Split(nil, line, separator)
			if w := wideTableWith(header); w != nil {
				w.separator = separator
				w.rows = lines
				return w
			}
		}
	}
	return nil
}

// wideTableWith returns nil unless a header has a frame, a time and bodies, and no column of ids.
func wideTableWith(header []string) *wideTable {
	for i := range header {
		header[i] = strings.TrimSpace(header[i])
	}
	isID := func(heading string) bool { return slices.Contains(roleNames[roleID], bare(heading)) }
	if columnHeaded(header, "Frame") < 0 || columnHeaded(header, "Time") < 0 || slices.ContainsFunc(header, isID) {
		return nil
	}
	bodies := bodiesOf(header)
	if len(bodies) == 0 {
		return nil
	}
	return &wideTable{header: header, time: columnHeaded(header, "Time"), bodies: bodies}
}

func columnHeaded(header []string, name string) int {
	return slices.IndexFunc(header, func(heading string) bool { return strings.EqualFold(heading, name) })
}

// bodiesOf prefers a body's centroid to its markers, and leaves out gaze and the like, which come only beside centroids.
func bodiesOf(header []string) (bodies []body) {
	isCentroid := func(heading string) bool {
		m := bodyX.FindStringSubmatch(heading)
		return m != nil && m[2] != ""
	}
	hasCentroids := slices.ContainsFunc(header, isCentroid)
	for x, heading := range header {
		m := bodyX.FindStringSubmatch(heading)
		if m == nil || hasCentroids && !isCentroid(heading) {
			continue
		}
		y := columnHeaded(header, heading[:len(heading)-1]+"Y")
		if cellAt(header, x+1) == "Y" { // Qualisys names a rigid body only in its first column
			y = x + 1
		}
		i := slices.IndexFunc(bodies, func(b body) bool { return b.name == m[1] })
		if i < 0 {
			i = len(bodies)
			bodies = append(bodies, body{name: m[1]})
		}
		bodies[i].markers = append(bodies[i].markers, markerColumns{x, y})
	}
	return bodies
}

func (b *builder) parseWide(w *wideTable, o Options) error {
	t := b.table
	t.Format, t.Unit, t.Clock = formatWide, "mm", Clock{Rate: 1, Timestamps: true}
	t.columns = []ColumnUse{{"time", fmt.Sprintf("%d, %s", w.time+1, w.header[w.time]), "by its name"}}
	for _, own := range w.bodies {
		for _, marker := range own.markers {
			if marker.y < 0 {
				return lineErrorf(w.rows.Number, "the column %q has no Y to go with it; add that, or remove the column", clip(w.header[marker.x]))
			}
		}
		headings := clip(w.header[own.markers[0].x]) + " and " + clip(w.header[own.markers[0].y])
		t.columns = append(t.columns, ColumnUse{"x and y of " + clip(own.name), headings, "by their names; markers are averaged"})
	}
	filter := newClassFilter(o.Classes, []string{"person"}, []string{})
	var cells []string
	previous := -1.0
	for line, ok := w.rows.Next(); ok; line, ok = w.rows.Next() {
		cells, _ = textfile.Split(cells, line, w.separator)
		number := w.rows.Number
		if isEmpty(cells) || textfile.IsComment(cells[0]) || cellAt(cells, w.time) == w.header[w.time] {
			continue
		}
		comma := w.separator != ',' && strings.Contains(line, ",")
		time, isTime := textfile.Number(cellAt(cells, w.time), comma)
		if !isTime {
			return lineErrorf(number, "%q in column %d is not a time in seconds; correct or remove the row", clip(cellAt(cells, w.time)), w.time+1)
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
	for _, column := range b.markers {
		if max(column.x, column.y) >= len(cells) {
			return mean, false, fmt.Errorf("the row ends after %d cells, before those of %s; complete or remove it", len(cells), clip(b.name))
		}
		x, okX := textfile.Number(cells[column.x], decimalComma)
		y, okY := textfile.Number(cells[column.y], decimalComma)
		if !okX && !textfile.IsMissing(cells[column.x]) || !okY && !textfile.IsMissing(cells[column.y]) {
			return mean, false, fmt.Errorf("column %d or %d is not a finite number; correct it, or leave it empty", column.x+1, column.y+1)
		}
		if marker := (Vec{x, y}); okX && okY && marker != (Vec{}) {
			count++
			mean = mean.Lerp(marker, 1/count)
		}
	}
	return mean, count > 0, nil
}
