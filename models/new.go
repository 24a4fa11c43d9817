package models

import (
	"cmp"
	"fmt"
	"math"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/nsp"
)

// Options adjust the models. The zero value gives each one as the command does with no flags.
type Options struct {
	// Forces are the program's own additions to nsp. It uses those that its checkpoint was trained with.
	Forces []nsp.Force
	// Terms are the program's own additions to the energy. An energy prior uses those that it was trained with.
	Terms []*energy.Term

	// The next four are for nsp and sfm, as in [nsp.Predictor].

	// Variant leaves out some of nsp's forces, to measure what they add. The default has them all.
	Variant nsp.Variant
	// CVAE adds the residuals of the conditional variational autoencoder to the finished paths.
	// It does nothing for a model with [nsp.Config.RouteLatent], whose CVAE varies the routes instead.
	CVAE bool
	// NoCVAE scatters the samples beyond the goal sampler's routes at random, to measure what the CVAE adds.
	NoCVAE bool
	// NoGuard leaves it to the forces alone to keep people out of walls and each other, which they may fail to do.
	NoGuard bool

	// The next eight are for the energy models, mostly as in [energy.Predictor].

	// Fit chooses among the energy priors by how they were fitted; the latest by default.
	Fit energy.Method
	// NoGoalPrior keeps online from following the goal sampler's routes. It then learns no site either.
	NoGoalPrior bool
	// NoFit keeps online from fitting each person, so that only its priors act. That is quicker.
	NoFit bool
	// Salps is the number of points with which the salp swarm algorithm (SSA) searches for each person's
	// parameters: 12 by default, and at most 100,000. More search more widely, and take longer in proportion.
	Salps int
	// Rounds is how often the swarm moves: 10 by default, and at most 100,000.
	// More search more finely, and take longer in proportion.
	Rounds int
	// Solver finds each step's velocity. The default is almost closed-form; the paper's swarm is slower.
	Solver energy.Solver
	// Collision chooses the energy's collision term. The default is the linear one.
	Collision energy.Collision
	// Group, if set, replaces the usual grouping. It returns each person's group as the index of a member.
	Group func(data.Observation) []int

	// The rest are for brvo, as in its Settings.

	// Members is the size of each person's ensemble, from 10 to 100,000, and 200 by default.
	// More give steadier estimates, and take longer in proportion.
	Members int
	// NoEM keeps the first guess at the model's error, which expectation-maximisation would otherwise refine.
	NoEM bool
	// SensorNoise, in m, is the standard deviation of each measured coordinate, at most 100. [Live] uses it for every
	// model. Too much makes a real turn look like noise, and too little makes noise look like motion.
	// Without it [Live] estimates the noise, and brvo assumes 0.02; brvo takes no less than 0.0001.
	SensorNoise float64
}

// New returns the named model, from a checkpoint or, for nil, from the built-in one.
// The predictor is safe for concurrent use. [Model.Window] says what to observe for it.
func New(name string, c *checkpoints.Checkpoint, o Options) (eval.Predictor, error) {
	m, c, err := resolve(name, c)
	if err != nil {
		return nil, err
	}
	p, err := m.build(c, o)
	if err != nil {
		return nil, err
	}
	return p, nil
}

// resolve returns the named entry, and the checkpoint or, for nil, the built-in one.
func resolve(name string, c *checkpoints.Checkpoint) (Model, *checkpoints.Checkpoint, error) {
	m, err := Lookup(name)
	if err == nil {
		c, err = orBuiltin(c)
	}
	return m, c, err
}

func orBuiltin(c *checkpoints.Checkpoint) (*checkpoints.Checkpoint, error) {
	if c == nil {
		return checkpoints.Builtin()
	}
	return c, nil
}

// sameStep, in s, is how near two steps must be to count as the same.
const sameStep = 1e-9

// Window is how a model sees time. A trained model's defaults are those of its checkpoint; see [Model.Window].
type Window struct {
	// Step is the time between points, in s, and 0.4 by default. A trained model takes only its own.
	Step float64
	// Observed is the points of history, from 1 to 1,000, and 8 by default. Fewer tell a model less about a person.
	Observed int
	// Horizon is the steps to predict, from 1 to 1,000, and 12 by default. Later steps are less certain.
	Horizon int
}

// Window fills in the zero fields of what is asked for: from the checkpoint if the model
// uses it, and then from the standard protocol. A trained model works at its own step only.
func (m Model) Window(c *checkpoints.Checkpoint, asked Window) (Window, error) {
	var trained Window
	if c != nil && m.Uses(c) {
		config, _ := checkpoints.Settings[nsp.Config](c, nsp.Name) // a checkpoint without nsp has no lengths
		trained = Window{Step: c.StepSeconds, Observed: config.Observed, Horizon: config.Horizon}
	}

	if asked.Step != 0 && trained.Step != 0 && math.Abs(asked.Step-trained.Step) > sameStep {
		return asked, fmt.Errorf("it was trained on steps of %g s, not %g s; "+
			"leave out Window.Step, and the tracks are resampled, or train with Config.Step %[2]g",
			trained.Step, asked.Step)
	}
	return Window{
		Step:     cmp.Or(trained.Step, asked.Step, data.StandardStep),
		Observed: cmp.Or(asked.Observed, trained.Observed, data.StandardObserved),
		Horizon:  cmp.Or(asked.Horizon, trained.Horizon, data.StandardHorizon),
	}, nil
}
