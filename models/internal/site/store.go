package site

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/footfall/footfall/checkpoints"
)

// LearnedName is the name of a learned site in a checkpoint.
const LearnedName = "learned-site"

const (
	// learnedVersion must rise with any change to the network's features or to the rows of a tensor.
	learnedVersion = 1
	// tensorPrefix starts the name of each of a site's tensors, those of its network too.
	tensorPrefix = "site."
)

// The names of the tensors that records.go lays out, after the prefix.
const (
	familiarityTensor = "familiarity"
	memoryTensor      = "memory"
	replayTensor      = "replay"
	lessonsTensor     = "lessons"
)

// learned is a site's settings in a checkpoint. The rest is in tensors, whose rows records.go lays out.
type learned struct {
	Version int `json:"version"`
	People  int `json:"people"` // learned from
	// Origin is what the memory's positions are measured from, so that float32 holds them anywhere on Earth.
	Origin [2]float64 `json:"origin"`
	Steps  int        `json:"network_steps"` // of training
	Values []Value    `json:"values"`        // in the order of Site.numbers
}

// Value is one of the numbers that are refitted online.
type Value struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"`
}

// numbers lists all that are refitted, with their settings: the parameters, the trust and then the sampling.
func (s *Site) numbers() (values []*float64, settings []setting) {
	for _, list := range [][]float64{s.parameters[:], s.trust[:], s.sampling[:]} {
		for i := range list {
			values = append(values, &list[i])
		}
	}
	return values, slices.Concat(s.prior.settings(), trustRanges[:], samplingRanges[:])
}

// Without returns a copy of a checkpoint that has no learned site.
func Without(c *checkpoints.Checkpoint) *checkpoints.Checkpoint {
	plain := *c
	plain.Models = slices.DeleteFunc(slices.Clone(c.Models), func(m checkpoints.Model) bool {
		return m.Name == LearnedName
	})
	plain.Tensors = slices.DeleteFunc(slices.Clone(c.Tensors), func(t checkpoints.Tensor) bool {
		return strings.HasPrefix(t.Name, tensorPrefix)
	})
	return &plain
}

// Store returns a copy of a checkpoint, with all that has been learned. Later frames do not change it.
func (l *Learner) Store(base *checkpoints.Checkpoint) (*checkpoints.Checkpoint, error) {
	state := learned{Version: learnedVersion, People: l.people, Steps: l.network.steps}
	values, settings := l.numbers()
	for i, value := range values {
		state.Values = append(state.Values, Value{Name: settings[i].name, Value: *value})
	}

	traces := l.memory.all()
	var origin vec
	if len(traces) > 0 {
		origin = traces[0].position
	}
	state.Origin = [2]float64{origin.X, origin.Y}

	c := Without(base)
	c.SetTensors(l.network.weights.Tensors()...)
	writeRows(c, familiarityTensor, []*familiarity{&l.familiarity}, (*familiarity).record)
	writeRows(c, memoryTensor, traces, func(t *trace, r *record) { t.record(r, origin, l.people) })
	writeRows(c, replayTensor, l.network.replay, (*example).record)
	writeRows(c, lessonsTensor, l.savedLessons(), (*lesson).record)
	if l.learned > 0 {
		c.Data = append(slices.Clone(c.Data), l.source())
	}
	return c, checkpoints.SetSettings(c, LearnedName, state)
}

// source describes the frames of this run as training data, so that scoring the site on them can warn.
func (l *Learner) source() checkpoints.Source {
	rows := l.rows.Bytes()
	return checkpoints.Source{
		Name:    "live frames",
		Role:    "train",
		Windows: l.learned,
		Sketch:  rows,
		SHA256:  fmt.Sprintf("%x", sha256.Sum256(rows)),
	}
}

// all returns every trace, in an order that rebuilds the memory: the stalest cell first.
func (m *memory) all() (traces []*trace) {
	stalestFirst := func(a, b *cell) int { return cmp.Compare(a.written, b.written) }
	for _, c := range slices.SortedFunc(maps.Values(m.cells), stalestFirst) {
		for i := range c.traces {
			traces = append(traces, &c.traces[i])
		}
	}
	return traces
}

// savedLessons returns copies of the newest lessons, enough to steady the first refits of the
// next run. Their people are numbered −2, −3 and so on, which tells only whose lessons belong together.
func (s *Site) savedLessons() (saved []*lesson) {
	const most = 800 // lessons

	numbers := map[int]int{} // by serial number
	for _, l := range s.recent[max(0, len(s.recent)-most):] {
		if numbers[l.person] == 0 {
			numbers[l.person] = strangerSerial - 1 - len(numbers)
		}
		anonymous := *l
		anonymous.person = numbers[l.person]
		saved = append(saved, &anonymous)
	}
	return saved
}

// Load returns a checkpoint's learned site or, if it has none, a site that has seen nobody.
// seed starts the network of a new one.
func Load(c *checkpoints.Checkpoint, sampler Sampler, seed uint64) (*Site, error) {
	prior, err := LoadPrior(c)
	if err != nil {
		return nil, err
	}
	s := newSite(sampler, prior, seed)
	if !c.Has(LearnedName) {
		return s, nil
	}

	state, err := checkpoints.Settings[learned](c, LearnedName)
	if err == nil && state.Version > learnedVersion {
		return nil, fmt.Errorf("its learned site has version %d, newer than the %d that this build reads; "+
			"upgrade footfall", state.Version, learnedVersion)
	}
	if err == nil {
		err = s.restore(c, state)
	}
	if err != nil {
		return nil, fmt.Errorf("its learned site is not valid (%w); "+
			"learn the site again, from the checkpoint that it started from", err)
	}
	return s, nil
}

// restore checks what a checkpoint has learned, and puts it in a new site.
func (s *Site) restore(c *checkpoints.Checkpoint, state learned) error {
	values, settings := s.numbers()
	origin := vec{X: state.Origin[0], Y: state.Origin[1]}
	sound := func(v Value, own setting) bool { return v.Name == own.name && own.holds(v.Value) }
	if !slices.EqualFunc(state.Values, settings, sound) || min(state.People, state.Steps) < 0 || !origin.InRange() {
		return errors.New("a value is missing or out of its range")
	}

	for i, v := range state.Values {
		*values[i] = v.Value
	}
	s.people = state.People
	s.network.steps = state.Steps
	return s.restoreTensors(c, origin)
}

// restoreTensors reads the network's weights and the tensors of records.go. The count of people must be set first.
func (s *Site) restoreTensors(c *checkpoints.Checkpoint, origin vec) error {
	recordTrace := func(t *trace, r *record) { t.record(r, origin, s.people) }
	blankLesson := lesson{routes: make([]outline, s.sampler.Modes)}

	counts, badCounts := readRows(c, familiarityTensor, familiarity{}, (*familiarity).record)
	traces, badTraces := readRows(c, memoryTensor, trace{}, recordTrace)
	replay, badReplay := readRows(c, replayTensor, example{}, (*example).record)
	lessons, badLessons := readRows(c, lessonsTensor, blankLesson, (*lesson).record)
	badWeights := s.network.weights.Load(c)
	if err := cmp.Or(badCounts, badTraces, badReplay, badLessons, badWeights); err != nil {
		return err
	}

	negative := func(l *lesson) bool { return l.weight <= 0 || l.familiar < 0 }
	if len(counts) != 1 || slices.Min(counts[0][:]) < 0 || slices.ContainsFunc(lessons, negative) {
		return errors.New("a count of people is missing or negative")
	}

	s.familiarity = *counts[0]
	s.network.replay = replay[max(0, len(replay)-replaySize):]
	s.recent = lessons[max(0, len(lessons)-recentSize):]
	for _, t := range traces {
		s.memory.add(*t)
	}
	return nil
}
