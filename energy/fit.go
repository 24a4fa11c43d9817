package energy

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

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
	var (
		centre []float64
		curve  [][2]float64
		err    error
	)
	if method == SSA {
		centre, curve = training.search(ctx, loop.Seed, loop.Progress)
		err = ctx.Err()
	} else {
		centre, curve, err = training.descend(held, loop)
	}
	if err = cmp.Or(training.failure, err); err != nil {
		return nil, 0, err
	}
	prior, score := training.prior(method, training.terms.weightingAt(centre), loop.Seed), held.at(centre)
	prior.Curve = curve
	return prior, score, cmp.Or(training.failure, held.failure)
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

// prior completes a fitted centre. The spread is that of people fitted one by
// one under a broad prior, and the slopes are a ridge regression of those fits on their traits.
func (l *offlineLoss) prior(method Method, centre weighting, seed uint64) *Prior {
	const (
		broad, narrowest         = 1.5, 0.1   // spreads of logarithms
		broadTerm, narrowestTerm = 0.2, 0.015 // spreads as shares of a weight's range
		leastNoise               = 1e-3       // m/s
	)
	loss := l.of(centre)
	p := &Prior{Method: method, Centre: centre.Params, Loss: loss, Noise: max(math.Sqrt(loss/2), leastNoise), Step: l.step}
	p.Spread = paramsOf([Dimensions]float64(slices.Repeat([]float64{broad}, Dimensions)))
	for _, t := range l.terms {
		for _, w := range t.Weights {
			p.Terms = append(p.Terms, TermPrior{t.Name, w.Name, centre.terms[len(p.Terms)], broadTerm * w.span()})
		}
	}

	shifts := l.fitEachPerson(p, l.terms.pointOf(centre), seed)
	deviation := func(d int) float64 { return mat.Norm(shifts.ColView(d), 2) / math.Sqrt(float64(len(l.people))) }
	var spread [Dimensions]float64
	for d := range spread {
		spread[d] = max(narrowest, deviation(d))
	}
	p.Spread = paramsOf(spread)
	for i, w := range l.terms.weights() {
		p.Terms[i].Spread = max(narrowestTerm*w.span(), deviation(Dimensions+i))
	}
	p.Slopes = l.regress(shifts)
	return p
}

// fitEachPerson returns how far each person's fit is from the centre, on the scales
// that are searched. The last traitCount rows are zeros, for the regression's ridge.
func (l *offlineLoss) fitEachPerson(broad *Prior, centre []float64, seed uint64) *mat.Dense {
	ranges := slices.Concat(parameters[:], l.terms.weights())
	shifts := mat.NewDense(len(l.people)+traitCount, len(centre), nil)
	l.fail(parallel.For(0, len(l.people), func(_, i int) error {
		c := &chooser{terms: l.terms}
		x := Predictor{Prior: broad, Salps: 16, Rounds: 20}.fitPoint(l.people[i], nil, c, rand.New(rand.NewPCG(seed, uint64(i))))
		for d := range x {
			shifts.Set(i, d, (x[d]-centre[d])*ranges[d].span())
		}
		return c.failure
	}))
	return shifts
}

// regress returns nil if the traits do not determine the slopes.
func (e *Examples) regress(shifts *mat.Dense) *Slopes {
	const ridge = 5 // a number of people
	n := len(e.people)
	design := mat.NewDense(n+traitCount, traitCount, nil)
	for i, moves := range e.people {
		own := traits(moves)
		design.SetRow(i, own[:])
	}
	for t := range traitCount {
		design.Set(n+t, t, math.Sqrt(ridge))
	}
	var solution mat.Dense
	if solution.Solve(design, shifts) != nil {
		return nil
	}
	slopes := &Slopes{}
	for t, row := range slopes.rows() {
		*row = paramsOf([Dimensions]float64(solution.RawRowView(t)))
	}
	return slopes
}
