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

func TestLivePlaysSecondsAndScoresBetweenRows(t *testing.T) {
	// Someone walks at 1 m/s for 6 s, with a row every 0.25 s. The clock counts 100 a second, from 50 s on.
	var rows []data.Row
	for i := range 25 {
		rows = append(rows, data.Row{Time: float64(5000 + 25*i), ID: "a", Position: vec{X: 0.25 * float64(i)}})
	}
	table := testkit.Must(data.NewTable("t", 100, rows))
	table.MetresPerPixel = 0.1
	table.Map = testkit.Must(data.NewWallMap([]data.Segment{{From: vec{Y: 3}, To: vec{X: 6, Y: 3}}}))
	var staying Player = func(time float64, people []data.Sighting, ground *data.Map) (Answer, error) {
		at := people[0].Position
		if time != 50+at.X || ground == nil {
			t.Errorf("%v is played at %g s, with the map %p", at, time, ground)
		}
		circle := data.Region{Centre: at, Along: 0.5, Across: 0.5}
		forecast := data.Forecast{evenly(data.Path{at, at})}
		return Answer{Forecast: forecast, Regions: [][]data.Region{{circle, circle}}}, nil
	}
	start := func() (Player, error) { return staying, nil }
	recordings := []*data.Recording{testkit.Must(table.Resample(0.4))}
	r := testkit.Must(ScoreLive(start, recordings, Settings{Observed: 2, Horizon: 2}))

	// They are 0.4 and 0.8 m on after the two steps, and are scored at every other row from 0.5 to 5 s.
	testkit.Near(t, "the ADE in pixels", r.ADE, 6, 1e-9)
	testkit.Near(t, "the coverage", *r.Coverage, 0.5, 1e-12)
	testkit.Near(t, "the final coverage", *r.FinalCoverage, 0, 0)
	if r.Protocol != Live || len(r.ByPeriod) != 10 {
		t.Fatalf("the protocol is %s, and the periods are %v", r.Protocol, r.ByPeriod)
	}
	testkit.Near(t, "the minutes before the last period", r.ByPeriod[9].Minutes, 5./60, 1e-9)
	testkit.Near(t, "its ADE in pixels", r.ByPeriod[9].ADE, 6, 1e-9)
}

func TestPeriodsPoolTheRecordingsByHowLongEachHadBeenWatched(t *testing.T) {
	// Each recording has 12 windows, from 2.8 s on.
	r := testkit.Must(ScoreLive(playing(ConstantVelocity{}), append(atOrigin(31), atOrigin(31)...), Settings{}))
	for i, period := range r.ByPeriod {
		testkit.Near(t, "a period's windows", float64(period.Windows), 2, 0)
		testkit.Near(t, "its seconds", 60*period.Minutes, 2.8+0.4*float64(i), 1e-9)
	}
}
