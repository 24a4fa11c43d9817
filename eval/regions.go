package eval

import (
	"errors"
	"slices"

	"github.com/footfall/footfall/data"
)

// RegionPredictor also says how sure it is. [Score] then reports how often its regions held the truth.
type RegionPredictor interface {
	Predictor
	// Regions returns an ellipse for each person and step.
	Regions(data.Observation, data.Request) ([][]data.Region, error)
}

// regionScore holds sums over windows.
type regionScore struct{ windows, covered, finallyCovered, finalArea float64 }

func (s *Settings) measureRegions(o data.Observation, scored []truth, regions [][]data.Region) (score regionScore, err error) {
	wrongLength := func(own []data.Region) bool { return len(own) != s.Horizon }
	if len(regions) != len(o.People) || slices.ContainsFunc(regions, wrongLength) {
		return score, errors.New("the regions are not one for each person and step")
	}
	for _, own := range scored {
		for t, point := range own.path {
			score.covered += count(regions[own.person][t].Contains(point)) / float64(len(own.path))
		}
		final := regions[own.person][len(own.path)-1]
		score.finallyCovered += count(final.Contains(own.path.Last()))
		score.finalArea += final.Area()
		score.windows++
	}
	return score, nil
}

// add takes the factor from metres to the result's unit.
func (r *regionScore) add(other regionScore, scale float64) {
	r.windows += other.windows
	r.covered += other.covered
	r.finallyCovered += other.finallyCovered
	r.finalArea += other.finalArea * scale * scale
}

func (r *Result) takeRegions(total regionScore) {
	if total.windows > 0 {
		r.Coverage = new(total.covered / total.windows)
		r.FinalCoverage = new(total.finallyCovered / total.windows)
		r.FinalArea = new(total.finalArea / total.windows)
	}
}
