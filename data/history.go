package data

import (
	"cmp"
	"slices"
	"sort"
	"sync"

	"github.com/footfall/footfall/internal/motion"
)

// historian builds pasts from rows. It holds scratch memory, and is not safe for concurrent use.
type historian struct {
	resampler
	estimator motion.Estimator
	fixes     []motion.Fix
	points    []motion.Point
}

// newHistorian takes the sensor's noise, in m.
func newHistorian(s resampler, noise float64) *historian {
	return &historian{resampler: s, estimator: motion.Estimator{Step: s.step / s.rate, Slack: s.slack / s.rate, Noise: noise}}
}

// past returns up to count positions a step apart, ending at now, from one person's rows up to now.
func (h *historian) past(rows []row, now float64, count int) Path {
	first, needed := len(rows)-1, now-float64(count)*h.step+h.slack
	for first > 0 && rows[first].time > needed && h.joins(rows[first-1], rows[first]) {
		first--
	}
	if first > 0 && first == len(rows)-1 && h.joins(rows[first-1], rows[first]) {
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

func (r row) fix(now, rate float64) motion.Fix {
	return motion.Fix{Time: (r.time - now) / rate, Point: motion.Point(r.position)}
}

// roughness measures the noise in the last few of one person's rows.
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
type noiseRecord struct {
	once   sync.Once
	times  []float64 // ticks
	metres []float64
}

// noiseAt returns the sensor's noise, in m.
func (t *Table) noiseAt(time float64) float64 {
	if t.SensorNoise > 0 {
		return t.SensorNoise
	}
	record := t.noise
	record.once.Do(func() { record.measure(t) })
	known := sort.Search(len(record.times), func(i int) bool { return record.times[i] > time })
	if known == 0 {
		return new(motion.NoiseGauge).Noise()
	}
	return record.metres[known-1]
}

func (n *noiseRecord) measure(t *Table) {
	type measure struct{ time, metres float64 }
	var measures []measure
	for rows := range t.people() {
		for end := range rows {
			if metres, ok := roughness(rows[:end+1], t.Clock.Rate); ok {
				measures = append(measures, measure{rows[end].time, metres})
			}
		}
	}
	slices.SortFunc(measures, func(a, b measure) int { return cmp.Compare(a.time, b.time) })
	var gauge motion.NoiseGauge
	for i, m := range measures {
		gauge.Add(m.metres)
		if i == len(measures)-1 || measures[i+1].time > m.time {
			n.times = append(n.times, m.time)
			n.metres = append(n.metres, gauge.Noise())
		}
	}
}

// pastCache keeps the pasts that had to be estimated, by the points observed and then by frame. Training asks for each many times.
type pastCache struct {
	mutex sync.Mutex
	pasts map[[2]int][]Path
}

// estimatedPasts returns, for each person of a frame whose rows do not lie on the recording's steps, their past.
func (r *Recording) estimatedPasts(frame, observed int) []Path {
	const mostCachedPoints = 32
	key := [2]int{observed, frame}
	r.cache.mutex.Lock()
	pasts, known := r.cache.pasts[key]
	r.cache.mutex.Unlock()
	if known {
		return pasts
	}
	now, s := r.times[frame], newResampler(r.Table.Clock, r.Step)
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
