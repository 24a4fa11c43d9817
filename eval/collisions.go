package eval

import (
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/sfm"
)

// touching is the distance between two people's centres, in m, below which Weng et al. (2023) count a collision.
// Footfall's own collision rate counts overlapping bodies instead, which [sfm.Collisions] finds at 0.4 m.
const touching = 0.2

// collidingShares are the shares of a frame's people who touch another.
type collidingShares struct {
	mean    float64 // over the samples
	atBest  float64 // in the sample with the least joint ADE
	inTruth float64
}

// measureCollisions adds both kinds of collision to a frame's score: pairs whose bodies overlap, and people who touch.
// It counts among those who stay for the whole horizon. best is the sample with the least joint ADE.
func (s *Settings) measureCollisions(score *frameScore, scored []truth, forecast data.Forecast, best int) {
	var (
		people []int
		paths  []data.Path // of those people: first the truth, and then each sample in turn
	)
	for _, own := range scored {
		if len(own.path) == s.Horizon {
			people = append(people, own.person)
			paths = append(paths, own.path)
		}
	}
	if len(people) < 2 {
		return
	}

	score.pairs = float64(len(people) * (len(people) - 1) / 2)
	score.trueCollisions = float64(sfm.Collisions(paths))
	score.colliding.inTruth = collidingShare(paths)

	for k := range s.Samples {
		for i, person := range people {
			paths[i] = forecast[person].Samples[k]
		}
		overlapping := sfm.Collisions(paths)
		if overlapping == 0 {
			continue // where no bodies overlap, no centres are near enough to touch
		}
		share := collidingShare(paths)
		score.collisions += float64(overlapping) / float64(s.Samples)
		score.colliding.mean += share / float64(s.Samples)
		if k == best {
			score.colliding.atBest = share
		}
	}
}

// collidingShare is the share of paths, all of one length, that touch another at a step or between two.
func collidingShare(paths []data.Path) float64 {
	var index sfm.Index
	now := make([]data.Vec, len(paths))
	collides := make([]bool, len(paths))
	colliding := 0
	for t := range paths[0] {
		before := max(t-1, 0)
		longestStride := 0.0
		for i, path := range paths {
			now[i] = path[t]
			longestStride = max(longestStride, path[t].Dist(path[before]))
		}

		// Two people who touched during the step can each have moved a stride away since.
		index.Reset(now, touching+2*longestStride)
		for i, path := range paths {
			touches := func(other int) bool {
				offsetBefore := path[before].Sub(paths[other][before])
				offsetNow := now[i].Sub(now[other])
				closest, _ := sfm.Closest(offsetBefore, offsetNow)
				return closest.Len() < touching
			}
			if !collides[i] && len(index.Nearest(nil, now[i], i, 1, touches)) > 0 {
				collides[i] = true
				colliding++
			}
		}
	}
	return float64(colliding) / float64(len(paths))
}
