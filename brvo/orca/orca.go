// Package orca is optimal reciprocal collision avoidance (van den Berg, Guy, Lin
// and Manocha, 2011): each neighbour and wall rules out a half-plane of
// velocities, and a person takes the allowed one nearest to what they prefer.
package orca

import (
	"cmp"
	"math"
	"slices"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/sfm"
)

// Name is the name of fitted parameters in a checkpoint.
const Name = "orca"

type vec = data.Vec

// Params describe everyone. Zero fields take the defaults.
type Params struct {
	// Radius, in m, is a body; 0.2 by default. Larger ones keep wider berths but jam in crowds.
	Radius float64 `json:"radius"`
	// Horizon, in s, is how far ahead people are avoided; 1.5 by default. Longer reacts sooner and more timidly.
	Horizon float64 `json:"horizon"`
	// WallHorizon is the same for walls; 1 by default.
	WallHorizon float64 `json:"wall_horizon"`
	// MaxSpeed, in m/s, is 12 by default, which allows cyclists.
	MaxSpeed float64 `json:"max_speed"`
}

func (p Params) withDefaults() Params {
	return Params{cmp.Or(p.Radius, sfm.BodyRadius), cmp.Or(p.Horizon, 1.5), cmp.Or(p.WallHorizon, 1), cmp.Or(p.MaxSpeed, 12)}
}

// Wall is an edge of an obstacle, which lies to its left. Before and After are the corners on either side of it.
type Wall struct {
	data.Segment
	Before, After data.Vec
}

// Solver holds scratch memory, so each goroutine needs its own.
type Solver struct {
	Params
	planes, bisectors []halfPlane
	facing            []Wall
}

// Velocity returns a person's velocity for the next dt seconds.
func (s *Solver) Velocity(self sfm.State, preferred data.Vec, others []sfm.State, walls []Wall, dt float64) data.Vec {
	p := s.withDefaults()
	s.planes = s.planes[:0]
	s.avoidWalls(p, self, walls)
	hard := len(s.planes)
	for _, other := range others {
		offset, closing := other.Position.Sub(self.Position), self.Velocity.Sub(other.Velocity)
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

// tangentNormal is the outward normal of the left (side 1) or right (side −1) tangent from the origin to a disc.
func tangentNormal(centre vec, radius, side float64) vec {
	squared := centre.Dot(centre)
	return centre.Left().Scale(side * math.Sqrt(max(0, squared-radius*radius))).Sub(centre.Scale(radius)).Scale(1 / squared)
}

// avoidDisc supports the velocity obstacle of a disc at the point nearest to a
// velocity. People who already overlap are to be apart after dt.
func avoidDisc(centre, velocity vec, radius, horizon, dt float64) halfPlane {
	overlapping := centre.Dot(centre) <= radius*radius
	if overlapping {
		horizon = dt
	}
	normal := velocity.Sub(centre.Scale(1 / horizon)).Unit()
	if reach := centre.Dot(normal) + radius; overlapping || reach < 0 {
		return halfPlane{normal, reach / horizon} // the cap that truncates the cone
	}
	if centre.Cross(velocity) > 0 {
		return halfPlane{tangentNormal(centre, radius, 1), 0}
	}
	return halfPlane{tangentNormal(centre, radius, -1), 0}
}

func (s *Solver) avoidWalls(p Params, self sfm.State, walls []Wall) {
	distance := func(w Wall) float64 { return w.Nearest(vec{}).Len() }
	s.facing = s.facing[:0]
	for _, w := range walls {
		w = Wall{data.Segment{From: w.From.Sub(self.Position), To: w.To.Sub(self.Position)}, w.Before.Sub(self.Position), w.After.Sub(self.Position)}
		if w.From.Cross(w.To) < 0 && distance(w) < p.WallHorizon*p.MaxSpeed+p.Radius {
			s.facing = append(s.facing, w)
		}
	}
	slices.SortStableFunc(s.facing, func(a, b Wall) int { return cmp.Compare(distance(a), distance(b)) })
	for _, w := range s.facing {
		hidden := slices.ContainsFunc(s.planes, func(h halfPlane) bool { return w.support(h.normal, p) <= h.least+1e-5 })
		if hidden {
			continue
		}
		if plane, needed := w.avoid(self.Velocity, p); needed {
			s.planes = append(s.planes, plane)
		}
	}
}

// support is how far the wall's velocity obstacle reaches along a normal. The person is at the origin.
func (w Wall) support(normal vec, p Params) float64 {
	return (max(w.From.Dot(normal), w.To.Dot(normal)) + p.Radius) / p.WallHorizon
}

// wallEnd is one end of a wall.
type wallEnd struct {
	corner, beyond vec
	side           float64 // 1 for the end on the person's left, and −1 for the other
	// concave says that the next wall bends towards the person, so that there is no way round this end.
	concave bool
}

func (w Wall) ends() [2]wallEnd {
	along := w.To.Sub(w.From)
	return [...]wallEnd{
		{w.From, w.Before, 1, along.Cross(w.Before.Sub(w.From)) < -rounding},
		{w.To, w.After, -1, along.Cross(w.After.Sub(w.To)) < -rounding},
	}
}

// avoid supports the wall's velocity obstacle, a cone truncated by a capsule, at
// the point nearest to a velocity: that is the valid normal with the widest
// margin. Where the next wall hides that point, the next wall's plane serves.
func (w Wall) avoid(velocity vec, p Params) (best halfPlane, needed bool) {
	face, ends, share := w.From.Sub(w.To).Left().Unit(), w.ends(), w.Share(vec{})
	endOn := math.Abs(w.From.Dot(face)) <= p.Radius
	if endOn && (share == 0 && ends[0].concave || share == 1 && ends[1].concave) { // the next wall stands between
		return best, false
	}
	if touch := w.Nearest(vec{}); touch.Len() <= p.Radius {
		ownedByNext := share == 1 && w.To.Cross(w.After) < 0
		return halfPlane{touch.Unit().Scale(-1), 0}, !ownedByNext
	}
	widest := math.Inf(-1)
	consider := func(normal vec, own bool) {
		plane := halfPlane{normal, w.support(normal, p)}
		if plane.least <= 1e-9 && plane.margin(velocity) > widest {
			best, needed, widest = plane, own, plane.margin(velocity)
		}
	}
	consider(face, true)
	for _, end := range ends {
		if end.concave {
			continue
		}
		towards, onward := velocity.Sub(end.corner.Scale(1/p.WallHorizon)).Unit(), end.beyond.Sub(end.corner).Unit()
		if outermost := end.side*towards.Dot(w.From.Sub(w.To)) >= 0; outermost && towards.Dot(onward) <= 0 {
			consider(towards, true)
		}
		if leg := tangentNormal(end.corner, p.Radius, end.side); leg.Dot(onward) > 1e-9 {
			consider(onward.Left().Scale(end.side), false)
		} else {
			consider(leg, true)
		}
		// Seen end-on, both legs of the cone touch one corner.
		consider(tangentNormal(end.corner, p.Radius, -end.side), true)
	}
	return best, needed
}
