package data

import (
	"fmt"
	"math/rand/v2"
)

// Request says what to predict. The zero value asks for one forecast of 12 steps.
type Request struct {
	// Steps is how far to predict, in the observation's steps: 1 to MaxSteps, or 0 for StandardHorizon.
	// More take longer, and the later ones are less certain.
	Steps int
	// Samples is the number of paths for each person: 1 to MaxSamples, or 0 for 1, which is the single best
	// forecast. More cover more of what a person may do, and take more time and memory.
	Samples int
	// Seed chooses the random draws, and may be any number. The same seed gives the same samples.
	Seed uint64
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
		return r, fmt.Errorf("%d people in one frame is past the limit of %d; split the scene",
			len(o.People), MaxPeople)
	case float64(len(o.People))*float64(r.Samples*r.Steps) > maxForecast:
		return r, fmt.Errorf("%d people × %d samples × %d steps is past the limit of %d positions; "+
			"lower Request.Samples or Request.Steps", len(o.People), r.Samples, r.Steps, maxForecast)
	case !(o.Step > 0):
		return r, fmt.Errorf("the observation's step is %v s; it must be positive", o.Step)
	}
	return r, o.checkPeople()
}

// Goal is where a person will be at the last step of a forecast, if that is known.
type Goal struct {
	Position Vec
	Known    bool
}

// ResolveToward is Resolve with goals, which must be nil or one for each person.
func (r Request) ResolveToward(o Observation, goals []Goal) (Request, error) {
	if goals != nil && len(goals) != len(o.People) {
		return r, fmt.Errorf("%d goals for %d people; give one each, with Known false where there is none",
			len(goals), len(o.People))
	}
	for i, goal := range goals {
		if goal.Known && !goal.Position.InRange() {
			return r, fmt.Errorf("the goal of person %q is %v; give a finite position", o.People[i].ID, goal.Position)
		}
	}
	return r.Resolve(o)
}

// Forecast has one entry for each person of an observation, in the same order.
// Sample k of every person belongs to one joint future.
type Forecast []Prediction

// Prediction is one person's possible futures, which start one step after the present.
type Prediction struct {
	Samples []Path
	Weights []float64 // one for each sample, summing to 1
}

// NewForecast allocates a forecast with equal weights, for a request that has been resolved.
func NewForecast(people int, r Request) Forecast {
	// Everyone shares three arrays. Each slice of them is capped, so that appending to one cannot overwrite the next.
	points := make(Path, people*r.Samples*r.Steps)
	paths := make([]Path, people*r.Samples)
	weights := make([]float64, people*r.Samples)
	for i := range paths {
		paths[i] = points[i*r.Steps:][:r.Steps:r.Steps]
		weights[i] = 1 / float64(r.Samples)
	}

	f := make(Forecast, people)
	for i := range f {
		from := i * r.Samples
		to := (i + 1) * r.Samples
		f[i] = Prediction{Samples: paths[from:to:to], Weights: weights[from:to:to]}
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

// Pick draws an index by weights that sum to 1.
//
// Deprecated: It is exported only for Footfall's own packages.
func Pick(weights []float64, rng *rand.Rand) int {
	left := rng.Float64()
	for i, w := range weights {
		left -= w
		if left < 0 {
			return i
		}
	}
	return len(weights) - 1 // rounding may leave the sum just short of 1
}
