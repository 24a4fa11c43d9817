package region

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/footfall/footfall/data"
)

// Watcher draws regions frame after frame, and corrects its calibration by their misses.
// It is not safe for concurrent use.
//
// On top of the scores' quantile it does adaptive conformal prediction (Gibbs and Candès, 2021), in the form that
// tracks the threshold itself: each truth outside its region widens that step's regions a little, and each one
// inside narrows them. The two balance when the share inside is the coverage.
type Watcher struct {
	*Calibration
	coverage float64
	frozen   bool // whether it learns nothing

	// widening is the logarithm of a further factor on the axes.
	widening factors
	// quantiles are the scores' own factors, as handOver last noted them.
	quantiles factors

	people  map[string]*person // by id
	drawnAt float64            // s, when regions were last kept to be judged
}

// person is someone in view, with the regions whose truth is not all known yet.
type person struct {
	seen     float64   // s, when they were last measured
	position vec       // where that was
	pending  []*issued // oldest first
}

// issued is one person's regions that were given out, and are waiting to be judged.
type issued struct {
	*sketch
	time    float64 // s, of the frame that they were drawn for
	regions []data.Region
	truth   data.Path // so far
}

// complete reports whether the truth is known at every calibrated step.
func (i *issued) complete() bool { return len(i.truth) == len(i.axes) }

// NewWatcher starts from a calibration, which it changes unless it is frozen.
func NewWatcher(c *Calibration, coverage float64, frozen bool) *Watcher {
	w := &Watcher{
		Calibration: c,
		coverage:    coverage,
		frozen:      frozen,
		quantiles:   c.factorsFor(coverage),
	}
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
	const memory = 1000 // truths, after which the scores fade; more are steadier, and follow a change later

	if w.frozen {
		return
	}
	maps.DeleteFunc(w.people, func(_ string, p *person) bool { return time-p.seen > data.MaxHidden })

	// Sorting keeps what is learned the same, in whatever order a frame lists its people.
	byID := func(a, b data.Sighting) int { return cmp.Compare(a.ID, b.ID) }
	for _, sighting := range slices.SortedFunc(slices.Values(measured), byID) {
		p := w.people[sighting.ID]
		if p == nil {
			p = &person{}
			w.people[sighting.ID] = p
		}
		for _, regions := range p.pending {
			p.reveal(regions, time, sighting.Position, w.step)
		}
		for len(p.pending) > 0 && p.pending[0].complete() {
			w.learn(p.pending[0])
			p.pending = p.pending[1:]
		}
		p.seen = time
		p.position = sighting.Position
	}
	w.fadeScoresTo(memory)
}

// reveal fills in the truth up to now, on the straight line from the person's last position to this one.
func (p *person) reveal(regions *issued, now float64, position vec, step float64) {
	const slack = 1e-3 // s, for rounding in the times

	for len(regions.truth) < len(regions.axes) {
		due := regions.time + float64(len(regions.truth)+1)*step
		if due > now+slack {
			return
		}
		share := (due - p.seen) / (now - p.seen)
		regions.truth = append(regions.truth, p.position.Lerp(position, share))
	}
}

// learn corrects the scores, the shapes and the widening by regions whose truth is complete.
func (w *Watcher) learn(done *issued) {
	const widest = 5 // the logarithm of the largest widening, either way

	shapeRate, wideningRate := w.rates()
	// The shapes have changed since these regions were drawn, and the scores must be those of the present shapes.
	w.setAxes(done.sketch)
	for t, truth := range done.truth {
		w.scores[done.group][t].add(done.score(t, truth))
		w.shapes[done.group][t].learn(&done.features, done.miss(t, truth), shapeRate)

		// surplus is 1 for a truth outside and 0 for one inside, less the share that is meant to be outside.
		surplus := w.coverage - 1
		if !done.regions[t].Contains(truth) {
			surplus++
		}
		widening := &w.widening[done.group][t]
		*widening = min(max(*widening+wideningRate*surplus, -widest), widest)
	}
}

// rates returns the sizes of the steps that one truth makes the shapes and the widening take.
func (w *Watcher) rates() (shapes, widening float64) {
	const (
		// These two trade how soon a change is followed against how much the regions waver.
		fastestShapes   = 0.0005
		fastestWidening = 0.006
		// In a crowd, many regions are out before the first is judged. Their steps
		// together are held to largestStride, or they would overshoot.
		largestStride = 0.45
	)
	steady := largestStride / float64(len(w.people)*w.horizon)
	// Near a coverage of 0 or 1 one outcome is rare, and must count for more to be followed as soon.
	deviation := math.Sqrt(w.coverage * (1 - w.coverage))
	return min(fastestShapes, steady), min(fastestWidening, steady) / deviation
}

// handOver takes back as much of the widening as the scores' quantile has
// caught up with. Both follow the same misses, and together they would overshoot.
func (w *Watcher) handOver(group, t int, quantile float64) {
	const jitter = 0.02 // in the logarithm; a smaller move of the quantile is left to add up

	moved := math.Log(quantile / w.quantiles[group][t])
	if math.Abs(moved) < jitter {
		return
	}
	w.quantiles[group][t] = quantile

	widening := &w.widening[group][t]
	if math.Signbit(moved) == math.Signbit(*widening) {
		caughtUp := min(math.Abs(moved), math.Abs(*widening))
		*widening -= math.Copysign(caughtUp, moved)
	}
}

// Around returns everyone's regions in the frame that was last watched, around their single best forecast.
func (w *Watcher) Around(o data.Observation, best data.Forecast) ([][]data.Region, error) {
	const early = 0.93 // of a step, which counts as a whole one, since frames do not come exactly on time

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

	// Regions are judged about once a step, however fast the sensor.
	if w.frozen || o.Time-w.drawnAt < early*o.Step {
		return regions, nil
	}
	w.drawnAt = o.Time
	w.await(o, sketches, regions)
	return regions, nil
}

// await keeps regions until their truth is known. It takes copies, since the caller may change what it is given.
func (w *Watcher) await(o data.Observation, sketches []*sketch, regions [][]data.Region) {
	for i, observed := range o.People {
		p := w.people[observed.ID]
		if p == nil || p.seen != o.Time { // they are hidden
			continue
		}
		sketches[i].centres = slices.Clone(sketches[i].centres)
		p.pending = append(p.pending, &issued{
			sketch:  sketches[i],
			time:    o.Time,
			regions: slices.Clone(regions[i]),
		})
	}
}
