package data

import (
	"cmp"
	"path/filepath"
	"strings"

	"github.com/footfall/footfall/internal/textfile"
)

// Options override what is recognised from a file. The zero value overrides nothing.
type Options struct {
	// Columns is the role of each column in order ("id,frame,x,y", with _ to skip
	// one), or the header names of some roles ("time=stamp,id=track").
	Columns string
	FPS     float64 // frame numbers, or units of the time column, in a second
	// Unit is m, cm, mm, ft, in, px, or a number of metres per unit.
	Unit string
	// Homography is a file of 3×3 numbers that takes pixels (column, row, 1) to
	// metres: the map's if Map is set, and the tracks' if they are in pixels.
	Homography  string
	Map         string // an image, a map.xml of walls, or "none"
	SwapMapAxes bool   // the homography takes (row, column, 1)
	Classes     string // labels to keep, separated by commas
	Encoding    string // of a file that is not Unicode
	// Present, a frame or time, keeps later rows out of the checks on the unit and rate.
	Present    string
	Detections bool // rows have no ids, or theirs are to be ignored
}

const (
	formatPlain     = "frame id x y"
	formatNamed     = "named columns"
	formatPeTrack   = "PeTrack"
	formatObsmat    = "obsmat"
	formatSDD       = "SDD annotations"
	formatMOT       = "MOTChallenge"
	formatSpline    = "UCY splines"
	formatTrajNetPP = "TrajNet++"
)

// Read reads a track file of any supported format, and its map.
func Read(path string, o Options) (*Table, error) {
	o = withPublishedOptions(path, o)
	t, err := parseFile(path, o)
	if err != nil {
		return nil, err
	}
	return t, t.interpret(o)
}

func parseFile(path string, o Options) (*Table, error) {
	text, guessed, err := textfile.Read(path, o.Encoding)
	if err != nil {
		return nil, err
	}
	t, err := parse(path, text, o)
	if err != nil {
		return nil, located(path, err)
	}
	for _, id := range t.ids {
		if guessed && len(id) != len([]rune(id)) {
			t.notef("not UTF-8, so read as Windows-1252; if the id %q looks wrong, give Options.Encoding", clip(id))
			break
		}
	}
	return t, nil
}

// parse leaves the positions in the file's unit, and the rate and unit unset unless the file states them.
func parse(path, text string, o Options) (*Table, error) {
	b := newBuilder(min(strings.Count(text, "\n")+1, len(text)/6))
	b.anonymous, b.table.Path, b.table.Name = o.Detections, path, stem(path)
	lines, first := textfile.NewScanner(text), ""
	for line, ok := lines.Next(); ok && first == ""; line, ok = lines.Next() {
		if line = strings.TrimSpace(line); !textfile.IsComment(line) {
			first = line
		}
	}
	var err error
	switch {
	case strings.HasPrefix(first, "{"), first == "[", strings.HasPrefix(first, "[{"):
		err = b.parseTrajNet(text)
	case strings.HasSuffix(strings.Join(strings.Fields(strings.ToLower(first)), " "), "number of splines"):
		err = b.parseSplines(text)
	default:
		err = b.parseDelimited(text, o)
	}
	if err != nil {
		return nil, err
	}
	return b.table, b.finish()
}

func stem(path string) string {
	name := strings.TrimSuffix(filepath.Base(path), ".gz")
	return strings.TrimSuffix(name, filepath.Ext(name))
}

// interpret settles the unit and rate, converts to metres and adds the map.
func (t *Table) interpret(o Options) (err error) {
	t.Clock.Rate = cmp.Or(o.FPS, t.Clock.Rate)
	stated, err := t.settleUnit(o)
	if err != nil {
		return err
	}
	if err := t.settleRate(o, stated); err != nil {
		return located(t.Path, err)
	}
	if t.Unit == unitMetre {
		if t.MetresPerPixel, err = sddRatio(t.Path, t.Name); err != nil {
			return err
		}
	}
	return t.attachMap(o)
}
