package energy

import (
	"errors"
	"fmt"
	"slices"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/internal/guard"
)

// Name is the prior's name in a checkpoint.
const Name = "energy"

// Check reports values that no fit could have produced, as in an edited file.
func (p *Prior) Check() error {
	const (
		// Rounding may leave a centre just outside its range, so the limits are widened by these factors.
		lowSlack  = 0.999
		highSlack = 1.001

		leastSpread   = 1e-6 // a fit divides by the spread
		mostSpread    = 100
		leastNoise    = 1e-6 // m/s: a fit divides by its square
		steepestSlope = 1e3
	)
	// The comparisons are negated so that they refuse a NaN too.
	for i, centre := range p.Centre.Values() {
		limits := parameters[i]
		if !(centre >= limits.Low*lowSlack && centre <= limits.High*highSlack) {
			return fmt.Errorf("the centre's %s is %g; set it between %g and %g",
				limits.Name, centre, limits.Low, limits.High)
		}
		spread := p.Spread.Values()[i]
		if !(spread >= leastSpread && spread <= mostSpread) {
			return fmt.Errorf("the spread of %s is %g; set it between 0.000001 and 100", limits.Name, spread)
		}
	}
	if !(p.Noise >= leastNoise) {
		return errors.New("noise must be a speed of at least 0.000001 m/s")
	}
	for _, w := range p.Terms {
		if !(w.Spread > 0) {
			return fmt.Errorf("the spread of %s in the term %q is %g; it must be positive", w.Weight, w.Term, w.Spread)
		}
	}
	if !guard.ValidClearance(p.Clearance) {
		return errors.New("clearance must be 0 to 2 m")
	}

	if p.OnRoute != nil && len(p.OnRoute.Terms) != len(p.Terms) {
		return errors.New("on_route needs one shift for each weight under terms")
	}
	if p.Slopes != nil {
		for _, row := range p.Slopes.rows() {
			values := row.Values()
			if slices.Max(values[:]) > steepestSlope || slices.Min(values[:]) < -steepestSlope {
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
		return fmt.Errorf("the prior has steps of %g s and the checkpoint steps of %g s; "+
			"store it in a checkpoint of its own", p.Step, c.StepSeconds)
	}
	others, _ := Load(c) // a checkpoint with none is fine
	others = slices.DeleteFunc(others, func(old *Prior) bool { return old.Method == p.Method })

	// The checkpoint lists every term that any of its priors needs.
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
	// Readers of earlier formats would misread a prior with either of these.
	if slices.ContainsFunc(all, func(p *Prior) bool { return p.causal() || p.Clearance > 0 }) {
		c.RequireFormat3(Name)
	}
	return nil
}
