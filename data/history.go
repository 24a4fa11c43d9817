package data

import (
	"cmp"
	"slices"
	"sort"
	"sync"

	"github.com/footfall/footfall/internal/motion"
)

// Where rows do not lie on a recording's steps, a person's past has to be estimated, and only from their rows up
// to the present. Package motion does the estimating. This file chooses the rows, and the noise to assume in them.

// historian builds pasts from rows. It holds scratch memory, and is not safe for concurrent use.
type historian struct {
	resampler
	estimator motion.Estimator
	fixes     []motion.Fix   // scratch: the estimator's input
	points    []motion.Point // scratch: its output
}

// newHistorian takes the sensor's noise, in m.
func newHistorian(s resampler, noise float64) *historian {
	return &historian{
		resampler: s,
		estimator: motion.Estimator{Step: s.step / s.rate, Slack: s.slack / s.rate, Noise: noise},
	}
}

// past returns up to count positions a step apart, ending at now, from one person's rows up to now, in ticks.
func (h *historian) past(rows []row, now float64, count int) Path {
	// Go back to a step before the earliest position, or to where the track starts.
	earliest := now - float64(count)*h.step + h.slack
	last := len(rows) - 1
	first := last
	for first > 0 && rows[first].time > earliest && h.joins(rows[first-1], rows[first]) {
		first--
	}
	if first > 0 && first == last && h.joins(rows[first-1], rows[first]) {
		first-- // one row alone could not be carried forward
	}

	h.fixes = h.fixes[:0]
	for _, r := range rows[first:] {
		h.fixes = append(h.fixes, r.fix(now, h.rate))
	}
	h.points = h.estimator.Past(h.points[:0], h.fixes, count)

	past := make(Path, len(h.points))
	for i, p := range h.points {
		past[i] = Vec(p)
	}
	return past
}

// fix gives a row as package motion takes it, with its time in seconds from now. rate is ticks a second.
func (r row) fix(now, rate float64) motion.Fix {
	return motion.Fix{Time: (r.time - now) / rate, Point: motion.Point(r.position)}
}

// roughness measures the noise in the last few of one person's rows: the part of them that no steady
// acceleration explains. It is not ok if the rows are too few, or too far apart to show their noise.
func roughness(rows []row, rate float64) (metres float64, ok bool) {
	var run [motion.RunLength]motion.Fix
	if len(rows) < len(run) {
		return 0, false
	}
	for i, r := range rows[len(rows)-len(run):] {
		run[i] = r.fix(rows[len(rows)-1].time, rate)
	}
	return motion.Roughness(run, StandardStep)
}

// noiseRecord is a table's noise as it could be estimated at each time, from the rows until then.
// One estimate for the whole table would let later rows change an observation.
type noiseRecord struct {
	once   sync.Once // it is measured when first needed
	times  []float64 // ticks, in order
	metres []float64 // the estimate from each of those times on
}

// noiseAt returns the sensor's noise, in m, as it is known at a time in ticks.
func (t *Table) noiseAt(time float64) float64 {
	if t.SensorNoise > 0 {
		return t.SensorNoise
	}

	record := t.noise
	record.once.Do(func() { record.measure(t) })
	known := sort.Search(len(record.times), func(i int) bool { return record.times[i] > time })
	if known == 0 {
		return new(motion.NoiseGauge).Noise() // what is assumed without evidence
	}
	return record.metres[known-1]
}

// measure feeds everyone's roughness to a gauge in order of time, as a stream would.
func (n *noiseRecord) measure(t *Table) {
	type measure struct{ time, metres float64 }
	var measures []measure
	for rows := range t.people() {
		for end := range rows {
			if metres, ok := roughness(rows[:end+1], t.Clock.Rate); ok {
				measures = append(measures, measure{time: rows[end].time, metres: metres})
			}
		}
	}
	slices.SortFunc(measures, func(a, b measure) int { return cmp.Compare(a.time, b.time) })

	var gauge motion.NoiseGauge
	for i, m := range measures {
		gauge.Add(m.metres)
		endsFrame := i == len(measures)-1 || measures[i+1].time > m.time
		if endsFrame {
			n.times = append(n.times, m.time)
			n.metres = append(n.metres, gauge.Noise())
		}
	}
}

// pastCache keeps the pasts that had to be estimated, since training asks for each many times.
type pastCache struct {
	mutex sync.Mutex
	pasts map[pastKey][]Path
}

// pastKey is a frame, and the number of points that each of its pasts may have.
type pastKey struct{ observed, frame int }

// estimatedPasts returns a past for each person of a frame, which is nil if their rows lie on the recording's steps.
func (r *Recording) estimatedPasts(frame, observed int) []Path {
	const mostCachedPoints = 32 // longer pasts are estimated anew each time, to bound the cache's memory

	key := pastKey{observed: observed, frame: frame}
	r.cache.mutex.Lock()
	pasts, known := r.cache.pasts[key]
	r.cache.mutex.Unlock()
	if known {
		return pasts
	}

	now := r.times[frame]
	s := newResampler(r.Table.Clock, r.Step)
	h := newHistorian(s, r.Table.noiseAt(now+s.slack))
	pasts = make([]Path, len(r.tracksAt(frame)))
	for i, index := range r.tracksAt(frame) {
		if rows := r.tracks[index].rows; rows != nil {
			pasts[i] = h.past(s.until(rows, now), now, observed)
		}
	}

	if observed <= mostCachedPoints {
		r.cache.mutex.Lock()
		r.cache.pasts[key] = pasts
		r.cache.mutex.Unlock()
	}
	return pasts
}
