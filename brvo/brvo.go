// Package brvo is Bayesian RVO (Kim, Guy, Liu, Lau, Lin and Manocha): an
// ensemble Kalman filter for each person, with ORCA as its motion model and
// expectation-maximisation for that model's error, which everyone shares.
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
	// Members is the size of each ensemble, 200 by default. The paper has 1,000.
	Members int
	// SensorNoise is the standard deviation of each measured coordinate, 0.02 m by default.
	SensorNoise float64
	NoEM        bool // keep the first guess at the model's error
	// ORCA has a radius of 0.15 m and a horizon of 1 s by default, since real companions walk closer than bodies of 0.2 m allow.
	ORCA orca.Params
}

// Predict filters the observation's pasts from their start, and forecasts. It is safe for concurrent use.
func (s Settings) Predict(o data.Observation, r data.Request) (data.Forecast, error) {
	r, err := r.Resolve(o)
	if err != nil {
		return nil, err
	}
	f, longest := &Filter{Settings: s}, 0
	for _, p := range o.People {
		longest = max(longest, len(p.Past))
	}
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
	ids     []string
	q       modelError
	scratch []scratch
}

// Predict takes in the latest position of everyone in the observation, whose Time must rise from call to call, and forecasts.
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
		states, preferred := make([]sfm.State, len(o.People)), make([]data.Vec, len(o.People))
		for i := range states {
			m := f.people[i].mean
			if members := f.people[i].members; k > 0 { // the first sample is the mean
				m = members[(k-1)%len(members)]
			}
			states[i], preferred[i] = m.state(), m.preferred()
			if early := (f.people[i].unsure - o.Time) / o.Step; k == 0 && early > 1e-6 { // a newcomer's velocity is mostly noise
				states[i].Velocity = states[i].Velocity.Scale(1 - early)
				preferred[i] = preferred[i].Scale(1 - early)
			}
		}
		f.ORCA.Walk(states, o.Map, r.Steps, o.Step,
			func(i, _ int) data.Vec { return preferred[i] },
			func(i, t int) { forecast[i].Samples[k][t] = states[i].Position })
	})
	guard.Apply(o, forecast, 0)
	return forecast, nil
}

// Forget drops everyone's ensemble and what was learned of Q, as before another recording.
func (f *Filter) Forget() {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	f.people, f.ids = nil, nil
	f.q = modelError{}
}

func (f *Filter) update(o data.Observation, seed uint64) error {
	const settling = 2 // observations whose misses come from the first guess at a velocity, and say nothing of Q
	f.Members, f.SensorNoise = cmp.Or(f.Members, 200), cmp.Or(f.SensorNoise, 0.02)
	f.ORCA.Radius, f.ORCA.Horizon = cmp.Or(f.ORCA.Radius, 0.15), cmp.Or(f.ORCA.Horizon, 1)
	if f.Members < 10 || f.Members > 100_000 || float64(f.Members)*float64(len(o.People)) > 2e7 || !(f.SensorNoise >= 1e-4 && f.SensorNoise <= 100) {
		return errors.New("brvo needs 10 to 100000 members, at most 20 million over all people, and a sensor noise of 0.0001 to 100 m")
	}
	if f.scratch == nil {
		f.scratch = make([]scratch, parallel.Threads(0))
	}
	f.arrange(o, seed)
	states := make([]sfm.State, len(f.people))
	for i, e := range f.people {
		states[i] = e.mean.state()
	}
	var crowd orca.Crowd
	crowd.Reset(states, o.Map)
	innovations := make([]innovation, len(o.People))
	parallel.Each(len(f.scratch), len(f.people), func(worker, i int) {
		e, w := f.people[i], &f.scratch[worker]
		dt := o.Time - e.time
		if dt <= 0 { // a newcomer
			return
		}
		w.solver.Params, e.time = f.ORCA, o.Time
		crowd.Look(&w.around, i)
		e.advance(dt, f.q.scale(), w)
		if i >= len(o.People) { // hidden: the ensemble only spreads
			return
		}
		e.seen = o.Time
		surprise := e.correct(o.People[i].Past.Last(), f.SensorNoise, w)
		if e.observations > settling {
			innovations[i] = innovation{surprise, dt}
		}
	})
	if !f.NoEM {
		f.q.learn(innovations)
	}
	return nil
}

// arrange puts the observed people first, starts filters for newcomers, and forgets those long hidden.
func (f *Filter) arrange(o data.Observation, seed uint64) {
	known := map[string]*ensemble{}
	for i, e := range f.people {
		// An ensemble from a later frame has seen the future.
		if e.time <= o.Time && o.Time-e.seen <= max(data.MaxHidden, 1.5*o.Step) {
			known[f.ids[i]] = e
		}
	}
	before := slices.Clone(f.ids)
	f.people, f.ids = nil, f.ids[:0]
	for _, p := range o.People {
		e := known[p.ID]
		if delete(known, p.ID); e == nil {
			e = newEnsemble(f.Settings, p, o.Time, o.Step, seed)
		}
		f.people, f.ids = append(f.people, e), append(f.ids, p.ID)
	}
	for _, id := range before {
		if e := known[id]; e != nil {
			f.people, f.ids = append(f.people, e), append(f.ids, id)
		}
	}
}
