package data

import (
	"fmt"
	"math"
	"sort"
)

// MaxHidden is how many seconds a person can be out of view and still be the same track.
const MaxHidden = 2.0

const (
	sameTime  = 1e-3 // s
	maxPoints = 100_000_000
)

// quality says what a resampled point may be used for.
type quality uint8

const (
	// seen points come from rows at or before their time, so they may be the present of an observation.
	seen quality = 1 << iota
	// measured points lie on or between regular rows, so they may be scored against.
	measured
)

// resampler holds lengths of time in ticks.
type resampler struct {
	step, period, gap, slack float64
	rate                     float64 // ticks a second
}

func newResampler(c Clock, step float64) resampler {
	return resampler{step * c.Rate, c.Period, max(MaxHidden*c.Rate, 1.5*c.Period), min(sameTime*c.Rate, c.Period/4), c.Rate}
}

// joins reports whether one of a person's rows continues the track of the one before.
func (s resampler) joins(before, r row) bool { return r.time-before.time <= s.gap && !r.restarts() }

// Resample puts the table on a regular step, in seconds. A track is split where
// its person is missing for more than 2 s, or jumps; a shorter gap is filled in, but
// counts only as history, once the person has been seen again. Between rows, the
// truth is interpolated, and each past is estimated from the rows up to its own present.
func (t *Table) Resample(step float64) (*Recording, error) {
	if !(step >= 0.01 && step <= 60) {
		return nil, fmt.Errorf("a time step of %v s is outside 0.01 to 60; change the step argument", step)
	}
	s := newResampler(t.Clock, step)
	tracks := runs(t.rows, func(a, b row) bool { return a.person == b.person && s.joins(a, b) })
	points := 0.0
	for rows := range tracks {
		points += (rows[len(rows)-1].time-rows[0].time)/s.step + 2
	}
	if points > maxPoints {
		return nil, fmt.Errorf("%s: a step of %g s would make %.3g rows, past the limit of %d; check Options.FPS and the step argument", t.Path, step, points, maxPoints)
	}
	r := &Recording{Table: t, Step: step, times: s.grid(t.distinctTimes()), cache: &pastCache{pasts: map[[2]int][]Path{}}}
	positions, qualities := make(Path, 0, int(points)), make([]quality, 0, int(points))
	done := 0 // rows
	for rows := range tracks {
		done += len(rows)
		until := math.Inf(1)
		if done < len(t.rows) && t.rows[done].person == rows[0].person {
			until = t.rows[done].time
		}
		first := sort.SearchFloat64s(r.times, rows[0].time-s.slack)
		from, next := len(positions), 0
		for at := first; at < len(r.times); at++ {
			for next < len(rows) && rows[next].time <= r.times[at]+s.slack {
				next++
			}
			position, q := s.locate(rows, next, r.times[at])
			if q&seen == 0 && next == len(rows) {
				break
			}
			if r.times[at] >= until-s.slack { // the person's next track has begun
				break
			}
			if q&seen == 0 && len(positions) == from {
				first++
				continue
			}
			positions, qualities = append(positions, position), append(qualities, q)
		}
		if len(positions) == from {
			continue
		}
		own := track{id: t.ids[rows[0].person], first: first, points: positions[from:], quality: qualities[from:]}
		if !s.onGrid(rows, r.times[first:]) {
			own.rows = rows
		}
		r.tracks = append(r.tracks, own)
	}
	return r, r.index()
}

// onGrid reports whether each row lies on a step of its own.
func (s resampler) onGrid(rows []row, grid []float64) bool {
	for _, r := range rows {
		for len(grid) > 0 && grid[0] < r.time-s.slack {
			grid = grid[1:]
		}
		if len(grid) == 0 || grid[0] > r.time+s.slack {
			return false
		}
		grid = grid[1:]
	}
	return true
}

// until returns the rows up to a time.
func (s resampler) until(rows []row, time float64) []row {
	return rows[:sort.Search(len(rows), func(i int) bool { return rows[i].time > time+s.slack })]
}

// grid starts afresh after each stretch with nobody in view, which skips long
// pauses and follows a recording whose frame numbers change phase.
func (s resampler) grid(times []float64) (grid []float64) {
	for from, to := 0, 1; from < len(times); from, to = to, to+1 {
		for to < len(times) && times[to]-times[to-1] <= s.gap {
			to++
		}
		for i := 0.0; i*s.step <= times[to-1]-times[from]+s.reach(); i++ {
			grid = append(grid, times[from]+i*s.step)
		}
	}
	return grid
}

// reach is how long after a row a position may be carried forward from it.
func (s resampler) reach() float64 {
	return min(s.step-2*s.slack, s.gap/2, max(1.5*s.period, s.step/2))
}

// locate gives the true position at a time, as well as it is known, where rows[next] is the first row after it.
func (s resampler) locate(rows []row, next int, time float64) (Vec, quality) {
	last := rows[next-1]
	switch late := time - last.time; {
	case late <= s.slack:
		return last.position, seen | measured
	case late <= s.reach() && next > 1 && next < len(rows):
		return between(last, rows[next], time), seen | measured
	case late <= s.reach() && next > 1:
		return last.position, seen
	case next == len(rows):
		return Vec{}, 0
	case rows[next].time-last.time <= 1.5*s.period:
		return between(last, rows[next], time), measured
	}
	return between(last, rows[next], time), 0
}

func between(a, b row, time float64) Vec {
	return a.position.Lerp(b.position, (time-a.time)/(b.time-a.time))
}

// Observe returns everyone present at a time, in ticks, with up to observed
// points each, step seconds apart. It reads no later row.
func (t *Table) Observe(at, step float64, observed int) (Observation, error) {
	s, o := newResampler(t.Clock, step), Observation{Step: step, Time: at / t.Clock.Rate, Map: t.mapAt(at)}
	h := newHistorian(s, t.noiseAt(at+s.slack))
	stale := s.slack
	if t.Clock.Timestamps { // people may be stamped one by one
		stale = max(stale, s.period-s.slack)
	}
	before, after := math.Inf(-1), math.Inf(1)
	for rows := range t.people() {
		n := len(s.until(rows, at))
		if n < len(rows) {
			after = min(after, rows[n].time)
		}
		if n == 0 {
			continue
		}
		if before = max(before, rows[n-1].time); at-rows[n-1].time <= stale {
			o.People = append(o.People, Person{t.ids[rows[0].person], h.past(rows[:n], at, observed)})
		}
	}
	if len(o.People) == 0 {
		if at-before > after-at {
			before = after
		}
		return o, fmt.Errorf("%s: nobody is present at frame %s; the nearest frame for the at argument is %s", t.Path, t.Clock.Format(at), t.Clock.Format(before))
	}
	return o, nil
}

// Future returns where a person is at up to n steps after a time, for drawing the truth.
func (t *Table) Future(id string, at, step float64, n int) (future Path) {
	s := newResampler(t.Clock, step)
	for rows := range t.people() {
		for next := 1; t.ids[rows[0].person] == id && next < len(rows) && len(future) < n; {
			switch time := at + float64(len(future)+1)*s.step; {
			case rows[next].time < time-s.slack:
				next++
			case !s.joins(rows[next-1], rows[next]):
				return future
			default:
				future = append(future, between(rows[next-1], rows[next], time))
			}
		}
	}
	return future
}
