package energy

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/footfall/footfall/energy/ssa"
	"github.com/footfall/footfall/internal/guard"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/internal/parallel"
)

// Fit fits a prior, with some terms, and returns it with its loss on the validation examples.
//
// Deprecated: It is only for package train. Call train.Run.
func (e *Examples) Fit(ctx context.Context, method Method, added []*Term, validation *Examples, loop nn.Loop) (*Prior, float64, error) {
	if err := terms(added).check(); err != nil {
		return nil, 0, err
	}
	training, held := e.lossWith(added), validation.lossWith(added)
	centre, curve, err := training.minimise(ctx, method, held, loop)
	if err != nil {
		return nil, 0, err
	}
	prior, score := training.prior(method, training.terms.weightingAt(centre), loop.Seed), held.at(centre)
	prior.Curve = curve
	return prior, score, cmp.Or(training.failure, held.failure)
}

// FitOnRoutes sets a prior's OnRoute, by its own method, and returns the loss along a guide's routes on the validation examples.
//
// Deprecated: It is only for package train. Call train.Run.
func (e *Examples) FitOnRoutes(ctx context.Context, prior *Prior, p Predictor, validation *Examples, loop nn.Loop) (float64, error) {
	used, err := prior.choose(p.Terms)
	if err != nil {
		return 0, err
	}
	if e, err = e.along(p.Guide); err != nil {
		return 0, err
	}
	if validation, err = validation.along(p.Guide); err != nil {
		return 0, err
	}
	held := validation.lossWith(used)
	best, _, err := e.lossWith(used).minimise(ctx, prior.Method, held, loop)
	if err != nil {
		return 0, err
	}
	shifts := used.pointOf(prior.centre())
	for d, limits := range used.ranges() {
		shifts[d] = (best[d] - shifts[d]) * limits.span()
	}
	prior.OnRoute = &Shift{Params: paramsOf([Dimensions]float64(shifts)), Terms: shifts[Dimensions:]}
	score := held.at(best)
	return score, held.failure
}

// minimise returns the best point of the search box.
func (l *offlineLoss) minimise(ctx context.Context, method Method, validation *offlineLoss, loop nn.Loop) (best []float64, curve [][2]float64, err error) {
	if method == SSA {
		best, curve = l.search(ctx, loop.Seed, loop.Progress)
		err = ctx.Err()
	} else {
		best, curve, err = l.descend(validation, loop)
	}
	return best, curve, cmp.Or(l.failure, err)
}

func (l *offlineLoss) descend(validation *offlineLoss, loop nn.Loop) (centre []float64, curve [][2]float64, err error) {
	d := newDescent(l.terms)
	stage := d.stage(l.Examples, validation)
	// The curve is of the loss on all the examples, like the swarm's, not of a batch.
	points, err := loop.Descend(stage, func() float64 { return l.at(d.point()) })
	for _, p := range points {
		curve = append(curve, [2]float64{1 + float64(p.Step)*l.PassesPerStep(stage), p.Loss})
	}
	return d.point(), curve, err
}

// Prior completes a fitted centre.
func (e *Examples) Prior(method Method, centre Params, seed uint64) *Prior {
	return e.lossWith(nil).prior(method, weighting{Params: centre}, seed)
}

// prior completes a fitted centre with slopes, and with the spread of people who are fitted one by one under a broad prior.
func (l *offlineLoss) prior(method Method, centre weighting, seed uint64) *Prior {
	const (
		broad, narrowest         = 1.5, 0.1   // spreads of logarithms
		broadTerm, narrowestTerm = 0.2, 0.015 // spreads as shares of a weight's range
		leastNoise               = 1e-3       // m/s
	)
	people := l.observedMoves()
	moves, c := slices.Concat(people...), &chooser{terms: l.terms}
	loss := c.misfit(moves, &centre) / float64(len(moves))
	l.fail(c.failure)
	p := &Prior{
		Method: method, Centre: centre.Params, Loss: loss, Noise: max(math.Sqrt(loss/2), leastNoise),
		Slopes: l.fitSlopes(centre, seed), RolloutSteps: l.steps, Clearance: guard.Clearance, Step: l.step,
	}
	p.Spread = paramsOf([Dimensions]float64(slices.Repeat([]float64{broad}, Dimensions)))
	for _, t := range l.terms {
		for _, w := range t.Weights {
			p.Terms = append(p.Terms, TermPrior{t.Name, w.Name, centre.terms[len(p.Terms)], broadTerm * w.span()})
		}
	}

	deviations := l.fitEachPerson(people, p, seed)
	var spread [Dimensions]float64
	for d := range spread {
		spread[d] = max(narrowest, deviations[d])
	}
	p.Spread = paramsOf(spread)
	for i, w := range l.terms.weights() {
		p.Terms[i].Spread = max(narrowestTerm*w.span(), deviations[Dimensions+i])
	}
	return p
}

// fitSlopes lets a swarm find how the weights of speed and direction should follow a person's speed and roughness.
// Those two say how far to trust a mean velocity over the last one: little on a smooth track, and much on a jittery one.
func (l *offlineLoss) fitSlopes(centre weighting, seed uint64) *Slopes {
	const (
		usualSpeed, usualRoughness = 1, 0.25 // the traits at which the offset alone counts
		// The search covers these either way, in logarithms.
		widestOffset, widestBySpeed, widestByRoughness = 2, 3, 25
		dimensions                                     = 6
	)
	slopesAt := func(x []float64) *Slopes {
		slopes := func(x []float64) (offset, bySpeed, byRoughness float64) {
			bySpeed, byRoughness = widestBySpeed*(2*x[1]-1), widestByRoughness*(2*x[2]-1)
			return widestOffset*(2*x[0]-1) - usualSpeed*bySpeed - usualRoughness*byRoughness, bySpeed, byRoughness
		}
		s := &Slopes{}
		s.Offset.Speed, s.Speed.Speed, s.Roughness.Speed = slopes(x)
		s.Offset.Direction, s.Speed.Direction, s.Roughness.Direction = slopes(x[dimensions/2:])
		return s
	}
	settings := ssa.Settings{Salps: 14, Rounds: 12, Leaders: 10, Seeds: [][]float64{slices.Repeat([]float64{0.5}, dimensions)}}
	settings.Spread = slices.Repeat([]float64{0.2}, dimensions)
	loss := func(x []float64) float64 { return l.withSlopes(centre, slopesAt(x)) }
	best, _ := ssa.Minimise(loss, dimensions, settings, rand.New(rand.NewPCG(seed, 1)))
	return slopesAt(best)
}

// fitEachPerson returns the root mean square of how far people's fits are from their centres, on the scales that are searched.
func (l *offlineLoss) fitEachPerson(people [][]move, broad *Prior, seed uint64) []float64 {
	ranges := l.terms.ranges()
	shifts := mat.NewDense(len(people), len(ranges), nil)
	l.fail(parallel.For(0, len(people), func(_, i int) error {
		c := &chooser{terms: l.terms}
		x := Predictor{Prior: broad, Salps: 16, Rounds: 20}.fitPoint(people[i], nil, c, rand.New(rand.NewPCG(seed, uint64(i))))
		for d, centre := range broad.centreFor(people[i], l.terms) {
			shifts.Set(i, d, (x[d]-centre)*ranges[d].span())
		}
		return c.failure
	}))
	deviations := make([]float64, len(ranges))
	for d := range deviations {
		deviations[d] = mat.Norm(shifts.ColView(d), 2) / math.Sqrt(float64(len(people)))
	}
	return deviations
}
