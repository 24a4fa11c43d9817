package main

import (
	"github.com/spf13/cobra"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/data/link"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/models"
)

// settings holds the flags that commands share. Each is defined once, so it means one thing everywhere.
// A flag's unit, range and default stand in the method that adds it.
type settings struct {
	cmd  *cobra.Command
	help helpPage

	// The input.
	reading     data.Options
	data        string // a file or a folder
	fold        string // the scene that is held out
	at          string // the present, as the file writes its times
	predictions string // a file of someone else's forecasts
	linker      link.Linker

	// The window. Each is 0 until settleWindow has filled it in, unless the user gave it.
	step     float64 // s
	observed int
	horizon  int

	// The forecasts.
	checkpoint string // "" for the built-in one
	model      string
	options    models.Options
	seed       uint64
	samples    int
	coverage   float64 // 0 for no regions

	// Learning a place. The first turns all of it off, and each of the others one level.
	noAdapt   bool
	noNetwork bool
	noMemory  bool
	noPerson  bool

	// Training and scoring.
	preset  string
	config  string // a JSON file
	scoring eval.Settings
	extra   []string // more models to compare

	// The output.
	out   string
	json  bool
	force bool
}

// define sets the command that the flags are added to, and what it does.
func (s *settings) define(cmd *cobra.Command, do action) {
	cmd.RunE = do.run
	cmd.SetUsageFunc(s.help.write)
	s.cmd = cmd
}

func (s *settings) addReading() {
	flags := s.cmd.Flags()
	o := &s.reading
	flags.StringVar(&o.Columns, "columns", "",
		"each column's role in order (id,frame,x,y,_), or header names (time=stamp,id=track); "+
			"id=@file for one person to a file")
	flags.Var(number(&o.FPS, 0, between(1e-3, 1e9)), "fps",
		"frame numbers, or units of the time column, in a second")
	flags.StringVar(&o.Unit, "unit", "",
		"the unit of the positions: m, cm, mm, ft, in, px, deg, or a number of metres per unit")
	flags.StringVar(&o.Homography, "homography", "", "`file` of 3×3 numbers, from pixels (column, row, 1) to metres")
	flags.BoolVar(&o.SwapMapAxes, "swap-map-axes", false, "the homography takes (row, column, 1)")
	flags.StringVar(&o.Map, "map", "", "`file` of the walkable ground (PNG or JPEG) or of walls (XML), or none")
	flags.StringVar(&o.Classes, "class", "", "keep only these labels, such as Pedestrian,Biker")
	flags.StringVar(&o.Scene, "scene", "",
		"read only this scene of a file that has a column for them, or this sheet of a workbook")
	flags.StringVar(&o.Encoding, "encoding", "", "code page of a file that is not Unicode")
	s.listUnder(readingHeading,
		"columns", "fps", "unit", "homography", "swap-map-axes", "map", "class", "scene", "encoding")
}

func (s *settings) addData() {
	s.cmd.Flags().StringVar(&s.data, "data", "", "a track file, or a folder of them")
	s.require("data")
	s.addReading()
	s.addWindow()
}

func (s *settings) addFold() {
	s.cmd.Flags().StringVar(&s.fold, "fold", "", "the scene that is held out, such as eth, hotel, univ, zara1 or zara2")
	s.listUnder(mainHeading, "fold")
}

func (s *settings) addWindow() {
	flags := s.cmd.Flags()
	flags.Var(number(&s.step, 0, stepRange), "step", "seconds between points (default: the checkpoint's, or 0.4)")
	flags.Var(number(&s.observed, 0, between(2, data.MaxSteps)), "observed",
		"points of history (default: the checkpoint's, or 8)")
	flags.Var(number(&s.horizon, 0, between(1, data.MaxSteps)), "horizon",
		"steps to predict (default: the checkpoint's, or 12)")
	s.listUnder(windowHeading, "step", "observed", "horizon")
}

func (s *settings) addSeed() {
	s.cmd.Flags().Uint64Var(&s.seed, "seed", 1, "the seed of every random choice")
}

func (s *settings) addSamples(initial int) {
	s.cmd.Flags().Var(number(&s.samples, initial, between(1, data.MaxSamples)), "samples",
		"forecasts for each person; 1 is the single best")
}

func (s *settings) addAt() {
	s.cmd.Flags().StringVar(&s.at, "at", "", "the present, as a `frame` number or time of the file (default: the last)")
}

func (s *settings) addOut(what string) {
	s.cmd.Flags().StringVar(&s.out, "out", "", "where to write: "+what)
}

// addForce adds --force, which lets the command replace the file that another flag names.
func (s *settings) addForce(flag string) {
	s.cmd.Flags().BoolVar(&s.force, "force", false, "overwrite "+flag)
}

func (s *settings) addJSON() {
	s.cmd.Flags().BoolVar(&s.json, "json", false, "print JSON")
}

func (s *settings) addPicture(path *string) {
	s.cmd.Flags().StringVar(path, "plot", "", "also draw it in this .png or .svg `file`")
}

func (s *settings) addSpeed(speed *float64) {
	const usualSpeed = 1.2 // m/s
	s.cmd.Flags().Var(number(speed, usualSpeed, between(0.1, 10.0)), "speed", "preferred walking speed in m/s")
}

func (s *settings) addLinker() {
	const (
		usualGate   = 1.5 // m
		usualMaxAge = 1.3 // s
	)
	flags := s.cmd.Flags()
	flags.Var(number(&s.linker.Gate, usualGate, between(0.01, 100.0)), "gate",
		"metres that a detection may be from where its track was heading; more survives swerves, but swaps more ids")
	flags.Var(number(&s.linker.MaxAge, usualMaxAge, between(0.01, 60.0)), "max-age",
		"seconds that a track outlives its last detection; more bridges longer gaps, but joins more strangers")
}

func (s *settings) addTraining() {
	choice(s.cmd, &s.preset, "preset", "default", "the networks' sizes and how long they train",
		"quick", "default", "sensors", "paper")
	s.cmd.Flags().StringVar(&s.config, "config", "", "JSON `file` of training settings that replace the preset's")
	s.addSeed()
	s.listUnder(trainingHeading, "preset", "config", "seed")
}

func (s *settings) addCoverage(usage string) {
	s.cmd.Flags().Var(number(&s.coverage, 0, between(0.05, 0.999)), "coverage", usage)
}

func (s *settings) addNoAdapt() {
	s.cmd.Flags().BoolVar(&s.noAdapt, "no-adapt", false,
		"in a stream or under the live protocol, learn nothing of the place or the regions")
	s.listUnder(learningHeading, "no-adapt")
}

// addLevels adds the flags that each leave out one level of learning a place.
func (s *settings) addLevels() {
	flags := s.cmd.Flags()
	flags.BoolVar(&s.noNetwork, "no-network", false, "under the live protocol, learn the place without its network")
	flags.BoolVar(&s.noMemory, "no-memory", false, "under the live protocol, learn the place without its memory")
	flags.BoolVar(&s.noPerson, "no-person", false, "under the live protocol, learn nothing of each person")

	levels := []string{"no-network", "no-memory", "no-person"}
	s.listUnder(learningHeading, levels...)
	s.showOnlyWith("model", modelNames(adapts), levels...)
	s.showOnlyWith("protocol", []string{string(eval.Live)}, append(levels, "no-adapt")...)
}

func (s *settings) addPredictions(usage string) {
	s.cmd.Flags().StringVar(&s.predictions, "predictions", "",
		"a CSV or npz `file` that answers footfall windows, "+usage)
}

// addScoring offers the standard and rolling protocols, and any others.
func (s *settings) addScoring(others ...string) {
	flags := s.cmd.Flags()
	protocols := append([]string{string(eval.Standard), string(eval.Rolling)}, others...)
	choice(s.cmd, &s.scoring.Protocol, "protocol", eval.Standard, "which forecasts are scored", protocols...)
	flags.Var(number(&s.scoring.Noise, 0, between(0, 100.0)), "noise",
		"metres of Gaussian noise added to the observations, not to the truth")
	flags.BoolVar(&s.scoring.SocialGAN, "social-gan-filter", false,
		"drop frames in which only one person has a complete window")
	s.listUnder(scoringHeading, "protocol", "noise", "social-gan-filter")
}

func (s *settings) addHistory() {
	s.cmd.Flags().Var(number(&s.scoring.History, 0, between(1, data.MaxSteps)), "history",
		"show only this many points of each past, on the same windows; 2 is the momentary protocol")
	s.listUnder(scoringHeading, "history")
	s.showOnlyWith("protocol", recordedProtocols, "history")
}

// recordedProtocols are those that cut a recording into windows, and do not play it as a stream.
var recordedProtocols = []string{string(eval.Standard), string(eval.Rolling)}

func (s *settings) addOracle() {
	choice(s.cmd, &s.scoring.Oracle, "oracle", "",
		"read the truth, for the final positions or for each step's best sample",
		string(eval.GivenGoals), string(eval.BestSteps))
	s.listUnder(scoringHeading, "oracle")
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

// require makes it wrong usage to leave out some flags, and puts them at the top of the help.
func (s *settings) require(names ...string) {
	for _, name := range names {
		_ = s.cmd.MarkFlagRequired(name) // the flag exists
		s.cmd.Flag(name).Usage += " (required)"
	}
	s.listUnder(mainHeading, names...)
}

// stepRange holds the seconds between points that a flag may ask for.
var stepRange = between(0.01, 60.0)

// maxSimulated is the longest simulation, in s: ten hours.
const maxSimulated = 36000.0
