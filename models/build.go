package models

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/footfall/footfall/brvo"
	"github.com/footfall/footfall/brvo/orca"
	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/energy/maxent"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/models/internal/site"
	"github.com/footfall/footfall/nsp"
	"github.com/footfall/footfall/sfm"
)

// always is the build of a model that takes nothing from the checkpoint or the options.
func always(p eval.Predictor) func(*checkpoints.Checkpoint, Options) (eval.Predictor, error) {
	return func(*checkpoints.Checkpoint, Options) (eval.Predictor, error) { return p, nil }
}

func buildNSP(c *checkpoints.Checkpoint, o Options) (eval.Predictor, error) {
	network, err := nsp.LoadWith(c, o.Forces...)
	return nsp.Predictor{
		Model:   network,
		Variant: o.Variant,
		CVAE:    o.CVAE,
		NoCVAE:  o.NoCVAE,
		NoGuard: o.NoGuard,
	}, err
}

// buildSFM gives nsp with the same force parameters for everyone, which is the plain social force model.
func buildSFM(c *checkpoints.Checkpoint, o Options) (eval.Predictor, error) {
	o.Variant = nsp.Constant
	return buildNSP(c, o)
}

// coldEnergy is the energy's predictor with no prior and no goal sampler.
func (o Options) coldEnergy() energy.Predictor {
	return energy.Predictor{
		Salps:     o.Salps,
		Rounds:    o.Rounds,
		Solver:    o.Solver,
		Collision: o.Collision,
		Group:     o.Group,
		Terms:     o.Terms,
	}
}

func buildCold(_ *checkpoints.Checkpoint, o Options) (eval.Predictor, error) {
	return o.coldEnergy(), nil
}

// energyWithPrior adds the checkpoint's energy prior. The options must offer every term that it was trained with.
func (o Options) energyWithPrior(c *checkpoints.Checkpoint) (p energy.Predictor, err error) {
	var offered []string
	for _, term := range o.Terms {
		if term != nil { // a nil one is left for the predictor to report
			offered = append(offered, term.Name)
		}
	}
	if _, err := c.FindTerms(energy.Name, offered); err != nil {
		return p, err
	}

	priors, err := energy.Load(c)
	if err != nil {
		return p, err
	}
	i := slices.IndexFunc(priors, func(p *energy.Prior) bool { return o.Fit == "" || p.Method == o.Fit })
	if i < 0 {
		return p, fmt.Errorf("it holds no prior fitted by %s; make one with `footfall train energy --fit %[1]s`", o.Fit)
	}

	p = o.coldEnergy()
	p.Prior = priors[i]
	return p, nil
}

func buildEnergy(c *checkpoints.Checkpoint, o Options) (eval.Predictor, error) {
	p, err := o.energyWithPrior(c)
	p.Fixed = true
	return p, err
}

// buildOnline gives the energy, following the goal sampler's routes if the checkpoint has one.
// If it has a learned site too, that corrects the routes first.
func buildOnline(c *checkpoints.Checkpoint, o Options) (eval.Predictor, error) {
	p, err := o.energyWithPrior(c)
	p.Fixed = o.NoFit
	if err != nil || o.NoGoalPrior || !c.Has(nsp.Name) {
		return p, err
	}

	sampler, err := goalSampler(c)
	p.Guide = sampler
	if err == nil && c.Has(site.LearnedName) {
		p.Guide, err = loadFixedSite(c, sampler)
	}
	return p, err
}

func followEnergy(p eval.Predictor) eval.Predictor {
	return &energy.Tracker{Predictor: p.(energy.Predictor)}
}

// describeEnergy lists the centre of each of a checkpoint's energy priors.
func describeEnergy(c *checkpoints.Checkpoint) (facts []Fact, err error) {
	if !c.Has(energy.Name) {
		return nil, nil
	}
	priors, err := energy.Load(c)
	for _, prior := range priors {
		var values []string
		for i, value := range prior.Centre.Values() {
			values = append(values, fmt.Sprintf("%s %.3g", energy.Parameters()[i].Symbol, value))
		}
		for _, w := range prior.Terms {
			values = append(values, fmt.Sprintf("%s.%s %.3g", w.Term, w.Weight, w.Centre))
		}
		facts = append(facts, Fact{Name: "prior by " + string(prior.Method), Value: strings.Join(values, ", ")})
	}
	return facts, err
}

func buildBRVO(_ *checkpoints.Checkpoint, o Options) (eval.Predictor, error) {
	return brvo.Settings{Members: o.Members, SensorNoise: o.SensorNoise, NoEM: o.NoEM}, nil
}

func followBRVO(p eval.Predictor) eval.Predictor { return &brvo.Filter{Settings: p.(brvo.Settings)} }

func buildHelbing(c *checkpoints.Checkpoint, _ Options) (eval.Predictor, error) {
	return loadHelbing(c)
}

// loadHelbing returns the checkpoint's fitted parameters, or the defaults.
func loadHelbing(c *checkpoints.Checkpoint) (sfm.Helbing, error) {
	const (
		largest       = 50   // for every parameter, each in its own unit
		shortestRange = 0.01 // m; the force divides by it
	)
	if !c.Has(sfm.HelbingName) {
		return sfm.DefaultHelbing(), nil
	}
	h, err := checkpoints.Settings[sfm.Helbing](c, sfm.HelbingName)
	if err != nil {
		return h, err
	}

	values := []float64{h.Tau, h.Strength, h.Range, h.Behind, h.Compression, h.Friction, h.Noise}
	if slices.Min(values) < 0 || slices.Max(values) > largest || h.Range < shortestRange {
		return h, fmt.Errorf("its helbing parameters %+v must be 0 to %v, with a range of at least %v",
			h, largest, shortestRange)
	}
	return h, nil
}

func buildORCA(c *checkpoints.Checkpoint, _ Options) (eval.Predictor, error) { return loadORCA(c) }

// loadORCA returns the checkpoint's fitted parameters, or the defaults.
func loadORCA(c *checkpoints.Checkpoint) (p orca.Params, err error) {
	// These bound every parameter, each in its own unit.
	const (
		smallest = 0.001
		largest  = 100
	)
	if c.Has(orca.Name) {
		p, err = checkpoints.Settings[orca.Params](c, orca.Name)
	}
	for _, v := range []float64{p.Radius, p.Horizon, p.WallHorizon, p.MaxSpeed} {
		if v != 0 && (v < smallest || v > largest) {
			err = fmt.Errorf("its orca parameters %+v must be %v to %v, or 0 for the default", p, smallest, largest)
		}
	}
	return p, err
}

// buildMaxEnt holds the model to its step,
// since the weight of the first velocity depends on the time that it is measured over.
func buildMaxEnt(c *checkpoints.Checkpoint, _ Options) (eval.Predictor, error) {
	m, err := maxent.Load(c)
	return atStep{model: m, step: c.StepSeconds}, err
}

// atStep refuses observations at any other step than its own.
type atStep struct {
	model eval.GoalPredictor
	step  float64 // s; 0 takes any
}

func (a atStep) Predict(o data.Observation, r data.Request) (data.Forecast, error) {
	return a.PredictToward(o, nil, r)
}

func (a atStep) PredictToward(o data.Observation, goals []data.Goal, r data.Request) (data.Forecast, error) {
	const slack = 1e-6 // s, for rounding in the times

	if a.step != 0 && math.Abs(o.Step-a.step) > slack {
		return nil, fmt.Errorf("the model was trained on steps of %g s and is given steps of %g s; "+
			"resample the tracks to %[1]g s", a.step, o.Step)
	}
	return a.model.PredictToward(o, goals, r)
}
