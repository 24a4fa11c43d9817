package main

import (
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/nsp"
	"github.com/footfall/footfall/sfm"
)

// The flags that only one family of models reads.
var (
	nspFlags    = []string{"forces", "no-guard", "no-cvae", "cvae"}
	energyFlags = []string{
		"no-goal-sampler", "no-fit", "fit", "salps", "rounds", "solver", "collision-term", "grouping",
	}
	brvoFlags = []string{"members", "no-em"}
)

// addModel adds --model, --checkpoint and the flags of every model. initial is the default model.
func (s *settings) addModel(initial string) {
	choice(s.cmd, &s.model, "model", initial, "what moves people", modelNames(anyModel)...)
	s.cmd.Long = s.cmd.Short + modelHelp(anyModel)
	s.addCheckpoint()
	s.addSeed()
	s.listUnder(modelHeading, "model", "checkpoint", "seed")

	s.cmd.Flags().Var(number(&s.options.SensorNoise, 0, between(1e-4, 100.0)), "sensor-noise",
		"metres of noise on each coordinate (default: estimated; for brvo, --noise or 0.02)")
	s.listUnder(readingHeading, "sensor-noise")

	s.addNSPFlags()
	s.addEnergyFlags()
	s.addBRVOFlags()
}

func (s *settings) addCheckpoint() {
	s.cmd.Flags().StringVar(&s.checkpoint, "checkpoint", "",
		"a checkpoint `file`, or exported JSON parameters (default: the built-in one)")
}

func (s *settings) addNSPFlags() {
	flags := s.cmd.Flags()
	o := &s.options
	choiceOf(s.cmd, &o.Variant, "forces", "the parts of nsp to use", variants)
	flags.BoolVar(&o.NoGuard, "no-guard", false,
		"leave it to the forces alone to keep people out of obstacles and each other")
	flags.BoolVar(&o.NoCVAE, "no-cvae", false,
		"past 20 samples, vary the routes at random, and not by the network that was trained for it (the CVAE)")
	flags.BoolVar(&o.CVAE, "cvae", false, "use the CVAE of a format 1 checkpoint; later ones use theirs by default")

	s.listUnder(nspHeading, nspFlags...)
	s.showOnlyWith("model", modelNames(hasForces), nspFlags...)
	s.showOnlyWith("model", []string{nsp.Name}, "forces")
}

func (s *settings) addEnergyFlags() {
	const (
		usualSalps  = 12
		usualRounds = 10
	)
	flags := s.cmd.Flags()
	o := &s.options
	flags.BoolVar(&o.NoGoalPrior, "no-goal-sampler", false, "do not follow the goal sampler's routes")
	flags.BoolVar(&o.NoGoalPrior, "no-goal-prior", false, "the same as --no-goal-sampler")
	s.hide("no-goal-prior")
	flags.BoolVar(&o.NoFit, "no-fit", false, "fit nobody, and give everyone the energy prior's parameters")
	choice(s.cmd, &o.Fit, "fit", "", "which energy prior to use, by how it was fitted (default: the latest)",
		string(energy.Autodiff), string(energy.SSA))
	flags.Var(number(&o.Salps, usualSalps, between(1, 10_000)), "salps",
		"size of the salp swarm that fits each person; more fit closer, and take longer")
	flags.Var(number(&o.Rounds, usualRounds, between(1, 10_000)), "rounds",
		"rounds of that swarm; more fit closer, and take longer")
	choiceOf(s.cmd, &o.Solver, "solver", "how the velocity of least energy is found", solvers)
	choiceOf(s.cmd, &o.Collision, "collision-term",
		"whether people avoid others by their distance now, or by how near they will pass", collisionTerms)
	s.addGrouping()

	s.listUnder(energyHeading, energyFlags...)
	s.showOnlyWith("model", []string{"online"}, "no-goal-sampler", "no-fit")
	s.showOnlyWith("model", []string{"online", "energy"}, "fit")
	s.showOnlyWith("model", []string{"online", "online-cold"}, "salps", "rounds")
	s.showOnlyWith("model", []string{"online", "online-cold", "energy"}, "solver", "grouping")
	s.showOnlyWith("model", []string{"online-cold"}, "collision-term")
}

func (s *settings) addGrouping() {
	choiceOf(s.cmd, &s.options.Group, "grouping", "how to find who walks together", groupings)
}

func (s *settings) addBRVOFlags() {
	const usualMembers = 200
	flags := s.cmd.Flags()
	flags.Var(number(&s.options.Members, usualMembers, between(10, 100_000)), "members",
		"guesses that the filter keeps for each person; more are steadier, and take longer")
	flags.BoolVar(&s.options.NoEM, "no-em", false, "do not learn how far people stray from the model")

	s.listUnder(brvoHeading, brvoFlags...)
	s.showOnlyWith("model", []string{"brvo"}, brvoFlags...)
}

// variants are the words of --forces.
var variants = []named[nsp.Variant]{
	{"all", nsp.Full},
	{"goal+collision", nsp.NoEnvironment},
	{"goal", nsp.GoalOnly},
	{"constant", nsp.Constant},
	{"waypoints", nsp.Waypoints},
	{"straight", nsp.Straight},
}

// solvers are the words of --solver.
var solvers = []named[energy.Solver]{
	{"fast", energy.Alternating},
	{"swarm", energy.Swarm},
}

// collisionTerms are the words of --collision-term.
var collisionTerms = []named[energy.Collision]{
	{"linear", energy.Linear},
	{"anticipatory", energy.Anticipatory},
}

// grouping gives each person of an observation the index of the first member of their group.
type grouping = func(data.Observation) []int

// groupings are the words of --grouping.
var groupings = []named[grouping]{
	{"frechet", func(o data.Observation) []int { return energy.Groups(o.People, energy.GroupThreshold) }},
	{"kmeans", func(o data.Observation) []int { return sfm.ClusterGroups(o, sfm.Cohesion) }},
}
