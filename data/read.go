package data

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/footfall/footfall/internal/textfile"
)

// Options override what is recognised from a file. The zero value overrides nothing.
type Options struct {
	// Columns is the role of each column in order ("id,frame,x,y", with _ to skip one), or the header
	// names of some roles ("time=stamp,id=track"). docs/data.md lists the roles. With "id=@file" added
	// to either, each file is one person, and a folder of them is one recording.
	Columns string
	// FPS is the frame numbers, or units of the time column, in a second. It must be below 10¹⁰. With 0 it comes from
	// the file, or else rows are taken to be 0.4 s apart. Too high a rate makes people seem fast, and too low slow.
	FPS float64
	// Unit is m, cm, mm, ft, in, px, a number of metres per unit from 10⁻⁹ to 10⁶, or deg for longitude and latitude.
	// If empty, it comes from the file, or else is metres. A wrong one scales every distance and speed.
	Unit string
	// Homography is a file of 3×3 numbers that takes pixels (column, row, 1) to
	// metres: the map's if Map is set, and the tracks' if they are in pixels.
	Homography string
	// Map is an image, a map.xml of walls, or "none". If empty, one is looked for where the benchmarks keep theirs.
	Map string
	// SwapMapAxes says that the homography takes (row, column, 1).
	SwapMapAxes bool
	// Classes is the labels to keep, separated by commas. If empty, all are kept, except that formats which also
	// hold vehicles or robots keep only people.
	Classes string
	// Encoding is the code page of a file that is not Unicode. If empty, Windows-1252 is taken.
	Encoding string
	// Scene chooses one of a file's scenes, by its value in the column that separates them, or one sheet of a workbook.
	Scene string
	// Present, a frame or time, keeps later rows out of the checks on the unit and rate, so that they cannot change
	// a forecast made at that time. If empty, every row is checked.
	Present string
	// Detections says that rows have no ids, or that theirs are to be ignored. Each row is then a person of its own.
	Detections bool
}

// homographyIsForTracks reports whether a homography is given with no map, so that it can only be for the tracks.
func (o Options) homographyIsForTracks() bool { return o.Homography != "" && o.Map == "" }

// The names of formats, as Table.Format has them.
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
		return nil, fmt.Errorf("%s holds %d scenes whose people never met; choose one, as in Options.Scene %q",
			path, len(scenes), first)
	}
	return scenes[0], nil
}

// readScenes is Read with a table for each scene.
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

// parseFile reads the rows of a file, or of a folder with one file for each person. It leaves the positions in
// the file's unit, and the rate and unit unset unless the file states them.
func parseFile(path string, o Options) (*Table, error) {
	b := newBuilder(path, o.Detections)
	files := personFiles(path, o)
	if files == nil {
		files = []string{path}
	}

	encodingGuessed := false
	for _, file := range files {
		c, err := readContent(file, o)
		if err == nil {
			err = b.parse(c.text, stem(file), o)
		}
		if err != nil {
			return nil, located(file, err)
		}

		encodingGuessed = encodingGuessed || c.guessed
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
	if encodingGuessed {
		b.table.noteGuessedEncoding()
	}
	return b.table, nil
}

// noteGuessedEncoding warns of the first id that a wrong guess would have changed, which is one beyond ASCII.
func (t *Table) noteGuessedEncoding() {
	for _, id := range t.ids {
		if len(id) != len([]rune(id)) {
			t.notef("not UTF-8, so read as Windows-1252; if the id %q looks wrong, give Options.Encoding", clip(id))
			return
		}
	}
}

// parse recognises the format of one file and adds its rows. Its name is given without folder or extension.
func (b *builder) parse(text, name string, o Options) error {
	const shortestRow = len("1 2 3\n") // bytes; it keeps a file of blank lines from reserving much memory
	lineCount := strings.Count(text, "\n") + 1
	b.expect(min(lineCount, len(text)/shortestRow))

	first := firstLine(text)
	switch {
	case strings.HasPrefix(first, "{"), first == "[", strings.HasPrefix(first, "[{"):
		return b.parseTrajNet(text)
	case isSplines(first):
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

// firstLine returns the first line that is neither blank nor a comment, trimmed, or "" if there is none.
func firstLine(text string) string {
	lines := textfile.NewScanner(text)
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		line = strings.TrimSpace(line)
		if line != "" && !textfile.IsComment(line) {
			return line
		}
	}
	return ""
}

// interpret settles the unit and rate, converts to metres, checks that the result makes sense, and adds the map.
func (t *Table) interpret(o Options) error {
	t.Clock.Rate = cmp.Or(o.FPS, t.Clock.Rate)
	wishes, _ := parseColumnsOption(o.Columns) // a parser that uses it has reported any error
	if !o.Detections && !wishes.gives(roleID) {
		if err := t.checkIDs(); err != nil {
			return located(t.Path, err)
		}
	}

	unitStated, err := t.settleUnit(o)
	if err != nil {
		return err
	}
	plausible, err := t.settleRate(o, unitStated)
	if err != nil {
		return located(t.Path, err)
	}
	if plausible { // otherwise every step would be a jump
		t.cutJumps(t.presentIn(o))
	}

	if t.Unit == unitMetre {
		t.MetresPerPixel, err = sddRatio(t.Path, t.Name)
		if err != nil {
			return err
		}
	}
	return t.attachMap(o)
}
