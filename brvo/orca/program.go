package orca

import "math"

const (
	// rounding, in m/s, is how far planes may miss each other and still count as meeting.
	// Walls often leave exactly one velocity, that of standing still.
	rounding = 1e-7
	// negligible is the size below which a speed in m/s, or a product or difference of unit vectors, counts as zero.
	negligible = 1e-9
)

// halfPlane allows the velocities v with v·normal ≥ least.
type halfPlane struct {
	normal vec     // of unit length, towards the allowed side
	least  float64 // m/s
}

// margin is how far, in m/s, a velocity lies on the allowed side. It is negative if the plane is violated.
func (h halfPlane) margin(v vec) float64 { return v.Dot(h.normal) - h.least }

// nearest returns the point nearest to target that is within limit of the origin
// and satisfies the first count planes, for the largest count that is possible.
//
// It takes the planes one at a time. If the best point so far violates one, the new best lies on that plane's edge.
func nearest(planes []halfPlane, target vec, limit float64) (v vec, count int) {
	v = target.Limit(limit)
	for i, h := range planes {
		if h.margin(v) >= 0 {
			continue
		}

		// The edge is the points foot + t·along. The limit keeps t between low and high.
		foot := h.normal.Scale(h.least)
		along := h.normal.Left()
		squaredHalfChord := limit*limit - h.least*h.least
		if squaredHalfChord < 0 || h.normal == (vec{}) {
			return v, i
		}
		high := math.Sqrt(squaredHalfChord)
		low := -high

		// Each earlier plane cuts off one end of that interval or, if it is parallel, all of it or none.
		for _, earlier := range planes[:i] {
			slope := earlier.normal.Dot(along)
			margin := earlier.margin(foot)
			switch {
			case slope > negligible:
				low = max(low, -margin/slope)
			case slope < -negligible:
				high = min(high, -margin/slope)
			case margin < -negligible:
				return v, i
			}
		}
		if low > high+rounding {
			return v, i
		}

		t := min(max(target.Dot(along), low), high)
		v = foot.Add(along.Scale(t))
	}
	return v, len(planes)
}

// leastViolating is for a crowd so tight that no velocity is safe. It keeps the first hard planes, those of walls,
// and minimises the worst violation of the others. It starts from v, which meets the first satisfied planes.
func (s *Solver) leastViolating(v vec, hard, satisfied int, limit float64) vec {
	const far = 1e7 // m/s; the point nearest to a target this far away is the one farthest in its direction
	worst := 0.0
	for i := max(satisfied, hard); i < len(s.planes); i++ {
		h := s.planes[i]
		if -h.margin(v) <= worst {
			continue
		}

		// This plane is violated most, so v moves as far towards its allowed side as leaves no other worse.
		// The bisector of two planes allows the velocities that violate the earlier no more than this one.
		s.bisectors = append(s.bisectors[:0], s.planes[:hard]...)
		for _, earlier := range s.planes[hard:i] {
			if normal := earlier.normal.Sub(h.normal); normal.Len() > negligible {
				bisector := halfPlane{normal: normal.Unit(), least: (earlier.least - h.least) / normal.Len()}
				s.bisectors = append(s.bisectors, bisector)
			}
		}
		if pushed, count := nearest(s.bisectors, h.normal.Scale(far), limit); count == len(s.bisectors) {
			v = pushed
		}
		worst = -h.margin(v)
	}
	return v
}
