package models

import (
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy"
)

// Frame is what a sensor saw at one time. It holds either People or Detections.
// Someone whose position is not finite counts as not measured.
type Frame struct {
	Time       float64 // s, from any origin; it rises from frame to frame, at any rate
	People     []data.Sighting
	Detections []data.Vec // positions without ids, which are linked into tracks
	// Hints is empty, or has one entry for each of People or Detections.
	Hints []Hint
	// Robot is nil if there is none. It must not be among the people too.
	Robot *Robot
}

// Hint is what else is known about a person, in this frame. Either part may be nil.
type Hint struct {
	Velocity *data.Vec // m/s; it replaces that of their last step
	Goal     *data.Vec // m; where they are going, however far
}

// Robot is a moving obstacle, which people are forecast to avoid.
type Robot struct {
	Position data.Vec // m
	// Path is where it plans to be after each step. It stays at the end of it.
	Path data.Path
}

// Answer is the forecast from one frame.
type Answer struct {
	Step float64 // s between the points of a sample
	// People are those who were measured, in the order of the frame, and then any who are hidden.
	People []Person
	// Warnings tell of faults that were survived.
	Warnings []string
}

// Person is one person of an Answer.
type Person struct {
	data.Sighting
	data.Prediction
	// Age is how long the track has lasted, in s. An impossible jump starts a new one, under the same id.
	Age float64
	// Hidden is how long ago they were last seen, in s. If it is not 0, their position is an estimate.
	Hidden float64
	// Regions has an ellipse for each step, with LiveOptions.Coverage.
	Regions []data.Region
	// Group, with LiveOptions.Explain, is the id of one of those whom they walk with, or their own.
	Group string
	// Fit, with LiveOptions.Explain, is what an energy model estimated about them. Other models leave it nil.
	Fit *energy.Fit
}
