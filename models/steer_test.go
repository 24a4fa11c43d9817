package models

import (
	"math"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/testkit"
)

func TestHintsStayWithTheirPersonWhenAnotherIsNotMeasured(t *testing.T) {
	live := testkit.Must(NewLive(LiveOptions{Model: "ca", Window: Window{Step: 0.5, Horizon: 4}}))
	a := testkit.Must(live.Predict(Frame{
		People: []data.Sighting{{ID: "lost", Position: data.Vec{X: math.NaN()}}, {ID: "runs"}, {ID: "free"}},
		Hints:  []Hint{{}, {Velocity: &data.Vec{X: 3}, Goal: &data.Vec{Y: 100}}, {Velocity: &data.Vec{X: -1}}},
	}))
	for step := range 4 { // the runner keeps their 3 m/s, and their path is bent evenly onto the way to the goal
		seconds := 0.5 * float64(step+1)
		testkit.Near(t, "the runner's error", a.People[0].Samples[0][step].Dist(data.Vec{Y: 3 * seconds}), 0, 1e-9)
		testkit.Near(t, "the other's error", a.People[1].Samples[0][step].Dist(data.Vec{X: -seconds}), 0, 1e-9)
	}
}

func TestAVelocityReplacesOnlyTheLastStep(t *testing.T) {
	past := withVelocity(data.Path{{X: 1}, {X: 2}, {X: 4}, {X: 5}}, data.Vec{Y: 1})
	for i, want := range (data.Path{{X: 2, Y: -1}, {X: 3, Y: -1}, {X: 5, Y: -1}, {X: 5}}) {
		testkit.Near(t, "a point's error", past[i].Dist(want), 0, 1e-9)
	}
}

func TestPeopleDriftJustClearOfTheRobotOnTheirOwnSide(t *testing.T) {
	for robotY, aside := range map[float64]float64{0.3: -0.5, -0.3: 0.5, 0: -0.8, 0.9: 0} {
		// The robot parks at once, 5 m ahead of someone who walks east.
		robot := Robot{Position: data.Vec{X: 5, Y: 9}, Path: data.Path{{X: 5, Y: robotY}}}
		var path data.Path
		for step := range 12 {
			path = append(path, data.Vec{X: 0.5 * float64(step+1)})
		}
		robot.sidestep(data.Vec{}, path, 0.4)
		testkit.Near(t, "the robot's y after one step", robot.at(1).Y, robotY, 0)

		// They would come too near in the ninth step, so they drift over the five before it.
		for step, share := range []float64{0, 0, 0, 0.2, 0.4, 0.6, 0.8, 1, 1, 1, 1, 1} {
			testkit.Near(t, "the drift", path[step].Y, share*aside, 1e-9)
		}
	}
}

func TestARobotThatIsPassedWithinTheFirstStepIsMetWhereverItStands(t *testing.T) {
	for _, at := range []data.Vec{{}, {X: -30, Y: 20}, {X: 30, Y: 20}} {
		// Both ends of the step are clear of the robot, but its middle passes 0.3 m to the north.
		present := at.Add(data.Vec{X: -1, Y: 0.3})
		path := data.Path{at.Add(data.Vec{X: 1, Y: 0.3})}

		robot := &Robot{Position: at}
		_, away, found := robot.firstEncounter(present, path)
		if !found {
			t.Fatalf("a robot at %v is not met", at)
		}
		testkit.Near(t, "the shift's error", away.Dist(data.Vec{Y: robotClearance - 0.3}), 0, 1e-9)
	}
}

func TestAGivenVelocityReplacesOnlyTheLastStep(t *testing.T) {
	past := data.Path{{X: 0}, {X: 1}, {X: 2}}
	got := withVelocity(past, data.Vec{Y: 0.5})

	// The present stays, the last step goes north, and the step before it still goes east.
	want := data.Path{{X: 1, Y: -0.5}, {X: 2, Y: -0.5}, {X: 2}}
	for i := range want {
		testkit.Near(t, "a point's error", got[i].Dist(want[i]), 0, 1e-12)
	}
}
