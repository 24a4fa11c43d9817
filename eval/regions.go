package eval

import (
	"errors"
	"slices"

	"github.com/footfall/footfall/data"
)

// RegionPredictor also says how sure it is, by regions: ellipses that should hold a person with a stated probability.
// [Score] then reports how often they held the truth.
type RegionPredictor interface {
	Predictor
	// Regions returns an ellipse for each person and step.
	Regions(data.Observation, data.Request) ([][]data.Region, error)
}

// regionScore holds sums over windows.
type regionScore struct {
	windows        float64
	covered        float64 // the share of a window's true positions that lie in their step's region
	finallyCovered float64 // 1 for a window whose last position does
	finalArea      float64 // of the last step's region: in m² for a frame, and in the result's unit for a total
}

// measureRegions scores the regions of one frame, which are by person and step.
func (s *Settings) measureRegions(o data.Observation, scored []truth, regions [][]data.Region) (regionScore, error) {
	wrongLength := func(own []data.Region) bool { return len(own) != s.Horizon }
	if len(regions) != len(o.People) || slices.ContainsFunc(regions, wrongLength) {
		return regionScore{}, errors.New("the regions are not one for each person and step")
	}

	var score regionScore
	for _, own := range scored {
		for t, point := range own.path {
			score.covered += oneIf(regions[own.person][t].Contains(point)) / float64(len(own.path))
		}
		final := regions[own.person][len(own.path)-1]
		score.finallyCovered += oneIf(final.Contains(own.path.Last()))
		score.finalArea += final.Area()
		score.windows++
	}
	return score, nil
}

// add adds a frame to a total. scale is the factor from metres to the result's unit.
func (r *regionScore) add(other regionScore, scale float64) {
	r.windows += other.windows
	r.covered += other.covered
	r.finallyCovered += other.finallyCovered
	r.finalArea += other.finalArea * scale * scale
}

// takeRegions fills in the metrics of regions, if the predictor gave any.
func (r *Result) takeRegions(total regionScore) {
	if total.windows > 0 {
		r.Coverage = new(total.covered / total.windows)
		r.FinalCoverage = new(total.finallyCovered / total.windows)
		r.FinalArea = new(total.finalArea / total.windows)
	}
}
