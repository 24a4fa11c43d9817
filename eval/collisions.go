package eval

import (
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/sfm"
)

// touching is the distance, in m, below which Weng et al. (2023) count a collision.
const touching = 0.2

// collidingShares are the shares of a frame's people who touch another.
type collidingShares struct {
	mean    float64 // over the samples
	atBest  float64 // in the sample with the least joint ADE
	inTruth float64
}

// measureCollisions counts among those who stay for the whole horizon. best is the sample with the least joint ADE.
func (s *Settings) measureCollisions(score *frameScore, scored []truth, forecast data.Forecast, best int) {
	var (
		people []int
		paths  []data.Path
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
		pairs := sfm.Collisions(paths)
		if pairs == 0 {
			continue // bodies overlap before their centres touch
		}
		share := collidingShare(paths)
		score.collisions += float64(pairs) / float64(s.Samples)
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
	count := 0
	for t := range paths[0] {
		before := max(t-1, 0)
		stride := 0.0
		for i, path := range paths {
			now[i] = path[t]
			stride = max(stride, path[t].Dist(path[before]))
		}
		index.Reset(now, touching+2*stride)
		for i, path := range paths {
			touches := func(other int) bool {
				offset, _ := sfm.Closest(path[before].Sub(paths[other][before]), now[i].Sub(now[other]))
				return offset.Len() < touching
			}
			if !collides[i] && len(index.Nearest(nil, now[i], i, 1, touches)) > 0 {
				collides[i] = true
				count++
			}
		}
	}
	return float64(count) / float64(len(paths))
}
