package guard

import (
	"math"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/parallel"
)

// Walls holds every sample back from the obstacles of a solid map, and takes weight from those that were held back.
func Walls(o data.Observation, forecast data.Forecast) {
	const (
		// A sample that is held this far from where the model put it, on average, keeps 1/e of its weight.
		forgivenLag = 0.25 // m
		// Beyond this many times that, all lags are alike, so the weights never all vanish.
		mostLoss = 12
	)
	if !o.Map.Solid() {
		return
	}

	parallel.Each(0, len(forecast), func(_, i int) {
		p := forecast[i]
		total := 0.0
		blocked := false
		for k, path := range p.Samples {
			if lag := follow(o.Map, o.People[i].Past.Last(), path); lag > 0 {
				p.Weights[k] *= math.Exp(-min(lag/forgivenLag, mostLoss))
				blocked = true
			}
			total += p.Weights[k]
		}
		if !blocked {
			return
		}

		for k := range p.Weights {
			p.Weights[k] /= total
		}
	})
}

// follow replaces a path by the walk of someone who tries to keep to it, and returns their mean distance from it.
func follow(m *data.Map, present vec, path data.Path) (lag float64) {
	const hurry = 1.2 // times their own pace, at which someone catches up after going round something
	at := present
	lastWish := present
	for t, wish := range path {
		to := wish
		if at != lastWish { // they have fallen behind
			to = at.Add(wish.Sub(at).Limit(hurry * wish.Dist(lastWish)))
		}
		at = Step(m, at, to)
		lastWish = wish
		path[t] = at
		lag += at.Dist(wish) / float64(len(path))
	}
	return lag
}
