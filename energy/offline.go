package energy

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/footfall/footfall/energy/ssa"
	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/parallel"
)

// Examples are the observed steps of some people. Their mean squared velocity
// error, the one that the online swarm minimises for one person, is the offline loss.
//
// Deprecated: It is only for package train. Call train.Run.
type Examples struct {
	people [][]move
	moves  []move
	step   float64 // s
}

// NewExamples draws count windows from a corpus, whose pasts have observed points, three or more.
//
// Deprecated: It is only for package train. Call train.Run.
func NewExamples(windows *corpus.Corpus, observed, count int, seed uint64) *Examples {
	people := make([][]move, min(count, 2*windows.Len()))
	parallel.Each(0, len(people), func(_, i int) {
		recording, w := windows.Draw(rand.New(rand.NewPCG(seed, uint64(i))))
		people[i] = Predictor{}.scene(recording.Observe(int(w.Frame), observed)).moves(int(w.Person))
	})
	e := examplesOf(people)
	e.step = windows.Step()
	return e
}

func examplesOf(people [][]move) *Examples {
	return &Examples{people: people, moves: slices.Concat(people...)}
}

// Loss returns the mean squared error of one step's velocity, in m²/s².
func (e *Examples) Loss(p Params) float64 { return e.lossWith(nil).of(weighting{Params: p}) }

// offlineLoss is that loss with some terms.
type offlineLoss struct {
	*Examples
	terms   terms
	failure error // the first of a term; losses mean nothing after it
}

func (e *Examples) lossWith(added terms) *offlineLoss { return &offlineLoss{Examples: e, terms: added} }

func (l *offlineLoss) fail(err error) { l.failure = cmp.Or(l.failure, err) }

// at takes a point of the search box.
func (l *offlineLoss) at(x []float64) float64 { return l.of(l.terms.weightingAt(x)) }

func (l *offlineLoss) of(w weighting) float64 {
	const mostParts = 8 // a fixed division, so that the sum is the same on any number of cores
	sums := make([]float64, mostParts)
	if len(l.terms) > 0 {
		sums = sums[:min(mostParts, 1+len(l.moves)/manyRows)]
	}
	l.fail(parallel.For(0, len(sums), func(_, i int) error {
		c := &chooser{terms: l.terms}
		sums[i] = c.misfit(l.moves[i*len(l.moves)/len(sums):(i+1)*len(l.moves)/len(sums)], &w)
		return c.failure
	}))
	total := 0.0
	for _, sum := range sums {
		total += sum
	}
	return total / float64(len(l.moves))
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
	const restarts, salps, rounds = 40, 14, 12
	rng, passes := rand.New(rand.NewPCG(seed, 0)), 0
	var trail [][]float64
	settings := ssa.Settings{Salps: salps, Rounds: rounds, Leaders: salps * 3 / 4, Progress: func(loss float64) {
		passes += salps
		if len(curve) == 0 || loss < curve[len(curve)-1][1] {
			curve = append(curve, [2]float64{float64(passes), loss})
		}
		progress(float64(len(trail)) / restarts)
	}}
	for restart := 0; restart < restarts && ctx.Err() == nil && l.failure == nil; restart++ {
		best, _ = ssa.Minimise(l.at, l.terms.dimensions(), settings, rng)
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
	base := e.Loss(p)
	for i := range rises {
		half, double := p.Values(), p.Values()
		half[i], double[i] = half[i]/2, double[i]*2
		rises[i] = (min(e.Loss(paramsOf(half)), e.Loss(paramsOf(double))) - base) / (base + 1e-12)
	}
	return rises
}
