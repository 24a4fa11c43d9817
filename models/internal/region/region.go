package region

import (
	"fmt"

	"github.com/footfall/footfall/data"
)

type vec = data.Vec

// Routes gives the goal sampler's weighted routes for everyone, for some steps.
type Routes func(o data.Observation, steps int) (data.Forecast, error)

// Calibration is what is known about a predictor's misses. While no Watcher feeds it, it is safe for concurrent use.
type Calibration struct {
	step     float64 // s
	observed int     // points in a full past
	routes   Routes  // nil without a goal sampler
	horizon  int     // steps

	// Both are by group and then by step.
	shapes [groupCount][]shape
	scores [groupCount][]scores
}

// These groups are calibrated apart. Newcomers miss by more, and in other ways. And after
// a lull in which everyone has stood, the first to walk by should not get the regions of those who stand.
//
// Each is an index into the tables, and into the stored tensors: a change here needs a new version.
const (
	walking = iota
	standing
	newcomer // with less than a full past
	groupCount
)

// groupOf returns the group of the person who has this past.
func (c *Calibration) groupOf(past data.Path) int {
	const (
		strolling  = 0.25 // m/s, below which someone counts as standing
		speedSteps = 3    // over which their speed is measured
	)
	switch {
	case len(past) < c.observed:
		return newcomer
	case past.MeanVelocity(speedSteps, c.step).Len() < strolling:
		return standing
	}
	return walking
}

// New returns a rough calibration that knows no data. step is in s, observed is the
// points in a full past, and horizon is the steps to calibrate. routes may be nil.
func New(step float64, observed, horizon int, routes Routes) *Calibration {
	c := &Calibration{step: step, observed: observed, horizon: horizon, routes: routes}
	for t := range horizon {
		for group := range c.shapes {
			c.shapes[group] = append(c.shapes[group], roughShape(float64(t+1)*step))
			c.scores[group] = append(c.scores[group], roughScores())
		}
	}
	return c
}

// CheckCoverage reports a probability that regions cannot be drawn for.
func CheckCoverage(coverage float64) error {
	const (
		least = 0.05
		most  = 0.999
	)
	if !(coverage >= least && coverage <= most) {
		return fmt.Errorf("a coverage of %v is outside %v to %v", coverage, least, most)
	}
	return nil
}

// Around returns everyone's regions, by step, around their single best forecast.
func (c *Calibration) Around(o data.Observation, best data.Forecast, coverage float64) ([][]data.Region, error) {
	sketches, err := c.sketches(o, best)
	return regionsOf(sketches, c.factorsFor(coverage)), err
}

// factors are what a sketch's axes are multiplied by, by group and then by step.
type factors [groupCount][]float64

// factorsFor returns the factors that would have held the given share of the truths so far.
func (c *Calibration) factorsFor(coverage float64) (f factors) {
	for group := range f {
		for t := range c.scores[group] {
			f[group] = append(f[group], c.scores[group][t].quantile(coverage))
		}
	}
	return f
}

// regionsOf scales everyone's sketch. The result is by person and then by step.
func regionsOf(sketches []*sketch, f factors) [][]data.Region {
	regions := make([][]data.Region, len(sketches))
	for i, s := range sketches {
		regions[i] = s.regions(f)
	}
	return regions
}
