package eval

import (
	"fmt"
	"strings"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/textfile"
)

// GroupScore compares inferred groups with annotated ones, over all frames.
// A pair is two people who are in view together, and counts once for each such frame.
type GroupScore struct {
	// Precision is the share of the pairs put together that are annotated as together.
	Precision float64 `json:"precision"`
	// Recall is the share of the annotated pairs that were put together.
	Recall float64 `json:"recall"`
	// Accuracy is the energy paper's measure: the share of sightings of an
	// annotated group in which all its members in view were put together.
	Accuracy float64 `json:"accuracy"`
	// Pairs counts the annotated pairs.
	Pairs int `json:"true_pairs"`
}

// ReadGroups reads a groups.txt, in which each line lists the ids of people who walk together.
func ReadGroups(path string) (groups [][]string, err error) {
	text, _, err := textfile.Read(path, "")
	if err != nil {
		return nil, err
	}

	toBlanks := strings.NewReplacer(",", " ", ";", " ", `"`, " ")
	lines := textfile.NewScanner(toBlanks.Replace(text))
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		ids := strings.Fields(line)
		if len(ids) < 2 || textfile.IsComment(ids[0]) {
			continue
		}
		for i := range ids {
			ids[i] = textfile.NormalID(ids[i])
		}
		groups = append(groups, ids)
	}
	if len(groups) == 0 {
		return nil, fmt.Errorf("%s lists no group; each line holds the ids of two or more people", path)
	}
	return groups, nil
}

// ScoreGroups runs group on every frame, with up to observed points of each past. It must give each person a label that
// only their companions share. People seen for one step only are not scored.
func ScoreGroups(group func(data.Observation) []int, r *data.Recording, truth [][]string, observed int) GroupScore {
	together := map[idPair]bool{}
	for _, ids := range truth {
		for _, a := range ids {
			for _, b := range ids {
				together[idPair{a, b}] = true
			}
		}
	}

	var tally groupTally
	for frame := range r.Frames() {
		o := r.Observe(frame, observed)
		labels := map[string]int{}
		for i, label := range group(o) {
			if len(o.People[i].Past) > 1 {
				labels[o.People[i].ID] = label
			}
		}
		tally.addPairs(labels, together)
		tally.addSightings(labels, truth)
	}
	return GroupScore{
		Precision: tally.both / max(tally.found, 1),
		Recall:    tally.both / max(tally.annotated, 1),
		Accuracy:  tally.whole / max(tally.sightings, 1),
		Pairs:     int(tally.annotated),
	}
}

type idPair [2]string

// groupTally holds counts over frames.
type groupTally struct {
	found     float64 // pairs that were put together
	annotated float64 // pairs that truly are together
	both      float64 // pairs that are found and annotated
	sightings float64 // annotated groups with two or more members in view
	whole     float64 // sightings in which those members all have one label
}

// addPairs counts the pairs of one frame, whose labels are by id.
func (t *groupTally) addPairs(labels map[string]int, together map[idPair]bool) {
	for a, own := range labels {
		for b, theirs := range labels {
			if a >= b {
				continue // each pair counts once
			}
			found := own == theirs
			annotated := together[idPair{a, b}]
			t.found += oneIf(found)
			t.annotated += oneIf(annotated)
			t.both += oneIf(found && annotated)
		}
	}
}

// addSightings counts the annotated groups of one frame, whose labels are by id.
func (t *groupTally) addSightings(labels map[string]int, truth [][]string) {
	for _, ids := range truth {
		members := map[string]bool{}
		theirLabels := map[int]bool{}
		for _, id := range ids {
			if label, inView := labels[id]; inView {
				members[id] = true
				theirLabels[label] = true
			}
		}
		if len(members) > 1 {
			t.sightings++
			t.whole += oneIf(len(theirLabels) == 1)
		}
	}
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}
