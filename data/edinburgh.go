package data

import (
	"strings"

	"github.com/footfall/footfall/internal/textfile"
)

func isEdinburgh(firstLine string) bool {
	return strings.HasPrefix(firstLine, "Properties.R") || strings.HasPrefix(firstLine, "TRACK.R")
}

// parseEdinburgh reads the Informatics Forum's lines `TRACK.R1=[[x y frame];[x y frame]];`, in pixels from above.
func (b *builder) parseEdinburgh(text string) error {
	// These are as its authors give them.
	const (
		metresPerPixel = "0.0247" // written as Options.Unit would be
		rate           = 9        // frames a second, nominally
	)
	t := b.table
	t.Format = formatEdinburgh
	t.Unit = metresPerPixel
	t.Clock.Rate = rate
	t.columns = []ColumnUse{
		fixedColumn("frame", "3 of each point"),
		fixedColumn("id", "the track's number"),
		fixedColumn("x", "1"),
		fixedColumn("y", "2"),
	}

	isSeparator := func(r rune) bool { return strings.ContainsRune("[]; ,\t", r) }
	var repeated tally
	lines := textfile.NewScanner(text)
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		line = strings.TrimSpace(line)
		if textfile.IsComment(line) || strings.HasPrefix(line, "Properties.") {
			continue
		}

		name, points, _ := strings.Cut(line, "=")
		id, isTrack := strings.CutPrefix(strings.TrimSpace(name), "TRACK.R")
		triples, whole := readTriples(strings.FieldsFunc(points, isSeparator))
		closed := strings.HasSuffix(strings.TrimSuffix(line, ";"), "]")
		if !isTrack || !whole || !closed {
			return lineErrorf(lines.Number, "expected TRACK.R1=[[x y frame];…]; found %q; correct or remove the line",
				clip(line))
		}

		framesMet := map[float64]bool{}
		for _, p := range triples {
			if framesMet[p.frame] {
				repeated.add(lines.Number)
				continue
			}
			framesMet[p.frame] = true
			if err := b.add(lines.Number, p.frame, id, p.position); err != nil {
				return err
			}
		}
	}

	if repeated.count > 0 {
		t.notef("%d points repeat a frame of their track, and only the first of each is used (the first is on line %d)",
			repeated.count, repeated.firstLine)
	}
	return nil
}

// triple is a point that a file writes as x, y and frame.
type triple struct {
	position Vec
	frame    float64
}

// The order of a triple's numbers.
const (
	tripleX     = 0
	tripleY     = 1
	tripleFrame = 2
	tripleWidth = 3 // how many there are
)

// readTriples takes numbers as x, y and frame, again and again.
// whole is false if a cell is no number, or if some are left over.
func readTriples(cells []string) (triples []triple, whole bool) {
	for ; len(cells) >= tripleWidth; cells = cells[tripleWidth:] {
		x, okX := textfile.Number(cells[tripleX], false)
		y, okY := textfile.Number(cells[tripleY], false)
		frame, okFrame := textfile.Number(cells[tripleFrame], false)
		if !okX || !okY || !okFrame {
			break
		}
		triples = append(triples, triple{position: Vec{x, y}, frame: frame})
	}
	return triples, len(cells) == 0
}
