// Package link joins detections that have no ids into tracks (algorithm 2 of
// Given-Wilson, Legay, Sedwards and Zendra): it projects each track to the
// present, and matches projections to detections by the Hungarian method.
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

const maxDetections = 2000 // in a frame

// The motion model is a constant-velocity Kalman filter. These are its variances along each axis.
const (
	sensorVariance   = 0.06 * 0.06 // m²
	newSpeedVariance = 1.1 * 1.1   // m²/s², of someone seen once
	drift            = 0.12        // m²/s² of velocity a second
)

// Linker gives ids to detections, frame by frame. The zero value works.
type Linker struct {
	// Gate, in m, is how far a detection may be from a track's projection; 1.5 by
	// default. Wider follows faster people, and confuses more.
	Gate float64
	// MaxAge, in s, is how long a track outlives its last detection; 1.3 by default.
	MaxAge float64

	tracks  []track
	count   int
	started bool
	time    float64
}

type track struct {
	id                 int
	position, velocity data.Vec
	pp, pv, vv         float64 // the covariance of position and velocity
	seen               float64
}

func (t *track) project(dt float64) {
	t.position = t.position.Add(t.velocity.Scale(dt))
	t.pp += dt * (2*t.pv + dt*(t.vv+dt*drift/3))
	t.pv += dt * (t.vv + dt*drift/2)
	t.vv += dt * drift
}

func (t *track) correct(z data.Vec) {
	variance, miss := t.pp+sensorVariance, z.Sub(t.position)
	t.position, t.velocity = t.position.Add(miss.Scale(t.pp/variance)), t.velocity.Add(miss.Scale(t.pv/variance))
	t.pp, t.pv, t.vv = t.pp*sensorVariance/variance, t.pv*sensorVariance/variance, t.vv-t.pv*t.pv/variance
}

// surprise is the negative log-likelihood of a detection, with heavy tails, since people do stop and turn at once.
func (t *track) surprise(z data.Vec) float64 {
	const freedom = 6
	variance, miss := t.pp+sensorVariance, z.Sub(t.position)
	return math.Log(2*math.Pi*variance) + (freedom+2)/2*math.Log1p(miss.Dot(miss)/variance/freedom)
}

// Link takes the detections of the frame at a time in seconds, and returns them
// in order with ids, which count from 1. After an error the linker is unchanged.
func (l *Linker) Link(time float64, detections []data.Vec) ([]data.Sighting, error) {
	gate, maxAge := cmp.Or(l.Gate, 1.5), cmp.Or(l.MaxAge, 1.3)
	switch {
	case !(gate > 0 && maxAge > 0):
		return nil, errors.New("the gate and the maximum age must be positive")
	case !(math.Abs(time) <= 1e11) || l.started && time <= l.time:
		return nil, fmt.Errorf("the time %v is out of range, or not after the last frame's %v; send seconds, in order", time, l.time)
	case len(detections) > maxDetections:
		return nil, fmt.Errorf("%d detections in a frame is past the limit of %d; split the scene", len(detections), maxDetections)
	case slices.ContainsFunc(detections, func(v data.Vec) bool { return !v.InRange() }):
		return nil, errors.New("a detection is not a finite position; leave it out")
	}
	tracks := slices.DeleteFunc(slices.Clone(l.tracks), func(t track) bool { return time-t.seen > maxAge })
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
		if col < known {
			l.tracks[col].correct(detections[d])
		} else {
			l.count, col = l.count+1, len(l.tracks)
			l.tracks = append(l.tracks, track{id: l.count, position: detections[d], pp: sensorVariance, vv: newSpeedVariance})
		}
		l.tracks[col].seen = time
		sightings[d] = data.Sighting{ID: strconv.Itoa(l.tracks[col].id), Position: detections[d]}
	}
	l.time, l.started = time, true
	return sightings, nil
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
		var order []int
		for i := from; i < len(rows) && rows[i].Time == rows[from].Time; i++ {
			order = append(order, i)
		}
		slices.SortStableFunc(order, func(a, b int) int {
			return cmp.Or(cmp.Compare(rows[a].Position.X, rows[b].Position.X), cmp.Compare(rows[a].Position.Y, rows[b].Position.Y))
		})
		detections := make([]data.Vec, len(order))
		for k, i := range order {
			detections[k] = rows[i].Position
		}
		sightings, err := l.Link(rows[from].Time/rate, detections)
		if err != nil {
			return nil, fmt.Errorf("frame %v: %w", rows[from].Time, err)
		}
		for k, i := range order {
			linked[i].ID = sightings[k].ID
		}
		from += len(order)
	}
	return linked, nil
}
