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
	const metresPerPixel, rate = "0.0247", 9 // as its authors give them; the rate is nominal
	t, lines := b.table, textfile.NewScanner(text)
	t.Format, t.Unit, t.Clock.Rate = formatEdinburgh, metresPerPixel, rate
	t.columns = []ColumnUse{{"frame", "3 of each point", byFormat}, {"id", "the track's number", byFormat}, {"x", "1", byFormat}, {"y", "2", byFormat}}
	var repeated tally
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		line = strings.TrimSpace(line)
		if textfile.IsComment(line) || strings.HasPrefix(line, "Properties.") {
			continue
		}
		name, points, _ := strings.Cut(line, "=")
		id, isTrack := strings.CutPrefix(strings.TrimSpace(name), "TRACK.R")
		triples, whole := readTriples(strings.FieldsFunc(points, func(r rune) bool { return strings.ContainsRune("[]; ,\t", r) }))
		if !isTrack || !whole || !strings.HasSuffix(strings.TrimSuffix(line, ";"), "]") {
			return lineErrorf(lines.Number, "expected TRACK.R1=[[x y frame];…]; found %q; correct or remove the line", clip(line))
		}
		seen := map[float64]bool{}
		for _, p := range triples {
			if seen[p.frame] {
				repeated.add(lines.Number)
				continue
			}
			seen[p.frame] = true
			if err := b.add(lines.Number, p.frame, id, p.position); err != nil {
				return err
			}
		}
	}
	if repeated.count > 0 {
		t.notef("%d points repeat a frame of their track, and only the first of each is used (the first is on line %d)", repeated.count, repeated.firstLine)
	}
	return nil
}

type triple struct {
	position Vec
	frame    float64
}

// readTriples takes numbers as x, y and frame, again and again. whole is false if one is no number or some are left over.
func readTriples(cells []string) (triples []triple, whole bool) {
	for ; len(cells) >= 3; cells = cells[3:] {
		x, okX := textfile.Number(cells[0], false)
		y, okY := textfile.Number(cells[1], false)
		frame, okFrame := textfile.Number(cells[2], false)
		if !okX || !okY || !okFrame {
			break
		}
		triples = append(triples, triple{Vec{x, y}, frame})
	}
	return triples, len(cells) == 0
}
