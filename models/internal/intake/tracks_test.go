package intake

import (
	"testing"

	"github.com/footfall/footfall/data"
)

func TestWhichRowsContinueATrack(t *testing.T) {
	type row struct{ time, x, y float64 }
	for name, c := range map[string]struct {
		rows  []row
		began float64 // s, the track of the last row
	}{
		"a cyclist":             {[]row{{0, 0, 0}, {0.4, 4, 0}, {0.8, 8, 0}, {1.6, 16, 0}}, 0},
		"one who stops dead":    {[]row{{0, 0, 0}, {0.4, 4, 0}, {0.8, 4, 0}}, 0},
		"a leap after stopping": {[]row{{0, 0, 0}, {0.4, 4, 0}, {0.8, 4, 0}, {1.2, 7, 0}}, 1.2},
		"a leap after jitter":   {[]row{{0, 0, 0}, {0.4, 0, 0}, {0.45, 0.5, 0}, {0.85, 4, 0}}, 0.85},
		"a turn while hidden":   {[]row{{0, 0, 0}, {0.4, 0.5, 0}, {2.2, 0.5, 4}}, 0},
		"a long absence":        {[]row{{0, 0, 0}, {0.4, 0, 0}, {2.6, 0, 0}}, 2.6},
		"one wild row":          {[]row{{0, 0, 0}, {0.4, 50, 0}, {0.8, 1, 0}}, 0},
		"a late return":         {[]row{{0, 0, 0}, {0.4, 50, 0}, {2, 50, 0}, {2.4, 0, 0}}, 2.4},
	} {
		var tracks Tracks
		var last *Track
		for _, r := range c.rows {
			last = tracks.Follow(r.time, []data.Sighting{{ID: "a", Position: data.Vec{X: r.x, Y: r.y}}})[0]
		}
		if last.Began != c.began {
			t.Errorf("%s: the track began at %v s", name, last.Began)
		}
	}
}

func TestOnlyThoseWhoWereSeenLatelyAreHidden(t *testing.T) {
	var tracks Tracks
	for frame, id := range []string{"gone", "b", "a", "in view"} {
		tracks.Follow(0.4*float64(frame), []data.Sighting{{ID: id}})
	}
	if hidden := tracks.Hidden(0.8); len(hidden) != 2 || hidden[0].ID != "a" || hidden[1].ID != "b" {
		t.Errorf("the hidden are %v", hidden)
	}
}
