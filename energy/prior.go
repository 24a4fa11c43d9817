package energy

import (
	"fmt"
	"slices"
)

// Method is how a prior was fitted.
type Method string

// The two ways to minimise the offline loss.
const (
	Autodiff Method = "autodiff" // gradient descent
	SSA      Method = "ssa"      // the salp swarm algorithm
)

// Prior is the energy prior: what training learned about the parameters.
type Prior struct {
	Method Method `json:"fit"`
	// Centre holds the parameters of a typical person, each within its range.
	Centre Params `json:"centre"`
	// Spread is how much people differ: the standard deviation of each parameter's natural logarithm, from 0.000001
	// to 100. A larger one lets a fit follow a person further from the centre, and follow their track's noise too.
	Spread Params `json:"spread"`
	// Noise, of at least 0.000001 m/s, is the error of one component of one step's velocity at the centre.
	// The larger it is, the longer a person must be watched before their own steps outweigh the prior.
	Noise float64 `json:"noise"`
	// Slopes, if present, shift the logarithms of the centre by a person's traits.
	Slopes *Slopes `json:"slopes,omitempty"`
	// Loss is the mean squared error of one observed step's velocity at the centre, in m²/s². No forecast uses it.
	Loss float64 `json:"loss"`
	// RolloutSteps is the length of the forecasts that the centre was fitted to. With 0 it was fitted
	// to single steps whose intents were known in hindsight, and people are then fitted online that way too.
	RolloutSteps int `json:"rollout_steps,omitempty"`
	// OnRoute, if present, shifts the parameters of someone who follows a route
	// of the goal sampler, which deserves more trust than their past.
	OnRoute *Shift `json:"on_route,omitempty"`
	// Clearance, from 0 to 2 m, is the distance that the guard keeps between people who do not start nearer.
	// Paths are bent where the energy falls short of it, so too much parts people who really pass close by.
	// With 0, only the paths of people who meet exactly head-on are bent.
	Clearance float64 `json:"clearance,omitempty"`
	// Curve records the fit, as pairs of the number of passes over the training examples and the best offline loss.
	// That loss is an average displacement error (ADE), in m.
	Curve [][2]float64 `json:"curve,omitempty"`
	// Terms holds the weights of a program's own terms.
	Terms []TermPrior `json:"terms,omitempty"`
	// Step, in s, is the time step that the parameters are for; they mean something else
	// at another, which a Predictor refuses. A checkpoint keeps it once, for all its models. 0 accepts any.
	Step float64 `json:"-"`
}

// Shift is added to the logarithm of each parameter, and to each weight of Prior.Terms on the scale that it is
// searched on. Zero changes nothing, and no shift takes a value out of its range.
type Shift struct {
	Params Params    `json:"params"`
	Terms  []float64 `json:"terms,omitempty"` // one for each of Prior.Terms
}

// causal reports whether observed steps are to be explained only by what was known before them. See scene.causal.
func (p *Prior) causal() bool { return p != nil && p.RolloutSteps > 0 }

// clearance is Clearance, or 0 where there is no prior.
func (p *Prior) clearance() float64 {
	if p == nil {
		return 0
	}
	return p.Clearance
}

// centre returns Centre with the centres of the terms' weights.
func (p *Prior) centre() weighting {
	centre := weighting{Params: p.Centre}
	for _, w := range p.Terms {
		centre.terms = append(centre.terms, w.Centre)
	}
	return centre
}

// centreFor returns the centre for the person who made some moves, as a point of the search box.
func (p *Prior) centreFor(moves []move, used terms) []float64 {
	x := used.pointOf(p.centre())
	if p.Slopes != nil {
		shifted := p.Slopes.shift(point(x), traitsOf(moves))
		copy(x, shifted[:])
	}
	return x
}

// boxSpread returns the spread in units of the search box.
func (p *Prior) boxSpread(used terms) []float64 {
	spread := make([]float64, 0, Dimensions+len(p.Terms))
	for i, s := range p.Spread.Values() {
		spread = append(spread, s/logRange[i])
	}
	for i, w := range used.weights() {
		spread = append(spread, p.Terms[i].Spread/w.span())
	}
	return spread
}

// onRoute returns the weighting of someone who follows a route, given w, which was fitted to their past.
func (p *Prior) onRoute(w weighting, own traits, used terms) weighting {
	if p.OnRoute == nil {
		return w
	}
	x := used.pointOf(w)

	// The route has taken their traits into account, so the slopes are undone.
	if p.Slopes != nil {
		centre := p.Centre.point()
		for d, shifted := range p.Slopes.shift(centre, own) {
			x[d] -= shifted - centre[d]
		}
	}

	builtIn := p.OnRoute.Params.Values()
	shifts := slices.Concat(builtIn[:], p.OnRoute.Terms)
	for d, limits := range used.ranges() {
		x[d] = intoBox(x[d] + shifts[d]/limits.span())
	}
	return used.weightingAt(x)
}

// termNames names each term that the prior was trained with, once. A term's weights lie side by side in Terms.
func (p *Prior) termNames() (names []string) {
	for _, w := range p.Terms {
		names = append(names, w.Term)
	}
	return slices.Compact(names)
}

// choose returns the terms that the prior was trained with, out of those offered. A nil prior takes them all.
func (p *Prior) choose(offered terms) (used terms, err error) {
	if p == nil {
		return offered, nil
	}
	for _, name := range p.termNames() {
		i := slices.Index(offered.names(), name)
		if i < 0 {
			return nil, fmt.Errorf("the prior needs the term %q, which this program lacks; "+
				"add it to Predictor.Terms", name)
		}
		used = append(used, offered[i])
	}

	fits := func(w Parameter, learned TermPrior) bool {
		const rounding = 1e-9 // the share of its range by which a centre may lie outside it
		place := w.place(learned.Centre)
		return w.Name == learned.Weight && place >= -rounding && place <= 1+rounding
	}
	if !slices.EqualFunc(used.weights(), p.Terms, fits) {
		return nil, fmt.Errorf("the terms %q have other weights or ranges than the prior was trained with; "+
			"train it again", used.names())
	}
	return used, nil
}
