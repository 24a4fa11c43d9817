package data

import (
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
)

// The standard protocol, by which published results are scored.
const (
	StandardStep     = 0.4 // s
	StandardObserved = 8   // points of a past, with the present
	StandardHorizon  = 12  // points of a forecast
)

// Limits, all far above real use. They turn a mistaken option or file into an error before memory runs out.
const (
	MaxPeople   = 100_000    // in one frame
	MaxSamples  = 10_000     // of one person
	MaxSteps    = 1_000      // observed or predicted
	maxForecast = 50_000_000 // positions: people × samples × steps
)

// Observation is all that a model may know.
type Observation struct {
	Step   float64 // s between the points of a past, and of a forecast
	Time   float64 // s, of the present, from any origin
	People []Person
	Map    *Map // may be nil
}

// Person is someone in view. Past ends at the present and has at least one
// point. It shares memory with the recording: do not write to it.
type Person struct {
	ID   string
	Past Path
}

// Velocity returns the person's latest velocity, in m/s, given the seconds between their points.
func (p Person) Velocity(step float64) Vec { return p.Past.Velocity(len(p.Past)-1, step) }

// Random returns a generator that depends on the seed and on this person alone, by their id and position,
// so that nobody's draws change with who else is in view.
func (p Person) Random(seed uint64) *rand.Rand {
	const millimetresPerMetre = 1e3

	id := fnv.New64a()
	_, _ = id.Write([]byte(p.ID)) // a hash cannot fail

	// The position is rounded, so that the last bits of a coordinate do not change the draws.
	here := p.Past.Last()
	x := int64(math.Round(here.X * millimetresPerMetre))
	y := int64(math.Round(here.Y * millimetresPerMetre))
	return rand.New(rand.NewPCG(seed^id.Sum64(), uint64(x<<32+y)))
}

// Path is positions one time step apart.
type Path []Vec

// Last returns the final position.
func (p Path) Last() Vec { return p[len(p)-1] }

// Velocity returns the velocity on arrival at p[i], by backward difference; at the first point it is zero.
// step is the seconds between points.
func (p Path) Velocity(i int, step float64) Vec {
	if i == 0 {
		return Vec{}
	}
	return p[i].Sub(p[i-1]).Scale(1 / step)
}

// MeanVelocity returns the mean velocity over the last steps, or over all if there are fewer.
func (p Path) MeanVelocity(steps int, step float64) Vec {
	steps = min(steps, len(p)-1)
	if steps == 0 {
		return Vec{}
	}
	return p.Last().Sub(p[len(p)-1-steps]).Scale(1 / (float64(steps) * step))
}

// Error returns the mean and the final distance to the truth, which may be shorter than p.
// The papers call them the average and the final displacement error, ADE and FDE.
func (p Path) Error(truth Path) (mean, final float64) {
	for t, point := range truth {
		final = point.Dist(p[t])
		mean += final
	}
	return mean / float64(len(truth)), final
}

// Bounds returns the corners of the smallest box around the points.
func (p Path) Bounds() (low, high Vec) {
	low = p[0]
	high = p[0]
	for _, v := range p {
		low = Vec{min(low.X, v.X), min(low.Y, v.Y)}
		high = Vec{max(high.X, v.X), max(high.Y, v.Y)}
	}
	return low, high
}

// checkPeople refuses someone who has no position or an impossible one, and a crowd that is too dense.
func (o Observation) checkPeople() error {
	for _, p := range o.People {
		if len(p.Past) == 0 {
			return fmt.Errorf("person %q has no position; leave them out", p.ID)
		}
		for _, point := range p.Past {
			if !point.InRange() {
				return fmt.Errorf("person %q has the position %v; leave out what was not measured", p.ID, point)
			}
		}
	}
	return o.checkDensity()
}

// checkDensity refuses a crowd that is denser than bodies allow.
// The cost of searching it for neighbours would grow with the square of the number of people.
func (o Observation) checkDensity() error {
	const (
		side = 10   // m
		most = 1200 // people in a square of that side
	)
	if len(o.People) <= most {
		return nil
	}

	counts := map[Vec]int{}
	for _, p := range o.People {
		here := p.Past.Last()
		square := Vec{math.Floor(here.X / side), math.Floor(here.Y / side)}
		counts[square]++
		if counts[square] > most {
			return fmt.Errorf("more than %d people are within one square of %d m, at %v; "+
				"check Options.Unit and Options.Columns", most, side, here)
		}
	}
	return nil
}
