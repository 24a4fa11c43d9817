package models

import (
	"errors"
	"fmt"
	"slices"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/models/internal/intake"
)

// moment is a frame that has been taken in.
type moment struct {
	// These three list the same people: those who were measured, and then the hidden.
	seen   data.Observation // whose ids are the tracks' keys
	tracks []*intake.Track
	hints  []Hint

	warnings []string
}

// admit checks a frame, adds it to everyone's past, and learns from it.
func (l *Live) admit(f Frame) (m moment, err error) {
	if err := f.check(); err != nil {
		return m, err
	}

	restart, err := l.clock.Check(f.Time)
	if err != nil {
		return m, err
	}
	if restart != "" {
		l.Reset()
		m.warnings = append(m.warnings, restart+"; everyone starts a new track, and what was learned is kept")
	}

	people, err := l.identify(f, &m)
	if err != nil {
		return m, err
	}
	l.clock.Accept(f.Time)
	if warning := l.units.Watch(f.Time, people); warning != "" {
		m.warnings = append(m.warnings, warning)
	}

	// From here on people go by their track's key, so that someone who has jumped starts with no past.
	m.tracks = l.tracks.Follow(f.Time, people)
	for i, track := range m.tracks {
		people[i].ID = track.Key
	}
	m.seen, err = l.stream.Observe(f.Time, people)
	if err != nil {
		return m, err
	}
	m.applyVelocities()

	// The hidden are added last, since nothing may be learned from where they are only thought to be.
	if l.regions != nil {
		l.regions.Watch(f.Time, people)
	}
	if l.learner != nil {
		err = l.learner.Watch(m.seen, people)
	}
	l.addHidden(&m)
	return m, err
}

// check reports a frame that cannot be used at all.
func (f Frame) check() error {
	const fastest = 100 // m/s, the most that a hint may give

	entries := len(f.People) + len(f.Detections)
	switch {
	case len(f.People) > 0 && len(f.Detections) > 0:
		return errors.New("some entries have an id and some do not; give ids to all or to none")
	case entries > data.MaxPeople:
		return fmt.Errorf("%d people in one frame is past the limit of %d", entries, data.MaxPeople)
	case len(f.Hints) != 0 && len(f.Hints) != entries:
		return fmt.Errorf("%d hints for %d people; give one each, or none", len(f.Hints), entries)
	case f.Robot != nil && (!f.Robot.Position.InRange() || slices.ContainsFunc(f.Robot.Path, outOfRange)):
		return errors.New("the robot's position or path is not finite; leave the robot out")
	}

	for i, hint := range f.Hints {
		badVelocity := hint.Velocity != nil && !(hint.Velocity.Len() <= fastest)
		badGoal := hint.Goal != nil && outOfRange(*hint.Goal)
		if badVelocity || badGoal {
			return fmt.Errorf("entry %d has a goal that is not finite, or a velocity past %d m/s; "+
				"leave it out, or check Options.Unit", i+1, fastest)
		}
	}

	listed := make(map[string]bool, len(f.People))
	for _, p := range f.People {
		if listed[p.ID] {
			return fmt.Errorf("id %.60q appears twice in the frame; send each person once", p.ID)
		}
		listed[p.ID] = true
	}
	return nil
}

func outOfRange(v data.Vec) bool { return !v.InRange() }

// identify returns those who were measured, and puts their hints in the moment. Detections get ids by being linked.
func (l *Live) identify(f Frame, m *moment) (people []data.Sighting, err error) {
	entries := slices.Clone(f.People)
	for _, position := range f.Detections {
		entries = append(entries, data.Sighting{Position: position})
	}

	var positions []data.Vec
	for i, entry := range entries {
		if outOfRange(entry.Position) {
			continue
		}
		hint := Hint{}
		if len(f.Hints) > 0 {
			hint = f.Hints[i]
		}
		people = append(people, entry)
		positions = append(positions, entry.Position)
		m.hints = append(m.hints, hint)
	}
	if len(people) < len(entries) && !l.warnedOfUnmeasured {
		l.warnedOfUnmeasured = true
		m.warnings = append(m.warnings,
			"someone has no finite position; such entries count as not seen, and this is said only once")
	}

	if len(f.Detections) > 0 {
		return l.linker.Link(f.Time, positions)
	}
	return people, nil
}

// applyVelocities changes the past of each person whose hint gives a velocity, so that the models see that one.
func (m *moment) applyVelocities() {
	for i, hint := range m.hints {
		if hint.Velocity != nil {
			p := &m.seen.People[i]
			p.Past = withVelocity(p.Past, hint.Velocity.Scale(m.seen.Step))
		}
	}
}

// withVelocity moves the earlier points of a past together, so that its last step is the given stride, in m.
func withVelocity(past data.Path, stride data.Vec) data.Path {
	last := len(past) - 1
	if last == 0 {
		return data.Path{past[0].Sub(stride), past[0]}
	}
	shift := past[last].Sub(stride).Sub(past[last-1])
	for i := range last {
		past[i] = past[i].Add(shift)
	}
	return past
}

// addHidden adds those who are out of view and still kept, with their pasts carried forward to the present.
func (l *Live) addHidden(m *moment) {
	for _, track := range l.tracks.Hidden(l.options.KeepHidden) {
		if past := l.stream.Past(track.Key); past != nil && past.Last().InRange() {
			m.seen.People = append(m.seen.People, data.Person{ID: track.Key, Past: past})
			m.tracks = append(m.tracks, track)
			m.hints = append(m.hints, Hint{})
		}
	}
}
