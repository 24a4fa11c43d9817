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
}

func newResampler(c Clock, step float64) resampler {
	return resampler{step * c.Rate, c.Period, max(MaxHidden*c.Rate, 1.5*c.Period), min(sameTime*c.Rate, c.Period/4)}
}

// Resample puts the table on a regular step, in seconds. A track is split where
// its person is missing for more than 2 s; a shorter gap is filled in, but
// counts only as history, once the person has been seen again.
func (t *Table) Resample(step float64) (*Recording, error) {
	if !(step >= 0.01 && step <= 60) {
		return nil, fmt.Errorf("a time step of %v s is outside 0.01 to 60; change the step argument", step)
	}
	s := newResampler(t.Clock, step)
	tracks := runs(t.rows, func(a, b row) bool { return a.person == b.person && b.time-a.time <= s.gap })
	points := 0.0
	for rows := range tracks {
		points += (rows[len(rows)-1].time-rows[0].time)/s.step + 2
	}
	if points > maxPoints {
		return nil, fmt.Errorf("%s: a step of %g s would make %.3g rows, past the limit of %d; check Options.FPS and the step argument", t.Path, step, points, maxPoints)
	}
	r := &Recording{Table: t, Step: step, times: s.grid(t.distinctTimes())}
	positions, qualities := make(Path, 0, int(points)), make([]quality, 0, int(points))
	for rows := range tracks {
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
			if q&seen == 0 && len(positions) == from {
				first++
				continue
			}
			positions, qualities = append(positions, position), append(qualities, q)
		}
		if len(positions) > from {
			r.tracks = append(r.tracks, track{t.ids[rows[0].person], first, positions[from:], qualities[from:]})
		}
	}
	return r, r.index()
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

// locate gives the position at a time, where rows[next] is the first row after it.
func (s resampler) locate(rows []row, next int, time float64) (Vec, quality) {
	last := rows[next-1]
	switch late := time - last.time; {
	case late <= s.slack:
		return last.position, seen | measured
	case late <= s.reach() && next > 1 && next < len(rows):
		return carryForward(rows[:next], time, s.step), seen | measured
	case late <= s.reach() && next > 1:
		return carryForward(rows, time, s.step), seen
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

// carryForward extends the last row to a later time, at its velocity over about one step.
func carryForward(rows []row, time, step float64) Vec {
	last := len(rows) - 1
	earlier := last
	for earlier > 0 && rows[last].time-rows[earlier].time < 0.9*step {
		earlier--
	}
	if earlier == last {
		return rows[last].position
	}
	return between(rows[earlier], rows[last], time)
}

// history returns up to n positions a step apart, ending at now, from one person's rows up to now.
func (s resampler) history(rows []row, now float64, n int) Path {
	for i := len(rows) - 1; i > 0; i-- {
		if rows[i].time-rows[i-1].time > s.gap {
			rows = rows[i:]
			break
		}
	}
	n = int(min(float64(n), math.Floor((now-rows[0].time+s.slack)/s.step)+1))
	if n == 1 && len(rows) > 1 && now-rows[0].time >= s.step/4 {
		// Seen for part of a step: that already shows the velocity.
		return Path{between(rows[0], rows[len(rows)-1], now-s.step), between(rows[0], rows[len(rows)-1], now)}
	}
	past, next := make(Path, n), 1
	for i := range past {
		time := now - float64(n-1-i)*s.step
		for next < len(rows) && rows[next].time <= time+s.slack {
			next++
		}
		switch last := rows[next-1]; {
		case time-last.time <= s.slack:
			past[i] = last.position
		case next < len(rows):
			past[i] = between(last, rows[next], time)
		default:
			past[i] = carryForward(rows, time, s.step)
		}
	}
	return past
}

// Observe returns everyone present at a time, in ticks, with up to observed
// points each, step seconds apart. It reads no later row.
func (t *Table) Observe(at, step float64, observed int) (Observation, error) {
	s, o := newResampler(t.Clock, step), Observation{Step: step, Time: at / t.Clock.Rate, Map: t.mapAt(at)}
	stale := s.slack
	if t.Clock.Timestamps { // people may be stamped one by one
		stale = max(stale, s.period-s.slack)
	}
	before, after := math.Inf(-1), math.Inf(1)
	for rows := range t.people() {
		n := sort.Search(len(rows), func(i int) bool { return rows[i].time > at+s.slack })
		if n < len(rows) {
			after = min(after, rows[n].time)
		}
		if n == 0 {
			continue
		}
		if before = max(before, rows[n-1].time); at-rows[n-1].time <= stale {
			o.People = append(o.People, Person{t.ids[rows[0].person], s.history(rows[:n], at, observed)})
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
			case rows[next].time-rows[next-1].time > s.gap:
				return future
			default:
				future = append(future, between(rows[next-1], rows[next], time))
			}
		}
	}
	return future
}
