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
	Frame     int // of the recording, from 0
	// Scored are indices into the observation's people, in rising order.
	// They tell who will stay in view, so a model must not use them.
	Scored []int

	settings *Settings
}

// Trials returns the frames that [Score] forecasts, by recording and then by time.
func Trials(recordings []*data.Recording, s Settings) ([]Trial, error) {
	return s.trials(recordings)
}

// trials is [Trials], and leaves the settings resolved.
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
		skipped := i%max(s.Every, 1) != 0
		if !filteredOut && !skipped {
			kept = append(kept, t)
		}
	}
	if len(kept) == 0 {
		return nil, s.tooShort()
	}
	return kept, nil
}

// trialsOf returns all of one recording's trials, under the standard or the rolling protocol.
func (s *Settings) trialsOf(r *data.Recording) (trials []Trial) {
	// add scores a person at a frame. Frames must come in order.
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
			seenEnough := len(person.Past) >= s.Observed-1
			if seenEnough && len(r.Truth(frame, i, 1)) > 0 { // one step of the future is enough
				add(frame, i)
			}
		}
	}
	return trials
}

// Observe returns what a predictor is given, with any noise added and any history cut.
func (t Trial) Observe() data.Observation {
	s := t.settings
	history := cmp.Or(s.History, s.Observed)
	o := t.Recording.Observe(t.Frame, min(history, s.Observed))
	if s.Noise > 0 {
		for i, person := range o.People {
			o.People[i].Past = s.disturbed(person, t.Frame)
		}
	}
	return o
}

// ticks is the present, by the clock of the recording's table.
func (t Trial) ticks() float64 { return t.Recording.Time(t.Frame) }

// truths returns the futures of the people who are scored.
func (t Trial) truths() (truths []truth) {
	for _, person := range t.Scored {
		future := t.Recording.Truth(t.Frame, person, t.settings.Horizon)
		truths = append(truths, truth{person: person, path: future})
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

// disturbed returns a noisy copy of a person's past, which ends at frame. The noise depends only on the seed, the id
// and a point's own frame, so each point has the same in every window that holds it, as it would from a sensor.
func (s *Settings) disturbed(p data.Person, frame int) data.Path {
	// scramble is 2⁶⁴ over the golden ratio. It gives successive frames seeds that lie far apart.
	const scramble = 0x9e3779b97f4a7c15

	hash := fnv.New64a()
	_, _ = hash.Write([]byte(p.ID)) // a hash cannot fail
	personSeed := hash.Sum64() ^ s.Seed
	firstFrame := frame - len(p.Past) + 1

	noisy := make(data.Path, len(p.Past))
	for i, point := range p.Past {
		rng := rand.New(rand.NewPCG(personSeed, uint64(firstFrame+i)*scramble))
		noise := data.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}.Scale(s.Noise)
		noisy[i] = point.Add(noise)
	}
	return noisy
}
