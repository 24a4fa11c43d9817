package data

import (
	"fmt"
	"math"
)

// This file looks at a table from one moment, which need not lie on any recording's steps.

// Observe returns everyone present at a time, in ticks, with up to observed
// points each, step seconds apart. It reads no later row.
func (t *Table) Observe(at, step float64, observed int) (Observation, error) {
	o := Observation{Step: step, Time: at / t.Clock.Rate, Map: t.mapAt(at)}
	s := newResampler(t.Clock, step)
	h := newHistorian(s, t.noiseAt(at+s.slack))

	// Someone is present if their last row is no older than this, in ticks.
	oldest := s.slack
	if t.Clock.Timestamps { // people may be stamped one by one
		oldest = max(oldest, s.period-s.slack)
	}

	// The nearest times with a row, for the error if nobody is present.
	before := math.Inf(-1)
	after := math.Inf(1)
	for rows := range t.people() {
		known := s.until(rows, at)
		if len(known) < len(rows) {
			after = min(after, rows[len(known)].time)
		}
		if len(known) == 0 {
			continue
		}

		last := known[len(known)-1]
		before = max(before, last.time)
		if at-last.time <= oldest {
			o.People = append(o.People, Person{ID: t.ids[last.person], Past: h.past(known, at, observed)})
		}
	}

	if len(o.People) == 0 {
		nearest := before
		if at-before > after-at {
			nearest = after
		}
		return o, fmt.Errorf("%s: nobody is present at frame %s; the nearest frame for the at argument is %s",
			t.Path, t.Clock.Format(at), t.Clock.Format(nearest))
	}
	return o, nil
}

// Future returns where a person is at up to n steps after a time in ticks, for drawing the truth.
// The step is in seconds. The path stops at the first step that falls in a break of the track, or after its end.
func (t *Table) Future(id string, at, step float64, n int) (future Path) {
	s := newResampler(t.Clock, step)
	for rows := range t.people() {
		if t.ids[rows[0].person] != id {
			continue
		}

		next := 1 // the first row that is not before the point
		for next < len(rows) && len(future) < n {
			time := at + float64(len(future)+1)*s.step
			switch {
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
