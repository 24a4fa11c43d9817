package eval

import (
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
)

// playing feeds a predictor from a stream.
func playing(p Predictor) func() (Player, error) {
	return func() (Player, error) {
		var stream data.Stream
		return func(time float64, people []data.Sighting, _ *data.Map) (Answer, error) {
			forecast, err := p.Predict(testkit.Must(stream.Observe(time, people)), data.Request{})
			return Answer{Forecast: forecast}, err
		}, nil
	}
}

func TestOnRowsAStepApartLiveScoresTheStandardWindows(t *testing.T) {
	split := synthetic.Split(60, 1)
	recordings := append(split.Train, split.Test...)
	want := testkit.Must(Score(ConstantVelocity{}, recordings, Settings{}))
	got := testkit.Must(ScoreLive(playing(ConstantVelocity{}), recordings, Settings{}))
	testkit.Near(t, "windows", float64(got.Windows), float64(want.Windows), 0)
	testkit.Near(t, "ADE", got.ADE, want.ADE, 1e-9)
	total := 0.0
	for _, p := range got.ByPeriod {
		total += p.ADE * float64(p.Windows)
	}
	testkit.Near(t, "the periods' ADE", total/float64(got.Windows), got.ADE, 1e-9)
}

func TestLiveScoresAPersonOnceAStepAndNotAcrossAGap(t *testing.T) {
	var frames []synthetic.Frame
	for tenth := range 201 { // 20 s at 10 Hz, without the rows between 10 and 11.5 s
		if tenth <= 100 || tenth >= 115 {
			time := float64(tenth) / 10
			people := []data.Sighting{{ID: "a", Position: vec{X: time}}}
			frames = append(frames, synthetic.Frame{Time: time, People: people})
		}
	}
	got := testkit.Must(ScoreLive(playing(ConstantVelocity{}), []*data.Recording{synthetic.Record(frames)}, Settings{}))
	// From 2.8 to 5.2 s, and from 14.3 to 15.1 s.
	testkit.Near(t, "windows", float64(got.Windows), 7+3, 0)
	testkit.Near(t, "ADE", got.ADE, 0, 1e-9)
}
