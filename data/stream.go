package data

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/footfall/footfall/internal/motion"
)

// Sighting is one tracked position from a sensor.
type Sighting struct {
	ID       string
	Position Vec
}

// Stream turns a sensor's frames, at any rate and with uneven timestamps, into
// observations, as [Table.Observe] does for a file. It keeps only the last few seconds. The zero value gives 8
// points, 0.4 s apart. It is not safe for concurrent use.
type Stream struct {
	Step     float64 // s
	Observed int
	Map      *Map
	// SensorNoise, in m, is the standard deviation of each coordinate. If 0, it is estimated from the frames.
	SensorNoise float64

	started   bool
	now       float64
	period    float64
	rows      map[string][]row
	gauge     motion.NoiseGauge
	evidence  mapEvidence
	historian *historian // of the last frame
}

// Observe takes the frame at a time in seconds, and returns its people with their
// pasts. Someone hidden for up to 2 s keeps theirs. After an error the stream is unchanged.
func (s *Stream) Observe(time float64, sightings []Sighting) (Observation, error) {
	o := Observation{Step: cmp.Or(s.Step, StandardStep), Time: time, Map: s.Map}
	observed := cmp.Or(s.Observed, StandardObserved)
	if err := s.check(time, sightings); err != nil {
		return o, err
	}
	if !(o.Step > 0) || observed < 1 || observed > MaxSteps {
		return o, fmt.Errorf("a stream needs a positive step and 1 to %d observed points", MaxSteps)
	}
	if !(s.SensorNoise >= 0 && s.SensorNoise <= 100) {
		return o, errors.New("a sensor's noise must be 0 to 100 m")
	}
	if !s.started {
		s.rows, s.started, s.period = map[string][]row{}, true, o.Step
	} else {
		s.period = min(time-s.now, s.period*1.1) // follows a slower sensor, but not a pause
	}
	s.now = time
	r := newResampler(Clock{Rate: 1, Period: s.period}, o.Step)
	for id, rows := range s.rows {
		if time-rows[len(rows)-1].time > r.gap {
			delete(s.rows, id)
		}
	}
	for _, sighting := range sightings {
		rows := s.rows[sighting.ID]
		for len(rows) > 1 && rows[1].time < time-float64(observed)*o.Step {
			rows = rows[1:]
		}
		if n := len(rows); n > 1 && time-rows[n-2].time < o.Step/50 { // bounds memory at any rate
			rows = rows[:n-1]
		}
		rows = append(rows, row{time: time, position: sighting.Position})
		s.rows[sighting.ID] = rows
		s.evidence.all++
		if s.Map.At(sighting.Position) == Obstacle {
			s.evidence.onObstacles++
		}
		if metres, ok := roughness(rows, 1); ok {
			s.gauge.Add(metres)
		}
	}
	o.Map = s.Map.under(s.evidence.inexact())
	s.historian = newHistorian(r, cmp.Or(s.SensorNoise, s.gauge.Noise()))
	for _, sighting := range sightings {
		o.People = append(o.People, Person{sighting.ID, s.Past(sighting.ID)})
	}
	return o, nil
}

// Past returns someone's past at the last frame, or nil if they are not known. For someone hidden, it is carried forward.
func (s *Stream) Past(id string) Path {
	if s.rows[id] == nil {
		return nil
	}
	return s.historian.past(s.rows[id], s.now, cmp.Or(s.Observed, StandardObserved))
}

// Forget drops everyone and the time, as when the sensor's clock restarts. It keeps the estimate of the noise.
func (s *Stream) Forget() {
	s.started = false
	s.rows = nil
}

func (s *Stream) check(time float64, sightings []Sighting) error {
	switch {
	case math.IsNaN(time) || math.Abs(time) > 1e11:
		return fmt.Errorf("the time %v is not in range; give it in seconds", time)
	case s.started && time <= s.now:
		return fmt.Errorf("the time %v is not after the last frame's %v; send frames in order", time, s.now)
	case len(sightings) > MaxPeople:
		return fmt.Errorf("%d people in one frame is past the limit of %d", len(sightings), MaxPeople)
	}
	ids := make([]string, len(sightings))
	for i, sighting := range sightings {
		if ids[i] = sighting.ID; !sighting.Position.InRange() {
			return fmt.Errorf("id %q has the position %v; leave out people who were not measured", clip(sighting.ID), sighting.Position)
		}
	}
	slices.Sort(ids)
	for i := 1; i < len(ids); i++ {
		if ids[i] == ids[i-1] {
			return fmt.Errorf("id %q appears twice in the frame; send each person once", clip(ids[i]))
		}
	}
	return nil
}
