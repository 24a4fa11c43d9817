package data

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/footfall/footfall/internal/testkit"
)

func procession(people int) string {
	text := ""
	for id := range people {
		for step := range 25 {
			text += fmt.Sprintln(10*(4*id+step), id, 0.5*float64(step), 1+float64(id%3))
		}
	}
	return text
}

func idsOf(recordings []*Recording) (ids []string) {
	for _, r := range recordings {
		for _, t := range r.tracks {
			ids = append(ids, r.Table.Name+"/"+t.id)
		}
	}
	return ids
}

func TestOwnFolderSplitsByPerson(t *testing.T) {
	folder := t.TempDir()
	for _, name := range []string{"a.txt", "deeper/b.csv"} {
		testkit.Write(t, folder, name, procession(18))
	}
	testkit.Write(t, folder, "README.txt", "not tracks")
	d := testkit.Must(Open(folder, Options{}))
	for _, s := range []Split{testkit.Must(d.Learning("", 0.4)), testkit.Must(d.Experiment("", 0.4))} {
		all := slices.Concat(idsOf(s.Train), idsOf(s.Validation), idsOf(s.Test))
		slices.Sort(all)
		if len(all) != 36 || len(slices.Compact(all)) != 36 || len(idsOf(s.Validation)) != 6 {
			t.Errorf("the parts hold %v, %v and %v", idsOf(s.Train), idsOf(s.Validation), idsOf(s.Test))
		}
	}
	testkit.WantError(t, d.CheckFold("eth", false), "no folds")
}

func TestFoldFoldersAndUnreadTestFiles(t *testing.T) {
	folder := t.TempDir()
	for name, text := range map[string]string{
		"train/a.txt": procession(5),
		"val/b.txt":   procession(2),
		"test/c.txt":  "damaged",
	} {
		testkit.Write(t, folder, "eth/"+name, text)
	}
	d := testkit.Must(Open(folder, Options{}))
	if s := testkit.Must(d.Learning("eth", 0.4)); len(idsOf(s.Train)) != 5 || len(idsOf(s.Validation)) != 2 {
		t.Errorf("got %v and %v", idsOf(s.Train), idsOf(s.Validation))
	}
	_, err := d.Test("eth", 0.4)
	testkit.WantError(t, err, "c.txt")
	_, err = d.Test("mars", 0.4)
	testkit.WantError(t, err, `"mars"`, "eth")
}

func TestCrossValidationTestsEachRowOnce(t *testing.T) {
	table := testkit.Must(read(t, procession(30), Options{}))
	tested := 0
	for _, s := range testkit.Must(table.CrossValidation(5, 0.4)) {
		tested += len(s.Test[0].Table.rows)
		if len(s.Train) != 3 || slices.Contains(s.Train, s.Test[0]) || s.Validation[0] == s.Test[0] {
			t.Errorf("the split is %+v", s)
		}
	}
	testkit.Near(t, "rows tested", float64(tested), 750, 0)
}

func TestMapsAndSwappedAxes(t *testing.T) {
	picture := image.NewGray(image.Rect(0, 0, 150, 150))
	var encoded bytes.Buffer
	for i := range picture.Pix { // by rows: 4 m of path, 1 m of lawn, then a building
		picture.Pix[i] = []uint8{1, 1, 1, 1, 4, 3}[min(i/1500, 5)]
	}
	testkit.Check(t, png.Encode(&encoded, picture))
	folder := t.TempDir()
	tracks := testkit.Write(t, folder, "a.txt", procession(9))
	path := testkit.Write(t, folder, "maps/a.png", encoded.String())
	testkit.Write(t, folder, "maps/a.H.txt", "0.1 0 0\n0 0.1 0\n0 0 1\n")
	m := testkit.Must(Read(tracks, Options{})).Map
	got := []Ground{m.At(Vec{9, 2}), m.At(Vec{9, 4.5}), m.At(Vec{9, 8}), m.At(Vec{-9, 8})}
	if !slices.Equal(got, []Ground{Walkable, Weak, Obstacle, Walkable}) {
		t.Errorf("the ground is %v", got)
	}
	if edges := slices.Collect(m.Edges(Vec{7, 4.5}, 1)); len(edges) < 3 || edges[0].Y < 5 || edges[0].Y > 5.1 {
		t.Errorf("the edges are %v", edges)
	}

	swapped := testkit.Write(t, folder, "maps/a.H.txt", "0,0.1,0\n0.1,0,0\n0,0,1\n")
	_, err := Read(tracks, Options{Map: path, Homography: swapped})
	testkit.WantError(t, err, "swapped 100%", "Options.SwapMapAxes")
	testkit.Must(Read(tracks, Options{Map: path, Homography: swapped, SwapMapAxes: true}))
	found := testkit.Must(Read(tracks, Options{}))
	_, last := found.Span()
	if found.mapAt(last) != nil || found.mapAt(0) == nil || !strings.Contains(found.Notes[0], "Options.SwapMapAxes") {
		t.Errorf("a map that was found and is missed has the notes %q", found.Notes)
	}
	_, err = Read(tracks, Options{Map: testkit.Write(t, folder, "map.xml", "<a>\n<Line x1=\"0\"/></a>")})
	testkit.WantError(t, err, "map.xml:2:")
	_, err = Read(tracks, Options{Map: filepath.Join(folder, "a.txt")})
	testkit.WantError(t, err, "PNG")
}

func TestBenchmarkWindowCounts(t *testing.T) {
	d := testkit.Must(Open(testkit.RealData(t, "eth-ucy"), Options{}))
	s := testkit.Must(d.Experiment("zara1", 0.4))
	got := [3]int{CountWindows(s.Train, 8, 12), CountWindows(s.Validation, 8, 12), CountWindows(s.Test, 8, 12)}
	if got != [3]int{28577, 5184, 2356} {
		t.Errorf("training, validation and test have %v windows", got)
	}
}

func TestTheLastPeopleToAppearAreHeldOut(t *testing.T) {
	path := testkit.Write(t, t.TempDir(), "a.txt", procession(12))
	s := testkit.Must(testkit.Must(Open(path, Options{})).Experiment("", 0.4))
	validation := idsOf(s.Validation)
	test := idsOf(s.Test)
	if !slices.Equal(validation, []string{"a/8", "a/9"}) || !slices.Equal(test, []string{"a/10", "a/11"}) {
		t.Errorf("validation has %v, and test %v", validation, test)
	}
}
