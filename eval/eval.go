// Package eval scores predictors. A predictor is handed observations and nothing
// else; whatever does read the truth is labelled oracle in the result.
package eval

import (
	"cmp"
	"errors"
	"fmt"
	"hash/fnv"
	"io"
	"math"
	"math/rand/v2"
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

// trial is one frame to forecast.
type trial struct {
	recording *data.Recording
	frame     int
	people    []int // those who are scored
}

func (s *Settings) trials(recordings []*data.Recording) (trials []trial) {
	for _, r := range recordings {
		add := func(frame, person int) {
			if n := len(trials); n == 0 || trials[n-1].recording != r || trials[n-1].frame != frame {
				trials = append(trials, trial{recording: r, frame: frame})
			}
			trials[len(trials)-1].people = append(trials[len(trials)-1].people, person)
		}
		if s.Protocol == Standard {
			for w := range r.Windows(s.Observed, s.Horizon) {
				add(int(w.Frame), int(w.Person))
			}
			continue
		}
		for frame := s.Observed - 1; frame < r.Frames(); frame += s.Observed {
			for i, person := range r.Observe(frame, s.Observed).People {
				if len(person.Past) >= s.Observed-1 && len(r.Truth(frame, i, 1)) > 0 {
					add(frame, i)
				}
			}
		}
	}
	i := -1
	return slices.DeleteFunc(trials, func(t trial) bool {
		i++
		return s.SocialGAN && len(t.people) < 2 || i%max(s.Every, 1) != 0
	})
}

// Score runs a predictor over recordings.
func Score(p Predictor, recordings []*data.Recording, s Settings) (Result, error) {
	if err := s.resolve(); err != nil {
		return Result{}, err
	}
	if s.Protocol == Live {
		return Result{}, errors.New("the live protocol needs a predictor that takes frames; call ScoreLive")
	}
	if _, takesGoals := p.(GoalPredictor); s.Oracle == GivenGoals && !takesGoals {
		return Result{}, errors.New("this model cannot be given goals; use one that can, or leave out Settings.Oracle")
	}
	trials := s.trials(recordings)
	if len(trials) == 0 {
		return Result{}, s.tooShort()
	}
	bar := progress.NewBar(s.Log, "scoring", len(trials))
	defer bar.Close()
	scores := make([]frameScore, len(trials))
	threads := 0
	follower, follows := p.(Follower)
	if follows {
		threads = 1
	}
	err := parallel.For(threads, len(trials), func(_, i int) (err error) {
		if follows && (i == 0 || trials[i].recording != trials[i-1].recording) {
			follower.Forget()
		}
		if scores[i], err = s.run(p, trials[i]); err != nil {
			table := trials[i].recording.Table
			return fmt.Errorf("%s, frame %s: %w", table.Path, table.Clock.Format(trials[i].recording.Time(trials[i].frame)), err)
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

func (s *Settings) run(p Predictor, t trial) (frameScore, error) {
	o := t.recording.Observe(t.frame, min(s.Observed, cmp.Or(s.History, s.Observed)))
	for i := 0; s.Noise > 0 && i < len(o.People); i++ {
		o.People[i].Past = s.disturbed(o.People[i], t.frame)
	}
	request := data.Request{Steps: s.Horizon, Samples: s.Samples, Seed: s.Seed}
	var (
		forecast data.Forecast
		err      error
	)
	start := time.Now()
	if s.Oracle == GivenGoals {
		goals := make([]data.Goal, len(o.People))
		for i := range goals {
			if future := t.recording.Truth(t.frame, i, s.Horizon); len(future) == s.Horizon {
				goals[i] = data.Goal{Position: future.Last(), Known: true}
			}
		}
		forecast, err = p.(GoalPredictor).PredictToward(o, goals, request)
	} else {
		forecast, err = p.Predict(o, request)
	}
	elapsed := time.Since(start)
	if err = cmp.Or(err, s.checkShape(forecast, len(o.People))); err != nil {
		return frameScore{}, err
	}
	var truths []truth
	for _, person := range t.people {
		truths = append(truths, truth{person, t.recording.Truth(t.frame, person, s.Horizon)})
	}
	score := s.measure(t.recording, o, truths, forecast)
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

// disturbed gives each point the same noise in every window that holds it, as a sensor would.
func (s *Settings) disturbed(p data.Person, frame int) data.Path {
	h := fnv.New64a()
	_, _ = h.Write([]byte(p.ID))
	noisy := make(data.Path, len(p.Past))
	for i, point := range p.Past {
		rng := rand.New(rand.NewPCG(h.Sum64()^s.Seed, uint64(frame-len(p.Past)+1+i)*0x9e3779b97f4a7c15))
		noisy[i] = point.Add(data.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}.Scale(s.Noise))
	}
	return noisy
}
