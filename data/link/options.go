package link

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/footfall/footfall/data"
)

// Costs are in the unit of a track's surprise: a negative natural logarithm of likelihood.
const (
	// newTrackCost is the cost of starting a track. Lower breaks tracks at sharp turns,
	// and higher joins newcomers to the tracks of people who have left.
	newTrackCost = 6
	// hiddenCost is added for each second that a track had been unseen by the last frame, to favour those in view.
	hiddenCost = 2
)

// These bound the work of a frame.
const (
	// mostOptions is how many of the likeliest tracks a detection may join. It binds only in a crush.
	mostOptions = 32
	// mostPairs is how many pairs of a detection and a track near it are tried before the frame is refused.
	mostPairs = 10_000_000
)

var errTooDense = errors.New("the detections lie too densely to be linked; check Options.Unit, or narrow the gate")

// cell is a square as wide as the gate.
type cell struct{ x, y int64 }

// blockSide is the width, in cells, of the block around a detection's own cell that holds every track within the gate.
const blockSide = 3

func cellOf(p data.Vec, side float64) cell {
	return cell{x: int64(math.Floor(p.X / side)), y: int64(math.Floor(p.Y / side))}
}

// options returns what each detection may become: one of the tracks within the gate, by
// its index, or a new one. New tracks have the columns after those, one for each detection.
func (l *Linker) options(tracks []track, detections []data.Vec, gate float64) ([][]option, error) {
	grid := map[cell][]int{} // indices in tracks
	for i, t := range tracks {
		home := cellOf(t.position, gate)
		grid[home] = append(grid[home], i)
	}

	all := make([][]option, len(detections))
	var near []option
	pairs := 0
	for d, detection := range detections {
		near = near[:0]
		centre := cellOf(detection, gate)
		for k := range int64(blockSide * blockSide) {
			candidates := grid[cell{x: centre.x + k%blockSide - 1, y: centre.y + k/blockSide - 1}]
			pairs += len(candidates)
			for _, i := range candidates {
				if t := &tracks[i]; t.position.Dist(detection) <= gate {
					hidden := l.time - t.seen
					near = append(near, option{col: i, cost: t.surprise(detection) + hiddenCost*hidden})
				}
			}
		}
		if pairs > mostPairs {
			return nil, errTooDense
		}

		if len(near) > mostOptions {
			near = likeliest(near, d, len(tracks))
		}
		startTrack := option{col: len(tracks) + d, cost: newTrackCost}
		all[d] = append(slices.Clone(near), startTrack)
	}
	return all, nil
}

// likeliest sorts the options of the detection with some index, among so many tracks, and keeps the cheapest.
// Each detection breaks ties from a different track onwards, or a heap of them would all want the same few.
func likeliest(near []option, detection, tracks int) []option {
	favourite := detection % tracks
	rank := func(o option) int { return (o.col - favourite + tracks) % tracks }
	slices.SortFunc(near, func(a, b option) int {
		return cmp.Or(cmp.Compare(a.cost, b.cost), rank(a)-rank(b))
	})
	return near[:mostOptions]
}
