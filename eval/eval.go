// Package eval scores predictors. A predictor is handed observations and nothing
// else; whatever does read the truth is labelled oracle in the result.
package eval

import (
	"cmp"
	"errors"
	"fmt"
	"io"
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

// Protocol says which forecasts are scored, and how they are averaged.
type Protocol string

// The protocols.
const (
	// Standard scores every complete window, and averages over windows.
	Standard Protocol = "standard"
	// Rolling is equation 32 of the energy paper: a forecast at every Observed-th
	// frame, for everyone seen for all but one of those, scored for as long as
	// they stay, and averaged over people.
	Rolling Protocol = "rolling"
	// Live plays a recording's own rows in order, to a predictor that may learn from what has
	// already happened. Each person is scored at most once a step. It is run by [ScoreLive].
	Live Protocol = "live"
)

// Oracle is a way of reading the truth.
type Oracle string

// The oracles.
const (
	GivenGoals Oracle = "goals" // the predictor is told the true final positions
	BestSteps  Oracle = "steps" // ultra-sampling: each step is scored by its own best sample
)

// Settings describe an evaluation. The zero value is the standard protocol with one forecast.
type Settings struct {
	Protocol          Protocol
	Observed, Horizon int
	Samples           int
	Seed              uint64
	Oracle            Oracle
	// Noise, in m, is the standard deviation added to each coordinate that is observed.
	Noise float64
	// History, if set, cuts what the predictor sees to that many points, on the same windows.
	History int
	// SocialGAN drops frames in which only one person has a complete window.
	SocialGAN bool
	// Every, if above 1, scores only each Every-th of the frames.
	Every int
	Log   io.Writer // for a progress bar; may be nil
}

func (s *Settings) resolve() error {
	s.Protocol, s.Samples = cmp.Or(s.Protocol, Standard), cmp.Or(s.Samples, 1)
	s.Observed, s.Horizon = cmp.Or(s.Observed, data.StandardObserved), cmp.Or(s.Horizon, data.StandardHorizon)
	switch {
	case s.Protocol != Standard && s.Protocol != Rolling && s.Protocol != Live:
		return fmt.Errorf("unknown protocol %q; use standard, rolling or live", s.Protocol)
	case s.Oracle != "" && s.Oracle != GivenGoals && s.Oracle != BestSteps:
		return fmt.Errorf("unknown oracle %q; use goals or steps", s.Oracle)
	case min(s.Observed, s.Horizon) < 1 || max(s.Observed, s.Horizon) > data.MaxSteps:
		return fmt.Errorf("observed and predicted steps must each be 1 to %d", data.MaxSteps)
	case !(s.Noise >= 0 && s.Noise <= 100):
		return errors.New("the noise must be 0 to 100 m")
	}
	return nil
}

// Score runs a predictor over recordings.
func Score(p Predictor, recordings []*data.Recording, s Settings) (Result, error) {
	if _, takesGoals := p.(GoalPredictor); s.Oracle == GivenGoals && !takesGoals {
		return Result{}, errors.New("this model cannot be given goals; use one that can, or leave out Settings.Oracle")
	}
	trials, err := s.trials(recordings)
	if err != nil {
		return Result{}, err
	}
	threads := 0
	follower, follows := p.(Follower)
	if follows {
		threads = 1
	}
	return s.scoreEach(trials, threads, func(i int) (frameScore, error) {
		if follows && (i == 0 || trials[i].Recording != trials[i-1].Recording) {
			follower.Forget()
		}
		return s.run(p, trials[i])
	})
}

// ScoreForecasts scores forecasts that were made elsewhere, one for each of the [Trials] of the same recordings and settings.
// Only the entries of a trial's scored people are read. Each must have Settings.Samples samples.
func ScoreForecasts(forecasts []data.Forecast, recordings []*data.Recording, s Settings) (Result, error) {
	trials, err := s.trials(recordings)
	if err != nil {
		return Result{}, err
	}
	if len(forecasts) != len(trials) {
		return Result{}, fmt.Errorf("%d forecasts for %d trials; give one for each, in order", len(forecasts), len(trials))
	}
	return s.scoreEach(trials, 0, func(i int) (frameScore, error) {
		t := trials[i]
		o := t.Observe()
		if len(forecasts[i]) != len(o.People) {
			return frameScore{}, fmt.Errorf("the forecast has %d people, and the observation %d", len(forecasts[i]), len(o.People))
		}
		for _, person := range t.Scored {
			if err := s.checkShape(forecasts[i][person:person+1], 1); err != nil {
				return frameScore{}, fmt.Errorf("id %q: %w", o.People[person].ID, err)
			}
		}
		return s.measure(t.Recording, t.time(), o, t.truths(), forecasts[i]), nil
	})
}

// scoreEach calls score with the index of each trial, on some threads or, for 0, on all.
func (s *Settings) scoreEach(trials []Trial, threads int, score func(i int) (frameScore, error)) (Result, error) {
	bar := progress.NewBar(s.Log, "scoring", len(trials))
	defer bar.Close()
	scores := make([]frameScore, len(trials))
	err := parallel.For(threads, len(trials), func(_, i int) (err error) {
		scores[i], err = score(i)
		if err != nil {
			table := trials[i].Recording.Table
			return fmt.Errorf("%s, frame %s: %w", table.Path, table.Clock.Format(trials[i].time()), err)
		}
		bar.Advance()
		return nil
	})
	if err != nil {
		return Result{}, err
	}
	return s.summarise(scores), nil
}

func (s *Settings) tooShort() error {
	return fmt.Errorf("no track is long enough for a window of %d + %d steps without a gap; "+
		"lower Settings.Observed and Settings.Horizon, or check Options.FPS", s.Observed, s.Horizon)
}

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
	if err = cmp.Or(err, s.checkShape(forecast, len(o.People))); err != nil {
		return frameScore{}, err
	}
	truths := t.truths()
	score := s.measure(t.Recording, t.time(), o, truths, forecast)
	score.elapsed = elapsed
	if sure, drawsRegions := p.(RegionPredictor); drawsRegions {
		regions, err := sure.Regions(o, request)
		if err != nil {
			return score, err
		}
		score.regions, err = s.measureRegions(o, truths, regions)
		return score, err
	}
	return score, nil
}

func (s *Settings) checkShape(f data.Forecast, people int) error {
	malformed := func(p data.Prediction) bool {
		return len(p.Samples) != s.Samples || len(p.Weights) != s.Samples || slices.ContainsFunc(p.Samples, func(path data.Path) bool {
			return len(path) != s.Horizon || slices.ContainsFunc(path, func(v data.Vec) bool { return math.IsNaN(v.Len() - v.Len()) })
		})
	}
	if len(f) != people || slices.ContainsFunc(f, malformed) {
		return fmt.Errorf("the forecast is not %d people × %d weighted samples × %d finite positions", people, s.Samples, s.Horizon)
	}
	return nil
}
