package region

import (
	"math"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/testkit"
)

// show takes a watcher through a frame of a cyclist who rides east, and is forecast to end some metres to the north.
func show(w *Watcher, time, north float64) []data.Region {
	o := walkerAt(time, vec{X: 5})
	best := testkit.Must(guess(o, data.Request{}))
	best[0].Samples[0][11].Y += north
	w.Watch(time, []data.Sighting{{Position: o.People[0].Past.Last()}})
	regions := testkit.Must(w.Around(o, best))
	clear(best[0].Samples[0]) // as a caller may
	return regions[0]
}

func TestAFastSensorsRegionsAreJudgedOnceAStep(t *testing.T) {
	w := NewWatcher(New(0.4, 8, 12, nil), 0.9, false)
	rough := New(0.4, 8, 12, nil)
	for time := 100.0; time < 108.6; time += 0.13 { // ten forecasts come to their end
		show(w, time, 9)
	}
	testkit.Near(t, "the exact hits", w.scores[walking][0][0]-rough.scores[walking][0][0], 10, 1e-9)
	grown := w.shapes[walking][11][constant].Sub(rough.shapes[walking][11][constant])
	if grown.X >= 0 || grown.Y <= 0 {
		t.Errorf("misses to the side change the axes by %v", grown)
	}
}

func TestAMissWidensAsMuchAsNineHitsNarrow(t *testing.T) {
	w := NewWatcher(New(0.4, 8, 12, nil), 0.9, false)
	show(w, 0, 9)
	show(w, 1.6, 9)
	show(w, 3.2, 9)
	w.Watch(4.8, []data.Sighting{{Position: vec{X: 5 * 4.8}}})
	testkit.Near(t, "the ratio", w.widening[walking][11]/w.widening[walking][0], -9, 1e-9)

	w.Watch(9, []data.Sighting{{}})
	testkit.Near(t, "the truths, after a long absence", w.scores[walking][0].total(), 50+1, 0.1)
}

func TestTheWideningGivesWayAsTheQuantileCatchesUp(t *testing.T) {
	w := NewWatcher(New(0.4, 8, 12, nil), 0.9, false)
	plain := show(w, 0, 0)[3].Along
	w.widening[walking][3] = 5 * binWidth
	for _, c := range []struct{ moved, size float64 }{{0, 5}, {2, 5}, {-1, 4}, {6, 7}} { // in bins
		s := &w.scores[walking][3]
		before := *s
		for bin := range s {
			s[(bin+int(c.moved)+scoreBins)%scoreBins] = before[bin]
		}
		w.Forget()
		testkit.Near(t, "the growth", math.Log(show(w, 0, 0)[3].Along/plain)/binWidth, c.size, 0.01)
	}
}
