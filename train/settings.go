package train

import (
	"cmp"
	"context"
	"io"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/nsp"
)

// Settings decide the result of training. Start from [Preset], whose values are the defaults below.
type Settings struct {
	// Preset names where these settings came from. It is only recorded in the checkpoint.
	Preset string `json:"-"`
	// Models are any of nsp, energy, maxent, helbing and orca, and are trained in order; nsp and energy by default.
	// The energy prior is also fitted to the goal sampler's routes if nsp comes before it, or is in Options.Init.
	Models []string `json:"-"`
	// Stages, if set, limits nsp to these of sampler, goal, collision, joint, environment, routes, force.NAME, sfm
	// and cvae. A list without sampler needs a trained one in Options.Init.
	Stages []string `json:"stages,omitempty"`
	// Seed decides the starting weights and every batch; 1 by default. One seed and thread count give one result.
	Seed uint64 `json:"seed"`
	// Fit is how the energy prior is learned: by gradients with [energy.Autodiff], the default, by salp swarm with
	// [energy.SSA], or once by each with [BothFits]. A swarm that is interrupted starts again.
	Fit energy.Method `json:"fit"`
	// Model is the shape of nsp. It also holds the time step and window lengths for the other models.
	Model nsp.Config `json:"model"`
	// Plan is how long and how hard each stage of nsp trains.
	Plan nsp.Plan `json:"plan"`
	// EnergyWindows is how many people are drawn for the energy prior, with their neighbours counted, from 1 to
	// 1000000; 3000 by default. Half as many validate it. More give a steadier prior, and take longer.
	EnergyWindows int `json:"energy_windows"`
	// MaxEntSteps is the number of steps in which maxent matches the features of its paths to those of real ones.
	// It is at least 1; 300 by default. Too few leave its weights near their start, and more take longer.
	MaxEntSteps int `json:"maxent_steps"`
	// Forget, in fine-tuning nsp, lets the goal sampler suit the new rows at any cost to other places.
	Forget bool `json:"forget,omitempty"`
	// NoEarlyStop, in fine-tuning nsp, runs each stage to its end. That takes longer, but can pay with many rows.
	NoEarlyStop bool `json:"no_early_stop,omitempty"`

	// Forces are added to nsp, and Terms to the energy.
	Forces []nsp.Force    `json:"-"`
	Terms  []*energy.Term `json:"-"`
	// Fitters are run after Models, in order.
	Fitters []Fitter `json:"-"`
}

// Fitter trains a model that this package does not know, in one go. A run that is resumed skips those that are done.
type Fitter struct {
	// Name labels its score and its progress. It cannot be empty.
	Name string
	// Fit stores the model in the checkpoint, which holds all that was trained
	// before it, and returns its loss on the validation rows. split.Test is empty.
	Fit func(ctx context.Context, split data.Split, c *checkpoints.Checkpoint) (loss float64, err error)
}

// Preset returns the quick, default, sensors or paper settings, for nsp and the energy prior.
func Preset(name string) (Settings, error) {
	model, plan, err := nsp.Preset(name)
	s := Settings{
		Preset:        cmp.Or(name, "default"),
		Models:        []string{nsp.Name, energy.Name},
		Seed:          1,
		Fit:           energy.Autodiff,
		Model:         model,
		Plan:          plan,
		EnergyWindows: 3000,
		MaxEntSteps:   300,
	}
	if name == "quick" {
		s.EnergyWindows = 1000
		s.MaxEntSteps = 80
	}
	return s, err
}

// Options say where a run starts and what it leaves. The zero value trains from scratch in memory.
type Options struct {
	// Out is the path that is saved to as training goes, with the best weights so far.
	// Meanwhile another run to the same file fails. Without it, an interrupted run is lost.
	Out string
	// Resume continues the run in Out, if there is one. The settings and the data must be those that it began with.
	Resume bool
	// Force overwrites Out, unless Resume is set. With neither, a file that exists is an error.
	Force bool
	// Init, if set, is fine-tuned, and its other models are kept. Its nsp shape replaces Settings.Model.
	Init *checkpoints.Checkpoint
	// Log receives the progress. It may be nil.
	Log io.Writer
}
