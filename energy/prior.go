package energy

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/footfall/footfall/checkpoints"
)

// Name is the prior's name in a checkpoint.
const Name = "energy"

// Method is how a prior was fitted.
type Method string

// The two ways to minimise the offline loss.
const (
	Autodiff Method = "autodiff"
	SSA      Method = "ssa"
)

// Prior is what training learned about the parameters.
type Prior struct {
	Method Method `json:"fit"`
	Centre Params `json:"centre"`
	// Spread is how much people differ: the standard deviation of each parameter's natural logarithm.
	Spread Params `json:"spread"`
	// Noise, in m/s, is the error of one component of one step's velocity at the centre.
	// It sets how quickly a person's own steps outweigh the prior.
	Noise float64 `json:"noise"`
	// Slopes, if present, shift the logarithms of the centre by a person's traits.
	Slopes *Slopes `json:"slopes,omitempty"`
	// Loss is the offline loss on the training steps, in m²/s².
	Loss float64 `json:"loss"`
	// Curve is the best loss against the number of passes over the training steps.
	Curve [][2]float64 `json:"curve,omitempty"`
	// Terms holds the weights of a program's own terms.
	Terms []TermPrior `json:"terms,omitempty"`
	// Step, in s, is the time step that the parameters are for; they mean something else
	// at another, which a Predictor refuses. A checkpoint keeps it once, for all its models. 0 accepts any.
	Step float64 `json:"-"`
}

// Slopes holds, for each trait, its effect on the logarithm of each parameter.
type Slopes struct {
	Offset    Params `json:"offset"`
	Speed     Params `json:"speed"`     // for each m/s of desired speed
	Roughness Params `json:"roughness"` // for each root of m/s of change in velocity a step
	Crowding  Params `json:"crowding"`  // from alone to surrounded
	InGroup   Params `json:"in_group"`
}

const traitCount = 5

func (s *Slopes) rows() [traitCount]*Params {
	return [...]*Params{&s.Offset, &s.Speed, &s.Roughness, &s.Crowding, &s.InGroup}
}

// traits describes a person and their crowd, in the order of Slopes. There must be a move.
func traits(moves []move) [traitCount]float64 {
	last, roughness, inGroup := moves[len(moves)-1], 0.0, 0.0
	for _, m := range moves {
		roughness += m.taken.Dist(m.velocity) / float64(len(moves))
	}
	if last.inGroup {
		inGroup = 1
	}
	return [...]float64{1, min(last.speed, 3), math.Sqrt(min(roughness, 1)), float64(len(last.others)) / mostPeople, inGroup}
}

// centreFor returns the centre for one person, as a point of the search box.
func (p *Prior) centreFor(moves []move, used terms) []float64 {
	centre := weighting{Params: p.Centre}
	for _, w := range p.Terms {
		centre.terms = append(centre.terms, w.Centre)
	}
	x := used.pointOf(centre)
	if p.Slopes == nil || len(moves) == 0 {
		return x
	}
	for t, trait := range traits(moves) {
		for i, slope := range p.Slopes.rows()[t].Values() {
			x[i] += trait * slope / logRange[i]
		}
	}
	for i := range x {
		x[i] = min(max(x[i], 0), 1)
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
			return nil, fmt.Errorf("the prior needs the term %q, which this program lacks; add it to Predictor.Terms", name)
		}
		used = append(used, offered[i])
	}
	fits := func(w Parameter, learned TermPrior) bool {
		const rounding = 1e-9
		place := w.place(learned.Centre)
		return w.Name == learned.Weight && place >= -rounding && place <= 1+rounding
	}
	if !slices.EqualFunc(used.weights(), p.Terms, fits) {
		return nil, fmt.Errorf("the terms %q have other weights or ranges than the prior was trained with; train it again", used.names())
	}
	return used, nil
}

// Check reports values that no fit could have produced, as in an edited file.
func (p *Prior) Check() error {
	for i, v := range p.Centre.Values() {
		if limits := parameters[i]; !(v >= limits.Low*0.999 && v <= limits.High*1.001) {
			return fmt.Errorf("the centre's %s is %g; set it between %g and %g", limits.Name, v, limits.Low, limits.High)
		}
		if s := p.Spread.Values()[i]; !(s >= 1e-6 && s <= 100) {
			return fmt.Errorf("the spread of %s is %g; set it between 0.000001 and 100", parameters[i].Name, s)
		}
	}
	if !(p.Noise >= 1e-6) {
		return errors.New("noise must be a speed of at least 0.000001 m/s")
	}
	for _, w := range p.Terms {
		if !(w.Spread > 0) {
			return fmt.Errorf("the spread of %s in the term %q is %g; it must be positive", w.Weight, w.Term, w.Spread)
		}
	}
	if p.Slopes != nil {
		for _, row := range p.Slopes.rows() {
			if values := row.Values(); slices.Max(values[:]) > 1e3 || slices.Min(values[:]) < -1e3 {
				return errors.New("slopes must lie between -1000 and 1000")
			}
		}
	}
	return nil
}

// Load returns a checkpoint's priors, the latest first. It holds at most one for each method.
func Load(c *checkpoints.Checkpoint) ([]*Prior, error) {
	priors, err := checkpoints.Settings[[]*Prior](c, Name)
	if err != nil {
		return nil, err
	}
	if len(priors) == 0 || slices.Contains(priors, nil) {
		return nil, errors.New("its energy prior is empty; make one with `footfall train energy`")
	}
	for _, p := range priors {
		if err := p.Check(); err != nil {
			return nil, fmt.Errorf("in its energy prior, %w", err)
		}
		p.Step = c.StepSeconds
	}
	return priors, nil
}

// Store puts the prior first in a checkpoint, in place of any fitted by the same method.
func (p *Prior) Store(c *checkpoints.Checkpoint) error {
	if c.StepSeconds == 0 {
		c.StepSeconds = p.Step
	}
	if p.Step != 0 && p.Step != c.StepSeconds {
		return fmt.Errorf("the prior has steps of %g s and the checkpoint steps of %g s; store it in a checkpoint of its own", p.Step, c.StepSeconds)
	}
	others, _ := Load(c) // a checkpoint with none is fine
	others = slices.DeleteFunc(others, func(old *Prior) bool { return old.Method == p.Method })
	names := p.termNames()
	for _, other := range others {
		names = append(names, other.termNames()...)
	}
	slices.Sort(names)
	c.SetTerms(Name, slices.Compact(names))
	return checkpoints.SetSettings(c, Name, append([]*Prior{p}, others...))
}
