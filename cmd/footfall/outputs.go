package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/footfall/footfall/internal/safefile"
)

// The flags that name files.
var (
	inputFlags = []string{
		"data", "checkpoint", "init", "config", "map", "homography",
		"goals", "walkers", "photo", "truth", "predictions",
	}
	outputFlags = []string{"out", "plot", "errors", "slurm"}
)

// checkOutputs refuses, before any work is done, an output that is a named input or another output.
// Inputs that are only found later are refused when the output is written.
func checkOutputs(cmd *cobra.Command, args []string) error {
	values := func(names []string) (paths []string) {
		for _, name := range names {
			if flag := cmd.Flags().Lookup(name); flag != nil && flag.Changed {
				paths = append(paths, flag.Value.String())
			}
		}
		return paths
	}
	safefile.ProtectInputs()
	safefile.NoteInput(values(inputFlags)...)
	configs, _ := cmd.Flags().GetStringSlice("configs") // most commands have none
	safefile.NoteInput(configs...)
	if cmd.ValidArgs == nil { // otherwise they are words, not files
		safefile.NoteInput(args...)
	}
	return checkDistinct(values(outputFlags)...)
}

// checkDistinct refuses an output that is an input, or the same file as another output.
func checkDistinct(outputs ...string) error {
	for i, path := range outputs {
		if err := safefile.CheckNotInput(path); err != nil {
			return err
		}
		for _, earlier := range outputs[:i] {
			if safefile.Same(earlier, path) {
				return misusef("%s and %s are one file, so one output would replace the other; name two", earlier, path)
			}
		}
	}
	return nil
}

// output writes to the file at path or, if there is none, to standard output.
func output(cmd *cobra.Command, path string, fill func(io.Writer) error) error {
	if path == "" {
		return fill(cmd.OutOrStdout())
	}
	return safefile.Write(path, fill)
}
