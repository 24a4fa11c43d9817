package maxent

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/footfall/footfall/data"
)

// goalPosterior is the probability of each of some goals, given a person's past.
type goalPosterior struct {
	goals         []vec // m, in the world
	probabilities []float64
}

// certainGoal is the posterior that has only one goal.
func certainGoal(goal vec) goalPosterior {
	return goalPosterior{goals: []vec{goal}, probabilities: []float64{1}}
}

// posterior infers a person's goal by Bayes' rule, on a grid. whole is the space that covers their past as well as
// the horizon, and steadyPast is Model.SteadyPast.
//
// A goal is likely if the way already walked was a good start towards it. Its probability is the prior's, times the
// integral of exp(−cost) over the paths to it from here, over that integral from where the past began (equation 14).
// The person is taken to be alone. Both integrals are then Gaussian, with a spread that does not depend on the goal,
// so each is proportional to exp(−least cost).
func (s *space) posterior(whole *space, o data.Observation, p data.Person, steadyPast float64) goalPosterior {
	const (
		// The prior over goals is centred on the person. Its standard deviation is this speed times the duration.
		priorSpeed   = 3.0 // m/s
		obstacleCost = 3.0 // added to the cost of a goal on an obstacle; it is finite since maps are not exact
		gridReach    = 4   // grid points on each side of the centre
		gridSpacing  = 0.5 // standard deviations of the posterior between them
	)
	here := p.Past.Last()
	if len(p.Past) < 2 {
		return certainGoal(here)
	}

	// These are the velocities at the beginning of the past, and at present.
	first := p.Past.Velocity(1, o.Step)
	now := p.Velocity(o.Step)
	if steadyPast > 0 {
		// A turn that shows in a few steps is mostly noise, yet the posterior would carry it on to the goal.
		watched := float64(len(p.Past)-1) * o.Step
		first = p.Past.MeanVelocity(len(p.Past), o.Step)
		now = first.Lerp(now, min(watched/steadyPast, 1))
	}

	// cost is minus the logarithm of the posterior, less a constant, for a goal relative to here.
	walked := here.Sub(p.Past[0])
	priorCurvature := 1 / (2 * priorSpeed * priorSpeed * s.duration * s.duration)
	cost := func(goal vec) float64 {
		return s.leastCost(now, goal) - whole.leastCost(first, walked.Add(goal)) + priorCurvature*goal.Dot(goal)
	}

	// It has the form curvature·|goal − centre|² plus a constant, so its values here and 1 m each way give both.
	east := cost(vec{X: 1})
	west := cost(vec{X: -1})
	north := cost(vec{Y: 1})
	south := cost(vec{Y: -1})
	curvature := max((east+west)/2-cost(vec{}), priorCurvature)
	centre := vec{X: west - east, Y: south - north}.Scale(1 / (4 * curvature))
	spacing := gridSpacing / math.Sqrt(2*curvature) // m

	var goals []vec
	var costs []float64
	for x := -gridReach; x <= gridReach; x++ {
		for y := -gridReach; y <= gridReach; y++ {
			offset := vec{X: float64(x), Y: float64(y)}.Scale(spacing)
			goal := here.Add(centre).Add(offset)
			goalCost := curvature * offset.Dot(offset)
			if o.Map.At(goal) == data.Obstacle && o.Map.At(here) != data.Obstacle {
				goalCost += obstacleCost
			}
			goals = append(goals, goal)
			costs = append(costs, goalCost)
		}
	}
	return goalPosterior{goals: goals, probabilities: boltzmann(costs)}
}

// mean is the expected goal. It sums offsets from the first, which keeps its precision far from the world's origin.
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
