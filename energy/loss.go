package energy

import (
	"cmp"

	"github.com/footfall/footfall/internal/parallel"
)

// Loss returns the offline loss, in m: the mean over the examples of their forecasts' average displacement error (ADE).
func (e *Examples) Loss(p Params) float64 { return e.lossWith(nil).of(weighting{Params: p}) }

// offlineLoss is that loss with some terms. It is not safe for concurrent use.
type offlineLoss struct {
	*Examples
	terms   terms
	parts   []*trial // these divide the crowds among them, and run in parallel
	failure error    // the first error of a term; losses mean nothing after it
}

func (e *Examples) lossWith(added terms) *offlineLoss {
	const mostParts = 8 // a fixed division, so that the sum is the same on any number of cores
	parts := min(mostParts, len(e.crowds))
	if len(added) > 0 {
		// A run of a term's graph costs as much half empty as full, so each part gets about enough people to fill one.
		parts = min(parts, 1+e.people/manyRows)
	}

	l := &offlineLoss{Examples: e, terms: added}
	for i := range parts {
		from := i * len(e.crowds) / parts
		to := (i + 1) * len(e.crowds) / parts
		l.parts = append(l.parts, newTrial(e.crowds[from:to], e.steps, added, false))
	}
	return l
}

// fail records an error, unless it is nil or there is one already.
func (l *offlineLoss) fail(err error) { l.failure = cmp.Or(l.failure, err) }

// at returns the loss at a point of the search box.
func (l *offlineLoss) at(x []float64) float64 { return l.of(l.terms.weightingAt(x)) }

// of returns the loss when everyone has the same weighting.
func (l *offlineLoss) of(w weighting) float64 { return l.withSlopes(w, nil) }

// withSlopes returns the loss when slopes, if set, shift each person's weighting by their traits.
func (l *offlineLoss) withSlopes(w weighting, slopes *Slopes) float64 {
	sums := make([]float64, len(l.parts))
	err := parallel.For(0, len(sums), func(_, i int) (err error) {
		sums[i], err = l.parts[i].run(w, slopes)
		return err
	})
	l.fail(err)

	total := 0.0
	for _, sum := range sums {
		total += sum
	}
	return total / float64(len(l.crowds))
}

// Sensitivity returns, for each parameter, the smaller of the relative rises in loss on halving and on doubling it.
// One near zero or below means that the examples do not pin the parameter down.
func (e *Examples) Sensitivity(p Params) (rises [Dimensions]float64) {
	const leastLoss = 1e-12 // m: added to the divisor, which is 0 for a perfect fit
	l := e.lossWith(nil)
	loss := func(p Params) float64 { return l.of(weighting{Params: p}) }

	base := loss(p)
	for i := range rises {
		half := p.Values()
		half[i] /= 2
		double := p.Values()
		double[i] *= 2

		lower := min(loss(paramsOf(half)), loss(paramsOf(double)))
		rises[i] = (lower - base) / (base + leastLoss)
	}
	return rises
}
