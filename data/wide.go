package data

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/footfall/footfall/internal/textfile"
)

// A wide table has a row for each frame, and columns for each body. The motion capture system Qualisys writes them,
// as it did for the data sets THÖR and THÖR-MAGNI.

var (
	// bodyX matches "Helmet_2 Centroid_X", a marker's "Helmet_2 - 1 X", and "Helmet_2 X".
	bodyX = regexp.MustCompile(`(?i)^(.+?) (?:(Centroid[_ ])|- (\d+) )?X$`)
	// robots are the bodies of those data sets that are not people.
	robots = regexp.MustCompile(`(?i)robot|^citi_|^velodyne|^LO\d`)
)

// The groups that bodyX captures.
const (
	bodyNameGroup = 1
	centroidGroup = 2 // empty unless the column is a centroid's
)

// body is a person's columns: those of the centroid, or of each marker.
type body struct {
	name    string
	markers []markerColumns
}

// markerColumns are the columns of one point on a body, counted from 0. y is −1 if the header lacks it.
type markerColumns struct{ x, y int }

// wideTable is the layout of such a file.
type wideTable struct {
	header    []string
	separator byte
	time      int // the column, from 0
	bodies    []body
	rows      textfile.Scanner // stands after the header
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

// columnHeaded returns the first column with a heading, in any case, or −1.
func columnHeaded(header []string, name string) int {
	return slices.IndexFunc(header, func(heading string) bool { return strings.EqualFold(heading, name) })
}

// bodiesOf finds the bodies in a header. If it has centroids, only those are taken. That leaves out the markers,
// and also gaze and the like, which come only beside centroids.
func bodiesOf(header []string) (bodies []body) {
	isCentroid := func(heading string) bool {
		match := bodyX.FindStringSubmatch(heading)
		return match != nil && match[centroidGroup] != ""
	}
	hasCentroids := slices.ContainsFunc(header, isCentroid)

	for x, heading := range header {
		match := bodyX.FindStringSubmatch(heading)
		if match == nil || hasCentroids && !isCentroid(heading) {
			continue
		}
		y := columnHeaded(header, heading[:len(heading)-1]+"Y")
		if cellAt(header, x+1) == "Y" { // Qualisys names a rigid body only in its first column
			y = x + 1
		}

		name := match[bodyNameGroup]
		i := slices.IndexFunc(bodies, func(b body) bool { return b.name == name })
		if i < 0 {
			i = len(bodies)
			bodies = append(bodies, body{name: name})
		}
		bodies[i].markers = append(bodies[i].markers, markerColumns{x: x, y: y})
	}
	return bodies
}

// describe lists the columns that are used, and fails if a marker has only an x.
func (w *wideTable) describe() ([]ColumnUse, error) {
	uses := []ColumnUse{{Role: "time", Column: fmt.Sprintf("%d, %s", w.time+1, w.header[w.time]), Why: whyName}}
	for _, own := range w.bodies {
		for _, marker := range own.markers {
			if marker.y < 0 {
				return nil, lineErrorf(w.rows.Number,
					"the column %q has no Y to go with it; add that, or remove the column", clip(w.header[marker.x]))
			}
		}

		first := own.markers[0]
		uses = append(uses, ColumnUse{
			Role:   "x and y of " + clip(own.name),
			Column: clip(w.header[first.x]) + " and " + clip(w.header[first.y]),
			Why:    "by their names; markers are averaged",
		})
	}
	return uses, nil
}

// parseWide adds a row for each body that is seen on each line. Times are in seconds, and positions in millimetres.
func (b *builder) parseWide(w *wideTable, o Options) error {
	columns, err := w.describe()
	if err != nil {
		return err
	}
	t := b.table
	t.Format = formatWide
	t.Unit = "mm"
	t.Clock = Clock{Rate: 1, Timestamps: true}
	t.columns = columns

	filter := newClassFilter(o.Classes, []string{"person"}, []string{})
	var cells []string
	previous := -1.0 // the time of the line before
	for line, ok := w.rows.Next(); ok; line, ok = w.rows.Next() {
		number := w.rows.Number
		cells, _ = textfile.Split(cells, line, w.separator)
		timeCell := cellAt(cells, w.time)
		repeatsHeader := timeCell == w.header[w.time]
		if isEmpty(cells) || textfile.IsComment(cells[0]) || repeatsHeader {
			continue
		}

		decimalComma := w.separator != ',' && strings.Contains(line, ",")
		time, isTime := textfile.Number(timeCell, decimalComma)
		if !isTime {
			return lineErrorf(number, "%q in column %d is not a time in seconds; correct or remove the row",
				clip(timeCell), w.time+1)
		}
		if time == previous { // THÖR-MAGNI repeats a frame for each reading of an eye tracker
			continue
		}
		previous = time

		for _, own := range w.bodies {
			position, seen, err := own.position(cells, decimalComma)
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
			return mean, false, fmt.Errorf("the row ends after %d cells, before those of %s; complete or remove it",
				len(cells), clip(b.name))
		}

		x, okX := textfile.Number(cells[column.x], decimalComma)
		y, okY := textfile.Number(cells[column.y], decimalComma)
		damagedX := !okX && !textfile.IsMissing(cells[column.x])
		damagedY := !okY && !textfile.IsMissing(cells[column.y])
		if damagedX || damagedY {
			return mean, false, fmt.Errorf("column %d or %d is not a finite number; correct it, or leave it empty",
				column.x+1, column.y+1)
		}

		marker := Vec{x, y}
		if okX && okY && marker != (Vec{}) {
			count++
			mean = mean.Lerp(marker, 1/count) // a running mean
		}
	}
	return mean, count > 0, nil
}
