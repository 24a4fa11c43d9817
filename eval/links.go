package eval

import "github.com/footfall/footfall/data"

// LinkScore compares linked tracks with the true ones. A link joins two successive rows of a track.
type LinkScore struct {
	Links     int     `json:"links"`     // how many were made
	Precision float64 `json:"precision"` // the share of links made that are true
	Recall    float64 `json:"recall"`    // the share of true links that were made
	// Switches counts the times that a person's id changes, whether to another's or to a new one.
	Switches int `json:"identity_switches"`
}

// ScoreLinks takes the same rows, in order of time, under their true ids and under linked ones.
func ScoreLinks(truth, linked []data.Row) (s LinkScore) {
	// These hold the latest row of each id.
	lastTrue := map[string]int{}
	lastLinked := map[string]int{}

	var trueLinks, rightLinks float64
	for i := range truth {
		trueBefore, continues := lastTrue[truth[i].ID]
		linkedBefore, isLink := lastLinked[linked[i].ID]
		if isLink {
			s.Links++
		}
		if continues && linked[trueBefore].ID != linked[i].ID {
			s.Switches++
		}
		trueLinks += oneIf(continues)
		rightLinks += oneIf(continues && isLink && trueBefore == linkedBefore)

		lastTrue[truth[i].ID] = i
		lastLinked[linked[i].ID] = i
	}
	s.Precision = rightLinks / float64(max(s.Links, 1))
	s.Recall = rightLinks / max(trueLinks, 1)
	return s
}
