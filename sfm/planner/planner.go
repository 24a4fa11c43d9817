package planner

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/sfm"
)

type vec = data.Vec

// dt, in s, is the step of every simulation.
const dt = sfm.MaxStep

// DefaultConstraints keep the group clear and together while it gets nearer. In a
// tight spot no move can do that, and stopping in the stream is worse than squeezing by, so two weaker ones follow.
func DefaultConstraints() []string {
	return []string{
		"X[0.4] G[2.4] (clearance > 0.15 and spread < 1.5) and F[2.8] (progress > 0.8 or distance < 0.5)",
		"X[0.4] G[1.6] (clearance > 0.03 and spread < 1.5)",
		"X[0.8] G[0.4] clearance > 0",
	}
}

var defaultFormulas = sync.OnceValue(func() (formulas []Formula) {
	for _, text := range DefaultConstraints() {
		f, _ := ParseFormula(text) // a test checks them
		formulas = append(formulas, f)
	}
	return formulas
})

// Predictor moves the people around the group.
type Predictor interface {
	Predict(data.Observation, data.Request) (data.Forecast, error)
}

// Planner holds the settings of decisions. The zero value works.
type Planner struct {
	// Constraints are tried in order, until a move meets one more often than not; DefaultConstraints if unset.
	// Each may look up to 60 s ahead. Looking farther sees trouble sooner, but makes every run longer.
	Constraints []Formula
	// Forces move the group's members, and the people around if Crowd is nil; sfm.DefaultHelbing if unset.
	Forces sfm.Helbing
	// Crowd forecasts the people around. If it is nil, those who walk together move as one particle under Forces.
	Crowd Predictor
	// Speed, in m/s, is the group's usual pace, above 0 and at most 10; 1.2 by default. The moves go at 0.25 to
	// 1.3 times it. A slow group may fail a constraint on progress, and a fast one has less time to turn aside.
	Speed float64
	// Epsilon is how far an estimated probability may be from the truth, from 0.01 to below 0.5; 0.1 by default.
	// Halving it takes four times the runs.
	Epsilon float64
	// Delta is the chance that an estimate is farther off than Epsilon, from 0.000001 to below 0.5; 0.05 by default.
	// A smaller one takes more runs, but only as its logarithm.
	Delta float64
	// Require, if above 0, is a probability below 1 that the chosen move is tested against, on fresh runs.
	// The test gives a verdict, and does not change the advice. It costs a second set of futures, twice as large.
	Require float64
	// Seed fixes every random draw.
	Seed uint64
}

// Move is what the group does next. Stopping has speed 0.
type Move struct {
	Turn  float64 `json:"turn_degrees"` // degrees left of the line to the waypoint
	Speed float64 `json:"speed"`        // m/s
}

// Decision is the advice for one moment.
type Decision struct {
	Move Move
	// Constraint is the one that was used: the first that the best move meets more often than not, or else the last.
	Constraint Formula
	// Probability is the share of the runs in which Move met Constraint.
	Probability float64
	// Interval is Probability less and plus Epsilon, by the Okamoto bound. That bound is for one move, and taking
	// the best of many can flatter it. The test that Require asks for has no such bias.
	Interval [2]float64
	// Runs is the number of futures that were simulated for Probability.
	Runs int
	// Velocities is the advice for each member, in m/s and in the order given.
	Velocities []data.Vec
	// Verdict is set if a probability was required.
	Verdict Verdict
	// TestRuns is the number of runs that Wald's test needed for Verdict.
	TestRuns int
}

// withDefaults fills in the settings that are unset, and checks them all.
func (p Planner) withDefaults() (Planner, error) {
	const (
		defaultSpeed   = 1.2 // m/s
		defaultEpsilon = 0.1
		defaultDelta   = 0.05

		mostSpeed    = 10 // m/s
		leastEpsilon = 0.01
		leastDelta   = 1e-6
	)
	p.Forces = cmp.Or(p.Forces, sfm.DefaultHelbing())
	p.Speed = cmp.Or(p.Speed, defaultSpeed)
	p.Epsilon = cmp.Or(p.Epsilon, defaultEpsilon)
	p.Delta = cmp.Or(p.Delta, defaultDelta)
	if len(p.Constraints) == 0 {
		p.Constraints = defaultFormulas()
	}

	// The ranges are negated as a whole, so that NaN fails them.
	switch {
	case !(p.Epsilon >= leastEpsilon && p.Epsilon < 0.5 && p.Delta >= leastDelta && p.Delta < 0.5):
		return p, errors.New("epsilon must be 0.01 to 0.5, and delta 0.000001 to 0.5")
	case !(p.Require >= 0 && p.Require < 1 && p.Speed > 0 && p.Speed <= mostSpeed):
		return p, errors.New("the required probability must be below 1, and the speed above 0 and at most 10 m/s")
	case slices.ContainsFunc(p.Constraints, func(f Formula) bool { return f.root == nil }):
		return p, errors.New("a constraint is empty; make each with ParseFormula")
	case float64(p.reach())*dt > maxBound:
		return p, fmt.Errorf("the formula's bounds add up to more than %d s; shorten them", maxBound)
	}
	return p, nil
}

// reach is how many steps the farthest constraint looks ahead.
func (p Planner) reach() (steps int) {
	for _, f := range p.Constraints {
		steps = max(steps, f.root.reach(dt))
	}
	return steps
}

// Decide advises the members, who are indices into the observation, on their way
// to a waypoint. It weighs each move's chance against its delay, and if none ever succeeds it stops.
func (p Planner) Decide(o data.Observation, members []int, waypoint data.Vec) (Decision, error) {
	d, err := p.newDecision(o, members, waypoint)
	if err != nil {
		return Decision{}, err
	}
	runs := int(okamotoRuns(d.Epsilon, d.Delta))
	futures, err := d.futures(runs, d.Seed)
	if err != nil {
		return Decision{}, err
	}

	best, failures := d.choose(futures)
	chance := float64(runs-failures) / float64(runs)
	result := Decision{
		Move:        best,
		Constraint:  d.formula,
		Probability: chance,
		Interval:    [2]float64{max(0, chance-d.Epsilon), min(1, chance+d.Epsilon)},
		Runs:        runs,
	}

	group := newParty(d.members)
	group.advise(d.velocity(best, group.centre()))
	for _, m := range group.members {
		result.Velocities = append(result.Velocities, m.Desired)
	}

	if d.Require > 0 {
		// The test shares no random draws with the choice: the crowd has another seed, and the runs other numbers.
		fresh, err := d.futures(2*runs, ^d.Seed)
		if err != nil {
			return Decision{}, err
		}
		succeeds := func(run int) bool { return d.succeeds(best, fresh[run], runs+run) }
		result.Verdict, result.TestRuns = wald(succeeds, d.Require, d.Epsilon/2, d.Delta, len(fresh))
	}
	return result, nil
}
