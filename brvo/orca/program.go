package orca

import "math"

// rounding, in m/s, is how far planes may miss each other and still count as meeting.
// Walls often leave exactly one velocity, that of standing still.
const rounding = 1e-7

// halfPlane allows the velocities v with v·normal ≥ least.
type halfPlane struct {
	normal vec
	least  float64
}

func (h halfPlane) margin(v vec) float64 { return v.Dot(h.normal) - h.least }

// nearest returns the point nearest to target that is within limit of the origin
// and satisfies the first count planes, for the largest count that is possible.
func nearest(planes []halfPlane, target vec, limit float64) (v vec, count int) {
	v = target.Limit(limit)
	for i, h := range planes {
		if h.margin(v) >= 0 {
			continue
		}
		// The optimum moves onto this plane's edge: foot + t·along, for t in an interval.
		foot, along, chord := h.normal.Scale(h.least), h.normal.Left(), limit*limit-h.least*h.least
		if chord < 0 || h.normal == (vec{}) {
			return v, i
		}
		low, high := -math.Sqrt(chord), math.Sqrt(chord)
		for _, earlier := range planes[:i] {
			switch slope, margin := earlier.normal.Dot(along), earlier.margin(foot); {
			case slope > 1e-9:
				low = max(low, -margin/slope)
			case slope < -1e-9:
				high = min(high, -margin/slope)
			case margin < -1e-9:
				return v, i
			}
		}
		if low > high+rounding {
			return v, i
		}
		v = foot.Add(along.Scale(min(max(target.Dot(along), low), high)))
	}
	return v, len(planes)
}

// leastViolating is for a crowd so tight that no velocity is safe. It keeps the
// first hard planes, those of walls, and minimises the worst violation of the others.
func (s *Solver) leastViolating(v vec, hard, from int, limit float64) vec {
	const far = 1e7
	worst := 0.0
	for i := max(from, hard); i < len(s.planes); i++ {
		h := s.planes[i]
		if -h.margin(v) <= worst {
			continue
		}
		// This plane is now the worst: push as far into it as leaves no other worse.
		s.bisectors = append(s.bisectors[:0], s.planes[:hard]...)
		for _, earlier := range s.planes[hard:i] {
			if normal := earlier.normal.Sub(h.normal); normal.Len() > 1e-9 {
				s.bisectors = append(s.bisectors, halfPlane{normal.Unit(), (earlier.least - h.least) / normal.Len()})
			}
		}
		if pushed, count := nearest(s.bisectors, h.normal.Scale(far), limit); count == len(s.bisectors) {
			v = pushed
		}
		worst = -h.margin(v)
	}
	return v
}
