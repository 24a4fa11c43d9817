package data

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/footfall/footfall/internal/textfile"
)

// Options override what is recognised from a file. The zero value overrides nothing.
type Options struct {
	// Columns is the role of each column in order ("id,frame,x,y", with _ to skip one), or the header
	// names of some roles ("time=stamp,id=track"). docs/data.md lists the roles. With "id=@file" added
	// to either, each file is one person, and a folder of them is one recording.
	Columns string
	FPS     float64 // frame numbers, or units of the time column, in a second
	// Unit is m, cm, mm, ft, in, px, a number of metres per unit, or deg for longitude and latitude.
	Unit string
	// Homography is a file of 3×3 numbers that takes pixels (column, row, 1) to
	// metres: the map's if Map is set, and the tracks' if they are in pixels.
	Homography  string
	Map         string // an image, a map.xml of walls, or "none"
	SwapMapAxes bool   // the homography takes (row, column, 1)
	Classes     string // labels to keep, separated by commas
	Encoding    string // of a file that is not Unicode
	// Scene chooses one of a file's scenes, by its value in the column that separates them, or one sheet of a workbook.
	Scene string
	// Present, a frame or time, keeps later rows out of the checks on the unit and rate.
	Present    string
	Detections bool // rows have no ids, or theirs are to be ignored
}

const (
	formatPlain        = "frame id x y"
	formatNamed        = "named columns"
	formatPeTrack      = "PeTrack"
	formatObsmat       = "obsmat"
	formatSDD          = "SDD annotations"
	formatMOT          = "MOTChallenge"
	formatSpline       = "UCY splines"
	formatTrajNetPP    = "TrajNet++"
	formatATC          = "ATC"
	formatApollo       = "ApolloScape"
	formatKITTI        = "KITTI"
	formatInD          = "inD"
	formatVadere       = "Vadere"
	formatSUMO         = "SUMO FCD"
	formatEdinburgh    = "Edinburgh Forum"
	formatGrandCentral = "Grand Central"
	formatWide         = "THÖR's wide table"
)

// Read reads a track file of any supported format, and its map. The path may also be a folder with one file
// for each person. If a file holds several scenes at the same times, Options.Scene must choose one.
func Read(path string, o Options) (*Table, error) {
	scenes, err := readScenes(path, o)
	if err != nil {
		return nil, err
	}
	if len(scenes) > 1 {
		first := strings.TrimPrefix(scenes[0].Name, stem(path)+"/")
		return nil, fmt.Errorf("%s holds %d scenes whose people never met; choose one, as in Options.Scene %q", path, len(scenes), first)
	}
	return scenes[0], nil
}

func readScenes(path string, o Options) ([]*Table, error) {
	o = withPublishedOptions(path, o)
	t, err := parseFile(path, o)
	if err != nil {
		return nil, err
	}
	if err := t.interpret(o); err != nil {
		return nil, err
	}
	return t.byScene(o.Scene)
}

// parseFile leaves the positions in the file's unit, and the rate and unit unset unless the file states them.
func parseFile(path string, o Options) (*Table, error) {
	b := newBuilder(path, o.Detections)
	files := personFiles(path, o)
	if files == nil {
		files = []string{path}
	}
	guessed := false
	for _, file := range files {
		c, err := readContent(file, o)
		if err == nil {
			err = b.parse(c.text, stem(file), o)
		}
		if err != nil {
			return nil, located(file, err)
		}
		guessed = guessed || c.guessed
		if c.container != "" {
			b.table.Format += " in " + c.container
		}
		if c.note != "" {
			b.table.notef("%s", c.note)
		}
	}
	if err := b.finish(); err != nil {
		return nil, located(path, err)
	}
	for _, id := range b.table.ids {
		if guessed && len(id) != len([]rune(id)) {
			b.table.notef("not UTF-8, so read as Windows-1252; if the id %q looks wrong, give Options.Encoding", clip(id))
			break
		}
	}
	return b.table, nil
}

// parse adds the rows of one file, whose name is given without folder or extension.
func (b *builder) parse(text, name string, o Options) error {
	b.expect(min(strings.Count(text, "\n")+1, len(text)/6))
	lines, first := textfile.NewScanner(text), ""
	for line, ok := lines.Next(); ok && first == ""; line, ok = lines.Next() {
		if line = strings.TrimSpace(line); !textfile.IsComment(line) {
			first = line
		}
	}
	switch {
	case strings.HasPrefix(first, "{"), first == "[", strings.HasPrefix(first, "[{"):
		return b.parseTrajNet(text)
	case strings.HasSuffix(strings.Join(strings.Fields(strings.ToLower(first)), " "), "number of splines"):
		return b.parseSplines(text)
	case strings.HasPrefix(first, "<") && strings.Contains(text, "<fcd-export"):
		return b.parseFCD(text, o)
	case isEdinburgh(first):
		return b.parseEdinburgh(text)
	case isGrandCentral(text):
		return b.parseGrandCentral(text, name)
	}
	if wide := findWideTable(text); wide != nil && o.Columns == "" {
		return b.parseWide(wide, o)
	}
	return b.parseDelimited(text, name, o)
}

func stem(path string) string {
	name := strings.TrimSuffix(filepath.Base(path), ".gz")
	return strings.TrimSuffix(name, filepath.Ext(name))
}

// interpret settles the unit and rate, converts to metres, checks that the result makes sense, and adds the map.
func (t *Table) interpret(o Options) (err error) {
	t.Clock.Rate = cmp.Or(o.FPS, t.Clock.Rate)
	if wishes, _ := parseColumnsOption(o.Columns); !o.Detections && !wishes.gives(roleID) {
		if err := t.checkIDs(); err != nil {
			return located(t.Path, err)
		}
	}
	stated, err := t.settleUnit(o)
	if err != nil {
		return err
	}
	plausible, err := t.settleRate(o, stated)
	if err != nil {
		return located(t.Path, err)
	}
	if plausible { // otherwise every step would be a jump
		t.cutJumps(t.presentIn(o))
	}
	if t.Unit == unitMetre {
		if t.MetresPerPixel, err = sddRatio(t.Path, t.Name); err != nil {
			return err
		}
	}
	return t.attachMap(o)
}
