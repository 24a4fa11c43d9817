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

// This file fits a prior offline. Its centre minimises the error of forecasts (loss.go, trial.go) of some crowds
// (examples.go), by a swarm (swarmfit.go) or by gradient descent (autodiff.go). The rest is then fitted around that.

// Fit fits a prior, with some terms, and returns it with its loss on the validation examples.
//
// Deprecated: It is only for package train. Call train.Run.
func (e *Examples) Fit(
	ctx context.Context, method Method, added []*Term, validation *Examples, loop nn.Loop,
) (*Prior, float64, error) {
	if err := terms(added).check(); err != nil {
		return nil, 0, err
	}
	training := e.lossWith(added)
	heldOut := validation.lossWith(added)
	centre, curve, err := training.minimise(ctx, method, heldOut, loop)
	if err != nil {
		return nil, 0, err
	}

	prior := training.prior(method, training.terms.weightingAt(centre), loop.Seed)
	prior.Curve = curve
	score := heldOut.at(centre)
	return prior, score, cmp.Or(training.failure, heldOut.failure)
}

// FitOnRoutes sets a prior's OnRoute, by the prior's own method, with everyone on the best guess of p's goal sampler.
// It returns the loss along those routes on the validation examples. Of p it uses only Guide and Terms.
//
// Deprecated: It is only for package train. Call train.Run.
func (e *Examples) FitOnRoutes(
	ctx context.Context, prior *Prior, p Predictor, validation *Examples, loop nn.Loop,
) (float64, error) {
	used, err := prior.choose(p.Terms)
	if err != nil {
		return 0, err
	}
	training, err := e.along(p.Guide)
	if err != nil {
		return 0, err
	}
	validation, err = validation.along(p.Guide)
	if err != nil {
		return 0, err
	}

	heldOut := validation.lossWith(used)
	best, _, err := training.lossWith(used).minimise(ctx, prior.Method, heldOut, loop)
	if err != nil {
		return 0, err
	}

	centre := used.pointOf(prior.centre())
	shifts := make([]float64, len(centre))
	for d, limits := range used.ranges() {
		shifts[d] = (best[d] - centre[d]) * limits.span()
	}
	prior.OnRoute = &Shift{Params: paramsOf([Dimensions]float64(shifts)), Terms: shifts[Dimensions:]}

	score := heldOut.at(best)
	return score, heldOut.failure
}

// minimise returns the best point of the search box, and the curve of its fit, as in Prior.Curve.
func (l *offlineLoss) minimise(
	ctx context.Context, method Method, validation *offlineLoss, loop nn.Loop,
) (best []float64, curve [][2]float64, err error) {
	if method == SSA {
		best, curve = l.search(ctx, loop.Seed, loop.Progress)
		err = ctx.Err()
	} else {
		best, curve, err = l.descend(validation, loop)
	}
	return best, curve, cmp.Or(l.failure, err)
}

// Prior completes a fitted centre, with the slopes, spread and noise that the examples show.
func (e *Examples) Prior(method Method, centre Params, seed uint64) *Prior {
	return e.lossWith(nil).prior(method, weighting{Params: centre}, seed)
}

// prior completes a fitted centre. The noise comes from the misfit of single steps,
// and the spread from fitting people one by one under a broad prior.
func (l *offlineLoss) prior(method Method, centre weighting, seed uint64) *Prior {
	const (
		// These are spreads of the built-in parameters' logarithms.
		broad     = 1.5 // while people are fitted one by one, so that they are free to differ
		narrowest = 0.1 // in the result, so that an online fit can move every parameter

		// These are the same for a term's weight, as shares of its range.
		broadTerm     = 0.2
		narrowestTerm = 0.015

		leastNoise = 1e-3 // m/s: an online fit divides by the noise, even of tracks that fit exactly
	)
	people := l.observedMoves()
	moves := slices.Concat(people...)
	c := &chooser{terms: l.terms}
	loss := c.misfit(moves, &centre) / float64(len(moves))
	l.fail(c.failure)

	p := &Prior{
		Method:       method,
		Centre:       centre.Params,
		Spread:       paramsOf([Dimensions]float64(slices.Repeat([]float64{broad}, Dimensions))),
		Noise:        max(math.Sqrt(loss/2), leastNoise), // the loss sums a velocity's two components
		Slopes:       l.fitSlopes(centre, seed),
		Loss:         loss,
		RolloutSteps: l.steps,
		Clearance:    guard.Clearance,
		Step:         l.step,
	}
	for _, t := range l.terms {
		for _, w := range t.Weights {
			p.Terms = append(p.Terms, TermPrior{
				Term:   t.Name,
				Weight: w.Name,
				Centre: centre.terms[len(p.Terms)],
				Spread: broadTerm * w.span(),
			})
		}
	}

	// The spreads that people show take the place of the broad ones.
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
// Those weights say how far to trust a mean velocity over the last one: little on a smooth track, and much on a
// jittery one.
func (l *offlineLoss) fitSlopes(centre weighting, seed uint64) *Slopes {
	const (
		dimensions = 2 * slopeCoordinates // those of the speed's weight, and then those of the direction's
		spread     = 0.2                  // share of the box: how far the salps start from having no slopes
	)
	slopesAt := func(x []float64) *Slopes {
		s := &Slopes{}
		s.Offset.Speed, s.Speed.Speed, s.Roughness.Speed = slopesOfWeight(x[:slopeCoordinates])
		s.Offset.Direction, s.Speed.Direction, s.Roughness.Direction = slopesOfWeight(x[slopeCoordinates:])
		return s
	}
	loss := func(x []float64) float64 { return l.withSlopes(centre, slopesAt(x)) }

	settings := ssa.Settings{
		Salps:   14,
		Rounds:  12,
		Leaders: 10,
		Seeds:   [][]float64{middleOfBox(dimensions)},
		Spread:  slices.Repeat([]float64{spread}, dimensions),
	}
	best, _ := ssa.Minimise(loss, dimensions, settings, rand.New(rand.NewPCG(seed, 1)))
	return slopesAt(best)
}

// The coordinates that fitSlopes searches for each of the two weights.
const (
	usualShiftCoordinate = iota
	bySpeedCoordinate
	byRoughnessCoordinate
	slopeCoordinates
)

// slopesOfWeight turns one weight's coordinates, each from 0 to 1, into its slopes. At 0.5 they are all zero.
// The swarm searches the shift of a usual person, and not the offset, so that it can vary a slope without moving them.
func slopesOfWeight(x []float64) (offset, bySpeed, byRoughness float64) {
	const (
		// These are the traits of a usual person.
		usualSpeed     = 1    // m/s
		usualRoughness = 0.25 // √(m/s)

		// The search covers these either way, in the weight's logarithm.
		widestShift       = 2
		widestBySpeed     = 3  // for each m/s
		widestByRoughness = 25 // for each √(m/s)
	)
	usualShift := widestShift * (2*x[usualShiftCoordinate] - 1)
	bySpeed = widestBySpeed * (2*x[bySpeedCoordinate] - 1)
	byRoughness = widestByRoughness * (2*x[byRoughnessCoordinate] - 1)
	offset = usualShift - usualSpeed*bySpeed - usualRoughness*byRoughness
	return offset, bySpeed, byRoughness
}

// fitEachPerson fits people one by one, as a predictor would but with a larger swarm. For each dimension of the search
// box it returns the root mean square of how far their fits are from their centres, on the scale that is searched.
func (l *offlineLoss) fitEachPerson(people [][]move, broad *Prior, seed uint64) []float64 {
	ranges := l.terms.ranges()
	shifts := mat.NewDense(len(people), len(ranges), nil)
	err := parallel.For(0, len(people), func(_, i int) error {
		predictor := Predictor{Prior: broad, Salps: 16, Rounds: 20}
		c := &chooser{terms: l.terms}
		fitted := predictor.fitPoint(people[i], nil, c, rand.New(rand.NewPCG(seed, uint64(i))))
		for d, centre := range broad.centreFor(people[i], l.terms) {
			shifts.Set(i, d, (fitted[d]-centre)*ranges[d].span())
		}
		return c.failure
	})
	l.fail(err)

	deviations := make([]float64, len(ranges))
	for d := range deviations {
		deviations[d] = mat.Norm(shifts.ColView(d), 2) / math.Sqrt(float64(len(people)))
	}
	return deviations
}
