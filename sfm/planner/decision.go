package planner

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/parallel"
	"github.com/footfall/footfall/sfm"
)

// decision is one call of Decide.
type decision struct {
	Planner                   // with its defaults filled in
	others   data.Observation // those outside the group who are near enough to matter
	members  []sfm.State
	waypoint vec
	steps    int     // of dt, that the farthest constraint looks ahead
	formula  Formula // the constraint being tried
}

// newDecision checks the arguments of Decide, and parts the members from the people around.
func (p Planner) newDecision(o data.Observation, members []int, waypoint vec) (*decision, error) {
	const mostPositions = 3e7 // in all the futures together, which bounds their memory
	p, err := p.withDefaults()
	if err != nil {
		return nil, err
	}
	if _, err := (data.Request{}).Resolve(o); err != nil { // this checks the observation
		return nil, err
	}
	if len(members) == 0 || slices.Min(members) < 0 || slices.Max(members) >= len(o.People) || !waypoint.InRange() {
		return nil, errors.New("a decision needs members who are in the observation, and a finite waypoint")
	}

	d := &decision{Planner: p, others: o, waypoint: waypoint, steps: p.reach()}
	states := sfm.States(o)
	for _, i := range members {
		d.members = append(d.members, states[i])
	}

	// Those who could not come within sight of clearance, even if the group went at twice its speed, are left out.
	d.others.People = nil
	centre := newParty(d.members).centre()
	seconds := float64(d.steps) * dt
	for i, person := range o.People {
		closingSpeed := 2*d.Speed + states[i].Velocity.Len()
		reach := mostClearance + seconds*closingSpeed
		if !slices.Contains(members, i) && states[i].Position.Dist(centre) < reach {
			d.others.People = append(d.others.People, person)
		}
	}

	if okamotoRuns(d.Epsilon, d.Delta)*float64(len(d.others.People)*d.steps) > mostPositions {
		return nil, errors.New("runs × people × steps is past the limit of 30 million; " +
			"raise epsilon, or shorten the formula's bounds")
	}
	return d, nil
}

// manoeuvres are the ways in which the group can go, most direct first.
var manoeuvres = [...]struct {
	turn float64 // degrees to either side of the line to the waypoint
	pace float64 // as a multiple of the group's usual speed
}{
	{turn: 0, pace: 1},
	{turn: 20, pace: 1},
	{turn: 0, pace: 0.6},
	{turn: 40, pace: 1},
	{turn: 0, pace: 1.3},
	{turn: 30, pace: 1.3},
	{turn: 30, pace: 0.6},
	{turn: 60, pace: 1.3},
	{turn: 0, pace: 0.25},
	{turn: 90, pace: 1},
	{turn: 135, pace: 1},
}

// moves lists the choices. A tie goes to the earlier, so each turn is listed to the right before the left.
func (p Planner) moves() []Move {
	var moves []Move
	for _, m := range manoeuvres {
		speed := m.pace * p.Speed
		if m.turn > 0 {
			moves = append(moves, Move{Turn: -m.turn, Speed: speed})
		}
		moves = append(moves, Move{Turn: m.turn, Speed: speed})
	}
	return moves
}

// choose returns the best move and its failures, and leaves formula at the constraint that they refer to.
func (d *decision) choose(futures []future) (best Move, failures int) {
	for _, constraint := range d.Constraints {
		d.formula = constraint
		best, failures = d.bestMove(futures)
		if 2*failures < len(futures) {
			break
		}
	}
	if best == (Move{}) { // stopping is not among the moves, so its failures have not been counted
		failures = d.failures(best, futures, len(futures))
	}
	return best, failures
}

// bestMove returns the move whose failures and delay cost least, or the zero move if none ever succeeds.
func (d *decision) bestMove(futures []future) (best Move, bestFailures int) {
	// delayCost is the chance of failure that is as bad as making no progress. Waiting looks safe, since
	// the futures hold only those who are in view, but the group then meets all who arrive meanwhile.
	const delayCost = 0.8

	runs := float64(len(futures))
	bestFailures = len(futures)
	lowestCost := math.Inf(1) // costs are counted in failed runs
	for _, move := range d.moves() {
		handicap := delayCost * d.delay(move) * runs
		// With this many failures the move is no better than the best so far, or has never succeeded.
		enough := int(math.Ceil(min(lowestCost-handicap, runs)))
		if failures := d.failures(move, futures, enough); failures < enough {
			best = move
			bestFailures = failures
			lowestCost = float64(failures) + handicap
		}
	}
	return best, bestFailures
}

// delay is the share of the group's usual progress that a move gives up.
func (d *decision) delay(m Move) float64 {
	return max(0, 1-m.Speed/d.Speed*math.Cos(m.Turn*math.Pi/180))
}

// failures counts the runs in which a move fails, but gives up once it has found enough.
func (d *decision) failures(m Move, futures []future, enough int) (count int) {
	const round = 24 // runs between looks at the count
	for from := 0; from < len(futures) && count < enough; from += round {
		var failed [round]bool
		parallel.Each(0, min(round, len(futures)-from), func(_, i int) {
			run := from + i
			failed[i] = !d.succeeds(m, futures[run], run)
		})
		for _, f := range failed {
			if f {
				count++
			}
		}
	}
	return count
}

// succeeds simulates the group making a move in one future, and reports whether the formula holds.
// The number of the run fixes the group's noise, so every move meets the same noise.
func (d *decision) succeeds(m Move, others future, run int) bool {
	const (
		hold           = 1.6     // s for which a move is kept, before the group turns to the waypoint
		apartFromCrowd = 1 << 63 // added to the seed, so that the group's noise is not the crowd's
	)
	rng := rand.New(rand.NewPCG(d.Seed+apartFromCrowd, uint64(run)))
	group := newParty(d.members)
	advised := d.velocity(m, group.centre())
	trace := make([]moment, d.formula.root.reach(dt)+1)
	for t := range trace {
		trace[t] = group.measure(others, t, d.others.Map, d.waypoint)
		trace[t][progress] = trace[0][distance] - trace[t][distance]
		if t == len(trace)-1 {
			break
		}

		// The move ends when its time is up or the waypoint is close. A group that has stopped stays so.
		moveOver := float64(t)*dt >= hold || trace[t][distance] < m.Speed*approachTime
		if m.Speed > 0 && moveOver {
			advised = d.velocity(Move{Speed: d.Speed}, group.centre())
		}
		group.advise(advised)
		group.step(&d.Forces, others, t, dt, d.others.Map, rng)
	}
	return d.formula.holds(trace, dt)
}

// approachTime, in s, is how near the waypoint the group begins to slow, so as not to overshoot it.
const approachTime = 0.5

// velocity is a move as taken from a place.
func (d *decision) velocity(m Move, from vec) vec {
	gap := d.waypoint.Sub(from)
	direction := gap.Unit().Turn(data.Heading(m.Turn * math.Pi / 180))
	return direction.Scale(min(m.Speed, gap.Len()/approachTime))
}
