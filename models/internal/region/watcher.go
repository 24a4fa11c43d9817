package region

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/footfall/footfall/data"
)

// Watcher draws regions frame after frame, and corrects its calibration by their misses. It is not safe for concurrent use.
//
// On top of the scores' quantile it does adaptive conformal prediction (Gibbs and Candès, 2021), in the form that
// tracks the threshold itself: each miss widens a step's regions a little, and each hit narrows them by much less.
type Watcher struct {
	*Calibration
	coverage float64
	frozen   bool
	// widening is the logarithm of a further factor, by group and then by step.
	widening factors
	// quantiles are the scores' own factors, as of when each last moved.
	quantiles factors

	people  map[string]*person
	drawnAt float64 // s, when regions were last kept to be judged
}

// person is someone with regions whose truth is not all known yet.
type person struct {
	seen     float64 // s
	position vec
	pending  []*issued // oldest first
}

// issued is regions that were given out.
type issued struct {
	*sketch
	time    float64
	regions []data.Region
	truth   data.Path // so far
}

// NewWatcher starts from a calibration, which it changes unless it is frozen.
func NewWatcher(c *Calibration, coverage float64, frozen bool) *Watcher {
	w := &Watcher{Calibration: c, coverage: coverage, frozen: frozen, quantiles: c.factorsFor(coverage)}
	for group := range w.widening {
		w.widening[group] = make([]float64, c.horizon)
	}
	w.Forget()
	return w
}

// Forget drops the people in view, and keeps the calibration.
func (w *Watcher) Forget() {
	w.people = map[string]*person{}
	w.drawnAt = math.Inf(-1)
}

// Watch takes the next frame, as it was measured, and learns from the regions whose horizon it completes.
func (w *Watcher) Watch(time float64, measured []data.Sighting) {
	const memory = 1000 // truths, after which the scores fade
	if w.frozen {
		return
	}
	maps.DeleteFunc(w.people, func(_ string, p *person) bool { return time-p.seen > data.MaxHidden })
	byID := func(a, b data.Sighting) int { return cmp.Compare(a.ID, b.ID) }
	for _, s := range slices.SortedFunc(slices.Values(measured), byID) { // in whatever order they are listed
		p := w.people[s.ID]
		if p == nil {
			p = &person{}
			w.people[s.ID] = p
		}
		for _, regions := range p.pending {
			p.reveal(regions, time, s.Position, w.step)
		}
		for len(p.pending) > 0 && len(p.pending[0].truth) == len(p.pending[0].axes) {
			w.learn(p.pending[0])
			p.pending = p.pending[1:]
		}
		p.seen, p.position = time, s.Position
	}
	for group := range w.scores {
		for t := range w.scores[group] {
			w.scores[group][t].fadeTo(memory)
		}
	}
}

// reveal fills in the truth up to now, on the straight line from the last position.
func (p *person) reveal(regions *issued, now float64, position vec, step float64) {
	const slack = 1e-3 // s
	for len(regions.truth) < len(regions.axes) {
		due := regions.time + float64(len(regions.truth)+1)*step
		if due > now+slack {
			return
		}
		regions.truth = append(regions.truth, p.position.Lerp(position, (due-p.seen)/(now-p.seen)))
	}
}

func (w *Watcher) learn(done *issued) {
	const (
		fastestShapes = 0.0005
		// fastestWidening trades how soon a change is followed against how much the regions' size wavers.
		fastestWidening = 0.006
		// In a crowd, many regions are out before the first is judged. Their steps together are held to this, or they would overshoot.
		largestStride = 0.45
		widest        = 5 // the logarithm of the largest factor, either way
	)
	steady := largestStride / float64(len(w.people)*w.horizon)
	shapeRate := min(fastestShapes, steady)
	// A rarer miss, or hit, must count for more to be followed as soon.
	rate := min(fastestWidening, steady) / math.Sqrt(w.coverage*(1-w.coverage))
	w.setAxes(done.sketch) // the shapes have moved on, and both they and the scores must be of today's
	for t, truth := range done.truth {
		w.scores[done.group][t].add(done.score(t, truth))
		w.shapes[done.group][t].learn(&done.features, done.miss(t, truth), shapeRate)

		surplus := w.coverage - 1
		if !done.regions[t].Contains(truth) {
			surplus++
		}
		widening := &w.widening[done.group][t]
		*widening = min(max(*widening+rate*surplus, -widest), widest)
	}
}

// handOver takes back as much of the widening as the scores' quantile has
// caught up with. Both follow the same misses, and together they would overshoot.
func (w *Watcher) handOver(group, t int, quantile float64) {
	const jitter = 0.02 // in the logarithm
	moved, widening := math.Log(quantile/w.quantiles[group][t]), &w.widening[group][t]
	if math.Abs(moved) < jitter {
		return
	}
	w.quantiles[group][t] = quantile
	if math.Signbit(moved) == math.Signbit(*widening) {
		*widening -= math.Copysign(min(math.Abs(moved), math.Abs(*widening)), moved)
	}
}

// Around returns everyone's regions in the frame that was last watched, around their single best forecast.
func (w *Watcher) Around(o data.Observation, best data.Forecast) ([][]data.Region, error) {
	const early = 0.93 // of a step, since frames do not come exactly on time
	sketches, err := w.sketches(o, best)
	if err != nil {
		return nil, err
	}
	f := w.factorsFor(w.coverage)
	for group := range f {
		for t := range f[group] {
			w.handOver(group, t, f[group][t])
			f[group][t] *= math.Exp(w.widening[group][t])
		}
	}
	regions := regionsOf(sketches, f)
	if w.frozen || o.Time-w.drawnAt < early*o.Step {
		return regions, nil
	}
	w.drawnAt = o.Time
	for i, seen := range o.People {
		if p := w.people[seen.ID]; p != nil && p.seen == o.Time { // not someone hidden
			sketches[i].centres = slices.Clone(sketches[i].centres) // the caller may change what it is given
			p.pending = append(p.pending, &issued{sketch: sketches[i], time: o.Time, regions: slices.Clone(regions[i])})
		}
	}
	return regions, nil
}
