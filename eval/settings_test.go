package eval

import (
	"math"
	"slices"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/testkit"
)

// atOrigin is a recording of someone who stands at the origin for some steps.
func atOrigin(steps int) []*data.Recording { return recordingOf(make(data.Path, steps)) }

func TestHistoryCutsThePastAndKeepsTheWindows(t *testing.T) {
	whole := testkit.Must(Trials(atOrigin(25), Settings{}))
	cut := testkit.Must(Trials(atOrigin(25), Settings{History: 2}))
	if len(cut) != len(whole) {
		t.Errorf("%d trials became %d", len(whole), len(cut))
	}
	if points := len(cut[0].Observe().People[0].Past); points != 2 {
		t.Errorf("the predictor sees %d points", points)
	}
}

func TestANegativeHistoryIsRefused(t *testing.T) {
	_, err := Score(ConstantVelocity{}, atOrigin(25), Settings{History: -1})
	testkit.WantError(t, err, "Settings.History")
}

// Fresh noise in each window would let a predictor with memory average it away.
func TestAPointHasTheSameNoiseInEveryWindow(t *testing.T) {
	trials := testkit.Must(Trials(atOrigin(25), Settings{Noise: 0.1}))
	earlier := trials[0].Observe().People[0].Past
	later := trials[1].Observe().People[0].Past
	if earlier[0] == earlier[1] || !slices.Equal(earlier[1:], later[:len(later)-1]) {
		t.Errorf("one window has %v, and the next %v", earlier, later)
	}
}

func TestLiveNoiseReachesThePlayerAndNotTheTruth(t *testing.T) {
	const (
		steps = 400
		noise = 0.1
	)
	squares := 0.0
	var staying Player = func(_ float64, people []data.Sighting, _ *data.Map) (Answer, error) {
		squares += people[0].Position.Dot(people[0].Position)
		return Answer{Forecast: data.NewForecast(1, data.Request{Steps: data.StandardHorizon, Samples: 1})}, nil
	}
	start := func() (Player, error) { return staying, nil }
	result := testkit.Must(ScoreLive(start, atOrigin(steps), Settings{Noise: noise}))
	testkit.Near(t, "the noise on each coordinate", math.Sqrt(squares/(2*steps)), noise, 0.01)
	testkit.Near(t, "the ADE of a true forecast", result.ADE, 0, 0)
}

func TestPositionsOnObstaclesCountByTheirSamplesWeight(t *testing.T) {
	recordings := atOrigin(3)
	recordings[0].Table.Map = testkit.Must(data.NewMap(vec{X: -9, Y: -9}, vec{X: 9, Y: 9}, func(p vec) data.Ground {
		if p.X > 1 {
			return data.Obstacle
		}
		return data.Walkable
	}))
	forecast := scripted{{Samples: []data.Path{{{}}, {{X: 2}}}, Weights: []float64{0.9, 0.1}}}
	result := testkit.Must(Score(forecast, recordings, Settings{Observed: 2, Horizon: 1, Samples: 2}))
	testkit.Near(t, "the share on obstacles", *result.OnObstacles, 0.1, 1e-9)
}
