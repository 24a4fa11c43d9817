package data

import (
	"fmt"
	"math"
	"sort"
)

// MaxHidden is how many seconds a person can be out of view and still be the same track.
const MaxHidden = 2.0

const (
	sameTime  = 1e-3        // s; times that are closer than this differ only by how they were rounded
	maxPoints = 100_000_000 // bounds the memory of a recording

	shortestStep = 0.01 // s
	longestStep  = 60   // s
)

// quality is a set of flags that say what a resampled point may be used for. A point with neither fills a gap,
// and serves only as history. The values are part of a recording's fingerprint.
type quality uint8

const (
	// seen points have a row at or shortly before their time, so they may be the present of an observation.
	seen quality = 1
	// measured points lie on or between regular rows, so they may be scored against.
	measured quality = 2
)

// resampler holds the lengths of time that decide how rows become points. All are in ticks.
type resampler struct {
	step   float64 // between points
	period float64 // between a person's rows, usually
	gap    float64 // the longest between two rows of one track
	slack  float64 // within which two times count as the same
	rate   float64 // not a length, but the ticks in a second
}

// newResampler takes the step in seconds.
func newResampler(c Clock, step float64) resampler {
	const slacksInPeriod = 4 // at least, so that a fast sensor's rows do not count as simultaneous
	return resampler{
		step:   step * c.Rate,
		period: c.Period,
		gap:    max(MaxHidden*c.Rate, regularPeriods*c.Period), // a slow sensor's regular rows are still one track
		slack:  min(sameTime*c.Rate, c.Period/slacksInPeriod),
		rate:   c.Rate,
	}
}

// joins reports whether one of a person's rows continues the track of the one before.
func (s resampler) joins(before, r row) bool { return r.time-before.time <= s.gap && !r.restarts() }

// Resample puts the table on a regular step, from 0.01 to 60 seconds. A track is split where
// its person is missing for more than 2 s, or jumps; a shorter gap is filled in, but
// counts only as history, once the person has been seen again. Between rows, the
// truth is interpolated, and each past is estimated from the rows up to its own present.
func (t *Table) Resample(step float64) (*Recording, error) {
	if !(step >= shortestStep && step <= longestStep) {
		return nil, fmt.Errorf("a time step of %v s is outside 0.01 to 60; change the step argument", step)
	}
	s := newResampler(t.Clock, step)
	tracks := runs(t.rows, func(a, b row) bool { return a.person == b.person && s.joins(a, b) })

	// A track has at most a point for each step that it spans, and one more at either end.
	points := 0.0
	for rows := range tracks {
		points += (rows[len(rows)-1].time-rows[0].time)/s.step + 2
	}
	// The grid can be longer than all the tracks, if the rows are far apart and nobody is seen twice.
	times := t.distinctTimes()
	if needed := max(points, s.frames(times)); needed > maxPoints {
		return nil, fmt.Errorf("%s: a step of %g s would make %.3g rows, past the limit of %d; "+
			"check Options.FPS and the step argument", t.Path, step, needed, maxPoints)
	}

	r := &Recording{
		Table: t,
		Step:  step,
		times: s.grid(times),
		cache: &pastCache{pasts: map[pastKey][]Path{}},
	}
	store := pointStore{
		positions: make(Path, 0, int(points)),
		qualities: make([]quality, 0, int(points)),
	}
	done := 0 // rows of the table
	for rows := range tracks {
		done += len(rows)
		nextTrack := math.Inf(1) // when the same person's next track begins
		if done < len(t.rows) && t.rows[done].person == rows[0].person {
			nextTrack = t.rows[done].time
		}

		own := s.makeTrack(rows, r.times, nextTrack, &store)
		if len(own.points) == 0 {
			continue
		}
		own.id = t.ids[rows[0].person]
		if !s.onGrid(rows, r.times[own.first:]) {
			own.rows = rows
		}
		r.tracks = append(r.tracks, own)
	}
	return r, r.index()
}

// pointStore holds the points of all a recording's tracks, so that they take two allocations in all.
type pointStore struct {
	positions Path
	qualities []quality
}

// makeTrack gives one track's rows a point at each time of the grid, from the first at which they are seen.
// It stops where the rows end, or at until, so that nobody is in a frame twice.
func (s resampler) makeTrack(rows []row, grid []float64, until float64, store *pointStore) track {
	positions := store.positions
	qualities := store.qualities
	from := len(positions)

	first := sort.SearchFloat64s(grid, rows[0].time-s.slack)
	next := 0 // the first row after the frame
	for frame := first; frame < len(grid); frame++ {
		time := grid[frame]
		for next < len(rows) && rows[next].time <= time+s.slack {
			next++
		}
		position, q := s.locate(rows, next, time)

		ended := q&seen == 0 && next == len(rows)
		if ended || time >= until-s.slack {
			break
		}
		if q&seen == 0 && len(positions) == from { // the track has not begun
			first++
			continue
		}
		positions = append(positions, position)
		qualities = append(qualities, q)
	}

	store.positions = positions
	store.qualities = qualities
	return track{first: first, points: positions[from:], quality: qualities[from:]}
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

// grid returns the times of a recording's frames, given those of its rows. It starts afresh after each stretch
// with nobody in view, which skips long pauses and follows a recording whose frame numbers change phase.
func (s resampler) grid(times []float64) (grid []float64) {
	for from := 0; from < len(times); {
		to := from + 1
		for to < len(times) && times[to]-times[to-1] <= s.gap {
			to++
		}

		length := times[to-1] - times[from] + s.reach()
		for i := 0.0; i*s.step <= length; i++ {
			grid = append(grid, times[from]+i*s.step)
		}
		from = to
	}
	return grid
}

// frames returns about how many times the grid has, without making it.
func (s resampler) frames(times []float64) (count float64) {
	for i := 1; i < len(times); i++ {
		if apart := times[i] - times[i-1]; apart <= s.gap {
			count += apart / s.step
		}
	}
	return count
}

// reach is how long after a row a position may be carried forward from it: until the next row is overdue, or for
// half a step if that is longer. It stays short of a whole step, so that a step with no row does not count as seen,
// and within half a gap, so that one stretch of the grid does not run into the next.
func (s resampler) reach() float64 {
	return min(s.step-2*s.slack, s.gap/2, max(regularPeriods*s.period, s.step/2))
}

// locate gives the true position at a time, as well as it is known, where rows[next] is the first row after it.
// Whether the point is seen depends only on the rows before that one.
func (s resampler) locate(rows []row, next int, time float64) (Vec, quality) {
	last := rows[next-1]
	late := time - last.time
	if late <= s.slack {
		return last.position, seen | measured
	}

	canCarryForward := late <= s.reach() && next > 1 // a velocity takes two rows
	hasNext := next < len(rows)
	switch {
	case canCarryForward && hasNext:
		return between(last, rows[next], time), seen | measured
	case canCarryForward:
		return last.position, seen
	case !hasNext:
		return Vec{}, 0
	case rows[next].time-last.time <= regularPeriods*s.period:
		return between(last, rows[next], time), measured
	}
	return between(last, rows[next], time), 0 // in a gap
}

// between returns the position at a time, on the straight line through two rows.
func between(a, b row, time float64) Vec {
	return a.position.Lerp(b.position, (time-a.time)/(b.time-a.time))
}
