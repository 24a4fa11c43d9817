// Package site learns the place that a live predictor watches, from what became of its own forecasts.
//
// A few seconds after each forecast the truth is known, and the forecast becomes a
// lesson. Four levels learn from the lessons, and each proposes a correction to the
// goal sampler's route:
//
//   - the site's parameters, a few readable numbers refitted by a salp swarm (parameters.go);
//   - a small network, trained as it goes on what the parameters miss (network.go);
//   - a memory of the misses at each place (memory.go);
//   - the person, over their whole stay (walker.go).
//
// A proposal counts only as far as it has earned: by how well the level's earlier proposals
// did before their truth was known (refit.go), and by how many people have been seen
// who moved like this one (familiarity.go). A site that has seen nobody changes nothing.
//
// Start with [Site], which corrects routes, and then [Learner], which feeds it.
package site

import (
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/parallel"
	"github.com/footfall/footfall/sfm"
)

type vec = data.Vec

// Sampler is the goal sampler, whose routes are corrected.
type Sampler struct {
	Predict func(data.Observation, data.Request) (data.Forecast, error)
	Step    float64 // s
	// Observed, Horizon and Modes are the points, steps and routes that it was trained for.
	Observed, Horizon, Modes int
}

// Levels says which levels above the parameters are left out.
type Levels struct{ NoNetwork, NoMemory, NoPerson bool }

// Site is what has been learned about one place. While no Learner feeds it, it is safe for concurrent use.
type Site struct {
	sampler Sampler
	knots   knots
	prior   Prior
	levels  Levels

	// people counts those who have finished a forecast. It is the clock by which evidence fades, so a quiet night forgets nothing.
	people      int
	parameters  parameters
	trust       trust
	sampling    sampling
	familiarity familiarity
	network     *network
	memory      memory
	// recent holds the latest lessons, oldest first, for refitting.
	recent []*lesson
}

func newSite(sampler Sampler, prior Prior, seed uint64) *Site {
	return &Site{
		sampler:    sampler,
		knots:      newKnots(sampler.Step, sampler.Horizon),
		prior:      prior,
		parameters: prior.centre(),
		trust:      trust(centres(trustRanges[:])),
		sampling:   sampling(centres(samplingRanges[:])),
		network:    newNetwork(seed),
	}
}

// People is how many people the site has learned from.
func (s *Site) People() int { return s.people }

// Predict returns the sampler's routes, corrected. It knows of each person only their observed past.
func (s *Site) Predict(o data.Observation, r data.Request) (data.Forecast, error) {
	walkers := make([]*walker, len(o.People))
	for i, p := range o.People {
		walkers[i] = stranger(o, p)
	}
	routes, _, err := s.correct(o, r, walkers)
	return routes, err
}

// correct returns the corrected routes, and each person's forecast in outline, to be learned from later.
func (s *Site) correct(o data.Observation, r data.Request, walkers []*walker) (data.Forecast, []*lesson, error) {
	r, err := r.Resolve(o)
	if err != nil {
		return nil, nil, err
	}
	guesses, err := s.sampler.Predict(o, data.Request{Steps: max(r.Steps, s.sampler.Horizon), Seed: r.Seed})
	if err != nil {
		return nil, nil, err
	}
	lessons, votes := make([]*lesson, len(o.People)), make([][]vote, len(o.People))
	crowd := newCrowd(o, guesses, s.knots)
	found := make([][]sfm.Neighbour, parallel.Threads(0))
	parallel.Each(len(found), len(lessons), func(worker, i int) {
		lessons[i] = crowd.lessonOf(i, &found[worker])
		votes[i] = s.propose(lessons[i], o.People[i].Past, walkers[i])
	})
	if !s.levels.NoNetwork {
		if err := s.network.propose(lessons, s.knots); err != nil {
			return nil, nil, err
		}
	}
	for _, l := range lessons {
		l.correction = s.trust.blend(&l.proposals)
	}
	if r.Samples == 1 {
		for i, l := range lessons {
			guess := &guesses[i].Samples[0]
			*guess = (*guess)[:r.Steps]
			s.knots.shift(*guess, &l.correction)
		}
		return guesses, lessons, nil
	}
	routes, err := s.sampler.Predict(o, r)
	for i := range routes {
		s.correctSamples(routes[i], guesses[i].Samples[0], lessons[i], votes[i])
	}
	return routes, lessons, err
}

// propose fills in a lesson with all but the network's proposal, which is made for everyone at once.
func (s *Site) propose(l *lesson, past data.Path, w *walker) (votes []vote) {
	l.person = w.serial
	l.familiar = s.familiarity.at(l)
	fitted := s.parameters.route(l, s.knots)
	l.proposals[byParameters] = fitted.plus(l.guess, -1).times(l.earned(peopleForParameters))

	var recalled recollection
	if !s.levels.NoMemory {
		recalled = s.memory.recall(l, s.people)
		l.proposals[byMemory] = recalled.miss
	}
	var own habits
	if !s.levels.NoPerson {
		own = w.habits(l)
		own.propose(l, s.knots)
	}
	l.describe(past, s.knots, &fitted, &recalled, &own)
	for i := range recalled.votes {
		recalled.votes[i].end = recalled.votes[i].end.Add(fitted[lastKnot])
	}
	return recalled.votes
}
