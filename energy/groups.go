package energy

import (
	"math"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/sfm"
)

// GroupThreshold is the paper's Fréchet distance, in m, within which two people walk together.
const GroupThreshold = 1.8

// Groups joins people whose pasts lie within threshold metres by Fréchet
// distance, directly or through others. It returns each person's group as the
// lowest index in it. A larger threshold joins strangers, and a smaller one parts companions.
func Groups(people []data.Person, threshold float64) []int {
	// This bounds the work for each person in a crush. A group stays connected through its nearest members.
	const mostCandidates = 32

	// The Fréchet distance is at least the distance between the ends, so only those who are near at present can join.
	var index sfm.Index
	present := sfm.Present(people)
	index.Reset(present, threshold)

	// This is a union-find: group[i] leads towards the lowest index in i's group, and root shortens the way as it goes.
	group := make([]int, len(people))
	for i := range group {
		group[i] = i
	}
	root := func(i int) int {
		for group[i] != i {
			parent := group[i]
			group[i] = group[parent]
			i = parent
		}
		return i
	}

	var found []sfm.Neighbour
	for i, person := range people {
		found = index.Nearest(found, present[i], i, mostCandidates, nil)
		for _, n := range found {
			ownRoot := root(i)
			theirRoot := root(n.Index)
			own := person.Past
			theirs := people[n.Index].Past

			// Pasts are compared over the time that both were seen; one point says nothing of walking together.
			shared := min(len(own), len(theirs))
			if ownRoot == theirRoot || shared <= 1 {
				continue
			}
			if frechet(own[len(own)-shared:], theirs[len(theirs)-shared:]) <= threshold {
				group[max(ownRoot, theirRoot)] = min(ownRoot, theirRoot)
			}
		}
	}
	for i := range group {
		group[i] = root(i)
	}
	return group
}

// frechet is the discrete Fréchet distance, in m (equation 17): the shortest leash
// that lets two walkers go along a and b, point by point, with neither turning back.
//
// It fills a table whose cell (i, j) is the squared leash for a[:i+1] and b[:j+1]. That is the least of the cells
// above it, to its left and diagonally between those, unless a[i] and b[j] are further apart. Only one row is kept.
func frechet(a, b data.Path) float64 {
	const usualPoints = 16 // a path no longer than this needs no allocation
	var space [usualPoints]float64
	row := space[:min(len(b), len(space))]
	if len(b) > len(space) {
		row = make([]float64, len(b))
	}

	for i, p := range a {
		diagonal := 0.0
		left := math.Inf(1)
		for j, q := range b {
			shortest := left
			if i == 0 && j == 0 {
				shortest = 0
			} else if i > 0 {
				if row[j] < shortest {
					shortest = row[j]
				}
				if j > 0 && diagonal < shortest {
					shortest = diagonal
				}
			}
			if gap := p.Sub(q); gap.Dot(gap) > shortest {
				shortest = gap.Dot(gap)
			}

			diagonal = row[j]
			row[j] = shortest
			left = shortest
		}
	}
	return math.Sqrt(row[len(b)-1])
}
