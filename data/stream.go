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

// Stream turns a sensor's frames, at any rate and with uneven timestamps, into observations, as [Table.Observe]
// does for a file. It keeps only the last few seconds. The zero value gives 8 points, 0.4 s apart.
// It is not safe for concurrent use.
type Stream struct {
	// Step is the seconds between the points of a past: positive, or 0 for StandardStep.
	// It should be the step that the model was trained on, whatever the sensor's rate.
	Step float64
	// Observed is the most points in a past: 1 to MaxSteps, or 0 for StandardObserved.
	// More show a model more of each walk, and take more rows to be kept and smoothed.
	Observed int
	// Map is the ground, and may be nil.
	Map *Map
	// SensorNoise is the standard deviation of each coordinate, up to 100 m. If 0, it is estimated from the frames.
	// Too large a value smooths real turns away, and too small a one lets jitter into the velocities.
	SensorNoise float64

	started   bool              // there has been a frame since the start, or since Forget
	now       float64           // s, of the last frame
	period    float64           // s between frames, as estimated
	rows      map[string][]row  // by id, with their times in s
	gauge     motion.NoiseGauge // estimates the noise
	evidence  mapEvidence       // of whether people walk on the map's obstacles
	historian *historian        // of the last frame
}

// Observe takes the frame at a time in seconds, and returns its people with their
// pasts. Someone hidden for up to 2 s keeps theirs. After an error the stream is unchanged.
func (s *Stream) Observe(time float64, sightings []Sighting) (Observation, error) {
	step := cmp.Or(s.Step, StandardStep)
	observed := cmp.Or(s.Observed, StandardObserved)
	o := Observation{Step: step, Time: time, Map: s.Map}
	if err := s.checkFrame(time, sightings); err != nil {
		return o, err
	}
	if err := s.checkSettings(step, observed); err != nil {
		return o, err
	}

	s.advance(time, step)
	r := newResampler(Clock{Rate: 1, Period: s.period}, step)
	for id, rows := range s.rows {
		hiddenFor := time - rows[len(rows)-1].time
		if hiddenFor > r.gap {
			delete(s.rows, id)
		}
	}
	s.record(sightings, step, observed)

	o.Map = s.Map.under(s.evidence.inexact())
	s.historian = newHistorian(r, cmp.Or(s.SensorNoise, s.gauge.Noise()))
	for _, sighting := range sightings {
		o.People = append(o.People, Person{ID: sighting.ID, Past: s.Past(sighting.ID)})
	}
	return o, nil
}

// advance moves the clock to a new frame, and updates the estimate of the sensor's period.
func (s *Stream) advance(time, step float64) {
	// The period falls at once, but rises by at most this factor a frame. So it follows a sensor that has slowed,
	// and is not misled by one pause.
	const periodGrowth = 1.1

	if s.started {
		s.period = min(time-s.now, s.period*periodGrowth)
	} else {
		s.started = true
		s.rows = map[string][]row{}
		s.period = step
	}
	s.now = time
}

// record adds the present frame's sightings to their people's rows, and to the evidence on the map and the noise.
func (s *Stream) record(sightings []Sighting, step float64, observed int) {
	const densest = 50 // a row replaces the last if it is within 1/50 step of the one before, to bound memory

	earliest := s.now - float64(observed)*step // a past needs only one row from before this
	for _, sighting := range sightings {
		rows := s.rows[sighting.ID]
		for len(rows) > 1 && rows[1].time < earliest {
			rows = rows[1:]
		}
		if n := len(rows); n > 1 && s.now-rows[n-2].time < step/densest {
			rows = rows[:n-1]
		}
		rows = append(rows, row{time: s.now, position: sighting.Position})
		s.rows[sighting.ID] = rows

		s.evidence.all++
		if s.Map.At(sighting.Position) == Obstacle {
			s.evidence.onObstacles++
		}
		if metres, ok := roughness(rows, 1); ok {
			s.gauge.Add(metres)
		}
	}
}

// Past returns someone's past at the last frame, or nil if they are not known.
// For someone hidden, it is carried forward.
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

// checkSettings takes the step and the number of points with their defaults filled in.
func (s *Stream) checkSettings(step float64, observed int) error {
	const mostNoise = 100 // m
	if !(step > 0) || observed < 1 || observed > MaxSteps {
		return fmt.Errorf("a stream needs a positive step and 1 to %d observed points", MaxSteps)
	}
	if !(s.SensorNoise >= 0 && s.SensorNoise <= mostNoise) {
		return errors.New("a sensor's noise must be 0 to 100 m")
	}
	return nil
}

func (s *Stream) checkFrame(time float64, sightings []Sighting) error {
	switch {
	case math.IsNaN(time) || math.Abs(time) > maxUnixSeconds:
		return fmt.Errorf("the time %v is not in range; give it in seconds", time)
	case s.started && time <= s.now:
		return fmt.Errorf("the time %v is not after the last frame's %v; send frames in order", time, s.now)
	case len(sightings) > MaxPeople:
		return fmt.Errorf("%d people in one frame is past the limit of %d", len(sightings), MaxPeople)
	}

	ids := make([]string, len(sightings))
	for i, sighting := range sightings {
		ids[i] = sighting.ID
		if !sighting.Position.InRange() {
			return fmt.Errorf("id %q has the position %v; leave out people who were not measured",
				clip(sighting.ID), sighting.Position)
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
