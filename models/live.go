package models

import (
	"cmp"
	"errors"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/data/link"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/models/internal/site"
	"github.com/footfall/footfall/nsp"
)

// LiveOptions describe a live predictor. The zero value is `footfall predict --stream` with no flags.
type LiveOptions struct {
	Model      string                  // online by default
	Checkpoint *checkpoints.Checkpoint // the built-in one by default
	Options
	Window  Window
	Samples int     // for each person; by default one, the single best forecast
	Seed    *uint64 // 1 by default
	Map     *data.Map
	// Gate and MaxAge steer the linking of detections, as in [link.Linker].
	Gate, MaxAge float64
	// Explain adds each person's group and fit to the answers.
	Explain bool
	// NoAdapt keeps online from learning the place. A site that the checkpoint has learned is still used.
	NoAdapt bool
	// NoNetwork, NoMemory and NoPerson each leave out a level of that learning, to measure what it adds.
	NoNetwork, NoMemory, NoPerson bool
}

// Frame is what a sensor saw at one time. It holds either People or Detections.
type Frame struct {
	Time       float64 // s, from any origin; it rises from frame to frame, at any rate
	People     []data.Sighting
	Detections []data.Vec // positions without ids, which are linked into tracks
}

// Answer is the forecast from one frame.
type Answer struct {
	Step   float64  // s between the points of a sample
	People []Person // in the order of the frame
}

// Person is one person of an Answer.
type Person struct {
	data.Sighting
	data.Prediction
	// With LiveOptions.Explain, Group is the id of one of those whom they walk
	// with, or their own, and Fit is what an energy model estimated about them.
	Group string
	Fit   *energy.Fit
}

// Live turns a sensor's frames into forecasts. It is not safe for concurrent use.
type Live struct {
	options   LiveOptions
	request   data.Request
	stream    data.Stream
	linker    link.Linker
	predictor eval.Predictor
	learner   *site.Learner // nil if the model cannot learn a place
}

// NewLive returns a live predictor.
func NewLive(o LiveOptions) (*Live, error) {
	m, c, err := resolve(cmp.Or(o.Model, "online"), o.Checkpoint)
	if err != nil {
		return nil, err
	}
	window, err := m.Window(c, o.Window)
	if err != nil {
		return nil, err
	}
	o.Checkpoint = c
	l := &Live{
		options: o,
		request: data.Request{Steps: window.Horizon, Samples: o.Samples, Seed: *cmp.Or(o.Seed, new(uint64(1)))},
		stream:  data.Stream{Step: window.Step, Observed: window.Observed, Map: o.Map},
		linker:  link.Linker{Gate: o.Gate, MaxAge: o.MaxAge},
	}
	l.request, err = l.request.Resolve(data.Observation{Step: window.Step})
	if err != nil {
		return nil, err
	}
	l.predictor, err = m.build(c, o.Options)
	if err != nil {
		return nil, err
	}
	if m.Adapts {
		if err := l.watchSite(); err != nil {
			return nil, err
		}
	}
	if m.follow != nil {
		l.predictor = m.follow(l.predictor)
	}
	return l, nil
}

// watchSite puts a learner between the goal sampler and the energy, if there is a goal sampler.
func (l *Live) watchSite() (err error) {
	p, o := l.predictor.(energy.Predictor), l.options
	var place *site.Site
	switch guide := p.Guide.(type) {
	case nil:
		return nil
	case *site.Site:
		place = guide
	case nsp.Predictor:
		if o.NoAdapt {
			return nil
		}
		place, err = site.Load(o.Checkpoint, siteSampler(guide), l.request.Seed)
	}
	if err != nil {
		return err
	}
	levels := site.Levels{NoNetwork: o.NoNetwork, NoMemory: o.NoMemory, NoPerson: o.NoPerson}
	l.learner, err = site.NewLearner(place, levels, o.NoAdapt, l.request.Seed)
	p.Guide = l.learner
	l.predictor = p
	return err
}

// Learns reports whether the predictor is learning the place. It needs online, a goal sampler, and no NoAdapt.
func (l *Live) Learns() bool { return l.learner != nil && !l.options.NoAdapt }

// Site returns what has been learned about the place, or the zero value if the predictor has no site.
func (l *Live) Site() Site {
	if l.learner == nil {
		return Site{}
	}
	return summarise(l.learner.Site)
}

// Checkpoint returns the checkpoint that the predictor started from, with all that it has learned
// since, and no ids. Later frames do not change it, so another goroutine may save it.
func (l *Live) Checkpoint() (*checkpoints.Checkpoint, error) {
	if !l.Learns() {
		return l.options.Checkpoint, nil
	}
	return l.learner.Store(l.options.Checkpoint)
}

// Play is Predict as an [eval.Player]. ground replaces the map.
func (l *Live) Play(time float64, people []data.Sighting, ground *data.Map) (eval.Answer, error) {
	l.stream.Map = ground
	a, err := l.Predict(Frame{Time: time, People: people})
	forecast := make(data.Forecast, len(a.People))
	for i, p := range a.People {
		forecast[i] = p.Prediction
	}
	return eval.Answer{Forecast: forecast}, err
}

// Predict takes the next frame and forecasts everyone in it. A frame that is refused changes nothing.
func (l *Live) Predict(f Frame) (Answer, error) {
	sightings, err := l.identify(f)
	if err != nil {
		return Answer{}, err
	}
	seen, err := l.stream.Observe(f.Time, sightings)
	if err != nil {
		return Answer{}, err
	}
	if l.learner != nil {
		if err := l.learner.Watch(seen, sightings); err != nil {
			return Answer{}, err
		}
	}
	forecast, err := l.predictor.Predict(seen, l.request)
	if err != nil {
		return Answer{}, err
	}
	a := Answer{Step: seen.Step, People: make([]Person, len(forecast))}
	for i := range forecast {
		a.People[i] = Person{Sighting: sightings[i], Prediction: forecast[i]}
	}
	if l.options.Explain {
		l.explain(seen, a.People)
	}
	return a, nil
}

func (l *Live) identify(f Frame) ([]data.Sighting, error) {
	switch {
	case len(f.Detections) == 0:
		return f.People, nil
	case len(f.People) > 0:
		return nil, errors.New("some entries have an id and some do not; give ids to all or to none")
	}
	return l.linker.Link(f.Time, f.Detections)
}

func (l *Live) explain(seen data.Observation, people []Person) {
	var groups []int
	if l.options.Group != nil {
		groups = l.options.Group(seen)
	} else {
		groups = energy.Groups(seen.People, energy.GroupThreshold)
	}
	tracker, fits := l.predictor.(*energy.Tracker)
	for i := range people {
		people[i].Group = seen.People[groups[i]].ID
		if fits {
			people[i].Fit = &tracker.Fits[i]
		}
	}
}
