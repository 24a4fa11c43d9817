package data

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"slices"
	"testing"

	"github.com/footfall/footfall/internal/testkit"
)

func TestEdgesLineEverySideOfAnObstacleWithinTheRadius(t *testing.T) {
	corners := Path{{1.2, 4.2}, {5.2, 4.2}, {5.2, 7.2}, {1.2, 7.2}}
	m := testkit.Must(NewMap(Vec{-3, 2}, Vec{9, 9}, func(p Vec) Ground {
		if p.X > 1.2 && p.X < 5.2 && p.Y > 4.2 && p.Y < 7.2 {
			return Obstacle
		}
		return Weak
	}))
	wantPoints(t, "the middle of a cell", Path{m.Snap(Vec{1.21, 4.39})}, Vec{1.25, 4.35})

	all := slices.Collect(m.Edges(Vec{}, 100))
	onASide := 0
	for i, corner := range corners {
		side := Segment{corner, corners[(i+1)%4]}
		middle := side.From.Lerp(side.To, 0.5)
		want := slices.DeleteFunc(slices.Clone(all), func(edge Vec) bool { return edge.Dist(middle) > 1.3 })
		wantPoints(t, "the edges near a side", slices.Collect(m.Edges(middle, 1.3)), want...)
		testkit.Near(t, "the edges along 2.6 m", float64(len(want)), 5, 1)
		for _, edge := range all {
			if side.Nearest(edge).Dist(edge) < 0.1 {
				onASide++
			}
		}
	}
	if onASide < len(all) {
		t.Errorf("only %d of %d edges are on a side", onASide, len(all))
	}
}

func TestWallsAndPillarsAreUnbrokenAndThin(t *testing.T) {
	const walls = `<a><Line x1="1" y1="2" x2="9" y2="8"/><Circle x="8" y="1" radius="2"/></a>`
	m := testkit.Must(ReadMap(Options{Map: testkit.Write(t, t.TempDir(), "map.xml", walls)}))
	for i := range 101 {
		on := Vec{1, 2}.Lerp(Vec{9, 8}, float64(i)/100)
		beside := on.Add(Vec{-0.15, 0.2}) // 0.25 m away
		if m.At(on) != Obstacle || m.At(beside) != Walkable || m.OpenAround(on) > 0 {
			t.Fatalf("the ground is %v at %v, and %v beside it", m.At(on), on, m.At(beside))
		}
		rim := Vec{8, 1}.Add(Heading(float64(i)).Scale(2))
		if len(slices.Collect(m.Edges(rim, 0.7))) == 0 {
			t.Fatalf("the pillar has no edge near %v", rim)
		}
	}
}

func TestAnImageIsLaidOnTheGroundInPerspective(t *testing.T) {
	labels := []Ground{Obstacle, Walkable, Walkable, Obstacle, Weak, Obstacle}
	picture := image.NewRGBA(image.Rect(0, 0, 5, 3))
	for i := range 15 {
		picture.Set(i%5, i/5, color.Gray{Y: uint8(i % 6)})
	}
	var encoded bytes.Buffer
	testkit.Check(t, png.Encode(&encoded, picture))
	folder := t.TempDir()
	path := testkit.Write(t, folder, "map.png", encoded.String())

	for swap, matrix := range map[bool]string{
		false: "2 0.5 -4\n-0.3 3 7\n0.02 0.05 1\n",
		true:  "0.5 2 -4\n3 -0.3 7\n0.05 0.02 1\n",
	} {
		options := Options{Map: path, Homography: testkit.Write(t, folder, "H.txt", matrix), SwapMapAxes: swap}
		m := testkit.Must(ReadMap(options))
		for i := range 15 {
			column := float64(i%5) + 0.8
			row := float64(i/5) + 0.8
			p := Vec{2*column + 0.5*row - 4, -0.3*column + 3*row + 7}.Scale(1 / (0.02*column + 0.05*row + 1))
			if m.At(p) != labels[i%6] {
				t.Errorf("with swap %v, pixel %d has the ground %v", swap, i, m.At(p))
			}
		}
	}
}

func TestAMapIsDoubtedOnlyWhileEnoughEarlierRowsMissIt(t *testing.T) {
	// The first 60 rows lie on an obstacle, and the later ones on walkable ground.
	table := testkit.Must(NewTable("t", 25, line("a", every(0, 1500, 10)...)))
	table.Map = testkit.Must(blankMap(Vec{}, Vec{1, 1}))
	pixels := pixelMap{cols: 3, rows: 1, ground: []Ground{Obstacle, Walkable, Walkable}}
	_, table.mapTrust = table.judgeMap(pixels, scaling(1/23.9))
	r := testkit.Must(table.Resample(StandardStep))

	for rows, want := range map[int]struct{ kept, solid bool }{
		49:  {kept: true, solid: true},
		50:  {},
		119: {},
		120: {kept: true},
	} {
		at := float64(10 * (rows - 1))
		for _, m := range []*Map{r.MapAt(at), r.MapAt(at + 9), testkit.Must(table.Observe(at, 0.4, 1)).Map} {
			if (m != nil) != want.kept || m.Solid() != want.solid {
				t.Errorf("after %d rows, kept is %v and solid is %v", rows, m != nil, m.Solid())
			}
		}
	}
}
