package eval

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/parallel"
	"github.com/footfall/footfall/internal/progress"
)

// Predictor forecasts everyone in an observation. [Score] calls it concurrently, unless it is a [Follower].
type Predictor interface {
	Predict(data.Observation, data.Request) (data.Forecast, error)
}

// Follower is a Predictor that remembers people from frame to frame. [Score] gives
// it one frame at a time, in order, and calls Forget before each recording.
type Follower interface {
	Predictor
	Forget()
}

// GoalPredictor can also be told where some people will end up.
type GoalPredictor interface {
	Predictor
	PredictToward(data.Observation, []data.Goal, data.Request) (data.Forecast, error)
}

// allThreads asks [parallel.For] for as many threads as the process may use.
const allThreads = 0

// Score runs a predictor over recordings.
func Score(p Predictor, recordings []*data.Recording, s Settings) (Result, error) {
	_, takesGoals := p.(GoalPredictor)
	if s.Oracle == GivenGoals && !takesGoals {
		return Result{}, errors.New("this model cannot be given goals; use one that can, or leave out Settings.Oracle")
	}
	trials, err := s.trials(recordings)
	if err != nil {
		return Result{}, err
	}

	threads := allThreads
	follower, follows := p.(Follower)
	if follows {
		threads = 1
	}
	return s.scoreEach(trials, threads, func(i int) (frameScore, error) {
		startsRecording := i == 0 || trials[i].Recording != trials[i-1].Recording
		if follows && startsRecording {
			follower.Forget()
		}
		return s.run(p, trials[i])
	})
}

// ScoreForecasts scores forecasts that were made elsewhere, one for each of the [Trials] of the same recordings and
// settings. Only the entries of a trial's scored people are read. Each must have Settings.Samples samples.
func ScoreForecasts(forecasts []data.Forecast, recordings []*data.Recording, s Settings) (Result, error) {
	trials, err := s.trials(recordings)
	if err != nil {
		return Result{}, err
	}
	if len(forecasts) != len(trials) {
		return Result{}, fmt.Errorf("%d forecasts for %d trials; give one for each, in order",
			len(forecasts), len(trials))
	}
	return s.scoreEach(trials, allThreads, func(i int) (frameScore, error) {
		return s.measureGiven(forecasts[i], trials[i])
	})
}

// scoreEach calls score with the index of each trial, on so many threads, and summarises what it returns.
func (s *Settings) scoreEach(trials []Trial, threads int, score func(i int) (frameScore, error)) (Result, error) {
	bar := progress.NewBar(s.Log, "scoring", len(trials))
	defer bar.Close()

	scores := make([]frameScore, len(trials))
	err := parallel.For(threads, len(trials), func(_, i int) (err error) {
		scores[i], err = score(i)
		if err != nil {
			return atFrame(trials[i].Recording.Table, trials[i].ticks(), err)
		}
		bar.Advance()
		return nil
	})
	if err != nil {
		return Result{}, err
	}
	return s.summarise(scores), nil
}

// atFrame adds the file and the frame to an error.
func atFrame(table *data.Table, ticks float64, err error) error {
	return fmt.Errorf("%s, frame %s: %w", table.Path, table.Clock.Format(ticks), err)
}

// run asks a predictor for one trial's forecast, and for its regions if it has any, and measures them.
func (s *Settings) run(p Predictor, t Trial) (frameScore, error) {
	o := t.Observe()
	request := data.Request{Steps: s.Horizon, Samples: s.Samples, Seed: s.Seed}
	var (
		forecast data.Forecast
		err      error
	)
	start := time.Now()
	if s.Oracle == GivenGoals {
		forecast, err = p.(GoalPredictor).PredictToward(o, t.trueGoals(len(o.People)), request)
	} else {
		forecast, err = p.Predict(o, request)
	}
	elapsed := time.Since(start)
	err = cmp.Or(err, s.checkShape(forecast, len(o.People)))
	if err != nil {
		return frameScore{}, err
	}

	truths := t.truths()
	score := s.measure(t.Recording, t.ticks(), o, truths, forecast)
	score.elapsed = elapsed

	regionPredictor, hasRegions := p.(RegionPredictor)
	if !hasRegions {
		return score, nil
	}
	regions, err := regionPredictor.Regions(o, request)
	if err != nil {
		return score, err
	}
	score.regions, err = s.measureRegions(o, truths, regions)
	return score, err
}

// measureGiven checks and measures a trial's forecast that was made elsewhere.
func (s *Settings) measureGiven(forecast data.Forecast, t Trial) (frameScore, error) {
	o := t.Observe()
	if len(forecast) != len(o.People) {
		return frameScore{}, fmt.Errorf("the forecast has %d people, and the observation %d",
			len(forecast), len(o.People))
	}
	for _, person := range t.Scored {
		if err := s.checkShape(forecast[person:person+1], 1); err != nil {
			return frameScore{}, fmt.Errorf("id %q: %w", o.People[person].ID, err)
		}
	}
	return s.measure(t.Recording, t.ticks(), o, t.truths(), forecast), nil
}

// checkShape refuses a forecast that is not of the size that was asked for, or has a position that is not finite.
func (s *Settings) checkShape(f data.Forecast, people int) error {
	notFinite := func(v data.Vec) bool {
		return math.IsNaN(v.Len() - v.Len()) // an infinity less itself is NaN too
	}
	badPath := func(path data.Path) bool {
		return len(path) != s.Horizon || slices.ContainsFunc(path, notFinite)
	}
	badPrediction := func(p data.Prediction) bool {
		return len(p.Samples) != s.Samples || len(p.Weights) != s.Samples || slices.ContainsFunc(p.Samples, badPath)
	}
	if len(f) != people || slices.ContainsFunc(f, badPrediction) {
		return fmt.Errorf("the forecast is not %d people × %d weighted samples × %d finite positions",
			people, s.Samples, s.Horizon)
	}
	return nil
}
