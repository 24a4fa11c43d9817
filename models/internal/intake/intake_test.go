package intake

import (
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/testkit"
)

func TestOnlyARunOfLateFramesRestartsTheClock(t *testing.T) {
	for name, late := range map[string][]float64{"a little late": {49.5, 49.6, 49.7}, "far behind": {0, 0.1}} {
		var c Clock
		c.Accept(49.9)
		c.Accept(50)
		last := len(late) - 1
		for _, time := range late[:last] {
			_, err := c.Check(time)
			testkit.WantError(t, err, "in order")
		}
		if restart, err := c.Check(late[last]); restart == "" || err != nil {
			t.Errorf("%s: the last frame gives %q and %v", name, restart, err)
		}
	}
}

func TestAWalkerCanTurnOnTheirHeelButNotLeapAside(t *testing.T) {
	for _, c := range []struct {
		next data.Vec
		same bool
	}{{data.Vec{X: 2.5}, true}, {data.Vec{X: 1.5}, true}, {data.Vec{X: 2.5, Y: 3}, false}} {
		var tracks Tracks
		see := func(step int, at data.Vec) *Track {
			return tracks.Follow(0.4*float64(step), []data.Sighting{{ID: "a", Position: at}})[0]
		}
		var before *Track
		for step := range 5 {
			before = see(step, data.Vec{X: 0.5 * float64(step)})
		}
		if same := see(5, c.next) == before; same != c.same {
			t.Errorf("whether a step from (2, 0) to %v keeps the track: %v", c.next, same)
		}
	}
}

func TestASpikeIsToldFromALateFrameAfterAPause(t *testing.T) {
	for next, spike := range map[float64]bool{1.2: true, 59.9: false, 60: false, 0.5: false} {
		var c Clock
		c.Accept(1)
		c.Accept(60)
		if restart, err := c.Check(next); (restart != "") != spike || (err == nil) != spike {
			t.Errorf("after 1 and 60, the time %v gives %q and %v", next, restart, err)
		}
	}
}
