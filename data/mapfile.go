package data

import (
	"fmt"
	"image"
	"image/color"
	"path/filepath"
	"slices"
	"strings"

	"github.com/footfall/footfall/internal/picture"
	"github.com/footfall/footfall/internal/textfile"
)

// This file finds a table's map, and reads one that is an image. mapwalls.go reads one that lists walls.

// ReadMap reads the map that the options name, apart from any tracks. With none named it returns nil.
func ReadMap(o Options) (*Map, error) {
	if o.Map == "" {
		return nil, nil
	}
	t := &Table{}
	err := t.attachMap(o)
	return t.Map, err
}

// attachMap loads the map that the options name, or the one that lies where the benchmarks keep theirs.
func (t *Table) attachMap(o Options) (err error) {
	path := o.Map
	if path == "" {
		path = t.findMap()
	}

	switch {
	case path == "" || path == "none":
		return nil
	case strings.EqualFold(filepath.Ext(path), ".xml"):
		t.Map, err = readWalls(path)
	default:
		t.Map, err = t.readImageMap(path, o)
	}
	return err
}

// findMap returns the path of a map that lies where the benchmarks keep theirs, or "". Of several, it takes the last.
func (t *Table) findMap() string {
	folder := filepath.Dir(t.Path)
	found := ""
	for _, name := range []string{"maps/" + t.Name + ".png", "../maps/" + t.Name + ".png"} {
		path := filepath.Join(folder, name)
		if exists(path) && (t.MetresPerPixel > 0 || exists(homographyBeside(path))) {
			found = path
		}
	}

	walls := filepath.Join(folder, "map.xml")
	if t.Format == formatObsmat && exists(walls) {
		found = walls
	}
	return found
}

// homographyBeside returns the path at which an image's homography is looked for.
func homographyBeside(image string) string {
	return strings.TrimSuffix(image, filepath.Ext(image)) + ".H.txt"
}

// mapHomography returns what takes the pixels of the image at a path to metres.
func (t *Table) mapHomography(path string, o Options) (homography, error) {
	switch {
	case o.Homography != "":
		return readHomography(o.Homography)
	case exists(homographyBeside(path)):
		return readHomography(homographyBeside(path))
	case t.MetresPerPixel > 0:
		return scaling(t.MetresPerPixel), nil
	case t.Unit == unitPixel: // the tracks are taken to be in the same pixels
		return t.toMetres, nil
	}
	return homography{}, fmt.Errorf("%s: nothing says where the map lies; "+
		"give Options.Homography FILE, from (column, row, 1) to metres", path)
}

// readImageMap lays an image on the ground, and checks it against the table's rows.
func (t *Table) readImageMap(path string, o Options) (*Map, error) {
	source, err := picture.Read(path)
	if err != nil {
		return nil, err
	}
	toMetres, err := t.mapHomography(path, o)
	if err != nil {
		return nil, err
	}
	if o.SwapMapAxes {
		toMetres = toMetres.swapped()
	}
	toPixel := toMetres.inverse()
	pixels := classify(source)

	share, trust := t.judgeMap(pixels, toPixel)
	t.mapTrust = trust
	swappedShare, _ := t.judgeMap(pixels, toMetres.swapped().inverse())
	if err := t.checkMapFits(path, share, swappedShare, o); err != nil {
		return nil, err
	}

	low, high := pixels.corners(toMetres).Bounds()
	m, err := NewMap(low, high, func(p Vec) Ground {
		ground, _ := pixels.at(toPixel.apply(p))
		return ground
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}

	if photo := filepath.Join(filepath.Dir(path), "..", "photos", filepath.Base(path)); exists(photo) {
		m.picture = photo
	}
	m.toPixel = toPixel
	return m, nil
}

// checkMapFits takes the share of the rows that lie on an image's walkable ground, and the share that would with
// its axes swapped. A map that most rows miss is an error if the user named it, and gets a note if it was only found.
func (t *Table) checkMapFits(path string, share, swappedShare float64, o Options) error {
	const (
		fitting   = 0.6  // above this share, swapping the axes is offered as the cure
		leastGain = 0.03 // a smaller rise in the share is not worth a note
	)
	if share < 0.5 {
		fix := "check Options.Homography and Options.Unit, try Options.SwapMapAxes, or go without by Options.Map none"
		if swappedShare > fitting {
			fix = fmt.Sprintf("with rows and columns swapped %.0f%% do, which Options.SwapMapAxes toggles",
				100*swappedShare)
		}
		problem := fmt.Sprintf("only %.0f%% of its positions fall on walkable ground in %s; %s", 100*share, path, fix)
		if o.Map != "" {
			return fmt.Errorf("%s: %s", t.Path, problem)
		}
		t.notef("the map is left out while most positions miss it: %s", problem)
		return nil
	}

	halvesMisses := 1-swappedShare < (1-share)/2
	if swappedShare > share+leastGain && halvesMisses {
		t.notef("%.0f%% of its positions fall on walkable ground in %s, "+
			"and %.0f%% with rows and columns swapped, which Options.SwapMapAxes toggles",
			100*share, path, 100*swappedShare)
	}
	return nil
}

// pixelMap is the ground that an image shows.
type pixelMap struct {
	cols, rows int
	ground     []Ground // for each pixel, by rows
}

// at takes a position in pixels.
func (m pixelMap) at(p Vec) (ground Ground, inside bool) {
	if p.X >= 0 && p.Y >= 0 && p.X < float64(m.cols) && p.Y < float64(m.rows) {
		return m.ground[int(p.Y)*m.cols+int(p.X)], true
	}
	return Walkable, false
}

// corners returns the image's four corners on the ground.
func (m pixelMap) corners(toMetres homography) Path {
	width := float64(m.cols)
	height := float64(m.rows)
	return Path{
		toMetres.apply(Vec{}),
		toMetres.apply(Vec{width, 0}),
		toMetres.apply(Vec{0, height}),
		toMetres.apply(Vec{width, height}),
	}
}

// classify reads an image whose grey levels go up to 5 as labels, which is how the Y-net model's maps of the
// benchmarks are drawn. In any other image, people can walk where it is light.
func classify(source image.Image) pixelMap {
	const darkestWalkable = 128 // of 255
	labels := [...]Ground{0: Obstacle, 1: Walkable, 2: Walkable, 3: Obstacle, 4: Weak, 5: Obstacle}

	box := source.Bounds()
	m := pixelMap{cols: box.Dx(), rows: box.Dy(), ground: make([]Ground, box.Dx()*box.Dy())}
	levels := make([]uint8, len(m.ground))
	if grey, ok := source.(*image.Gray); ok && grey.Stride == m.cols {
		levels = grey.Pix[:len(levels)]
	} else {
		for i := range levels {
			colour := source.At(box.Min.X+i%m.cols, box.Min.Y+i/m.cols)
			levels[i] = color.GrayModel.Convert(colour).(color.Gray).Y
		}
	}

	labelled := int(slices.Max(levels)) < len(labels)
	for i, level := range levels {
		if labelled {
			m.ground[i] = labels[level]
		} else if level < darkestWalkable {
			m.ground[i] = Obstacle
		}
	}
	return m
}

// sddRatio returns the metres per pixel of one of the Stanford Drone Dataset's videos,
// from the H_SDD.txt above its folder. It returns 0 if there is no such file or video.
func sddRatio(trackFile, name string) (float64, error) {
	// The columns of H_SDD.txt, counted from 0. The ratio is the last, and comes after these.
	const (
		imageColumn   = 0
		versionColumn = 3
	)
	path := filepath.Join(filepath.Dir(trackFile), "..", "H_SDD.txt")
	if !exists(path) {
		return 0, nil
	}
	text, _, err := textfile.Read(path, "")
	if err != nil {
		return 0, err
	}

	lines := textfile.NewScanner(text)
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		cells := strings.Fields(line)
		ratioColumn := len(cells) - 1
		if ratioColumn <= versionColumn || cells[imageColumn] != name+".jpg" || cells[versionColumn] != "A" {
			continue
		}
		if ratio, ok := textfile.Number(cells[ratioColumn], false); ok && ratio > 0 {
			return ratio, nil
		}
		return 0, fmt.Errorf("%s:%d: the Ratio is not a positive number; fetch the file again", path, lines.Number)
	}
	return 0, nil
}
