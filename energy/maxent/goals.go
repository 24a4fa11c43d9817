package maxent

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/footfall/footfall/data"
)

// goalPosterior is equation 14 on a grid of goals.
type goalPosterior struct {
	goals         []vec
	probabilities []float64
}

// posterior takes each person alone. Both integrals of equation 14 are then Gaussian, with a
// spread that does not depend on the goal, so each is the exponential of a least cost.
// whole is the space that covers the person's past as well as the horizon. steadyPast is the model's.
func (s *space) posterior(whole *space, o data.Observation, p data.Person, steadyPast float64) goalPosterior {
	const (
		priorSpeed   = 3.0 // m/s: the standard deviation of the prior over goals, centred on the person
		obstacleCost = 3.0 // what the prior takes off a goal on an obstacle; maps are not exact
		half         = 4   // grid points on each side of the centre, half a standard deviation apart
	)
	here := p.Past.Last()
	if len(p.Past) < 2 {
		return goalPosterior{[]vec{here}, []float64{1}}
	}
	walked, prior := here.Sub(p.Past[0]), 1/(2*priorSpeed*priorSpeed*s.duration*s.duration)
	first, now := p.Past.Velocity(1, o.Step), p.Velocity(o.Step)
	if steadyPast > 0 {
		// A turn that shows in a few steps is mostly noise, yet equation 14 would carry it on to the goal.
		first = p.Past.MeanVelocity(len(p.Past), o.Step)
		now = first.Lerp(now, min(float64(len(p.Past)-1)*o.Step/steadyPast, 1))
	}
	cost := func(goal vec) float64 {
		return s.leastCost(now, goal) - whole.leastCost(first, walked.Add(goal)) + prior*goal.Dot(goal)
	}
	// The cost is curvature·|goal − centre|² and a constant.
	east, west, north, south := cost(vec{X: 1}), cost(vec{X: -1}), cost(vec{Y: 1}), cost(vec{Y: -1})
	curvature := max((east+west)/2-cost(vec{}), prior)
	centre, spacing := vec{X: west - east, Y: south - north}.Scale(1/(4*curvature)), 0.5/math.Sqrt(2*curvature)
	var g goalPosterior
	for x := -half; x <= half; x++ {
		for y := -half; y <= half; y++ {
			offset := vec{X: float64(x), Y: float64(y)}.Scale(spacing)
			goal, cost := here.Add(centre).Add(offset), curvature*offset.Dot(offset)
			if o.Map.At(goal) == data.Obstacle && o.Map.At(here) != data.Obstacle {
				cost += obstacleCost
			}
			g.goals, g.probabilities = append(g.goals, goal), append(g.probabilities, cost)
		}
	}
	boltzmann(g.probabilities)
	return g
}

func (g goalPosterior) mean() vec {
	var offset vec
	for i, goal := range g.goals {
		offset = offset.Add(goal.Sub(g.goals[0]).Scale(g.probabilities[i]))
	}
	return g.goals[0].Add(offset)
}

func (g goalPosterior) draw(rng *rand.Rand) vec { return g.goals[data.Pick(g.probabilities, rng)] }

// likeliest is the most probable goal. Unlike the mean, it does not shy away from obstacles that are far from it.
func (g goalPosterior) likeliest() vec {
	return g.goals[slices.Index(g.probabilities, slices.Max(g.probabilities))]
}
