package brvo

import (
	"cmp"
	"errors"
	"slices"
	"sync"

	"github.com/footfall/footfall/brvo/orca"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/guard"
	"github.com/footfall/footfall/internal/parallel"
	"github.com/footfall/footfall/sfm"
)

// Settings describe the filter. The zero value works.
type Settings struct {
	// Members is the size of each ensemble, 10 to 100,000; 200 by default, and the paper has 1,000.
	// More give steadier estimates, and cost time in proportion. All ensembles together may have 20 million.
	Members int
	// SensorNoise, in m, is the standard deviation of each measured coordinate, 0.0001 to 100; 0.02 by default.
	// If it is too small the filter takes jitter for motion, and if it is too large the filter lags behind turns.
	SensorNoise float64
	// NoEM keeps the first guess at the motion model's error, rather than learning its size.
	// The filter then cannot adapt to people who are steadier or more erratic than that guess.
	NoEM bool
	// ORCA is the motion model. Here it has a radius of 0.15 m and a horizon of 1 s by default,
	// since real companions walk closer than bodies of 0.2 m allow.
	ORCA orca.Params
}

// prepare fills in the settings that are unset, and checks that they suit a number of people.
func (s *Settings) prepare(people int) error {
	const (
		defaultMembers = 200
		defaultNoise   = 0.02 // m
		defaultRadius  = 0.15 // m
		defaultHorizon = 1    // s

		fewestMembers = 10
		mostMembers   = 100_000
		mostInAll     = 2e7  // members, over all people, which bounds their memory
		leastNoise    = 1e-4 // m
		mostNoise     = 100  // m
	)
	s.Members = cmp.Or(s.Members, defaultMembers)
	s.SensorNoise = cmp.Or(s.SensorNoise, defaultNoise)
	s.ORCA.Radius = cmp.Or(s.ORCA.Radius, defaultRadius)
	s.ORCA.Horizon = cmp.Or(s.ORCA.Horizon, defaultHorizon)

	inAll := float64(s.Members) * float64(people)
	membersValid := s.Members >= fewestMembers && s.Members <= mostMembers && inAll <= mostInAll
	noiseValid := s.SensorNoise >= leastNoise && s.SensorNoise <= mostNoise
	if !membersValid || !noiseValid {
		return errors.New("brvo needs 10 to 100000 members, at most 20 million over all people, " +
			"and a sensor noise of 0.0001 to 100 m")
	}
	return nil
}

// Predict filters the observation's pasts from their start, and forecasts. It is safe for concurrent use.
func (s Settings) Predict(o data.Observation, r data.Request) (data.Forecast, error) {
	r, err := r.Resolve(o)
	if err != nil {
		return nil, err
	}

	longest := 0
	for _, p := range o.People {
		longest = max(longest, len(p.Past))
	}

	// A fresh filter is shown the pasts frame by frame, on a clock that reaches 0 at the present.
	f := &Filter{Settings: s}
	for ago := longest - 1; ago > 0; ago-- {
		earlier := data.Observation{Step: o.Step, Time: -float64(ago) * o.Step, Map: o.Map}
		for _, p := range o.People {
			if len(p.Past) > ago {
				earlier.People = append(earlier.People, data.Person{ID: p.ID, Past: p.Past[:len(p.Past)-ago]})
			}
		}
		if err := f.update(earlier, r.Seed); err != nil {
			return nil, err
		}
	}
	o.Time = 0
	return f.Predict(o, r)
}

// Filter follows people from frame to frame, at any rate. Concurrent calls take turns.
type Filter struct {
	Settings
	mutex   sync.Mutex
	people  []*ensemble // those in the last frame, in its order, and then the hidden
	ids     []string    // of each of those people
	q       modelError
	scratch []scratch // one for each worker
}

// Predict takes in the latest position of everyone in the observation,
// whose Time must rise from call to call, and forecasts.
func (f *Filter) Predict(o data.Observation, r data.Request) (data.Forecast, error) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	r, err := r.Resolve(o)
	if err != nil {
		return nil, err
	}
	if err := f.update(o, r.Seed); err != nil {
		return nil, err
	}

	forecast := data.NewForecast(len(o.People), r)
	parallel.Each(0, r.Samples, func(_, k int) {
		states := make([]sfm.State, len(o.People))
		preferred := make([]data.Vec, len(o.People))
		for i := range states {
			states[i], preferred[i] = f.people[i].startOf(k, o.Time, o.Step)
		}
		f.ORCA.Walk(states, o.Map, r.Steps, o.Step,
			func(i, _ int) data.Vec { return preferred[i] },
			func(i, t int) { forecast[i].Samples[k][t] = states[i].Position })
	})
	guard.Apply(o, forecast, 0)
	return forecast, nil
}

// Forget drops everyone's ensemble and what was learned of the motion model's error, as before another recording.
func (f *Filter) Forget() {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	f.people = nil
	f.ids = nil
	f.q = modelError{}
}

// update brings everyone's ensemble up to the observation's time, and corrects those of the people in view.
func (f *Filter) update(o data.Observation, seed uint64) error {
	const settling = 2 // observations whose misses come from the first guess at a velocity, and say nothing of Q
	if err := f.prepare(len(o.People)); err != nil {
		return err
	}
	if f.scratch == nil {
		f.scratch = make([]scratch, parallel.Threads(0))
	}
	f.arrange(o, seed)

	// Every member avoids the other people's means, as they were before this frame.
	states := make([]sfm.State, len(f.people))
	for i, e := range f.people {
		states[i] = e.mean.state()
	}
	var crowd orca.Crowd
	crowd.Reset(states, o.Map)

	innovations := make([]innovation, len(o.People))
	parallel.Each(len(f.scratch), len(f.people), func(worker, i int) {
		e := f.people[i]
		dt := o.Time - e.time
		if dt <= 0 { // a newcomer
			return
		}

		work := &f.scratch[worker]
		work.solver.Params = f.ORCA
		crowd.Look(&work.around, i)
		e.advance(dt, f.q.scale(), work)
		e.time = o.Time
		if i >= len(o.People) { // they are hidden, so the ensemble only spreads
			return
		}

		e.seen = o.Time
		surprise := e.correct(o.People[i].Past.Last(), f.SensorNoise, work)
		if e.observations > settling {
			innovations[i] = innovation{surprise: surprise, seconds: dt}
		}
	})

	if !f.NoEM {
		f.q.learn(innovations)
	}
	return nil
}

// arrange puts the observed people first, starts filters for newcomers, and forgets those long hidden.
func (f *Filter) arrange(o data.Observation, seed uint64) {
	const keptSteps = 1.5 // for which someone is always kept, so that a long step is not itself taken for an absence
	longestHidden := max(data.MaxHidden, keptSteps*o.Step)
	known := map[string]*ensemble{}
	for i, e := range f.people {
		// An ensemble from a later frame has seen the future, and is dropped too.
		if e.time <= o.Time && o.Time-e.seen <= longestHidden {
			known[f.ids[i]] = e
		}
	}

	before := slices.Clone(f.ids)
	f.people = nil
	f.ids = f.ids[:0]
	for _, p := range o.People {
		e := known[p.ID]
		delete(known, p.ID)
		if e == nil {
			e = newEnsemble(f.Settings, p, o.Time, o.Step, seed)
		}
		f.people = append(f.people, e)
		f.ids = append(f.ids, p.ID)
	}

	// Those who are left are hidden, and keep their order.
	for _, id := range before {
		if e := known[id]; e != nil {
			f.people = append(f.people, e)
			f.ids = append(f.ids, id)
		}
	}
}
