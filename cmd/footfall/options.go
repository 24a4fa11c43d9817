package main

import "strings"

// asFlags rewrites a message of the library for someone at the command line.
// The library names a field by its type, as in Options.FPS, and an argument as
// "the fold argument". A test checks that every name in use is listed here.
var asFlags = strings.NewReplacer(
	// Reading tracks.
	"Options.Classes", "--class",
	"Options.Columns", "--columns",
	"Options.Encoding", "--encoding",
	"Options.FPS", "--fps",
	"Options.Homography", "--homography",
	"Options.Map", "--map",
	"Options.Scene", "--scene",
	"Options.SwapMapAxes", "--swap-map-axes",
	"Options.Unit", "--unit",
	"the at argument", "--at",
	"the fold argument", "--fold",
	"the step argument", "--step",

	// Forecasting and scoring.
	"Request.Samples", "--samples",
	"Request.Steps", "--horizon",
	"Settings.History", "--history",
	"Settings.Horizon", "--horizon",
	"Settings.Observed", "--observed",
	"Settings.SocialGAN", "--social-gan-filter",
	"Window.Step", "--step",
	"Settings.Oracle", "--oracle",
	"the people argument", "--people",
	"your own walkers", "--walkers FILE",

	// Training.
	"the original argument", "--checkpoint",
	"Config.Step", "--step",
	"Config.Horizon", "--horizon",
	"Config.Observed", "--observed",
	"Options.Force", "--force",
	"Options.Init", "--init",
	"Options.Out", "--out",
	"Options.Resume", "--resume",
	"Plan.Rate", "plan.rate in a --config file",
	"Settings.Stages", "--stage",
).Replace
