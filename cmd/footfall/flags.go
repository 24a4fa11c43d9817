package main

import (
	"github.com/spf13/cobra"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/data/link"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/models"
)

// settings holds the flags that commands share. Each is defined once, here, so it means one thing everywhere.
type settings struct {
	cmd *cobra.Command

	reading              data.Options
	data, fold           string
	step                 float64 // 0 until it is settled
	observed, horizon    int
	seed                 uint64
	coverage             float64 // 0 for no regions
	samples              int
	at                   string
	out                  string
	json, force, noAdapt bool
	// These each leave out a level of learning a place.
	noNetwork, noMemory, noPerson bool
	predictions                   string

	checkpoint, model string
	options           models.Options
	linker            link.Linker

	preset, config string
	scoring        eval.Settings
	extra          []string
}

func (s *settings) addReading() {
	f, o := s.cmd.Flags(), &s.reading
	f.StringVar(&o.Columns, "columns", "", "each column's role in order (id,frame,x,y,_), or header names (time=stamp,id=track); id=@file for one person to a file")
	f.Var(number(&o.FPS, 0, 1e-3, 1e9), "fps", "frame numbers, or units of the time column, in a second")
	f.StringVar(&o.Unit, "unit", "", "of the positions: m, cm, mm, ft, in, px, deg, or a number of metres per unit")
	f.StringVar(&o.Homography, "homography", "", "`file` of 3×3 numbers, from pixels (column, row, 1) to metres")
	f.StringVar(&o.Map, "map", "", "`file` of the walkable ground (PNG or JPEG) or of walls (XML), or none")
	f.BoolVar(&o.SwapMapAxes, "swap-map-axes", false, "the homography takes (row, column, 1)")
	f.StringVar(&o.Classes, "class", "", "keep only these labels, such as Pedestrian,Biker")
	f.StringVar(&o.Scene, "scene", "", "read only this scene of a file that has a column for them, or this sheet of a workbook")
	f.StringVar(&o.Encoding, "encoding", "", "code page of a file that is not Unicode")
}

func (s *settings) addData() {
	s.cmd.Flags().StringVar(&s.data, "data", "", "a track file, or a folder of them")
	require(s.cmd, "data")
	s.addReading()
	s.addWindow()
}

func (s *settings) addFold() {
	s.cmd.Flags().StringVar(&s.fold, "fold", "", "the scene that is held out, such as eth, hotel, univ, zara1 or zara2")
}

func (s *settings) addWindow() {
	f := s.cmd.Flags()
	f.Var(number(&s.step, 0, 0.01, 60), "step", "seconds between points (default: the checkpoint's, or 0.4)")
	f.Var(number(&s.observed, 0, 2, data.MaxSteps), "observed", "points of history (default: the checkpoint's, or 8)")
	f.Var(number(&s.horizon, 0, 1, data.MaxSteps), "horizon", "steps to predict (default: the checkpoint's, or 12)")
}

func (s *settings) addSeed() { s.cmd.Flags().Uint64Var(&s.seed, "seed", 1, "of every random choice") }

func (s *settings) addSamples(initial int) {
	s.cmd.Flags().Var(number(&s.samples, initial, 1, data.MaxSamples), "samples", "forecasts for each person; 1 is the single best")
}

func (s *settings) addAt() {
	s.cmd.Flags().StringVar(&s.at, "at", "", "the present, as a `frame` number or time of the file (default: the last)")
}

func (s *settings) addOut(what string) {
	s.cmd.Flags().StringVar(&s.out, "out", "", "where to write: "+what)
}
func (s *settings) addJSON() { s.cmd.Flags().BoolVar(&s.json, "json", false, "print JSON") }

func (s *settings) addCheckpoint() {
	s.cmd.Flags().StringVar(&s.checkpoint, "checkpoint", "", "a checkpoint `file`, or exported JSON parameters (default: the built-in one)")
}

func (s *settings) addGrouping() {
	choiceOf(s.cmd, &s.options.Group, "grouping", "how to find who walks together", groupings)
}

func (s *settings) addLinker() {
	s.cmd.Flags().Var(number(&s.linker.Gate, 1.5, 0.01, 100), "gate", "metres that a detection may be from a track's projection")
	s.cmd.Flags().Var(number(&s.linker.MaxAge, 1.3, 0.01, 60), "max-age", "seconds that a track outlives its last detection")
}

func (s *settings) addModel(initial string) {
	f, o := s.cmd.Flags(), &s.options
	s.addCheckpoint()
	s.addSeed()
	s.addGrouping()
	choice(s.cmd, &s.model, "model", initial, "what moves people", modelNames(anyModel)...)
	s.cmd.Long = s.cmd.Short + modelHelp(anyModel)
	choiceOf(s.cmd, &o.Variant, "forces", "nsp: the parts to use", variants)
	f.BoolVar(&o.CVAE, "cvae", false, "nsp: add the CVAE's residuals to the paths of a format 1 checkpoint; later ones use theirs by default")
	f.BoolVar(&o.NoCVAE, "no-cvae", false, "nsp: scatter the samples past 20 at random, and not by the CVAE")
	f.BoolVar(&o.NoGuard, "no-guard", false, "nsp: leave it to the forces alone to keep people out of obstacles and each other")
	choice(s.cmd, &o.Fit, "fit", "", "how the energy prior is fitted (default: the checkpoint's latest)", string(energy.Autodiff), string(energy.SSA))
	f.BoolVar(&o.NoGoalPrior, "no-goal-prior", false, "online: use only the prior on the parameters")
	f.BoolVar(&o.NoFit, "no-fit", false, "online: fit nobody, and use only the priors")
	f.Var(number(&o.Salps, 12, 1, 10_000), "salps", "online: size of the swarm")
	f.Var(number(&o.Rounds, 10, 1, 10_000), "rounds", "online: rounds of the swarm")
	choiceOf(s.cmd, &o.Solver, "solver", "online: how a velocity is found", solvers)
	choiceOf(s.cmd, &o.Collision, "collision-term", "online-cold: equation 11, or 8 to 10", collisionTerms)
	f.Var(number(&o.Members, 200, 10, 100_000), "members", "brvo: size of each ensemble")
	f.Var(number(&o.SensorNoise, 0, 1e-4, 100), "sensor-noise", "metres of noise on each coordinate (default: estimated; for brvo, --noise or 0.02)")
	f.BoolVar(&o.NoEM, "no-em", false, "brvo: do not learn the model's error")
}

func (s *settings) addTraining() {
	choice(s.cmd, &s.preset, "preset", "default", "sizes and schedule", "quick", "default", "sensors", "paper")
	s.cmd.Flags().StringVar(&s.config, "config", "", "JSON `file` of training settings that replace the preset's")
	s.addSeed()
}

func (s *settings) addCoverage(usage string) {
	s.cmd.Flags().Var(number(&s.coverage, 0, 0.05, 0.999), "coverage", usage)
}

func (s *settings) addNoAdapt() {
	s.cmd.Flags().BoolVar(&s.noAdapt, "no-adapt", false, "in a stream or under the live protocol, learn nothing of the place or the regions")
}

func (s *settings) addLevels() {
	f := s.cmd.Flags()
	f.BoolVar(&s.noNetwork, "no-network", false, "under the live protocol, learn the place without its network")
	f.BoolVar(&s.noMemory, "no-memory", false, "under the live protocol, learn the place without its memory")
	f.BoolVar(&s.noPerson, "no-person", false, "under the live protocol, learn nothing of each person")
}

func (s *settings) addPredictions(usage string) {
	s.cmd.Flags().StringVar(&s.predictions, "predictions", "", "a CSV or npz `file` that answers footfall windows, "+usage)
}

func (s *settings) addForce(flag string) {
	s.cmd.Flags().BoolVar(&s.force, "force", false, "overwrite "+flag)
}

// addScoring offers the standard and rolling protocols, and any others.
func (s *settings) addScoring(others ...string) {
	protocols := append([]string{string(eval.Standard), string(eval.Rolling)}, others...)
	choice(s.cmd, &s.scoring.Protocol, "protocol", eval.Standard, "which forecasts are scored", protocols...)
	s.cmd.Flags().Var(number(&s.scoring.Noise, 0, 0, 100), "noise", "metres of Gaussian noise added to the observations, not to the truth")
	s.cmd.Flags().BoolVar(&s.scoring.SocialGAN, "social-gan-filter", false, "drop frames in which only one person has a complete window")
}

func (s *settings) addHistory() {
	s.cmd.Flags().Var(number(&s.scoring.History, 0, 1, data.MaxSteps), "history", "show only this many points of each past, on the same windows; 2 is the momentary protocol")
}

func (s *settings) addOracle() {
	choice(s.cmd, &s.scoring.Oracle, "oracle", "", "read the truth, for the final positions or for each step's best sample", string(eval.GivenGoals), string(eval.BestSteps))
}

func (s *settings) addExtra() {
	s.cmd.Flags().StringSliceVar(&s.extra, "also", nil, "more models to compare, such as brvo,maxent,orca")
}

func (s *settings) checkExtra() error {
	for _, name := range s.extra {
		if _, err := models.Lookup(name); err != nil {
			return misusef("--also: %w", err)
		}
	}
	return nil
}
