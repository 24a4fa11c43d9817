// Package planner advises a group of walkers by statistical model checking
// (Given-Wilson, Legay, Sedwards and Zendra): it simulates each possible move
// many times, and suggests the one that most often satisfies a temporal formula.
package planner

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/parallel"
	"github.com/footfall/footfall/sfm"
)

type vec = data.Vec

const (
	dt   = sfm.MaxStep
	hold = 1.6 // s for which a move is kept, before the group turns to the waypoint
	// delayCost is the chance of failure that is as bad as making no progress. Waiting looks safe, since
	// the futures hold only those who are in view, but the group then meets all who arrive meanwhile.
	delayCost = 0.8
)

// DefaultConstraints keep the group clear and together while it gets nearer. In a
// tight spot no move can do that, and stopping in the stream is worse than squeezing by, so two weaker ones follow.
func DefaultConstraints() []string {
	return []string{
		"X[0.4] G[2.4] (clearance > 0.15 and spread < 1.5) and F[2.8] (progress > 0.8 or distance < 0.5)",
		"X[0.4] G[1.6] (clearance > 0.03 and spread < 1.5)",
		"X[0.8] G[0.4] clearance > 0",
	}
}

// Predictor moves the people around the group.
type Predictor interface {
	Predict(data.Observation, data.Request) (data.Forecast, error)
}

// Planner holds the settings of decisions. The zero value works.
type Planner struct {
	// Constraints are tried in order, until a move meets one more often than not.
	// DefaultConstraints if unset.
	Constraints []Formula
	Forces      sfm.Helbing // sfm.DefaultHelbing if unset
	Crowd       Predictor   // if nil, groups as particles under Forces
	Speed       float64     // the group's, 1.2 m/s by default
	// A probability is within Epsilon (0.1) of the truth, but for a chance of Delta (0.05).
	Epsilon, Delta float64
	// Require, if set, is a probability that the chosen move is tested against, on fresh runs.
	Require float64
	Seed    uint64
}

// Move is what the group does next. Stopping has speed 0.
type Move struct {
	Turn  float64 `json:"turn_degrees"` // left of the line to the waypoint
	Speed float64 `json:"speed"`
}

// Decision is the advice for one moment.
type Decision struct {
	Move Move
	// Constraint is the one that Probability is of.
	Constraint  Formula
	Probability float64
	// Interval is Okamoto's, for one move. Taking the best of many can flatter it, which Require does not.
	Interval [2]float64
	Runs     int
	// Velocities is the advice for each member, in the order given.
	Velocities []data.Vec
	// Verdict is set if a probability was required, and TestRuns is what Wald's test needed.
	Verdict  Verdict
	TestRuns int
}

// decision is one call of Decide.
type decision struct {
	Planner
	others   data.Observation
	members  []sfm.State
	waypoint vec
	steps    int
	formula  Formula // the constraint being tried
}

func (p Planner) withDefaults() (Planner, error) {
	p.Forces, p.Speed = cmp.Or(p.Forces, sfm.DefaultHelbing()), cmp.Or(p.Speed, 1.2)
	p.Epsilon, p.Delta = cmp.Or(p.Epsilon, 0.1), cmp.Or(p.Delta, 0.05)
	if len(p.Constraints) == 0 {
		p.Constraints = defaultFormulas()
	}
	switch {
	case !(p.Epsilon >= 0.01 && p.Epsilon < 0.5 && p.Delta >= 1e-6 && p.Delta < 0.5):
		return p, errors.New("epsilon must be 0.01 to 0.5, and delta 0.000001 to 0.5")
	case !(p.Require >= 0 && p.Require < 1 && p.Speed > 0 && p.Speed <= 10):
		return p, errors.New("the required probability must be below 1, and the speed above 0 and at most 10 m/s")
	case slices.ContainsFunc(p.Constraints, func(f Formula) bool { return f.root == nil }):
		return p, errors.New("a constraint is empty; make each with ParseFormula")
	case float64(p.reach())*dt > maxBound:
		return p, fmt.Errorf("the formula's bounds add up to more than %d s; shorten them", maxBound)
	}
	return p, nil
}

var defaultFormulas = sync.OnceValue(func() (formulas []Formula) {
	for _, text := range DefaultConstraints() {
		f, _ := ParseFormula(text) // a test checks them
		formulas = append(formulas, f)
	}
	return formulas
})

// reach is how many steps the farthest constraint looks ahead.
func (p Planner) reach() (steps int) {
	for _, f := range p.Constraints {
		steps = max(steps, f.root.reach(dt))
	}
	return steps
}

// moves lists the choices, most direct first.
func (p Planner) moves() []Move {
	var moves []Move
	for _, m := range [][2]float64{{0, 1}, {20, 1}, {0, 0.6}, {40, 1}, {0, 1.3}, {30, 1.3}, {30, 0.6}, {60, 1.3}, {0, 0.25}, {90, 1}, {135, 1}} {
		if m[0] > 0 {
			moves = append(moves, Move{-m[0], m[1] * p.Speed})
		}
		moves = append(moves, Move{m[0], m[1] * p.Speed})
	}
	return moves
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
	best, fewest := d.choose(futures)
	chance := float64(runs-fewest) / float64(runs)
	result := Decision{Move: best, Constraint: d.formula, Probability: chance, Interval: [2]float64{max(0, chance-d.Epsilon), min(1, chance+d.Epsilon)}, Runs: runs}
	group := newParty(d.members)
	group.advise(d.velocity(best, group.centre()))
	for _, m := range group.members {
		result.Velocities = append(result.Velocities, m.Desired)
	}
	if d.Require > 0 {
		if futures, err = d.futures(2*runs, ^d.Seed); err != nil {
			return Decision{}, err
		}
		succeeds := func(run int) bool { return d.succeeds(best, futures[run], runs+run) }
		result.Verdict, result.TestRuns = wald(succeeds, d.Require, d.Epsilon/2, d.Delta, len(futures))
	}
	return result, nil
}

// choose returns the best move and its failures, and leaves formula at the constraint that they refer to.
func (d *decision) choose(futures []future) (best Move, fewest int) {
	for _, d.formula = range d.Constraints {
		best, fewest = d.bestMove(futures)
		if 2*fewest < len(futures) {
			break
		}
	}
	if best == (Move{}) {
		fewest = d.failures(best, futures, len(futures))
	}
	return best, fewest
}

// bestMove returns the move whose failures and delay cost least, or the zero move if none ever succeeds.
func (d *decision) bestMove(futures []future) (best Move, fewest int) {
	fewest = len(futures)
	lowest := math.Inf(1)
	for _, move := range d.moves() {
		handicap := delayCost * d.delay(move) * float64(len(futures))
		enough := int(math.Ceil(min(lowest-handicap, float64(len(futures)))))
		if failures := d.failures(move, futures, enough); failures < enough {
			best, fewest = move, failures
			lowest = float64(failures) + handicap
		}
	}
	return best, fewest
}

func (p Planner) newDecision(o data.Observation, members []int, waypoint vec) (d *decision, err error) {
	d = &decision{others: o, waypoint: waypoint}
	if d.Planner, err = p.withDefaults(); err != nil {
		return nil, err
	}
	if _, err := (data.Request{}).Resolve(o); err != nil {
		return nil, err
	}
	if len(members) == 0 || slices.Min(members) < 0 || slices.Max(members) >= len(o.People) || !waypoint.InRange() {
		return nil, errors.New("a decision needs members who are in the observation, and a finite waypoint")
	}
	states := sfm.States(o)
	for _, i := range members {
		d.members = append(d.members, states[i])
	}
	d.steps, d.others.People = d.reach(), nil
	centre, seconds := newParty(d.members).centre(), float64(d.steps)*dt
	for i, person := range o.People {
		// Those who could not come within the 10 m that clearance sees are left out.
		if reach := 10 + seconds*(2*d.Speed+states[i].Velocity.Len()); !slices.Contains(members, i) && states[i].Position.Dist(centre) < reach {
			d.others.People = append(d.others.People, person)
		}
	}
	if okamotoRuns(d.Epsilon, d.Delta)*float64(len(d.others.People)*d.steps) > 3e7 {
		return nil, errors.New("runs × people × steps is past the limit of 30 million; raise epsilon, or shorten the formula's bounds")
	}
	return d, nil
}

// velocity is a move as taken from a place. The group slows so as not to overshoot the waypoint.
func (d *decision) velocity(m Move, from vec) vec {
	gap := d.waypoint.Sub(from)
	return gap.Unit().Turn(data.Heading(m.Turn * math.Pi / 180)).Scale(min(m.Speed, 2*gap.Len()))
}

// failures counts the runs in which a move fails, but gives up once it cannot have fewer than enough.
func (d *decision) failures(m Move, futures []future, enough int) (count int) {
	const round = 24 // runs between looks at the count
	for from := 0; from < len(futures) && count < enough; from += round {
		var failed [round]bool
		parallel.Each(0, min(round, len(futures)-from), func(_, i int) { failed[i] = !d.succeeds(m, futures[from+i], from+i) })
		for _, f := range failed {
			if f {
				count++
			}
		}
	}
	return count
}

func (d *decision) succeeds(m Move, others future, run int) bool {
	rng, group := rand.New(rand.NewPCG(d.Seed+1<<63, uint64(run))), newParty(d.members)
	held, trace := d.velocity(m, group.centre()), make([]moment, d.formula.root.reach(dt)+1)
	for t := range trace {
		trace[t] = group.measure(others, t, d.others.Map, d.waypoint)
		if trace[t][progress] = trace[0][distance] - trace[t][distance]; t == len(trace)-1 {
			break
		}
		if m.Speed > 0 && (float64(t)*dt >= hold || trace[t][distance] < m.Speed/2) {
			held = d.velocity(Move{Speed: d.Speed}, group.centre())
		}
		group.advise(held)
		group.step(&d.Forces, others, t, d.others.Map, rng)
	}
	return d.formula.holds(trace, dt)
}

// delay is the share of the group's usual progress that a move gives up.
func (d *decision) delay(m Move) float64 {
	return max(0, 1-m.Speed/d.Speed*math.Cos(m.Turn*math.Pi/180))
}
