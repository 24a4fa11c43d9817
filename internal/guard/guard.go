// Package guard keeps finished forecasts possible: nobody walks through a wall
// or through someone else. The models' own forces do most of that, but a force
// is a preference, and these are rules.
//
// [Apply] is the last thing that a model does. [Step] and [KeepRight] serve during a rollout.
package guard

import "github.com/footfall/footfall/data"

type vec = data.Vec

// Apply holds people back from obstacles, and then moves them apart as far as the obstacles allow.
// clearance, in m, is how far apart their centres stay. With 0, only those who meet exactly head-on are moved.
func Apply(o data.Observation, forecast data.Forecast, clearance float64) {
	Walls(o, forecast)
	separate(o, forecast, clearance)
}

// box is the smallest rectangle around a path.
type box struct{ low, high vec }

func boxOf(present vec, path data.Path) box {
	b := box{present, present}
	for _, p := range path {
		b.low = vec{X: min(b.low.X, p.X), Y: min(b.low.Y, p.Y)}
		b.high = vec{X: max(b.high.X, p.X), Y: max(b.high.Y, p.Y)}
	}
	return b
}

// within reports whether two boxes come within some metres along both axes.
func (b *box) within(other *box, gap float64) bool {
	return b.low.X-gap < other.high.X && other.low.X-gap < b.high.X &&
		b.low.Y-gap < other.high.Y && other.low.Y-gap < b.high.Y
}
