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
	// Loss is the mean squared error of one observed step's velocity at the centre, in m²/s².
	Loss float64 `json:"loss"`
	// RolloutSteps is the length of the forecasts that the centre was fitted to. With 0 it was fitted
	// to single steps whose intents were known in hindsight, and people are then fitted online that way too.
	RolloutSteps int `json:"rollout_steps,omitempty"`
	// OnRoute, if present, shifts the parameters of someone who follows a guide's route, which deserves more trust than their past.
	OnRoute *Shift `json:"on_route,omitempty"`
	// Clearance, from 0 to 2 m, is the distance that a forecast keeps between people who do not start nearer.
	// Paths are bent where the energy falls short of it. With 0, only those of people who meet exactly head-on are.
	Clearance float64 `json:"clearance,omitempty"`
	// Curve is the best offline loss, an ADE in m, against the number of passes over the training examples.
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

// Shift is added to the logarithm of each parameter, and to each weight of Prior.Terms on the scale that it is searched on.
type Shift struct {
	Params Params    `json:"params"`
	Terms  []float64 `json:"terms,omitempty"`
}

func (p *Prior) causal() bool { return p != nil && p.RolloutSteps > 0 }

func (p *Prior) clearance() float64 {
	if p == nil {
		return 0
	}
	return p.Clearance
}

// onRoute returns the weighting of someone who follows a route. The route has taken their traits into account, so the slopes are undone.
func (p *Prior) onRoute(w weighting, own traits, used terms) weighting {
	if p.OnRoute == nil {
		return w
	}
	x, builtIn := used.pointOf(w), p.OnRoute.Params.Values()
	shifts := slices.Concat(builtIn[:], p.OnRoute.Terms)
	if p.Slopes != nil {
		centre := p.Centre.point()
		for d, shifted := range p.Slopes.shift(centre, own) {
			x[d] -= shifted - centre[d]
		}
	}
	for d, limits := range used.ranges() {
		x[d] = min(max(x[d]+shifts[d]/limits.span(), 0), 1)
	}
	return used.weightingAt(x)
}

const traitCount = 5

func (s *Slopes) rows() [traitCount]*Params {
	return [...]*Params{&s.Offset, &s.Speed, &s.Roughness, &s.Crowding, &s.InGroup}
}

// traits describe a person and their crowd, in the order of Slopes.
type traits [traitCount]float64

// traitsOf gives someone without a move all zeros, which shift nothing.
func traitsOf(moves []move) traits {
	if len(moves) == 0 {
		return traits{}
	}
	last, roughness, inGroup := moves[len(moves)-1], 0.0, 0.0
	for _, m := range moves {
		roughness += m.taken.Dist(m.velocity) / float64(len(moves))
	}
	if last.inGroup {
		inGroup = 1
	}
	return traits{1, min(last.speed, 3), math.Sqrt(min(roughness, 1)), float64(len(last.others)) / mostPeople, inGroup}
}

// shift moves a point of the search box by a person's traits.
func (s *Slopes) shift(x point, own traits) point {
	for t, trait := range own {
		for i, slope := range s.rows()[t].Values() {
			x[i] += trait * slope / logRange[i]
		}
	}
	for i := range x {
		x[i] = min(max(x[i], 0), 1)
	}
	return x
}

func (p *Prior) centre() weighting {
	centre := weighting{Params: p.Centre}
	for _, w := range p.Terms {
		centre.terms = append(centre.terms, w.Centre)
	}
	return centre
}

// centreFor returns the centre for one person, as a point of the search box.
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
	if !(p.Clearance >= 0 && p.Clearance <= 2) {
		return errors.New("clearance must be 0 to 2 m")
	}
	if p.OnRoute != nil && len(p.OnRoute.Terms) != len(p.Terms) {
		return errors.New("on_route needs one shift for each weight under terms")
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
	all := append([]*Prior{p}, others...)
	if err := checkpoints.SetSettings(c, Name, all); err != nil {
		return err
	}
	if slices.ContainsFunc(all, func(p *Prior) bool { return p.causal() || p.Clearance > 0 }) {
		c.RequireFormat3(Name)
	}
	return nil
}
