package sfm

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/footfall/footfall/data"
)

// Cohesion is the default for how far a member may be from their group's centroid, in m/s with position counted by half.
const Cohesion = 0.45

// motion is a person in the space that is clustered: half their position, and their velocity.
type motion struct{ place, velocity Vec }

func (a motion) gap(b motion) float64 {
	place, velocity := a.place.Sub(b.place), a.velocity.Sub(b.velocity)
	return math.Sqrt(place.Dot(place) + velocity.Dot(velocity))
}

// ClusterGroups groups people by k-means++ over position and velocity, with the
// smallest k that leaves everyone within cohesion of their centroid. It returns
// each person's group as the lowest index in it.
func ClusterGroups(o data.Observation, cohesion float64) []int {
	const smoothing = 3 // steps over which velocity is measured
	motions, places, group := make([]motion, len(o.People)), make([]Vec, len(o.People)), slices.Repeat([]int{-1}, len(o.People))
	for i, p := range o.People {
		places[i] = p.Past.Last().Scale(0.5)
		motions[i] = motion{places[i], p.Past.MeanVelocity(smoothing, o.Step)}
	}
	var index Index
	index.Reset(places, 2*cohesion)
	rng := rand.New(rand.NewPCG(1, 1))
	// Two people more than twice the cohesion apart cannot share a group, so connected sets are clustered on their own.
	for first := range group {
		if group[first] >= 0 {
			continue
		}
		members, own := []int{first}, []motion{motions[first]}
		group[first] = first
		for next := 0; next < len(members); next++ {
			i := members[next]
			for _, n := range index.Nearest(nil, places[i], i, len(places), func(j int) bool { return group[j] < 0 && motions[i].gap(motions[j]) <= 2*cohesion }) {
				members, own, group[n.Index] = append(members, n.Index), append(own, motions[n.Index]), first
			}
		}
		labels := smallestCohesive(own, cohesion, rng)
		lowest := slices.Repeat([]int{len(group)}, len(members))
		for k, label := range labels {
			lowest[label] = min(lowest[label], members[k])
		}
		for k, label := range labels {
			group[members[k]] = lowest[label]
		}
	}
	return group
}

func smallestCohesive(points []motion, cohesion float64, rng *rand.Rand) []int {
	const (
		tries = 3
		// The search costs the cube of the people, so a dense crowd is first cut into sets of at most this many.
		mostTogether = 40
	)
	if len(points) > mostTogether {
		return cutInTwo(points, cohesion, rng)
	}
	for k := 1; k < len(points); k += 1 + k/16 {
		for range tries {
			if labels, widest := kMeans(points, k, rng); widest <= cohesion {
				return labels
			}
		}
	}
	labels := make([]int, len(points))
	for i := range labels {
		labels[i] = i
	}
	return labels
}

// cutInTwo is smallestCohesive for many. It cuts where 2-means does, which seldom parts companions.
func cutInTwo(points []motion, cohesion float64, rng *rand.Rand) []int {
	if labels, widest := kMeans(points, 1, rng); widest <= cohesion {
		return labels
	}
	sides, _ := kMeans(points, 2, rng)
	var halves [2][]motion
	for i, side := range sides {
		halves[side] = append(halves[side], points[i])
	}
	if len(halves[0]) == 0 || len(halves[1]) == 0 { // only by rounding
		return sides
	}
	own := [2][]int{smallestCohesive(halves[0], cohesion, rng), smallestCohesive(halves[1], cohesion, rng)}
	labels := make([]int, len(points))
	for i, side := range sides {
		labels[i] = own[side][0] + side*len(halves[0])
		own[side] = own[side][1:]
	}
	return labels
}

// kMeans returns each point's cluster, and the largest distance to a centroid.
func kMeans(points []motion, k int, rng *rand.Rand) (labels []int, widest float64) {
	const rounds = 8
	centres := seedCentres(points, k, rng)
	labels = make([]int, len(points))
	for range rounds {
		sums, counts := make([]motion, k), make([]float64, k)
		for i, p := range points {
			for c := range centres {
				if p.gap(centres[c]) < p.gap(centres[labels[i]]) {
					labels[i] = c
				}
			}
			c := labels[i]
			sums[c], counts[c] = motion{sums[c].place.Add(p.place), sums[c].velocity.Add(p.velocity)}, counts[c]+1
		}
		for c, n := range counts {
			if n > 0 {
				centres[c] = motion{sums[c].place.Scale(1 / n), sums[c].velocity.Scale(1 / n)}
			}
		}
	}
	for i, p := range points {
		widest = max(widest, p.gap(centres[labels[i]]))
	}
	return labels, widest
}

// seedCentres is k-means++: each centre is drawn in proportion to the squared distance from those before.
func seedCentres(points []motion, k int, rng *rand.Rand) []motion {
	centres, squared := []motion{points[rng.IntN(len(points))]}, slices.Repeat([]float64{math.Inf(1)}, len(points))
	for len(centres) < k {
		total := 0.0
		for i, p := range points {
			gap := p.gap(centres[len(centres)-1])
			squared[i] = min(squared[i], gap*gap)
			total += squared[i]
		}
		pick := 0
		for left := rng.Float64()*total - squared[0]; left > 0 && pick < len(points)-1; left -= squared[pick] {
			pick++
		}
		centres = append(centres, points[pick])
	}
	return centres
}
