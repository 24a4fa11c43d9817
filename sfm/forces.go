// Package sfm is the physics that the models share: the social force laws, the
// integrator, the neighbour search, and the simulation of a crowd. Forces are
// per unit mass, in m/s².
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
	return State{s.Position.Add(velocity.Scale(dt)), velocity}
}

// States returns everyone's present state.
//
// Deprecated: It is exported only for Footfall's own packages.
func States(o data.Observation) []State {
	states := make([]State, len(o.People))
	for i, p := range o.People {
		states[i] = State{p.Past.Last(), p.Velocity(o.Step)}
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

// GoalForce relaxes the velocity towards the desired one within tau seconds (NSP's equation 5).
func GoalForce(velocity, desired Vec, tau float64) Vec { return desired.Sub(velocity).Scale(1 / tau) }

// softening, in m, is added in quadrature to distances, so that forces and
// their gradients stay finite when two things are on one spot.
const softening = 0.05

// SoftLength is the length of an offset with softening.
//
// Deprecated: It is exported only for Footfall's own packages.
func SoftLength(offset Vec) float64 { return math.Sqrt(offset.Dot(offset) + softening*softening) }

// Repulsion pushes a person who is offset from another away with strength k,
// fading over reach metres (NSP's equation 6).
func Repulsion(offset Vec, k, reach float64) Vec {
	distance := SoftLength(offset)
	return offset.Scale(k * math.Exp(-distance/reach) / distance)
}

// ObstacleCore, in m, bounds ObstacleForce for a person who stands on the obstacle.
//
// Deprecated: It is exported only for Footfall's own packages.
const ObstacleCore = 0.3

// ObstacleForce pushes a person who is offset from an obstacle away with k over the distance (NSP's equation 7).
func ObstacleForce(offset Vec, k float64) Vec {
	return offset.Scale(k / (offset.Dot(offset) + ObstacleCore*ObstacleCore))
}

// Sighting is the centre of the ground of one kind within a person's view.
//
// Deprecated: It is exported only for Footfall's own packages.
type Sighting struct {
	Centre Vec
	Seen   bool
}

// LookAhead surveys the square, side metres wide, that has the person at one
// corner and their velocity along its diagonal. Someone standing sees nothing.
//
// Deprecated: It is exported only for Footfall's own packages.
func LookAhead(m *data.Map, s State, side float64) (obstacle, weak Sighting) {
	const probes, standing = 5, 0.1
	if m == nil || s.Velocity.Len() < standing {
		return obstacle, weak
	}
	if m.OpenAround(s.Position) > math.Sqrt2*side {
		return obstacle, weak
	}
	edge := s.Velocity.Unit().Turn(Vec{X: math.Sqrt2 / 2, Y: -math.Sqrt2 / 2}).Scale(side / probes)
	var sums [data.Obstacle + 1]Vec
	var counts [data.Obstacle + 1]float64
	for i := 0.5; i < probes; i++ {
		for j := 0.5; j < probes; j++ {
			p := s.Position.Add(edge.Scale(i)).Add(edge.Left().Scale(j))
			if ground := m.At(p); ground != data.Walkable {
				sums[ground] = sums[ground].Add(m.Snap(p))
				counts[ground]++
			}
		}
	}
	sighting := func(g data.Ground) Sighting { return Sighting{sums[g].Scale(1 / max(counts[g], 1)), counts[g] > 0} }
	return sighting(data.Obstacle), sighting(data.Weak)
}

// BodyRadius, in m, is the disc that counts as a person when collisions are counted.
const BodyRadius = 0.2

// Closest returns the smallest offset between two people during a step, given
// their offsets before and after it, and the share of the step at which it occurs.
//
// Deprecated: It is exported only for Footfall's own packages.
func Closest(before, after Vec) (offset Vec, share float64) {
	share = data.Segment{From: before, To: after}.Share(Vec{})
	return before.Lerp(after, share), share
}
