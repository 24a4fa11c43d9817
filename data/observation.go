// Package data reads pedestrian tracks and maps, and cuts them into what models
// see. A file becomes a [Table] of rows, a table a [Recording] on a regular time
// step, and a recording gives [Observation]s, which cannot hold the future.
// Positions are metres and times seconds, except for a table's own clock.
package data

import (
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
)

// The standard protocol.
const (
	StandardStep     = 0.4 // s
	StandardObserved = 8
	StandardHorizon  = 12
)

// Limits, all far above real use.
const (
	MaxPeople   = 100_000 // in one frame
	MaxSamples  = 10_000
	MaxSteps    = 1_000 // observed or predicted
	maxForecast = 50_000_000
)

// Path is positions one time step apart.
type Path []Vec

// Last returns the final position.
func (p Path) Last() Vec { return p[len(p)-1] }

// Velocity returns the velocity on arrival at p[i], by backward difference; at the first point it is zero.
func (p Path) Velocity(i int, step float64) Vec {
	if i == 0 {
		return Vec{}
	}
	return p[i].Sub(p[i-1]).Scale(1 / step)
}

// MeanVelocity returns the mean velocity over the last steps, or over all if there are fewer.
func (p Path) MeanVelocity(steps int, step float64) Vec {
	if steps = min(steps, len(p)-1); steps == 0 {
		return Vec{}
	}
	return p.Last().Sub(p[len(p)-1-steps]).Scale(1 / (float64(steps) * step))
}

// Error returns the mean and the final distance to the truth, which may be shorter than p.
func (p Path) Error(truth Path) (mean, final float64) {
	for t, point := range truth {
		final = point.Dist(p[t])
		mean += final
	}
	return mean / float64(len(truth)), final
}

// Person is someone in view. Past ends at the present and has at least one
// point. It shares memory with the recording: do not write to it.
type Person struct {
	ID   string
	Past Path
}

// Velocity returns the person's latest velocity.
func (p Person) Velocity(step float64) Vec { return p.Past.Velocity(len(p.Past)-1, step) }

// Random returns a generator that depends on the seed and on this person alone,
// so that nobody's draws change with who else is in view.
func (p Person) Random(seed uint64) *rand.Rand {
	h := fnv.New64a()
	_, _ = h.Write([]byte(p.ID))
	here := p.Past.Last()
	return rand.New(rand.NewPCG(seed^h.Sum64(), uint64(int64(math.Round(here.X*1e3))<<32+int64(math.Round(here.Y*1e3)))))
}

// Observation is all that a model may know.
type Observation struct {
	Step   float64 // s between the points of a past, and of a forecast
	Time   float64 // s, of the present, from any origin
	People []Person
	Map    *Map // may be nil
}

// Request says what to predict. The zero value asks for one forecast of 12 steps.
type Request struct {
	Steps   int
	Samples int // 1 is the single best forecast
	Seed    uint64
}

// Resolve fills in the request's defaults, and checks it and the observation.
func (r Request) Resolve(o Observation) (Request, error) {
	if r.Steps == 0 {
		r.Steps = StandardHorizon
	}
	if r.Samples == 0 {
		r.Samples = 1
	}
	switch {
	case r.Steps < 1 || r.Steps > MaxSteps:
		return r, fmt.Errorf("a horizon of %d steps is outside 1 to %d; change Request.Steps", r.Steps, MaxSteps)
	case r.Samples < 1 || r.Samples > MaxSamples:
		return r, fmt.Errorf("%d samples is outside 1 to %d; change Request.Samples", r.Samples, MaxSamples)
	case len(o.People) > MaxPeople:
		return r, fmt.Errorf("%d people in one frame is past the limit of %d; split the scene", len(o.People), MaxPeople)
	case float64(len(o.People))*float64(r.Samples*r.Steps) > maxForecast:
		return r, fmt.Errorf("%d people × %d samples × %d steps is past the limit of %d positions; lower Request.Samples or Request.Steps",
			len(o.People), r.Samples, r.Steps, maxForecast)
	case !(o.Step > 0):
		return r, fmt.Errorf("the observation's step is %v s; it must be positive", o.Step)
	}
	for _, p := range o.People {
		if len(p.Past) == 0 {
			return r, fmt.Errorf("person %q has no position; leave them out", p.ID)
		}
		for _, point := range p.Past {
			if !point.InRange() {
				return r, fmt.Errorf("person %q has the position %v; leave out what was not measured", p.ID, point)
			}
		}
	}
	return r, o.checkDensity()
}

// checkDensity refuses a crowd that is denser than bodies allow. Searches for neighbours in it would cost the square of the people.
func (o Observation) checkDensity() error {
	const side, most = 10, 1200 // m; people in a square of that side
	if len(o.People) <= most {
		return nil
	}
	counts := map[Vec]int{}
	for _, p := range o.People {
		square := Vec{math.Floor(p.Past.Last().X / side), math.Floor(p.Past.Last().Y / side)}
		counts[square]++
		if counts[square] > most {
			return fmt.Errorf("more than %d people are within one square of %d m, at %v; check Options.Unit and Options.Columns", most, side, p.Past.Last())
		}
	}
	return nil
}

// Forecast has one entry for each person of an observation, in the same order.
// Sample k of every person belongs to one joint future.
type Forecast []Prediction

// Prediction is one person's possible futures, which start one step after the present.
type Prediction struct {
	Samples []Path
	Weights []float64 // one for each sample, summing to 1
}

// Pick draws an index by weights that sum to 1.
//
// Deprecated: It is exported only for Footfall's own packages.
func Pick(weights []float64, rng *rand.Rand) int {
	left := rng.Float64()
	for i, w := range weights {
		if left -= w; left < 0 {
			return i
		}
	}
	return len(weights) - 1
}

// NewForecast allocates a forecast with equal weights.
func NewForecast(people int, r Request) Forecast {
	points := make(Path, people*r.Samples*r.Steps)
	paths, weights := make([]Path, people*r.Samples), make([]float64, people*r.Samples)
	for i := range paths {
		paths[i], weights[i] = points[i*r.Steps:][:r.Steps:r.Steps], 1/float64(r.Samples)
	}
	f := make(Forecast, people)
	for i := range f {
		from, to := i*r.Samples, (i+1)*r.Samples
		f[i] = Prediction{paths[from:to:to], weights[from:to:to]}
	}
	return f
}

// RepeatFirst copies each person's first sample to the others, for a model that has only one answer.
func (f Forecast) RepeatFirst() {
	for _, p := range f {
		for _, path := range p.Samples[1:] {
			copy(path, p.Samples[0])
		}
	}
}

// Goal is where a person will be at the last step of a forecast, if that is known.
type Goal struct {
	Position Vec
	Known    bool
}

// ResolveToward is Resolve with goals, which must be nil or one for each person.
func (r Request) ResolveToward(o Observation, goals []Goal) (Request, error) {
	if goals != nil && len(goals) != len(o.People) {
		return r, fmt.Errorf("%d goals for %d people; give one each, with Known false where there is none", len(goals), len(o.People))
	}
	for i, goal := range goals {
		if goal.Known && !goal.Position.InRange() {
			return r, fmt.Errorf("the goal of person %q is %v; give a finite position", o.People[i].ID, goal.Position)
		}
	}
	return r.Resolve(o)
}
