package energy

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/footfall/footfall/energy/ssa"
)

// FitSSA minimises the loss with a salp swarm. progress is told the share done after each round.
// The curve is as in Prior.Curve.
func (e *Examples) FitSSA(
	ctx context.Context, seed uint64, progress func(share float64),
) (best Params, curve [][2]float64) {
	x, curve := e.lossWith(nil).search(ctx, seed, progress)
	if x == nil { // it was cancelled before it began
		return Params{}, curve
	}
	return point(x).params(), curve
}

// search runs the swarm, and returns the best point of the search box and the curve of its fit.
// A swarm's reach dies away quickly, so it restarts from the best point many times.
func (l *offlineLoss) search(
	ctx context.Context, seed uint64, progress func(share float64),
) (best []float64, curve [][2]float64) {
	const (
		salps   = 14
		rounds  = 12            // in each restart
		leaders = salps * 3 / 4 // salps that explore around the best point

		// The restarts are as many as choose about this many velocities in all, within the limits below.
		work           = 15_000_000
		fewestRestarts = 3
		mostRestarts   = 40

		// It stops sooner once the last patience restarts have together gained less than leastGain of the loss.
		patience  = 3
		leastGain = 1e-3
	)
	workOfRestart := salps * rounds * l.people * l.steps
	restarts := min(max(work/workOfRestart, fewestRestarts), mostRestarts)
	rng := rand.New(rand.NewPCG(seed, 0))

	var (
		trail     [][]float64 // the best point after each restart
		losses    []float64   // the loss at each of those
		passes    int         // over the examples: one for each time that the loss is taken
		lastDrawn float64     // the loss at the end of the curve
	)
	afterRound := func(loss float64) {
		passes += salps
		if len(curve) == 0 || loss < lastDrawn {
			curve = append(curve, [2]float64{float64(passes), loss})
			lastDrawn = loss
		}
		progress(float64(len(trail)) / float64(restarts))
	}

	settings := ssa.Settings{Salps: salps, Rounds: rounds, Leaders: leaders, Progress: afterRound}
	for restart := 0; restart < restarts && ctx.Err() == nil && l.failure == nil; restart++ {
		var loss float64
		best, loss = ssa.Minimise(l.at, l.terms.dimensions(), settings, rng)
		losses = append(losses, loss)
		if restart >= patience && loss > (1-leastGain)*losses[restart-patience] {
			break
		}

		trail = append(trail, best)
		settings.Seeds = seedsAlong(trail)
		settings.Spread = l.reaches(best)
		passes += 2*len(best) + 1 // those that reaches made
	}
	return best, curve
}

// seedsAlong returns the starting points of a restart: the end of the trail of best points, and some that lie further
// along the way that it has been moving. The loss has long narrow valleys, which salps placed at random seldom follow.
func seedsAlong(trail [][]float64) [][]float64 {
	const (
		// The way is measured over each of these numbers of restarts.
		latest  = 1
		recent  = 3
		distant = 6

		// It is then carried on by each of these shares of its length.
		cautious = 0.3
		bold     = 1
	)
	last := len(trail) - 1
	best := trail[last]

	seeds := [][]float64{best}
	for _, back := range []int{latest, recent, distant} {
		for _, stretch := range []float64{cautious, bold} {
			ahead := slices.Clone(best)
			for d, before := range trail[max(0, last-back)] {
				ahead[d] = intoBox(best[d] + stretch*(best[d]-before))
			}
			seeds = append(seeds, ahead)
		}
	}
	return seeds
}

// reaches returns, for each coordinate, a distance from x that changes the loss by about the same amount.
// Without it the stiffest parameter would decide every comparison between salps.
func (l *offlineLoss) reaches(x []float64) []float64 {
	const (
		nudge      = 0.05  // share of the box: how far each way the rise is measured
		wantedRise = 0.01  // share of the loss
		widest     = 0.3   // share of the box: the reach of a coordinate that hardly matters
		leastRise  = 1e-15 // m: added to the divisor, which is 0 for a coordinate that does not matter at all
	)
	base := l.at(x)
	spread := make([]float64, len(x))
	for i := range x {
		above := slices.Clone(x)
		above[i] += nudge
		below := slices.Clone(x)
		below[i] -= nudge

		// Near a minimum, the rise grows with the square of the distance.
		rise := (math.Abs(l.at(above)-base) + math.Abs(l.at(below)-base)) / 2
		spread[i] = min(widest, nudge*math.Sqrt(wantedRise*base/(rise+leastRise)))
	}
	return spread
}
