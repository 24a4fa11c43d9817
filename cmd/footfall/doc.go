// Command footfall trains, scores and runs models of where pedestrians will walk.
//
// This package only reads flags, wires the library together and prints. The models come from package models, and
// the experiments, reports and the JSON stream from the packages under internal.
//
// Each command has a file of its name. There, a function such as evalCommand declares its flags, and a method does
// its work. Commands embed [settings], which holds the flags that they share.
//
// Read main.go first, for the list of commands and the exit codes, and then a short command such as adapt.go.
// The shared parts are:
//
//   - flags.go and modelflags.go, which define the shared flags, and help.go, which lays them out in --help;
//   - wiring.go and inputs.go, which turn flags into a model, training settings and data;
//   - outputs.go, which keeps a command from replacing its own input;
//   - options.go, which rewrites the library's messages to speak of flags.
//
// The scripts in testdata/scripts test the commands as a user runs them, and manual_test.go runs those of the manual.
package main
