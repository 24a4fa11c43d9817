package sfm

import (
	"math"

	"github.com/footfall/footfall/data"
)

// Vec is a position, velocity or force.
type Vec = data.Vec

// State is a person's position in m and velocity in m/s.
type State struct{ Position, Velocity Vec }

// Advance is the semi-implicit Euler step of dt seconds: the velocity changes first and then moves the person.
func (s State) Advance(force Vec, dt float64) State {
	velocity := s.Velocity.Add(force.Scale(dt))
	return State{Position: s.Position.Add(velocity.Scale(dt)), Velocity: velocity}
}

// States returns everyone's present state.
//
// Deprecated: It is exported only for Footfall's own packages.
func States(o data.Observation) []State {
	states := make([]State, len(o.People))
	for i, p := range o.People {
		states[i] = State{Position: p.Past.Last(), Velocity: p.Velocity(o.Step)}
	}
	return states
}

// Desired is the velocity that takes a person from a place to their goal in the
// seconds left or, if the goal is not known, their last observed velocity.
//
// Deprecated: It is exported only for Footfall's own packages.
func Desired(o data.Observation, goals []data.Goal, person int, at Vec, left float64) Vec {
	if goals == nil || !goals[person].Known {
		return o.People[person].Velocity(o.Step)
	}
	return goals[person].Position.Sub(at).Scale(1 / left)
}

// GoalForce relaxes the velocity towards the desired one within tau seconds.
// It is (desired − velocity) / tau (NSP's equation 5).
func GoalForce(velocity, desired Vec, tau float64) Vec { return desired.Sub(velocity).Scale(1 / tau) }

// softening, in m, is added in quadrature to distances, so that forces and
// their gradients stay finite when two things are on one spot.
const softening = 0.05

// SoftLength is the length of an offset, softened so that it is never zero: √(length² + (0.05 m)²).
//
// Deprecated: It is exported only for Footfall's own packages.
func SoftLength(offset Vec) float64 { return math.Sqrt(offset.Dot(offset) + softening*softening) }

// Repulsion pushes a person who is offset from another away from them. Its size is k·exp(−distance / reach),
// with the strength k in m/s² and the reach in m (NSP's equation 6).
func Repulsion(offset Vec, k, reach float64) Vec {
	distance := SoftLength(offset)
	return offset.Scale(k * math.Exp(-distance/reach) / distance)
}

// ObstacleCore, in m, bounds ObstacleForce for a person who stands on the obstacle.
//
// Deprecated: It is exported only for Footfall's own packages.
const ObstacleCore = 0.3

// ObstacleForce pushes a person who is offset from an obstacle away from it. Except very near the obstacle,
// its size is the strength k, in m²/s², over the distance (NSP's equation 7).
func ObstacleForce(offset Vec, k float64) Vec {
	return offset.Scale(k / (offset.Dot(offset) + ObstacleCore*ObstacleCore))
}
