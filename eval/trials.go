package eval

import (
	"cmp"
	"errors"
	"hash/fnv"
	"math/rand/v2"

	"github.com/footfall/footfall/data"
)

// Trial is one frame that a protocol asks a forecast for. Get it from [Trials].
type Trial struct {
	Recording *data.Recording
	Frame     int
	// Scored are indices into the observation's people, in rising order. They tell who will stay in view, so a model must not use them.
	Scored []int

	settings *Settings
}

// Trials returns the frames that [Score] forecasts, by recording and then by time.
func Trials(recordings []*data.Recording, s Settings) ([]Trial, error) {
	return s.trials(recordings)
}

// trials also resolves the settings.
func (s *Settings) trials(recordings []*data.Recording) (kept []Trial, err error) {
	if err := s.resolve(); err != nil {
		return nil, err
	}
	if s.Protocol == Live {
		return nil, errors.New("the live protocol needs a predictor that takes frames; call ScoreLive")
	}
	var all []Trial
	for _, r := range recordings {
		all = append(all, s.trialsOf(r)...)
	}
	for i, t := range all {
		filteredOut := s.SocialGAN && len(t.Scored) < 2
		if !filteredOut && i%max(s.Every, 1) == 0 {
			kept = append(kept, t)
		}
	}
	if len(kept) == 0 {
		return nil, s.tooShort()
	}
	return kept, nil
}

func (s *Settings) trialsOf(r *data.Recording) (trials []Trial) {
	add := func(frame, person int) {
		if len(trials) == 0 || trials[len(trials)-1].Frame != frame {
			trials = append(trials, Trial{Recording: r, Frame: frame, settings: s})
		}
		last := &trials[len(trials)-1]
		last.Scored = append(last.Scored, person)
	}
	if s.Protocol == Standard {
		for w := range r.Windows(s.Observed, s.Horizon) {
			add(int(w.Frame), int(w.Person))
		}
		return trials
	}
	for frame := s.Observed - 1; frame < r.Frames(); frame += s.Observed {
		for i, person := range r.Observe(frame, s.Observed).People {
			if len(person.Past) >= s.Observed-1 && len(r.Truth(frame, i, 1)) > 0 {
				add(frame, i)
			}
		}
	}
	return trials
}

// Observe returns what a predictor is given, with any noise added and any history cut.
func (t Trial) Observe() data.Observation {
	s := t.settings
	o := t.Recording.Observe(t.Frame, min(s.Observed, cmp.Or(s.History, s.Observed)))
	for i := 0; s.Noise > 0 && i < len(o.People); i++ {
		o.People[i].Past = s.disturbed(o.People[i], t.Frame)
	}
	return o
}

// time is the present, in the ticks of the recording's table.
func (t Trial) time() float64 { return t.Recording.Time(t.Frame) }

func (t Trial) truths() (truths []truth) {
	for _, person := range t.Scored {
		truths = append(truths, truth{person, t.Recording.Truth(t.Frame, person, t.settings.Horizon)})
	}
	return truths
}

// trueGoals returns the final position of everyone who stays for the horizon.
func (t Trial) trueGoals(people int) []data.Goal {
	horizon := t.settings.Horizon
	goals := make([]data.Goal, people)
	for i := range goals {
		if future := t.Recording.Truth(t.Frame, i, horizon); len(future) == horizon {
			goals[i] = data.Goal{Position: future.Last(), Known: true}
		}
	}
	return goals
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
