package stream

import (
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/testkit"
	"github.com/footfall/footfall/models"
)

func TestAStreamInCentimetresAnswersAsThePredictorDoesInMetres(t *testing.T) {
	// The first walks at a robot that comes towards them, the second has a goal, and the third goes out of view.
	options := models.LiveOptions{Model: "online-cold", Samples: 2, KeepHidden: 1, Explain: true}
	answers, _ := replies(&Server{Live: live(options), MetresPerUnit: 0.01},
		`{"t": 1, "people": [{"id": 1, "x": 0, "y": 10}, {"id": 2, "x": 0, "y": 900}, {"id": 3, "x": 70, "y": -800}]}`,
		`{"t": 1.5, "people": [{"id": 1, "x": 50, "y": 10, "vx": 120, "vy": -10}, `+
			`{"id": 2, "x": 20, "y": 900, "vx": 300, "goal": [100, 700]}], `+
			`"robot": {"x": 160, "y": 30, "path": [[140, 40], [120, 20]]}}`)

	at := func(id string, x, y float64) data.Sighting {
		return data.Sighting{ID: id, Position: data.Vec{X: x, Y: y}}
	}
	plain := live(options)
	first := []data.Sighting{at("1", 0, 0.1), at("2", 0, 9), at("3", 0.7, -8)}
	testkit.Must(plain.Predict(models.Frame{Time: 1, People: first}))
	want := testkit.Must(plain.Predict(models.Frame{
		Time:   1.5,
		People: []data.Sighting{at("1", 0.5, 0.1), at("2", 0.2, 9)},
		Hints:  []models.Hint{{Velocity: &data.Vec{X: 1.2, Y: -0.1}}, {Goal: &data.Vec{X: 1, Y: 7}}},
		Robot:  &models.Robot{Position: data.Vec{X: 1.6, Y: 0.3}, Path: data.Path{{X: 1.4, Y: 0.4}, {X: 1.2, Y: 0.2}}},
	}))

	testkit.Near(t, "the step", answers[1].Step, 0.4, 0)
	for i, p := range want.People {
		got := answers[1].People[i]
		testkit.Near(t, "a position's miss", p.Position.Scale(100).Dist(data.Vec{X: got.X, Y: got.Y}), 0, 0.01)
		testkit.Near(t, "the seconds hidden", got.Hidden, p.Hidden, 0)
		testkit.Near(t, "the desired speed, in m/s", *got.Speed, p.Fit.Speed, 1e-4)
		for k, path := range p.Samples {
			testkit.Near(t, "a weight", got.Weights[k], p.Weights[k], 1e-9)
			for step, point := range got.Samples[k] {
				written := data.Vec{X: point[0], Y: point[1]}
				testkit.Near(t, "a point's miss, in cm", written.Dist(path[step].Scale(100)), 0, 0.1)
			}
		}
	}
}

func TestEveryWayOfGivingTheTimeComesToSeconds(t *testing.T) {
	for _, c := range []struct {
		keys       string
		fps, stamp float64
	}{
		{keys: `"time": 2`, stamp: 2},
		{keys: `"t": 2, "frame": 75`, fps: 25, stamp: 2},
		{keys: `"frame": 50`, fps: 25, stamp: 2},
		{keys: `"t": 2000`, fps: 1000, stamp: 2000},
	} {
		s := &Server{Live: straightOn(), FPS: c.fps}
		seconds := 0.0
		s.AfterFrame = func(time float64) { seconds = time }
		answers, _ := replies(s, `{`+c.keys+`, "people": []}`)
		testkit.Near(t, c.keys+" in seconds", seconds, 2, 0)
		testkit.Near(t, c.keys+" as it is answered", answers[0].T, c.stamp, 0)
	}
}
