package models

import (
	"fmt"
	"slices"
	"strings"

	"github.com/footfall/footfall/brvo/orca"
	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/energy/maxent"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/models/internal/site"
	"github.com/footfall/footfall/nsp"
	"github.com/footfall/footfall/sfm"
	"github.com/footfall/footfall/train"
)

// Model is an entry of the catalogue.
type Model struct {
	Name    string // as --model and [New] take it
	Summary string // one line, for the command's help
	// Trains lists the parts of a checkpoint that training this model makes.
	// The model's own part comes last, after those that it builds on. It is empty if there is nothing to train.
	Trains []string
	// TakesGoals says that its predictor is an [eval.GoalPredictor].
	TakesGoals bool
	// HasForces says that its predictor is an [nsp.Predictor], which can explain a forecast.
	HasForces bool
	// Adapts says that under [Live] it learns the place, given a checkpoint with a goal sampler.
	Adapts bool

	// ignoresMap says that it is a baseline, which walks through walls.
	ignoresMap bool
	// hasDefaults says that it works without its parts in the checkpoint.
	hasDefaults bool
	// build makes its predictor, from a checkpoint that is never nil.
	build func(*checkpoints.Checkpoint, Options) (eval.Predictor, error)
	// follow, if set, turns its predictor into one that remembers people from frame to frame.
	follow func(eval.Predictor) eval.Predictor
	// fitter, if set, trains the last of its parts, which package train does not know.
	fitter *train.Fitter
	// describe, if set, says what a checkpoint has learned for it, if anything.
	describe func(*checkpoints.Checkpoint) ([]Fact, error)
}

// catalogue holds every model, in the order in which they are listed to users.
var catalogue = []Model{
	{
		Name:       nsp.Name,
		Summary:    "Neural Social Physics: sampled goals, and forces whose parameters come from networks",
		Trains:     []string{nsp.Name},
		TakesGoals: true,
		HasForces:  true,
		build:      buildNSP,
	},
	{
		Name:     "online",
		Summary:  "the energy, fitted to each person, along sampled routes; live, it learns the place",
		Trains:   []string{nsp.Name, energy.Name, site.PriorName},
		Adapts:   true,
		build:    buildOnline,
		follow:   followEnergy,
		fitter:   sitePriorFitter,
		describe: describeSite,
	},
	{
		Name:    "online-cold",
		Summary: "the energy, fitted to each person with no prior, as in its paper",
		build:   buildCold,
		follow:  followEnergy,
	},
	{
		Name:     energy.Name,
		Summary:  "the energy with its learned parameters, and nobody fitted",
		Trains:   []string{energy.Name},
		build:    buildEnergy,
		follow:   followEnergy,
		describe: describeEnergy,
	},
	{
		Name:       "cv",
		Summary:    "constant velocity",
		TakesGoals: true,
		ignoresMap: true,
		build:      always(eval.ConstantVelocity{}),
	},
	{
		Name:       "ca",
		Summary:    "constant acceleration",
		ignoresMap: true,
		build:      always(eval.ConstantAcceleration{}),
	},
	{
		Name:       "sfm",
		Summary:    "nsp's goals and forces, with the same parameters for everyone",
		Trains:     []string{nsp.Name},
		TakesGoals: true,
		HasForces:  true,
		build:      buildSFM,
	},
	{
		Name:        sfm.HelbingName,
		Summary:     "the social force model with body contact",
		Trains:      []string{sfm.HelbingName},
		TakesGoals:  true,
		hasDefaults: true,
		build:       buildHelbing,
	},
	{
		Name:        orca.Name,
		Summary:     "reciprocal collision avoidance",
		Trains:      []string{orca.Name},
		TakesGoals:  true,
		hasDefaults: true,
		build:       buildORCA,
	},
	{
		Name:    "brvo",
		Summary: "an ensemble Kalman filter over orca",
		build:   buildBRVO,
		follow:  followBRVO,
	},
	{
		Name:       maxent.Name,
		Summary:    "maximum-entropy cooperative navigation",
		Trains:     []string{maxent.Name},
		TakesGoals: true,
		build:      buildMaxEnt,
	},
}

// All returns a copy of the catalogue.
func All() []Model {
	all := slices.Clone(catalogue)
	for i := range all {
		all[i].Trains = slices.Clone(all[i].Trains)
	}
	return all
}

// Lookup returns the named entry.
func Lookup(name string) (Model, error) {
	var names []string
	for _, m := range All() {
		if m.Name == name {
			return m, nil
		}
		names = append(names, m.Name)
	}
	return Model{}, fmt.Errorf("unknown model %q; use one of: %s", name, strings.Join(names, ", "))
}

// Uses reports whether the model takes anything from a checkpoint.
func (m Model) Uses(c *checkpoints.Checkpoint) bool {
	if m.hasDefaults {
		return c.Has(m.lastPart())
	}
	return len(m.Trains) > 0
}

// lastPart is the model's own part of a checkpoint. The model must have something to train.
func (m Model) lastPart() string { return m.Trains[len(m.Trains)-1] }

// Fact is one line of a description.
type Fact struct{ Name, Value string }

// Describe says what the models in a checkpoint have learned, or what is wrong with them.
func Describe(c *checkpoints.Checkpoint) (facts []Fact, err error) {
	// Collecting the parameters checks them all.
	if _, err := collectParameters(c); err != nil {
		return nil, err
	}

	for _, term := range c.Terms {
		facts = append(facts, Fact{Name: "needs a program's own term", Value: term.Name + ", in " + term.Model})
	}
	for _, m := range catalogue {
		if m.describe == nil {
			continue
		}
		more, err := m.describe(c)
		if err != nil {
			return nil, err
		}
		facts = append(facts, more...)
	}
	return facts, nil
}
