package models

import (
	"slices"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/guard/guardtest"
	"github.com/footfall/footfall/internal/testkit"
	"github.com/footfall/footfall/sfm"
)

// arriving is someone who has walked straight to a place.
func arriving(id string, at, stride data.Vec) data.Person {
	p := data.Person{ID: id}
	for ago := data.StandardObserved - 1; ago >= 0; ago-- {
		p.Past = append(p.Past, at.Sub(stride.Scale(float64(ago))))
	}
	return p
}

func eachThatAvoids(t *testing.T, test func(*testing.T, Model)) {
	for _, m := range All() {
		if !m.ignoresMap {
			t.Run(m.Name, func(t *testing.T) { test(t, m) })
		}
	}
}

var twoWalls = []data.Segment{
	{From: data.Vec{X: 6, Y: -30}, To: data.Vec{X: 6, Y: 4}},
	{From: data.Vec{X: 6, Y: 4}, To: data.Vec{X: -30, Y: 7}},
}

func TestNoSampleCrossesAWall(t *testing.T) {
	o := data.Observation{Step: data.StandardStep, Map: testkit.Must(data.NewWallMap(twoWalls)), People: []data.Person{
		arriving("square on", data.Vec{X: 3.5}, data.Vec{X: 0.5}),
		arriving("into the corner", data.Vec{X: 4, Y: 2}, data.Vec{X: 0.4, Y: 0.4}),
		arriving("cycling", data.Vec{X: 5, Y: -9}, data.Vec{X: 3, Y: 0.5}),
		arriving("touching it", data.Vec{X: 5.97, Y: -4}, data.Vec{X: 0.3, Y: -0.3}),
	}}
	eachThatAvoids(t, func(t *testing.T, m Model) {
		predictor := testkit.Must(New(m.Name, nil, Options{}))
		for i, p := range testkit.Must(predictor.Predict(o, data.Request{Samples: 25})) {
			for _, path := range p.Samples {
				if guardtest.Crosses(slices.Concat(o.People[i].Past[7:], path), twoWalls) {
					t.Fatalf("%s walks %v", o.People[i].ID, path)
				}
			}
		}
	})
}

func TestNeitherAGoalNorARobotTakesAnyoneThroughAWall(t *testing.T) {
	for _, robot := range []*Robot{nil, {Position: data.Vec{X: 5.4, Y: -2}}} {
		live := testkit.Must(NewLive(LiveOptions{Map: testkit.Must(data.NewWallMap(twoWalls))}))
		for frame := range 8 {
			at := data.Vec{X: 5.7, Y: -8 + 0.5*float64(frame)}
			f := Frame{Time: 0.4 * float64(frame), People: []data.Sighting{{ID: "a", Position: at}}, Robot: robot}
			if robot == nil {
				f.Hints = []Hint{{Goal: &data.Vec{X: 9}}}
			}
			path := testkit.Must(live.Predict(f)).People[0].Samples[0]
			if guardtest.Crosses(append(data.Path{at}, path...), twoWalls) {
				t.Fatalf("with the robot %v, the path is %v", robot, path)
			}
		}
	}
}

func TestPeopleWhoMeetExactlyHeadOnPass(t *testing.T) {
	o := data.Observation{Step: data.StandardStep, People: []data.Person{
		arriving("east", data.Vec{X: -2.6}, data.Vec{X: 0.5}), arriving("west", data.Vec{X: 2.6}, data.Vec{X: -0.5}),
	}}
	eachThatAvoids(t, func(t *testing.T, m Model) {
		p := testkit.Must(New(m.Name, nil, Options{}))
		f := testkit.Must(p.Predict(o, data.Request{}))
		east := f[0].Samples[0]
		west := f[1].Samples[0]
		if east.Last().X < 1 || west.Last().X > -1 || sfm.Collisions([]data.Path{east, west}) > 0 {
			t.Errorf("the forecasts are %v and %v", east, west)
		}
		if !m.TakesGoals {
			return
		}
		walkers := []sfm.Walker{
			{ID: "east", Goal: data.Vec{X: 10}, Speed: 1.2},
			{ID: "west", Start: data.Vec{X: 10}, Speed: 1.2},
		}
		simulation := sfm.Simulation{Model: p.(sfm.Steerer), Step: o.Step, Seconds: 12}
		trips := testkit.Must(simulation.Run(t.Context(), walkers))
		if !trips[0].Arrived || !trips[1].Arrived || sfm.CollisionRate(trips, 0, 100, true) > 0 {
			t.Errorf("the simulated trips are %v", trips)
		}
	})
}
