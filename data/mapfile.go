package data

import (
	"encoding/xml"
	"errors"
	"fmt"
	"image"
	"image/color"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/footfall/footfall/internal/picture"
	"github.com/footfall/footfall/internal/textfile"
)

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// attachMap loads the map that the options name, or the one that lies where the benchmarks keep theirs.
func (t *Table) attachMap(o Options) (err error) {
	folder, path := filepath.Dir(t.Path), o.Map
	if path == "" {
		for _, candidate := range []string{"maps/" + t.Name + ".png", "../maps/" + t.Name + ".png"} {
			if candidate = filepath.Join(folder, candidate); exists(candidate) && (t.MetresPerPixel > 0 || exists(homographyBeside(candidate))) {
				path = candidate
			}
		}
		if walls := filepath.Join(folder, "map.xml"); t.Format == formatObsmat && exists(walls) {
			path = walls
		}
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

// ReadMap reads the map that the options name, apart from any tracks. With none named it returns nil.
func ReadMap(o Options) (*Map, error) {
	t := &Table{}
	if o.Map == "" {
		return nil, nil
	}
	err := t.attachMap(o)
	return t.Map, err
}

func homographyBeside(image string) string {
	return strings.TrimSuffix(image, filepath.Ext(image)) + ".H.txt"
}

func (t *Table) mapHomography(path string, o Options) (homography, error) {
	switch {
	case o.Homography != "":
		return readHomography(o.Homography)
	case exists(homographyBeside(path)):
		return readHomography(homographyBeside(path))
	case t.MetresPerPixel > 0:
		return scaling(t.MetresPerPixel), nil
	case t.Unit == unitPixel:
		return t.toMetres, nil
	}
	return homography{}, fmt.Errorf("%s: nothing says where the map lies; give Options.Homography FILE, from (column, row, 1) to metres", path)
}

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
	pixels, toPixel := classify(source), toMetres.inverse()
	var share float64
	share, t.mapTrust = t.judgeMap(pixels, toPixel)
	swapped, _ := t.judgeMap(pixels, toMetres.swapped().inverse())
	if share < 0.5 {
		fix := "check Options.Homography and Options.Unit, try Options.SwapMapAxes, or go without by Options.Map none"
		if swapped > 0.6 {
			fix = fmt.Sprintf("with rows and columns swapped %.0f%% do, which Options.SwapMapAxes toggles", 100*swapped)
		}
		problem := fmt.Sprintf("only %.0f%% of its positions fall on walkable ground in %s; %s", 100*share, path, fix)
		if o.Map != "" {
			return nil, fmt.Errorf("%s: %s", t.Path, problem)
		}
		t.notef("the map is left out while most positions miss it: %s", problem)
	} else if swapped > share+0.03 && 1-swapped < (1-share)/2 { // it halves the misses
		t.notef("%.0f%% of its positions fall on walkable ground in %s, and %.0f%% with rows and columns swapped, which Options.SwapMapAxes toggles",
			100*share, path, 100*swapped)
	}
	w, h := float64(pixels.cols), float64(pixels.rows)
	low, high := Path{toMetres.apply(Vec{}), toMetres.apply(Vec{w, 0}), toMetres.apply(Vec{0, h}), toMetres.apply(Vec{w, h})}.Bounds()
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

type pixelMap struct {
	cols, rows int
	ground     []Ground
}

func (m pixelMap) at(p Vec) (ground Ground, inside bool) {
	if p.X >= 0 && p.Y >= 0 && p.X < float64(m.cols) && p.Y < float64(m.rows) {
		return m.ground[int(p.Y)*m.cols+int(p.X)], true
	}
	return Walkable, false
}

// classify reads grey levels up to 5 as Y-net's labels, and any other image as light where people can walk.
func classify(source image.Image) pixelMap {
	box := source.Bounds()
	m := pixelMap{box.Dx(), box.Dy(), make([]Ground, box.Dx()*box.Dy())}
	levels := make([]uint8, len(m.ground))
	if grey, ok := source.(*image.Gray); ok && grey.Stride == m.cols {
		levels = grey.Pix[:len(levels)]
	} else {
		for i := range levels {
			levels[i] = color.GrayModel.Convert(source.At(box.Min.X+i%m.cols, box.Min.Y+i/m.cols)).(color.Gray).Y
		}
	}
	labels := [...]Ground{Obstacle, Walkable, Walkable, Obstacle, Weak, Obstacle}
	labelled := int(slices.Max(levels)) < len(labels)
	for i, level := range levels {
		if labelled {
			m.ground[i] = labels[level]
		} else if level < 128 {
			m.ground[i] = Obstacle
		}
	}
	return m
}

func readWalls(path string) (*Map, error) {
	text, _, err := textfile.Read(path, "")
	if err != nil {
		return nil, err
	}
	walls, err := parseWalls(text)
	if err != nil {
		return nil, located(path, err)
	}
	m, err := NewWallMap(walls)
	if err != nil {
		return nil, located(path, err)
	}
	return m, nil
}

// parseWalls reads OpenTraj's map.xml. A Circle becomes an octagon.
func parseWalls(text string) (walls []Segment, err error) {
	decoder := newXMLDecoder(text)
	for err == nil {
		var token xml.Token
		token, err = decoder.Token()
		element, _ := token.(xml.StartElement)
		number := func(name string) float64 {
			for _, a := range element.Attr {
				if v, bad := strconv.ParseFloat(strings.TrimSpace(a.Value), 64); a.Name.Local == name && bad == nil && math.Abs(v) <= maxCoordinate {
					return v
				}
			}
			err = fmt.Errorf("%s has no number %s", element.Name.Local, name)
			return 0
		}
		switch element.Name.Local {
		case "Line":
			walls = append(walls, Segment{Vec{number("x1"), number("y1")}, Vec{number("x2"), number("y2")}})
		case "Circle":
			centre, radius := Vec{number("x"), number("y")}, number("radius")
			corner := func(i float64) Vec { return centre.Add(Heading(i * math.Pi / 4).Scale(radius)) }
			for i := 0.0; i < 8; i++ {
				walls = append(walls, Segment{corner(i), corner(i + 1)})
			}
		}
	}
	if !errors.Is(err, io.EOF) {
		line, _ := decoder.InputPos()
		return nil, lineErrorf(line, `%v; a wall is <Line x1="…" y1="…" x2="…" y2="…"/>, in metres`, err)
	}
	if len(walls) == 0 {
		return nil, errors.New("it holds no Line or Circle; use Options.Map none to go without a map")
	}
	return walls, nil
}

// sddRatio returns a video's metres per pixel from the H_SDD.txt above its folder, or 0.
func sddRatio(trackFile, name string) (float64, error) {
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
		if cells := strings.Fields(line); len(cells) > 4 && cells[0] == name+".jpg" && cells[3] == "A" {
			if ratio, ok := textfile.Number(cells[len(cells)-1], false); ok && ratio > 0 {
				return ratio, nil
			}
			return 0, fmt.Errorf("%s:%d: the Ratio is not a positive number; fetch the file again", path, lines.Number)
		}
	}
	return 0, nil
}
