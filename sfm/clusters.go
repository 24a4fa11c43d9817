package sfm

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/footfall/footfall/data"
)

// Cohesion is the default for how far a member may be from their group's centroid. It is in m/s, and a metre between
// positions counts as 0.5 m/s. Larger joins strangers who happen to walk alike, and smaller parts companions.
const Cohesion = 0.45

// motion is a person in the space that is clustered. Both fields are in m/s.
type motion struct {
	place    Vec // their position times placeWeight
	velocity Vec
}

// placeWeight, in 1/s, makes a gap between positions comparable with one between velocities.
const placeWeight = 0.5

// gap is the distance between two motions, over all four coordinates.
func (a motion) gap(b motion) float64 {
	place := a.place.Sub(b.place)
	velocity := a.velocity.Sub(b.velocity)
	return math.Sqrt(place.Dot(place) + velocity.Dot(velocity))
}

// ClusterGroups groups people by k-means++ over position and velocity, with the
// smallest k that leaves everyone within cohesion of their centroid. It returns
// each person's group as the lowest index in it.
func ClusterGroups(o data.Observation, cohesion float64) []int {
	const (
		smoothing = 3  // steps over which velocity is measured
		ungrouped = -1 // the group of someone who has not been reached yet
	)
	motions := make([]motion, len(o.People))
	places := make([]Vec, len(o.People))
	for i, p := range o.People {
		places[i] = p.Past.Last().Scale(placeWeight)
		motions[i] = motion{place: places[i], velocity: p.Past.MeanVelocity(smoothing, o.Step)}
	}

	// Two people more than twice the cohesion apart cannot share a group.
	// So each set of people who are linked by shorter gaps is clustered on its own.
	var index Index
	index.Reset(places, 2*cohesion)
	rng := rand.New(rand.NewPCG(1, 1))
	group := slices.Repeat([]int{ungrouped}, len(o.People))
	for first := range group {
		if group[first] != ungrouped {
			continue
		}

		// Gather the set, breadth first.
		members := []int{first}
		memberMotions := []motion{motions[first]}
		group[first] = first
		for next := 0; next < len(members); next++ {
			i := members[next]
			linked := func(j int) bool { return group[j] == ungrouped && motions[i].gap(motions[j]) <= 2*cohesion }
			for _, n := range index.Nearest(nil, places[i], i, len(places), linked) {
				members = append(members, n.Index)
				memberMotions = append(memberMotions, motions[n.Index])
				group[n.Index] = first
			}
		}

		// Cluster it, and name each cluster after its lowest member.
		labels := smallestCohesive(memberMotions, cohesion, rng)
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

// smallestCohesive looks for the fewest clusters that leave every point within cohesion of its centroid.
// It returns each point's cluster, as a label below the number of points.
func smallestCohesive(points []motion, cohesion float64, rng *rand.Rand) []int {
	const (
		// Each number of clusters is tried this often, since k-means depends on its random start.
		tries = 3
		// The search costs the cube of the people, so a dense crowd is first cut into sets of at most this many.
		mostTogether = 40
		// Every number of clusters up to this is tried, and after it the search takes longer strides.
		everyUpTo = 16
	)
	if len(points) > mostTogether {
		return cutInTwo(points, cohesion, rng)
	}
	for k := 1; k < len(points); k += 1 + k/everyUpTo {
		for range tries {
			if labels, widest := kMeans(points, k, rng); widest <= cohesion {
				return labels
			}
		}
	}

	// Everyone walks alone.
	labels := make([]int, len(points))
	for i := range labels {
		labels[i] = i
	}
	return labels
}

// cutInTwo is smallestCohesive for many points. It cuts them where k-means with two clusters does,
// which seldom parts companions, and clusters each half on its own.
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

	var halfLabels [2][]int
	for side, half := range halves {
		halfLabels[side] = smallestCohesive(half, cohesion, rng)
	}

	// Each point takes the next label of its half. Those of the second half are shifted past those of the first.
	labels := make([]int, len(points))
	for i, side := range sides {
		labels[i] = halfLabels[side][0] + side*len(halves[0])
		halfLabels[side] = halfLabels[side][1:]
	}
	return labels
}

// kMeans returns each point's cluster, of k, and the largest distance from a point to its centroid.
func kMeans(points []motion, k int, rng *rand.Rand) (labels []int, widest float64) {
	const rounds = 8 // of giving each point to its nearest centre, and moving each centre to the mean of its points
	centres := seedCentres(points, k, rng)
	labels = make([]int, len(points))
	for range rounds {
		sums := make([]motion, k)
		counts := make([]float64, k)
		for i, p := range points {
			for c := range centres {
				if p.gap(centres[c]) < p.gap(centres[labels[i]]) {
					labels[i] = c
				}
			}
			c := labels[i]
			sums[c] = motion{place: sums[c].place.Add(p.place), velocity: sums[c].velocity.Add(p.velocity)}
			counts[c]++
		}

		for c, n := range counts {
			if n > 0 {
				centres[c] = motion{place: sums[c].place.Scale(1 / n), velocity: sums[c].velocity.Scale(1 / n)}
			}
		}
	}

	for i, p := range points {
		widest = max(widest, p.gap(centres[labels[i]]))
	}
	return labels, widest
}

// seedCentres starts k-means as k-means++ does. Each centre is one of the points,
// drawn in proportion to its squared distance from the nearest centre so far.
func seedCentres(points []motion, k int, rng *rand.Rand) []motion {
	centres := []motion{points[rng.IntN(len(points))]}
	squared := slices.Repeat([]float64{math.Inf(1)}, len(points))
	for len(centres) < k {
		total := 0.0
		for i, p := range points {
			gap := p.gap(centres[len(centres)-1])
			squared[i] = min(squared[i], gap*gap)
			total += squared[i]
		}

		pick := 0
		remaining := rng.Float64()*total - squared[0]
		for remaining > 0 && pick < len(points)-1 {
			pick++
			remaining -= squared[pick]
		}
		centres = append(centres, points[pick])
	}
	return centres
}
