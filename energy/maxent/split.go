package maxent

import (
	"cmp"
	"slices"

	"github.com/footfall/footfall/sfm"
)

const (
	joinWithin = 1.5 // m: people whose lone paths stay farther apart are treated separately
	mostAgents = 5   // in one joint, whose cost takes work for every pair
)

// link is two agents whose lone paths come within joinWithin.
type link struct {
	a, b int     // their indices
	gap  float64 // m, at the closest
}

// split divides a crowd into small sets who interact, joining the closest pairs first.
func (s *space) split(agents []*agent) (joints []*joint) {
	// Everyone starts in a set of their own. The members of a set share one pointer to it.
	sets := make([]*[]*agent, len(agents))
	indexOf := map[*agent]int{}
	for i, a := range agents {
		sets[i] = &[]*agent{a}
		indexOf[a] = i
	}

	for _, l := range s.links(agents) {
		kept := sets[l.a]
		merged := sets[l.b]
		if kept == merged || len(*kept)+len(*merged) > mostAgents {
			continue
		}
		for _, a := range *merged {
			*kept = append(*kept, a)
			sets[indexOf[a]] = kept
		}
	}

	for i, set := range sets {
		if (*set)[0] == agents[i] { // each set is taken once, at its first member
			joints = append(joints, s.newJoint(*set))
		}
	}
	return joints
}

// links returns the pairs who might interact, closest first. It looks among those who are near halfway to their goals.
func (s *space) links(agents []*agent) []link {
	const (
		mostCandidates = 12 // for each agent, which bounds the work in a crush
		// The search widens by this for each second of the duration, since a pair may meet before or after halfway.
		widening = 2 // m/s
	)
	middles := make([]vec, len(agents))
	for i, a := range agents {
		middles[i] = a.path[instants/2]
	}
	var index sfm.Index
	index.Reset(middles, joinWithin+widening*s.duration)

	var links []link
	for a, middle := range middles {
		for _, n := range index.Nearest(nil, middle, a, mostCandidates, nil) {
			if _, gap := closest(agents[a], agents[n.Index]); gap < joinWithin {
				links = append(links, link{a: a, b: n.Index, gap: gap})
			}
		}
	}
	slices.SortStableFunc(links, func(x, y link) int { return cmp.Compare(x.gap, y.gap) })
	return links
}
