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
	// Forces and Terms are the program's own additions to nsp and to the energy.
	// A model uses those that its checkpoint was trained with.
	Forces []nsp.Force
	Terms  []*energy.Term

	// For nsp, as in [nsp.Predictor].
	Variant               nsp.Variant
	CVAE, NoCVAE, NoGuard bool

	// Fit chooses among the energy priors by how they were fitted; the latest by default.
	Fit energy.Method
	// NoGoalPrior keeps online from following the routes of nsp's goal sampler.
	NoGoalPrior bool
	// NoFit keeps online from fitting each person, so that only its priors act.
	NoFit bool
	// For the energy models, as in [energy.Predictor].
	Salps, Rounds int
	Solver        energy.Solver
	Collision     energy.Collision
	Group         func(data.Observation) []int

	// For brvo, as in its Settings.
	Members int
	NoEM    bool
	// SensorNoise, in m, is the standard deviation of each measured coordinate. brvo assumes 0.02 without it, and [Live] estimates it.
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

// Window is how a model sees time.
type Window struct {
	Step     float64 // s between points
	Observed int     // points of history
	Horizon  int     // steps to predict
}

// Window fills in the zero fields of what is asked for: from the checkpoint if the model
// uses it, and then from the standard protocol. A trained model works at its own step only.
func (m Model) Window(c *checkpoints.Checkpoint, asked Window) (Window, error) {
	var trained Window
	if c != nil && m.Uses(c) {
		config, _ := checkpoints.Settings[nsp.Config](c, nsp.Name) // a checkpoint without nsp has no lengths
		trained = Window{c.StepSeconds, config.Observed, config.Horizon}
	}
	if asked.Step != 0 && trained.Step != 0 && math.Abs(asked.Step-trained.Step) > 1e-9 {
		return asked, fmt.Errorf("it was trained on steps of %g s, not %g s; leave out Window.Step, and the tracks are resampled, "+
			"or train with Config.Step %[2]g", trained.Step, asked.Step)
	}
	return Window{
		Step:     cmp.Or(trained.Step, asked.Step, data.StandardStep),
		Observed: cmp.Or(asked.Observed, trained.Observed, data.StandardObserved),
		Horizon:  cmp.Or(asked.Horizon, trained.Horizon, data.StandardHorizon),
	}, nil
}
