package link

import (
	"fmt"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/testkit"
)

func TestATrackLearnsAVelocityInHalfASecondAtAnyRate(t *testing.T) {
	const seconds = 0.5
	velocity := data.Vec{X: 1.2, Y: -0.5}
	for _, frames := range []int{1, 5, 15} {
		dt := seconds / float64(frames)
		own := newTrack(1, data.Vec{})
		for frame := 1; frame <= frames; frame++ {
			own.project(dt)
			own.correct(velocity.Scale(dt * float64(frame)))
		}
		testkit.Near(t, fmt.Sprint("the error in m/s with ", frames, " frames"), own.velocity.Dist(velocity), 0, 0.05)
	}
}

func TestOfTwoTracksThatFitAlikeTheOneInViewWins(t *testing.T) {
	hidden := newTrack(1, data.Vec{Y: 0.1})
	inView := newTrack(2, data.Vec{Y: -0.1})
	inView.seen = 0.5
	l := Linker{tracks: []track{hidden, inView}, count: 2, started: true, time: inView.seen}

	sightings := testkit.Must(l.Link(0.6, []data.Vec{{}}))
	if sightings[0].ID != "2" {
		t.Errorf("the detection between them joined track %s", sightings[0].ID)
	}
}
