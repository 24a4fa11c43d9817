// Package region draws an ellipse around each step of a forecast, such that the person is inside it with a stated probability.
//
// It works in two parts. A small regression gives each ellipse its shape and relative size, from how
// the person has moved and how far the goal sampler's routes spread (shape.go). Conformal prediction
// then gives the one factor for each step by which such shapes have held the stated share of the truths
// (scores.go). Training sets both (fit.go), and a live predictor corrects both by its own misses (watcher.go).
package region

import (
	"fmt"
	"math"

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
const (
	walking = iota
	standing
	newcomer
	groupCount
)

func (c *Calibration) groupOf(past data.Path) int {
	const strolling, steps = 0.25, 3 // m/s
	switch {
	case len(past) < c.observed:
		return newcomer
	case past.MeanVelocity(steps, c.step).Len() < strolling:
		return standing
	}
	return walking
}

// New returns a rough calibration that knows no data. routes may be nil.
func New(step float64, observed, horizon int, routes Routes) *Calibration {
	c := &Calibration{step: step, observed: observed, horizon: horizon, routes: routes}
	for t := range horizon {
		for group := range groupCount {
			c.shapes[group] = append(c.shapes[group], roughShape(float64(t+1)*step))
			c.scores[group] = append(c.scores[group], roughScores())
		}
	}
	return c
}

// CheckCoverage reports a probability that regions cannot be drawn for.
func CheckCoverage(coverage float64) error {
	if !(coverage >= 0.05 && coverage <= 0.999) {
		return fmt.Errorf("a coverage of %v is outside 0.05 to 0.999", coverage)
	}
	return nil
}

// sketch is a person's regions before they are scaled.
type sketch struct {
	group    int
	features features
	heading  vec // unit, of the ellipses
	centres  data.Path
	axes     []vec     // by step: along and across the heading, in m
	evening  []float64 // by step: a factor on both axes that draws their size towards the usual one
}

// sketches takes the single best forecast.
func (c *Calibration) sketches(o data.Observation, best data.Forecast) ([]*sketch, error) {
	routes := make(data.Forecast, len(o.People))
	if c.routes != nil {
		var err error
		routes, err = c.routes(o, c.horizon)
		if err != nil {
			return nil, err
		}
	}
	all := make([]*sketch, len(o.People))
	for i, p := range o.People {
		s := &sketch{group: c.groupOf(p.Past), centres: best[i].Samples[0]}
		s.describe(p.Past, c.step, routes[i])
		c.setAxes(s)
		all[i] = s
	}
	return all, nil
}

// sizePower is how far the regions' sizes follow how uncertain each person is. At 1 everyone would be covered equally often,
// and the mean area would exceed that of one disc for all; at 0 they would differ only in shape. In between, people who are
// hard to forecast are covered somewhat less often than stated, and those who are easy more often.
const sizePower = 0.4

func (c *Calibration) setAxes(s *sketch) {
	s.axes, s.evening = s.axes[:0], s.evening[:0]
	for t := range min(len(s.centres), c.horizon) {
		axes := c.shapes[s.group][t].axes(&s.features)
		size := math.Sqrt(axes.X*axes.Y) / (usualDrift * float64(t+1) * c.step)
		s.axes = append(s.axes, axes)
		s.evening = append(s.evening, math.Pow(size, sizePower-1))
	}
}

// factors are what a sketch's axes are multiplied by, by group and then by step.
type factors [groupCount][]float64

func (c *Calibration) factorsFor(coverage float64) (f factors) {
	for group := range f {
		for t := range c.scores[group] {
			f[group] = append(f[group], c.scores[group][t].quantile(coverage))
		}
	}
	return f
}

// regions scales a sketch. Past the calibrated horizon, the ellipses grow in proportion to the time.
func (s *sketch) regions(f factors) []data.Region {
	regions, angle := make([]data.Region, len(s.centres)), math.Atan2(s.heading.Y, s.heading.X)
	for t, centre := range s.centres {
		known := min(t, len(s.axes)-1)
		axes := s.axes[known].Scale(s.evening[known] * f[s.group][known] * float64(t+1) / float64(known+1))
		regions[t] = data.Region{Centre: centre, Along: max(axes.X, narrowest), Across: max(axes.Y, narrowest), Angle: angle}
	}
	return regions
}

// narrowest, in m, keeps a region from vanishing when it is rounded.
const narrowest = 0.001

// Around returns everyone's regions, by step, around their single best forecast.
func (c *Calibration) Around(o data.Observation, best data.Forecast, coverage float64) ([][]data.Region, error) {
	sketches, err := c.sketches(o, best)
	return regionsOf(sketches, c.factorsFor(coverage)), err
}

func regionsOf(sketches []*sketch, f factors) [][]data.Region {
	regions := make([][]data.Region, len(sketches))
	for i, s := range sketches {
		regions[i] = s.regions(f)
	}
	return regions
}

// miss is the truth at a step, in units of the axes: the unscaled ellipse is the unit disc.
func (s *sketch) miss(t int, truth vec) vec {
	offset := truth.Sub(s.centres[t]).TurnBack(s.heading)
	return vec{X: offset.X / s.axes[t].X, Y: offset.Y / s.axes[t].Y}
}

// score is how many times its evened ellipse would have to grow to reach the truth at a step.
func (s *sketch) score(t int, truth vec) float64 { return s.miss(t, truth).Len() / s.evening[t] }
