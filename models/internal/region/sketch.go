package region

import (
	"math"

	"github.com/footfall/footfall/data"
)

// sketch is a person's regions before they are scaled.
type sketch struct {
	group    int
	features features
	heading  vec       // the unit vector along which the ellipses lie
	centres  data.Path // the single best forecast

	// These two are by step, and end at the calibrated horizon.
	axes       []vec     // m: X is along the heading, and Y across it
	moderation []float64 // a factor on both axes that draws their size towards the usual one; see sizePower
}

// sketches returns everyone's sketch, around their single best forecast.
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

// sizePower is how far the regions' sizes follow how uncertain each person is. At 1 everyone would be covered
// equally often, and the mean area would exceed that of one disc for all; at 0 they would differ only in shape.
// In between, people who are hard to forecast are covered somewhat less often than stated, and those who are
// easy more often.
const sizePower = 0.4

// setAxes gives a sketch the axes that the present shapes imply for its features.
func (c *Calibration) setAxes(s *sketch) {
	s.axes = s.axes[:0]
	s.moderation = s.moderation[:0]
	for t := range min(len(s.centres), c.horizon) {
		axes := c.shapes[s.group][t].axes(&s.features)
		usualRadius := usualDrift * float64(t+1) * c.step
		size := math.Sqrt(axes.X*axes.Y) / usualRadius
		s.axes = append(s.axes, axes)
		s.moderation = append(s.moderation, math.Pow(size, sizePower-1))
	}
}

// regions scales a sketch. Past the calibrated horizon, the ellipses grow in proportion to the time.
func (s *sketch) regions(f factors) []data.Region {
	const narrowest = 0.001 // m; it keeps a region from vanishing when it is rounded

	regions := make([]data.Region, len(s.centres))
	angle := math.Atan2(s.heading.Y, s.heading.X)
	for t, centre := range s.centres {
		known := min(t, len(s.axes)-1) // the nearest step that is calibrated
		scale := s.moderation[known] * f[s.group][known] * float64(t+1) / float64(known+1)
		axes := s.axes[known].Scale(scale)
		regions[t] = data.Region{
			Centre: centre,
			Along:  max(axes.X, narrowest),
			Across: max(axes.Y, narrowest),
			Angle:  angle,
		}
	}
	return regions
}

// miss is the truth at step t, in units of the axes: the unscaled ellipse is the unit disc.
func (s *sketch) miss(t int, truth vec) vec {
	offset := truth.Sub(s.centres[t]).TurnBack(s.heading)
	return vec{X: offset.X / s.axes[t].X, Y: offset.Y / s.axes[t].Y}
}

// score is how many times the moderated ellipse of step t would have to grow to reach the truth.
func (s *sketch) score(t int, truth vec) float64 { return s.miss(t, truth).Len() / s.moderation[t] }
