package energy

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/footfall/footfall/energy/ssa"
	"github.com/footfall/footfall/internal/parallel"
)

// Loss returns the mean ADE of the examples' forecasts, in m.
func (e *Examples) Loss(p Params) float64 { return e.lossWith(nil).of(weighting{Params: p}) }

// offlineLoss is that loss with some terms. It is not safe for concurrent use.
type offlineLoss struct {
	*Examples
	terms   terms
	parts   []*trial
	failure error // the first of a term; losses mean nothing after it
}

func (e *Examples) lossWith(added terms) *offlineLoss {
	const mostParts = 8 // a fixed division, so that the sum is the same on any number of cores
	l := &offlineLoss{Examples: e, terms: added}
	parts := min(mostParts, len(e.crowds))
	if len(added) > 0 {
		parts = min(parts, 1+e.people/manyRows)
	}
	for i := range parts {
		crowds := e.crowds[i*len(e.crowds)/parts : (i+1)*len(e.crowds)/parts]
		l.parts = append(l.parts, newTrial(crowds, e.steps, added, false))
	}
	return l
}

func (l *offlineLoss) fail(err error) { l.failure = cmp.Or(l.failure, err) }

// at takes a point of the search box.
func (l *offlineLoss) at(x []float64) float64 { return l.of(l.terms.weightingAt(x)) }

func (l *offlineLoss) of(w weighting) float64 { return l.withSlopes(w, nil) }

func (l *offlineLoss) withSlopes(w weighting, slopes *Slopes) float64 {
	sums := make([]float64, len(l.parts))
	l.fail(parallel.For(0, len(sums), func(_, i int) (err error) {
		sums[i], err = l.parts[i].run(w, slopes)
		return err
	}))
	total := 0.0
	for _, sum := range sums {
		total += sum
	}
	return total / float64(len(l.crowds))
}

// FitSSA minimises the loss with a swarm. progress is told the share done after each round.
func (e *Examples) FitSSA(ctx context.Context, seed uint64, progress func(share float64)) (best Params, curve [][2]float64) {
	x, curve := e.lossWith(nil).search(ctx, seed, progress)
	if x == nil {
		return best, curve
	}
	return point(x).params(), curve
}

// search runs the swarm. Its reach dies away quickly, so it restarts from the best
// point many times, with some salps placed further along the way that point has
// been moving, since the loss has long narrow valleys.
func (l *offlineLoss) search(ctx context.Context, seed uint64, progress func(share float64)) (best []float64, curve [][2]float64) {
	const (
		salps, rounds = 14, 12
		work          = 15_000_000 // velocities to choose, within the limits on restarts
		fewest, most  = 3, 40
		// It stops sooner once this many restarts have gained less than this share of the loss.
		patience, leastGain = 3, 1e-3
	)
	restarts := min(max(work/(salps*rounds*l.people*l.steps), fewest), most)
	rng, passes := rand.New(rand.NewPCG(seed, 0)), 0
	var (
		trail  [][]float64
		losses []float64
	)
	settings := ssa.Settings{Salps: salps, Rounds: rounds, Leaders: salps * 3 / 4, Progress: func(loss float64) {
		passes += salps
		if len(curve) == 0 || loss < curve[len(curve)-1][1] {
			curve = append(curve, [2]float64{float64(passes), loss})
		}
		progress(float64(len(trail)) / float64(restarts))
	}}
	for restart := 0; restart < restarts && ctx.Err() == nil && l.failure == nil; restart++ {
		var loss float64
		best, loss = ssa.Minimise(l.at, l.terms.dimensions(), settings, rng)
		losses = append(losses, loss)
		if restart >= patience && loss > (1-leastGain)*losses[restart-patience] {
			break
		}
		trail = append(trail, best)
		settings.Seeds = [][]float64{best}
		settings.Spread = l.reaches(best)
		for _, back := range []int{1, 3, 6} {
			for _, stretch := range []float64{0.3, 1} {
				ahead := slices.Clone(best)
				for d, before := range trail[max(0, restart-back)] {
					ahead[d] = min(max(best[d]+stretch*(best[d]-before), 0), 1)
				}
				settings.Seeds = append(settings.Seeds, ahead)
			}
		}
		passes += 2*len(best) + 1
	}
	return best, curve
}

// reaches returns, for each coordinate, a distance that changes the loss by about the same amount.
// Without it the stiffest parameter would decide every comparison between salps.
func (l *offlineLoss) reaches(x []float64) []float64 {
	const probe = 0.05
	base, spread := l.at(x), make([]float64, len(x))
	for i := range x {
		above, below := slices.Clone(x), slices.Clone(x)
		above[i] += probe
		below[i] -= probe
		rise := (math.Abs(l.at(above)-base) + math.Abs(l.at(below)-base)) / 2
		spread[i] = min(0.3, probe*math.Sqrt(0.01*base/(rise+1e-15)))
	}
	return spread
}

// Sensitivity returns, for each parameter, the smaller of the relative rises in loss on halving and on doubling it.
func (e *Examples) Sensitivity(p Params) (rises [Dimensions]float64) {
	l := e.lossWith(nil)
	loss := func(p Params) float64 { return l.of(weighting{Params: p}) }
	base := loss(p)
	for i := range rises {
		half, double := p.Values(), p.Values()
		half[i], double[i] = half[i]/2, double[i]*2
		rises[i] = (min(loss(paramsOf(half)), loss(paramsOf(double))) - base) / (base + 1e-12)
	}
	return rises
}
