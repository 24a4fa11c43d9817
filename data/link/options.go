package link

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/footfall/footfall/data"
)

const (
	// These are surprises: of one track's end and another's start, and of each second unseen.
	unmatched, hiddenCost = 6, 2
	// mostOptions is how many of the likeliest tracks a detection may join. It binds only in a crush.
	mostOptions = 32
	mostPairs   = 10_000_000 // of a detection and a track near it, in one frame
)

var errTooDense = errors.New("the detections lie too densely to be linked; check Options.Unit, or narrow the gate")

// cell is a square as wide as the gate.
type cell struct{ x, y int64 }

func cellOf(p data.Vec, side float64) cell {
	return cell{int64(math.Floor(p.X / side)), int64(math.Floor(p.Y / side))}
}

// options returns what each detection may become: one of the tracks within the gate, by
// its index, or a new one. New tracks have the columns after those, one for each detection.
func (l *Linker) options(tracks []track, detections []data.Vec, gate float64) ([][]option, error) {
	grid := map[cell][]int{}
	for i, t := range tracks {
		home := cellOf(t.position, gate)
		grid[home] = append(grid[home], i)
	}
	all := make([][]option, len(detections))
	var near []option
	pairs := 0
	for d, z := range detections {
		near = near[:0]
		centre := cellOf(z, gate)
		for k := range int64(9) {
			candidates := grid[cell{centre.x + k%3 - 1, centre.y + k/3 - 1}]
			pairs += len(candidates)
			for _, i := range candidates {
				if t := &tracks[i]; t.position.Dist(z) <= gate {
					near = append(near, option{i, t.surprise(z) + hiddenCost*(l.time-t.seen)})
				}
			}
		}
		if pairs > mostPairs {
			return nil, errTooDense
		}
		if len(near) > mostOptions {
			// Among equals, each detection prefers other tracks, or a heap of them would all want the same few.
			turn := func(o option) int { return (o.col - d%len(tracks) + len(tracks)) % len(tracks) }
			slices.SortFunc(near, func(a, b option) int { return cmp.Or(cmp.Compare(a.cost, b.cost), turn(a)-turn(b)) })
			near = near[:mostOptions]
		}
		all[d] = append(slices.Clone(near), option{len(tracks) + d, unmatched})
	}
	return all, nil
}
