package link

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/footfall/footfall/data"
)

const (
	defaultGate   = 1.5 // m
	defaultMaxAge = 1.3 // s

	maxDetections = 2000 // in a frame
	// maxTime, in s either side of 0, admits Unix time in seconds and refuses today's in milliseconds.
	maxTime = 1e11
)

// Linker gives ids to detections, frame by frame. The zero value works.
type Linker struct {
	// Gate, in m, is how far a detection may be from a track's projection. It must be positive, and is 1.5 by
	// default. Wider follows faster people, and confuses more.
	Gate float64
	// MaxAge, in s, is how long a track outlives its last detection. It must be positive, and is 1.3 by default.
	// Longer keeps the id of someone who is hidden, and more often hands that of someone who has left to a newcomer.
	MaxAge float64

	tracks  []track
	count   int     // of all the tracks ever started, and so the last id
	started bool    // there has been a frame
	time    float64 // s, of the last frame
}

// Link takes the detections of the frame at a time in seconds, and returns them
// in order with ids, which count from 1. After an error the linker is unchanged.
func (l *Linker) Link(time float64, detections []data.Vec) ([]data.Sighting, error) {
	gate := cmp.Or(l.Gate, defaultGate)
	maxAge := cmp.Or(l.MaxAge, defaultMaxAge)
	if !(gate > 0 && maxAge > 0) {
		return nil, errors.New("the gate and the maximum age must be positive")
	}
	if err := l.checkFrame(time, detections); err != nil {
		return nil, err
	}

	// The tracks are projected in a copy, since finding the options can still fail.
	tooOld := func(t track) bool { return time-t.seen > maxAge }
	tracks := slices.DeleteFunc(slices.Clone(l.tracks), tooOld)
	for i := range tracks {
		tracks[i].project(time - l.time)
	}
	options, err := l.options(tracks, detections, gate)
	if err != nil {
		return nil, err
	}
	l.tracks = tracks

	known := len(tracks)
	columns := assign(options, known+len(detections))
	sightings := make([]data.Sighting, len(detections))
	for d, col := range columns {
		var own *track
		if col < known {
			own = &l.tracks[col]
			own.correct(detections[d])
		} else {
			l.count++
			l.tracks = append(l.tracks, newTrack(l.count, detections[d]))
			own = &l.tracks[len(l.tracks)-1]
		}
		own.seen = time
		sightings[d] = data.Sighting{ID: strconv.Itoa(own.id), Position: detections[d]}
	}
	l.time = time
	l.started = true
	return sightings, nil
}

// checkFrame refuses a frame that is out of order, too large or not finite.
func (l *Linker) checkFrame(time float64, detections []data.Vec) error {
	inRange := math.Abs(time) <= maxTime // false for NaN too
	inOrder := !l.started || time > l.time
	switch {
	case !inRange || !inOrder:
		return fmt.Errorf("the time %v is out of range, or not after the last frame's %v; send seconds, in order",
			time, l.time)
	case len(detections) > maxDetections:
		return fmt.Errorf("%d detections in a frame is past the limit of %d; split the scene",
			len(detections), maxDetections)
	case slices.ContainsFunc(detections, func(v data.Vec) bool { return !v.InRange() }):
		return errors.New("a detection is not a finite position; leave it out")
	}
	return nil
}

// Forget drops every track and the time, as when the sensor's clock restarts. Ids go on counting.
func (l *Linker) Forget() {
	l.started = false
	l.tracks = nil
}

// Rows links rows that are in order of time, at rate ticks a second, and returns
// them in that order with new ids. Their old ids and their order within a frame play no part.
func (l *Linker) Rows(rows []data.Row, rate float64) ([]data.Row, error) {
	linked := slices.Clone(rows)
	for from := 0; from < len(rows); {
		frame := frameAt(rows, from)
		detections := make([]data.Vec, len(frame))
		for d, row := range frame {
			detections[d] = rows[row].Position
		}

		sightings, err := l.Link(rows[from].Time/rate, detections)
		if err != nil {
			return nil, fmt.Errorf("frame %v: %w", rows[from].Time, err)
		}
		for d, row := range frame {
			linked[row].ID = sightings[d].ID
		}
		from += len(frame)
	}
	return linked, nil
}

// frameAt returns the indices of the rows of the frame that starts at rows[from].
// They are sorted by position, since a file's own order could give its ids away.
func frameAt(rows []data.Row, from int) (frame []int) {
	for i := from; i < len(rows) && rows[i].Time == rows[from].Time; i++ {
		frame = append(frame, i)
	}
	slices.SortStableFunc(frame, func(i, j int) int {
		a := rows[i].Position
		b := rows[j].Position
		return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y))
	})
	return frame
}
