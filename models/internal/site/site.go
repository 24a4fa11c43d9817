package site

import (
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/parallel"
	"github.com/footfall/footfall/sfm"
)

type vec = data.Vec

// Sampler is the goal sampler, whose routes are corrected. Its numbers are those that it was trained with.
type Sampler struct {
	// Predict gives the best guess when it is asked for one sample, and otherwise that many routes.
	Predict  func(data.Observation, data.Request) (data.Forecast, error)
	Step     float64 // s between points
	Observed int     // points in a full past
	Horizon  int     // steps that it predicts
	Modes    int     // routes that it proposes
}

// Levels says which levels above the parameters are left out, to measure what each adds. By default none is.
type Levels struct {
	NoNetwork bool // without the network, nothing is learned from motion and neighbours beyond the parameters
	NoMemory  bool // without the memory, nothing is learned about any one spot, and samples are not reweighed
	NoPerson  bool // without the person, only someone's observed past counts, and not their whole stay
}

// Site is what has been learned about one place. While no Learner feeds it, it is safe for concurrent use.
type Site struct {
	sampler Sampler
	knots   knots
	prior   Prior
	levels  Levels

	// people counts those who have finished a forecast. It is the clock
	// by which evidence fades, so a quiet night forgets nothing.
	people int

	// These three are refitted by the salp swarm.
	parameters parameters
	trust      trust
	sampling   sampling

	familiarity familiarity
	network     *network
	memory      memory

	// recent holds the latest lessons, oldest first, for refitting.
	recent []*lesson
}

// newSite returns a site that has seen nobody. seed starts its network.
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

// Predict returns the goal sampler's routes, corrected. It knows of each person only their observed past.
func (s *Site) Predict(o data.Observation, r data.Request) (data.Forecast, error) {
	walkers := make([]*walker, len(o.People))
	for i, p := range o.People {
		walkers[i] = stranger(o, p)
	}
	routes, _, err := s.correct(o, r, walkers)
	return routes, err
}

// correct returns the corrected routes, and each person's lesson, whose truth is still to come.
// walkers has an entry for each person of the observation.
func (s *Site) correct(o data.Observation, r data.Request, walkers []*walker) (data.Forecast, []*lesson, error) {
	r, err := r.Resolve(o)
	if err != nil {
		return nil, nil, err
	}

	// The best guesses must reach the last knot, however few steps are asked for.
	guesses, err := s.sampler.Predict(o, data.Request{Steps: max(r.Steps, s.sampler.Horizon), Seed: r.Seed})
	if err != nil {
		return nil, nil, err
	}
	lessons, votes, err := s.consult(o, guesses, walkers)
	if err != nil {
		return nil, nil, err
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

// consult returns each person's lesson, with its proposals and its correction, and the memory's votes for them.
func (s *Site) consult(o data.Observation, guesses data.Forecast, walkers []*walker) ([]*lesson, [][]vote, error) {
	lessons := make([]*lesson, len(o.People))
	votes := make([][]vote, len(o.People))
	crowd := newCrowd(o, guesses, s.knots)
	scratch := make([][]sfm.Neighbour, parallel.Threads(0))
	parallel.Each(len(scratch), len(lessons), func(worker, i int) {
		lessons[i] = crowd.lessonOf(i, &scratch[worker])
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
	return lessons, votes, nil
}

// propose fills in a lesson with all but the network's proposal, which is made for everyone at once.
// It returns the memory's votes, relative to the person's present position.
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

	// The memory holds misses, so its votes start out relative to the forecast under the parameters.
	for i := range recalled.votes {
		recalled.votes[i].end = recalled.votes[i].end.Add(fitted[lastKnot])
	}
	return recalled.votes
}
