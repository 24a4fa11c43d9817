package orca

import (
	"cmp"
	"math"
	"slices"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/sfm"
)

// Wall is an edge of an obstacle, which lies to its left. Before and After are the corners on either side of it.
type Wall struct {
	data.Segment
	Before, After data.Vec
}

// avoidWalls adds a half-plane for each wall that needs one. It moves the walls
// so that the person is at the origin, which the rest of this file assumes.
func (s *Solver) avoidWalls(p Params, self sfm.State, walls []Wall) {
	const hiddenSlack = 1e-5 // m/s by which a velocity obstacle may cross a plane and still count as behind it
	distance := func(w Wall) float64 { return w.Nearest(vec{}).Len() }

	s.facing = s.facing[:0]
	for _, w := range walls {
		w = Wall{
			Segment: data.Segment{From: w.From.Sub(self.Position), To: w.To.Sub(self.Position)},
			Before:  w.Before.Sub(self.Position),
			After:   w.After.Sub(self.Position),
		}
		facesPerson := w.From.Cross(w.To) < 0
		if facesPerson && distance(w) < p.WallHorizon*p.MaxSpeed+p.Radius {
			s.facing = append(s.facing, w)
		}
	}

	// The nearest come first, since their planes often rule out every velocity that would hit a farther wall.
	slices.SortStableFunc(s.facing, func(a, b Wall) int { return cmp.Compare(distance(a), distance(b)) })
	for _, w := range s.facing {
		hides := func(h halfPlane) bool { return w.support(h.normal, p) <= h.least+hiddenSlack }
		if slices.ContainsFunc(s.planes, hides) {
			continue
		}
		if plane, needed := w.avoid(self.Velocity, p); needed {
			s.planes = append(s.planes, plane)
		}
	}
}

// support is how far, in m/s, the wall's velocity obstacle reaches along a normal.
func (w Wall) support(normal vec, p Params) float64 {
	return (max(w.From.Dot(normal), w.To.Dot(normal)) + p.Radius) / p.WallHorizon
}

// wallEnd is one end of a wall.
type wallEnd struct {
	corner vec
	beyond vec     // the far end of the next wall
	side   float64 // leftSide or rightSide
	// concave says that the next wall bends towards the person, so that there is no way round this end.
	concave bool
}

// The indices of a wall's ends.
const (
	fromEnd = 0
	toEnd   = 1
)

func (w Wall) ends() [2]wallEnd {
	along := w.To.Sub(w.From)
	return [...]wallEnd{
		fromEnd: {
			corner:  w.From,
			beyond:  w.Before,
			side:    leftSide,
			concave: along.Cross(w.Before.Sub(w.From)) < -rounding,
		},
		toEnd: {
			corner:  w.To,
			beyond:  w.After,
			side:    rightSide,
			concave: along.Cross(w.After.Sub(w.To)) < -rounding,
		},
	}
}

// avoid returns the half-plane that touches the wall's velocity obstacle at the point nearest to a velocity.
// It is not needed if the next wall hides that point, since that wall's plane then serves.
//
// The obstacle is a cone whose tip is cut off by a capsule: the wall, widened by the radius and divided by the
// horizon. So the point lies on the capsule's flat face, on one of its round ends, or on a leg of the cone.
// Of those planes, the one that leaves the velocity the widest margin is the one that touches there.
func (w Wall) avoid(velocity vec, p Params) (best halfPlane, needed bool) {
	leftwards := w.From.Sub(w.To)
	face := leftwards.Left().Unit() // the wall's normal, towards the person
	ends := w.ends()
	share := w.Share(vec{}) // along the wall, of its point nearest to the person

	// Seen end-on past a concave corner, the wall lies behind the next one.
	endOn := math.Abs(w.From.Dot(face)) <= p.Radius
	if endOn && (share == 0 && ends[fromEnd].concave || share == 1 && ends[toEnd].concave) {
		return best, false
	}

	// Someone who already touches the wall may only come no nearer. A corner is left to the wall that starts there.
	if touch := w.Nearest(vec{}); touch.Len() <= p.Radius {
		ownedByNext := share == 1 && w.To.Cross(w.After) < 0
		return halfPlane{normal: touch.Unit().Scale(-1)}, !ownedByNext
	}

	// consider tries the plane with a normal. own is false if the plane is really the next wall's.
	widest := math.Inf(-1)
	consider := func(normal vec, own bool) {
		plane := halfPlane{normal: normal, least: w.support(normal, p)}
		// A plane that forbids standing still would cut through the cone.
		if plane.least <= negligible && plane.margin(velocity) > widest {
			best = plane
			needed = own
			widest = plane.margin(velocity)
		}
	}

	consider(face, true)
	for _, end := range ends {
		if end.concave {
			continue
		}
		onward := end.beyond.Sub(end.corner).Unit() // along the next wall

		// The round end counts only where it sticks out past both this wall and the next.
		towards := velocity.Sub(end.corner.Scale(1 / p.WallHorizon)).Unit()
		outermost := end.side*towards.Dot(leftwards) >= 0
		if outermost && towards.Dot(onward) <= 0 {
			consider(towards, true)
		}

		// If the next wall sticks out past the leg, its face takes the leg's place.
		if leg := tangentNormal(end.corner, p.Radius, end.side); leg.Dot(onward) > negligible {
			consider(onward.Left().Scale(end.side), false)
		} else {
			consider(leg, true)
		}

		// Seen end-on, both legs of the cone touch one corner.
		consider(tangentNormal(end.corner, p.Radius, -end.side), true)
	}
	return best, needed
}
