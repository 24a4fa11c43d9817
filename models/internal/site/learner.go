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

	walkers map[string]*walker
	serial  int // the last one given
	// watchedAt is the time of the last frame, and lessonsAt when lessons were last taken, in s.
	watchedAt, lessonsAt float64

	trainer   *trainer
	owedSteps float64
	// learned counts this run's lessons, fitted those that were kept for refitting, and fittedAt those at the last refit.
	learned, fitted, fittedAt int
	refitsDue                 int // the last so many of refits
	// rows recognises the tracks that were learned from.
	rows sketch.Sketch
}

// NewLearner starts to watch a site.
func NewLearner(s *Site, levels Levels, frozen bool, seed uint64) (l *Learner, err error) {
	s.levels = levels
	l = &Learner{Site: s, frozen: frozen, seed: seed, rng: rand.New(rand.NewPCG(seed, 1))}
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

// Watch takes the next frame, with each person's position as it was measured, and learns from the forecasts that it finishes.
func (l *Learner) Watch(o data.Observation, measured []data.Sighting) error {
	const speedSteps = 3
	maps.DeleteFunc(l.walkers, func(_ string, w *walker) bool { return o.Time-w.seen > data.MaxHidden })
	for _, i := range orderOfIDs(o) {
		p, position := o.People[i], measured[i].Position
		w := l.walkers[p.ID]
		if w == nil {
			l.serial++
			w = &walker{serial: l.serial, arrived: o.Time, seen: o.Time, position: position}
			l.walkers[p.ID] = w
		}
		if hash, complete := w.run.Add(position.X, position.Y); complete && !l.frozen {
			l.rows.Add(hash)
		}
		for _, finished := range w.move(o.Time, position, p.Past.MeanVelocity(speedSteps, o.Step).Len(), l.knots) {
			l.learn(w, finished)
		}
	}
	return l.study(o)
}

// study refits and trains. With several frames to a step, it leaves alone the frame
// that takes lessons, which has the most to do already, and shares the work among the rest.
func (l *Learner) study(o data.Observation) error {
	const fast = 0.3 // of a step between frames
	steps, interval := 1+len(o.People)/4, (o.Time-l.watchedAt)/o.Step
	l.watchedAt = o.Time
	if interval < fast {
		if l.lessonsDue(o) {
			return nil
		}
		steps = 1 + int(float64(steps)*interval/(1-interval))
	}
	l.refit()
	return l.train(steps)
}

// orderOfIDs keeps what is learned the same, in whatever order a frame lists its people.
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
	const early = 0.93 // of a step, since frames do not come exactly on time
	return o.Time-l.lessonsAt >= early*o.Step
}

// Rehearse stands in for Predict when nobody wants the routes. It makes them only if they are to be learned from.
func (l *Learner) Rehearse(o data.Observation) (err error) {
	if l.lessonsDue(o) {
		_, err = l.Predict(o, data.Request{})
	}
	return err
}

// await keeps the lessons until their truth is known.
func (l *Learner) await(o data.Observation, lessons []*lesson, walkers []*walker) error {
	const fewestPoints = 4 // before which a forecast is mostly a guess at the velocity
	modes, err := l.sampler.Predict(o, data.Request{Steps: l.sampler.Horizon, Samples: l.sampler.Modes})
	if err != nil {
		return err
	}
	for i, own := range lessons {
		hidden := walkers[i].seen != o.Time
		if hidden || len(o.People[i].Past) < min(fewestPoints, l.sampler.Observed) {
			continue
		}
		own.newcomer = len(o.People[i].Past) < l.sampler.Observed
		own.modes = make([]outline, len(modes[i].Samples))
		for k, path := range modes[i].Samples {
			own.modes[k] = l.knots.outlineOf(own.position, path)
		}
		walkers[i].pending = append(walkers[i].pending, own)
	}
	return nil
}

// learn hands a finished lesson to each level, with what the levels before it missed.
func (l *Learner) learn(w *walker, done *lesson) {
	const (
		longStay       = 40   // lessons, after which a person's next one counts half
		stepsPerLesson = 0.25 // so each example is trained on about 16 times
		newcomerShare  = 0.3  // of their lessons that are refitted on; their errors are larger, and of another kind
		networkShare   = 0.5  // of its proposal that the memory takes for granted
	)
	missed := done.truth.plus(l.parameters.route(done, l.knots), -1)
	leftOver := missed.plus(done.proposals[byNetwork], -l.trust[byNetwork]).plus(done.proposals[byMemory], -l.trust[byMemory])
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
		l.fitted++
	}
	if l.rng.Float64() < done.weight && !l.levels.NoNetwork {
		l.network.keep(done, missed)
		l.owedSteps += stepsPerLesson
	}
	if w.isNews(done) && !l.levels.NoMemory {
		w.remembered = done
		miss := missed.plus(done.proposals[byNetwork], -networkShare)
		l.memory.add(trace{done.position, done.velocity, miss, w.serial, l.people})
	}
}

// isNews keeps someone who stands from filling their cell of the memory.
func (w *walker) isNews(l *lesson) bool {
	const apart, later = 0.6, 5 // m, s
	last := w.remembered
	return last == nil || l.position.Dist(last.position) > apart || l.time-last.time > later
}

// refit runs the fits again once the lessons have grown by a twentieth: often at first, and then at a steady pace.
func (l *Learner) refit() {
	const fewest, most, growth = 4, 100, 20 // lessons, lessons, a divisor
	if l.fitted-l.fittedAt >= min(max(len(l.recent)/growth, fewest), most) {
		for l.refitsDue > 0 { // frames are too few to take one each
			l.runRefit()
		}
		l.fittedAt = l.fitted
		l.refitsDue = len(refits)
	}
	if l.refitsDue > 0 {
		l.runRefit()
	}
}

func (l *Learner) runRefit() {
	refits[len(refits)-l.refitsDue](l.Site, l.rng)
	l.refitsDue--
}

// train takes the steps that are owed, up to those allowed in one frame.
func (l *Learner) train(allowed int) error {
	for ; allowed > 0 && l.owedSteps >= 1; allowed-- {
		if err := l.trainer.step(l.seed); err != nil {
			return err
		}
		l.owedSteps--
	}
	return nil
}
