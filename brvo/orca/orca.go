package orca

import (
	"cmp"
	"math"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/sfm"
)

// Name is the name of fitted parameters in a checkpoint.
const Name = "orca"

type vec = data.Vec

// Params describe everyone. Zero fields take the defaults. In a checkpoint the others must be 0.001 to 100.
type Params struct {
	// Radius, in m, is that of a body; 0.2 by default.
	// Larger ones keep wider berths but jam in crowds, and smaller ones let people brush each other.
	Radius float64 `json:"radius"`
	// Horizon, in s, is how far ahead people are avoided; 1.5 by default.
	// Longer reacts sooner and more timidly, and shorter swerves at the last moment.
	Horizon float64 `json:"horizon"`
	// WallHorizon, in s, is how far ahead walls are avoided; 1 by default.
	// Longer slows people well before a wall, and one shorter than a step can let them reach it.
	WallHorizon float64 `json:"wall_horizon"`
	// MaxSpeed, in m/s, is 12 by default, which allows cyclists.
	// Lower holds back anyone who is really faster, and higher allows wilder escapes from a tight spot.
	MaxSpeed float64 `json:"max_speed"`
}

func (p Params) withDefaults() Params {
	return Params{
		Radius:      cmp.Or(p.Radius, sfm.BodyRadius),
		Horizon:     cmp.Or(p.Horizon, 1.5),
		WallHorizon: cmp.Or(p.WallHorizon, 1),
		MaxSpeed:    cmp.Or(p.MaxSpeed, 12),
	}
}

// Solver chooses velocities. It holds scratch memory, so each goroutine needs its own.
type Solver struct {
	Params
	planes    []halfPlane // those of the walls, and then those of the people
	bisectors []halfPlane // for leastViolating
	facing    []Wall      // the walls that face the person, relative to them
}

// Velocity returns a person's velocity for the next dt seconds.
func (s *Solver) Velocity(
	self sfm.State, preferred data.Vec, others []sfm.State, walls []Wall, dt float64,
) data.Vec {
	p := s.withDefaults()
	s.planes = s.planes[:0]
	s.avoidWalls(p, self, walls)
	hard := len(s.planes) // the walls' planes, which are never given up

	for _, other := range others {
		offset := other.Position.Sub(self.Position)
		closing := self.Velocity.Sub(other.Velocity)
		plane := avoidDisc(offset, closing, 2*p.Radius, p.Horizon, dt)
		// Each of the two makes half of the change that their relative velocity needs.
		plane.least = self.Velocity.Dot(plane.normal) - plane.margin(closing)/2
		s.planes = append(s.planes, plane)
	}

	v, satisfied := nearest(s.planes, preferred, p.MaxSpeed)
	if satisfied < hard { // only by rounding, since walls always allow standing still
		v = vec{}
	}
	if satisfied < len(s.planes) {
		return s.leastViolating(v, hard, satisfied, p.MaxSpeed)
	}
	return v
}

// The sides of something, as the person sees it. Each is the sign by which a vector's Left is scaled to point that way.
const (
	leftSide  = 1
	rightSide = -1
)

// tangentNormal is the outward unit normal of the tangent from the origin to one side of a disc.
func tangentNormal(centre vec, radius, side float64) vec {
	squared := centre.Dot(centre)
	tangentLength := math.Sqrt(max(0, squared-radius*radius))
	return centre.Left().Scale(side * tangentLength).Sub(centre.Scale(radius)).Scale(1 / squared)
}

// avoidDisc returns the half-plane that touches a disc's velocity obstacle at the point nearest to a velocity.
// The centre and the velocity are relative. People who already overlap are to be apart after dt.
func avoidDisc(centre, velocity vec, radius, horizon, dt float64) halfPlane {
	overlapping := centre.Dot(centre) <= radius*radius
	if overlapping {
		horizon = dt
	}

	// The cone's tip is cut off by a round cap: the disc, divided by the horizon.
	// reach is how far the disc extends along the normal, and is negative if the cap is nearer than either leg.
	normal := velocity.Sub(centre.Scale(1 / horizon)).Unit()
	reach := centre.Dot(normal) + radius
	if overlapping || reach < 0 {
		return halfPlane{normal: normal, least: reach / horizon}
	}

	// The legs pass through the origin.
	if centre.Cross(velocity) > 0 {
		return halfPlane{normal: tangentNormal(centre, radius, leftSide)}
	}
	return halfPlane{normal: tangentNormal(centre, radius, rightSide)}
}
