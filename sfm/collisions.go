package sfm

import "github.com/footfall/footfall/data"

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

// Collisions counts the pairs of paths that come within two body radii, between
// steps too. The paths start together; someone whose path has ended is gone.
func Collisions(paths []data.Path) int { return collisions(paths, true) }

// CollisionRate is the share of all pairs that collide from step from up to step to (NSP's
// equation 9), either at the steps alone, as that paper samples them, or between them too.
func CollisionRate(trips []Trip, from, to int, between bool) float64 {
	if len(trips) < 2 || to <= from {
		return 0
	}
	paths := make([]data.Path, len(trips))
	for i, trip := range trips {
		length := len(trip.Path)
		paths[i] = trip.Path[min(from, length):min(to, length)]
	}
	pairs := len(trips) * (len(trips) - 1) / 2
	return float64(collisions(paths, between)) / float64(pairs)
}

// collisions counts the pairs of paths that touch at a step or, if between is set, on the way to one.
func collisions(paths []data.Path, between bool) int {
	var (
		index    Index
		present  []int // the paths that have not ended
		now      []Vec // the position of each of those
		collided = map[[2]int]bool{}
	)
	for t := 0; ; t++ {
		before := t
		if between && t > 0 {
			before--
		}

		present = present[:0]
		now = now[:0]
		longestStride := 0.0
		for i, path := range paths {
			if t < len(path) {
				present = append(present, i)
				now = append(now, path[t])
				longestStride = max(longestStride, path[t].Dist(path[before]))
			}
		}
		if len(present) < 2 {
			return len(collided)
		}

		// Two people who touched during the step can each have gone at most a stride since.
		index.Reset(now, 2*BodyRadius+2*longestStride)
		for a, i := range present {
			// The filter does the work and accepts nobody, since those who are found need not be put in order.
			index.Nearest(nil, now[a], a, 1, func(b int) bool {
				if b < a { // each pair is looked at once
					return false
				}
				j := present[b]
				offset, _ := Closest(paths[i][before].Sub(paths[j][before]), now[a].Sub(now[b]))
				if offset.Len() < 2*BodyRadius {
					collided[[2]int{i, j}] = true
				}
				return false
			})
		}
	}
}
