package site

import (
	"cmp"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/sketch"
)

// Learner follows people from frame to frame, and teaches a Site what became of its forecasts.
// All its work is paced by the frames, never by the clock. It is not safe for concurrent use.
type Learner struct {
	*Site
	// frozen follows people, whose own habits still count, but leaves the site as it is.
	frozen bool
	seed   uint64
	rng    *rand.Rand

	walkers   map[string]*walker // by id
	serial    int                // the last serial number given to a walker
	watchedAt float64            // s, the time of the last frame
	lessonsAt float64            // s, when lessons were last taken

	trainer   *trainer
	owedSteps float64 // of training, which new examples have earned and frames have not yet taken

	learned     int // lessons finished in this run
	kept        int // those of them that were kept for refitting
	keptAtRefit int // how many had been kept when the refits last became due
	refitsDue   int // how many are still to run, at the end of the list of refits

	// rows recognises the tracks that were learned from, so that scoring the site on them can warn.
	rows sketch.Sketch
}

// NewLearner starts to watch a site.
func NewLearner(s *Site, levels Levels, frozen bool, seed uint64) (l *Learner, err error) {
	const randomStream = 1 // apart from stream 0, which starts the network's weights

	s.levels = levels
	l = &Learner{
		Site:   s,
		frozen: frozen,
		seed:   seed,
		rng:    rand.New(rand.NewPCG(seed, randomStream)),
	}
	l.Forget()
	l.trainer, err = newTrainer(s.network, s.knots)
	return l, err
}

// Forget drops the people in view, and keeps all that was learned.
func (l *Learner) Forget() {
	l.walkers = map[string]*walker{}
	l.watchedAt = math.Inf(-1)
	l.lessonsAt = math.Inf(-1)
}

// Watch takes the next frame, and learns from the forecasts that it finishes.
// measured has each person's position as the sensor gave it, in the order of the observation.
func (l *Learner) Watch(o data.Observation, measured []data.Sighting) error {
	const speedSteps = 3 // over which a person's recent speed is measured

	maps.DeleteFunc(l.walkers, func(_ string, w *walker) bool { return o.Time-w.seen > data.MaxHidden })
	for _, i := range orderOfIDs(o) {
		p := o.People[i]
		position := measured[i].Position
		w := l.walkers[p.ID]
		if w == nil {
			l.serial++
			w = &walker{serial: l.serial, arrived: o.Time, seen: o.Time, position: position}
			l.walkers[p.ID] = w
		}

		hash, complete := w.run.Add(position.X, position.Y)
		if complete && !l.frozen {
			l.rows.Add(hash)
		}

		speed := p.Past.MeanVelocity(speedSteps, o.Step).Len()
		for _, finished := range w.move(o.Time, position, speed, l.knots) {
			l.learn(w, finished)
		}
	}
	return l.study(o)
}

// orderOfIDs returns the indices of an observation's people, sorted by id.
// That keeps what is learned the same, in whatever order a frame lists them.
func orderOfIDs(o data.Observation) []int {
	order := make([]int, len(o.People))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(o.People[a].ID, o.People[b].ID) })
	return order
}

// Predict returns the corrected routes for the frame that was last watched. It may hold people who are hidden too.
func (l *Learner) Predict(o data.Observation, r data.Request) (data.Forecast, error) {
	walkers := make([]*walker, len(o.People))
	for i, p := range o.People {
		walkers[i] = l.walkers[p.ID]
		if walkers[i] == nil {
			walkers[i] = stranger(o, p)
		}
	}

	routes, lessons, err := l.correct(o, r, walkers)
	if err != nil || !l.lessonsDue(o) {
		return routes, err
	}
	l.lessonsAt = o.Time
	return routes, l.await(o, lessons, walkers)
}

// lessonsDue is true about once a step, however fast the sensor.
func (l *Learner) lessonsDue(o data.Observation) bool {
	const early = 0.93 // of a step, which counts as a whole one, since frames do not come exactly on time
	return o.Time-l.lessonsAt >= early*o.Step
}

// Rehearse stands in for Predict when nobody wants the routes. It makes them only if they are to be learned from.
func (l *Learner) Rehearse(o data.Observation) (err error) {
	if l.lessonsDue(o) {
		_, err = l.Predict(o, data.Request{})
	}
	return err
}

// await adds the goal sampler's routes to the lessons, and keeps them until their truth is known.
func (l *Learner) await(o data.Observation, lessons []*lesson, walkers []*walker) error {
	const fewestPoints = 4 // of a past; with fewer, a forecast is mostly a guess at the velocity

	routes, err := l.sampler.Predict(o, data.Request{Steps: l.sampler.Horizon, Samples: l.sampler.Modes})
	if err != nil {
		return err
	}
	for i, own := range lessons {
		points := len(o.People[i].Past)
		hidden := walkers[i].seen != o.Time
		if hidden || points < min(fewestPoints, l.sampler.Observed) {
			continue
		}

		own.newcomer = points < l.sampler.Observed
		own.routes = make([]outline, len(routes[i].Samples))
		for k, path := range routes[i].Samples {
			own.routes[k] = l.knots.outlineOf(own.position, path)
		}
		walkers[i].pending = append(walkers[i].pending, own)
	}
	return nil
}

// learn hands a finished lesson to each level, with what the levels before it missed.
func (l *Learner) learn(w *walker, done *lesson) {
	const (
		longStay       = 40   // lessons, after which a person's next one counts half
		newcomerShare  = 0.3  // of their lessons that are refitted on; their errors are larger, and of another kind
		stepsPerLesson = 0.25 // of training; at 64 to a batch, each example is trained on about 16 times
		networkShare   = 0.5  // of the network's proposal that the memory takes for granted
	)
	// missed is what the parameters missed, and leftOver is what the network and the memory did not make up for.
	missed := done.truth.plus(l.parameters.route(done, l.knots), -1)
	leftOver := missed.plus(done.proposals[byNetwork], -l.trust[byNetwork])
	leftOver = leftOver.plus(done.proposals[byMemory], -l.trust[byMemory])
	w.noteMiss(done, leftOver, l.knots)
	if l.frozen {
		return
	}

	if w.finished == 0 {
		l.people++
	}
	w.finished++
	l.learned++
	done.weight = 1 / (1 + float64(w.finished)/longStay)
	l.familiarity.count(done, &w.counted)

	if !done.newcomer || l.rng.Float64() < newcomerShare {
		l.recent = appendWithin(l.recent, done, recentSize)
		l.kept++
	}

	// The network's examples have no weights, so the lesson's weight is its chance of becoming one.
	if l.rng.Float64() < done.weight && !l.levels.NoNetwork {
		l.network.keep(done, missed)
		l.owedSteps += stepsPerLesson
	}

	if w.isNews(done) && !l.levels.NoMemory {
		w.remembered = done
		l.memory.add(trace{
			position: done.position,
			velocity: done.velocity,
			miss:     missed.plus(done.proposals[byNetwork], -networkShare),
			person:   w.serial,
			stamp:    l.people,
		})
	}
}
