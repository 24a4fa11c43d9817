package data

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"strings"
	"testing"

	"github.com/footfall/footfall/internal/testkit"
)

// strayingWalk keeps to the left half of a 20 m square for 100 steps, and then to the right half.
func strayingWalk(step int) Vec { return Vec{5 + 10*float64(step/100), 1 + 0.1*float64(step)} }

func TestAnImageIsSolidUntilPeopleHaveWalkedOnItsObstacles(t *testing.T) {
	leftHalf := image.NewGray(image.Rect(0, 0, 20, 20))
	for i := range leftHalf.Pix {
		leftHalf.Pix[i] = uint8(255 * (1 - i%20/10))
	}
	var encoded bytes.Buffer
	testkit.Check(t, png.Encode(&encoded, leftHalf))
	var rows strings.Builder
	for step := range 120 {
		fmt.Fprintln(&rows, 10*step, 1, strayingWalk(step).X, strayingWalk(step).Y)
	}
	folder := t.TempDir()
	testkit.Write(t, folder, "map.H.txt", "1 0 0\n0 1 0\n0 0 1\n")
	options := Options{Map: testkit.Write(t, folder, "map.png", encoded.String())}
	table := testkit.Must(Read(testkit.Write(t, folder, "tracks.txt", rows.String()), options))
	recording := testkit.Must(table.Resample(StandardStep))

	image := Stream{Map: table.Map}
	walls := Stream{Map: testkit.Must(NewWallMap([]Segment{{Vec{15, 0}, Vec{15, 20}}}))}
	for step := range 120 {
		solidIn := func(s *Stream) bool {
			return testkit.Must(s.Observe(0.4*float64(step), []Sighting{{"1", strayingWalk(step)}})).Map.Solid()
		}
		want := step < 104
		file := recording.Observe(step, 1).Map.Solid()
		stream := solidIn(&image)
		if file != want || stream != want {
			t.Errorf("at step %d, solid is %v in the file and %v in the stream", step, file, stream)
		}
		if !solidIn(&walls) {
			t.Errorf("at step %d, a wall has given way", step)
		}
	}
}

func TestAMapThatFitsBetterWithItsAxesSwappedIsNoted(t *testing.T) {
	// The way is an L with one long arm, so that swapping loses only part of it.
	picture := image.NewGray(image.Rect(0, 0, 20, 20))
	for i := range picture.Pix {
		column := i % 20
		row := i / 20
		if column < 2 || row < 2 && column < 14 {
			picture.Pix[i] = 255
		}
	}
	var encoded bytes.Buffer
	testkit.Check(t, png.Encode(&encoded, picture))
	folder := t.TempDir()
	rows := ""
	for step := range 39 {
		rows += fmt.Sprintln(10*step, 1, 1, 0.5*float64(step))
	}
	testkit.Write(t, folder, "map.H.txt", "1 0 0\n0 1 0\n0 0 1\n")
	for swapped, notes := range map[bool]int{false: 0, true: 1} {
		options := Options{Map: testkit.Write(t, folder, "map.png", encoded.String()), SwapMapAxes: swapped}
		if got := testkit.Must(Read(testkit.Write(t, folder, "tracks.txt", rows), options)).Notes; len(got) != notes {
			t.Errorf("with swapped %v, the notes are %q", swapped, got)
		}
	}
}
