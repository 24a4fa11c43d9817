package data

import (
	"fmt"
	"iter"
	"slices"
	"sort"
)

// Recording is a table on a regular time step. Its frames are numbered from 0.
// Where rows lie on the steps, each position is held once, and observations are views.
type Recording struct {
	Table *Table
	Step  float64 // s

	times   []float64 // of each frame, in the table's ticks
	tracks  []track
	offsets []int32 // frame f has the tracks present[offsets[f]:offsets[f+1]]
	present []int32 // indices into tracks, frame after frame
	cache   *pastCache
}

// track is one person's positions in consecutive frames.
type track struct {
	id      string
	first   int // frame of points[0]
	points  Path
	quality []quality // of each point
	// rows are set if they do not lie on the steps. The points are then interpolated towards later rows,
	// so they serve only as truth, and each past is estimated from the rows.
	rows []row
}

// index lists who is seen in each frame, in r.offsets and r.present. It counts them first, and then places them.
func (r *Recording) index() error {
	eachSeen := func(visit func(frame int, track int32)) {
		for i, t := range r.tracks {
			for at, q := range t.quality {
				if q&seen != 0 {
					visit(t.first+at, int32(i))
				}
			}
		}
	}

	r.offsets = make([]int32, len(r.times)+1)
	eachSeen(func(frame int, _ int32) { r.offsets[frame+1]++ })
	for f, time := range r.times {
		if people := r.offsets[f+1]; people > MaxPeople {
			return fmt.Errorf("%s: frame %s has %d people, past the limit of %d; check Options.Columns",
				r.Table.Path, r.Table.Clock.Format(time), people, MaxPeople)
		}
		r.offsets[f+1] += r.offsets[f]
	}

	r.present = make([]int32, r.offsets[len(r.times)])
	next := slices.Clone(r.offsets) // where each frame's next track goes
	eachSeen(func(frame int, track int32) {
		r.present[next[frame]] = track
		next[frame]++
	})
	return nil
}

// Frames is the number of frames.
func (r *Recording) Frames() int { return len(r.times) }

// Time returns a frame's time in the table's ticks.
func (r *Recording) Time(frame int) float64 { return r.times[frame] }

// tracksAt returns the tracks that are seen in a frame, in the order of its observation's people.
func (r *Recording) tracksAt(frame int) []int32 {
	return r.present[r.offsets[frame]:r.offsets[frame+1]]
}

// Observe returns everyone seen in a frame, with up to observed points each.
func (r *Recording) Observe(frame, observed int) Observation {
	return r.ObserveInto(nil, frame, observed)
}

// ObserveInto is Observe, reusing the memory of people.
//
// Deprecated: It is exported only for Footfall's own packages.
func (r *Recording) ObserveInto(people []Person, frame, observed int) Observation {
	present := r.tracksAt(frame)
	o := Observation{
		Step:   r.Step,
		Time:   r.times[frame] / r.Table.Clock.Rate,
		People: slices.Grow(people[:0], len(present))[:len(present)],
		Map:    r.Table.mapAt(r.times[frame]),
	}

	var estimated []Path
	for i, index := range present {
		t := &r.tracks[index]
		if t.rows != nil {
			if estimated == nil {
				estimated = r.estimatedPasts(frame, observed)
			}
			o.People[i] = Person{ID: t.id, Past: estimated[i]}
			continue
		}

		// The past is capped, so that it cannot be resliced into the future.
		end := frame - t.first + 1
		start := max(0, end-observed)
		o.People[i] = Person{ID: t.id, Past: t.points[start:end:end]}
	}
	return o
}

// Truth returns the next positions, up to horizon of them, of the person at an index of Observe(frame).
// It stops early where their track ends or has a gap.
func (r *Recording) Truth(frame, person, horizon int) Path {
	t := &r.tracks[r.tracksAt(frame)[person]]
	from := frame - t.first + 1
	to := from
	for to < min(from+horizon, len(t.points)) && t.quality[to]&measured != 0 {
		to++
	}
	return t.points[from:to:to]
}

// Reversed returns the recording played backwards, to train on. Its pasts are interpolated like its futures.
func (r *Recording) Reversed() *Recording {
	back := &Recording{
		Table:  r.Table,
		Step:   r.Step,
		times:  reversed(r.times),
		tracks: make([]track, len(r.tracks)),
	}
	for i, t := range r.tracks {
		back.tracks[i] = track{
			id:      t.id,
			first:   len(r.times) - t.first - len(t.points),
			points:  reversed(t.points),
			quality: reversed(t.quality),
		}
	}
	_ = back.index() // the same frames passed it before
	return back
}

// reversed returns a copy in the opposite order.
func reversed[T any](values []T) []T {
	values = slices.Clone(values)
	slices.Reverse(values)
	return values
}

// Window is a person, by their index in Observe(Frame), whose past and future there are both complete.
type Window struct{ Frame, Person int32 }

// Windows yields every complete window, in order of frame.
func (r *Recording) Windows(observed, horizon int) iter.Seq[Window] {
	return func(yield func(Window) bool) {
		for frame := range r.times {
			for person, index := range r.tracksAt(frame) {
				t := &r.tracks[index]
				future := frame - t.first + 1 // the index of the first point after the present
				from := future - observed
				to := future + horizon
				complete := from >= 0 && to <= len(t.points) &&
					!slices.ContainsFunc(t.quality[from:to], func(q quality) bool { return q&measured == 0 })
				if complete && !yield(Window{Frame: int32(frame), Person: int32(person)}) {
					return
				}
			}
		}
	}
}

// CountWindows counts the complete windows of some recordings.
//
// Deprecated: It is exported only for Footfall's own packages.
func CountWindows(recordings []*Recording, observed, horizon int) (n int) {
	for _, r := range recordings {
		for range r.Windows(observed, horizon) {
			n++
		}
	}
	return n
}

// MapAt returns the map, if the rows up to a time in ticks give reason to trust it.
//
// Deprecated: It is exported only for Footfall's own packages.
func (r *Recording) MapAt(ticks float64) *Map {
	later := sort.Search(r.Frames(), func(frame int) bool { return r.Time(frame) > ticks })
	return r.Observe(max(later-1, 0), 1).Map
}
