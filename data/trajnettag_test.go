package data

import (
	"math"
	"strings"
	"testing"

	"github.com/footfall/footfall/internal/testkit"
)

func TestScenesAreTaggedByWhatThePrimaryPersonDoes(t *testing.T) {
	type walk func(row float64) Vec
	steady := func(row float64) Vec { return Vec{X: 0.5 * row} }
	slowing := func(row float64) Vec { return Vec{X: 0.5*row - 0.2*math.Max(row-8, 0)} }
	shifted := func(by Vec) walk { return func(row float64) Vec { return slowing(row).Add(by) } }
	oncoming := func(row float64) Vec { return Vec{X: 14 - 0.5*row, Y: 0.5} }
	crossing := func(row float64) Vec { return Vec{X: 8, Y: 0.5 * (row - 12)} }
	for want, walks := range map[string][]walk{
		"[1,[]]":    {func(row float64) Vec { return Vec{X: 0.04 * row} }},
		"[2,[]]":    {steady, oncoming},
		"[4,[]]":    {slowing, shifted(Vec{X: 6}), shifted(Vec{X: -2}), shifted(Vec{Y: 1})},
		"[3,[1]]":   {slowing, shifted(Vec{X: 2})},
		"[3,[2,3]]": {slowing, oncoming, shifted(Vec{Y: -0.6})},
		"[3,[4]]":   {slowing, crossing},
	} {
		var rows []Row
		for person, at := range walks {
			for row := 0.0; row < 21; row++ {
				rows = append(rows, Row{10 * row, string(rune('1' + person)), at(row)})
			}
		}
		var out strings.Builder
		testkit.Check(t, testkit.Must(NewTable("t", 25, rows)).WriteTrajNet(&out))
		if first, _, _ := strings.Cut(out.String(), "\n"); !strings.HasSuffix(first, `"tag":`+want+"}}") {
			t.Errorf("the scene is %s, want the tag %s", first, want)
		}
	}
}

func TestAFilesOwnTagsAreKept(t *testing.T) {
	const file = `{"scene": {"id": 0, "p": 1, "s": 0, "e": 10, "fps": 2.5, "tag": ["3", [1, 2]]}}
{"scene": {"id": 1, "p": 1, "s": 0, "e": 10, "fps": 2.5, "tag": 0}}
{"scene": {"id": 2, "p": 1, "s": 0, "e": 10, "fps": 2.5, "tag": null}}
{"track": {"f": 0, "p": 1, "x": 0, "y": 0}}
{"track": {"f": 10, "p": 1, "x": 0.5, "y": 0}}
`
	var out strings.Builder
	testkit.Check(t, testkit.Must(Read(testkit.Write(t, t.TempDir(), "a.ndjson", file), Options{})).WriteTrajNet(&out))
	lines := strings.Split(out.String(), "\n")
	for i, want := range []string{"[3,[1,2]]", "0", "[1,[]]"} {
		if !strings.HasSuffix(lines[i], `"tag":`+want+"}}") {
			t.Errorf("scene %d is %s, want the tag %s", i, lines[i], want)
		}
	}
}
