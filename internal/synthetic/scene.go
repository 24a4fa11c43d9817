package synthetic

import (
	"math"
	"math/rand/v2"
	"strconv"

	"github.com/footfall/footfall/data"
)

// Scene returns people with full pasts, at about one for every 4 m², a third of them in pairs.
func Scene(people int, seed uint64) data.Observation {
	const (
		spacing     = 2    // m, the side of the ground that each person has
		pairEvery   = 6    // in each run of this many people, the second walks beside the first
		abreast     = 0.7  // m between those two
		slowest     = 0.6  // m/s; speeds are drawn evenly from this to 1 m/s more
		sensorNoise = 0.02 // m, on each coordinate
	)
	rng := rand.New(rand.NewPCG(seed, sceneStream))
	side := spacing * math.Sqrt(float64(people))
	o := data.Observation{Step: data.StandardStep}

	var at, stride vec // a companion starts from those of the person before
	for i := range people {
		if i%pairEvery == 1 {
			at = at.Add(stride.Unit().Left().Scale(abreast))
		} else {
			at = vec{X: side * rng.Float64(), Y: side * rng.Float64()}
			heading := data.Heading(2 * math.Pi * rng.Float64())
			speed := slowest + rng.Float64()
			stride = heading.Scale(data.StandardStep * speed)
		}

		past := make(data.Path, data.StandardObserved)
		for t := range past {
			steps := float64(t + 1 - len(past)) // from the present, so none is positive
			past[t] = at.Add(stride.Scale(steps)).Add(normal(rng, sensorNoise))
		}
		o.People = append(o.People, data.Person{ID: strconv.Itoa(i + 1), Past: past})
	}
	return o
}
