// Command footfall trains, scores and runs models of where pedestrians will walk.
package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/internal/kernel"
	"github.com/footfall/footfall/internal/progress"
	"github.com/footfall/footfall/internal/safefile"
)

const (
	exitFailure = 1
	exitMisuse  = 2
)

func main() {
	ctx := watchInterrupts()
	command, err := newRoot().ExecuteContextC(ctx)
	if ctx.Err() != nil {
		exitInterrupted(err)
	}
	if err == nil {
		return
	}
	progress.Printf(os.Stderr, "footfall: %s", asFlags(err.Error()))
	if errors.As(err, new(failure)) {
		os.Exit(exitFailure)
	}
	progress.Printf(os.Stderr, "See `%s --help`.", command.CommandPath())
	os.Exit(exitMisuse)
}

// failure is an error of a command that was called correctly. Any other is wrong usage.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

// misuse is wrong usage that only the command itself can see.
type misuse struct{ error }

func misusef(format string, args ...any) error { return misuse{fmt.Errorf(format, args...)} }

// action is what a command does.
type action func(cmd *cobra.Command, args []string) error

func (a action) run(cmd *cobra.Command, args []string) error {
	err := checkOutputs(cmd, args)
	if err == nil {
		err = a(cmd, args)
	}
	if err == nil || errors.As(err, new(misuse)) || errors.Is(err, safefile.ErrInput) {
		return err
	}
	return failure{err}
}

func newCommand(use, short, example string, args cobra.PositionalArgs, do action) *cobra.Command {
	return &cobra.Command{Use: use, Short: short, Example: example, Args: args, RunE: do.run}
}

func newRoot() *cobra.Command {
	cobra.EnableCommandSorting = false
	var threads int
	root := &cobra.Command{
		Use:           "footfall",
		Short:         "Footfall predicts where pedestrians will walk.",
		Example:       "  footfall demo\n  footfall predict tracks.txt",
		Version:       version(),
		SilenceErrors: true, SilenceUsage: true,
		PersistentPreRunE: func(*cobra.Command, []string) error {
			runtime.GOMAXPROCS(threads)
			return kernel.ErrEnvironment
		},
	}
	root.PersistentFlags().Var(number(&threads, 0, 0, 1024), "threads", "cores to use (default: all)")
	for _, group := range []struct {
		title    string
		commands []*cobra.Command
	}{
		{"Main uses:", []*cobra.Command{trainCommand(), adaptCommand(), compareCommand(), exportCommand(), importCommand()}},
		{"Forecasts:", []*cobra.Command{demoCommand(), predictCommand(), plotCommand(), animateCommand(), simulateCommand(), planCommand()}},
		{"Scores:", []*cobra.Command{evalCommand(), windowsCommand(), benchmarkCommand(), crossValidateCommand()}},
		{"Data:", []*cobra.Command{inspectCommand(), convertCommand(), fetchCommand(), trackCommand(), groupsCommand()}},
	} {
		root.AddGroup(&cobra.Group{ID: group.title, Title: group.title})
		for _, command := range group.commands {
			command.GroupID = group.title
			root.AddCommand(command)
		}
	}
	return root
}

// releaseName is set by the linker in a release's archives.
var releaseName string

func version() string {
	release := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok {
		release = cmp.Or(releaseName, info.Main.Version, release)
	}
	return fmt.Sprintf("%s, checkpoint format %d to 3, %s kernels", release, checkpoints.Version, kernel.Active())
}

func warn(cmd *cobra.Command, messages ...string) {
	for _, message := range messages {
		progress.Printf(cmd.ErrOrStderr(), "warning: %s", asFlags(message))
	}
}

func printJSON[T any](cmd *cobra.Command, value T) error {
	return json.NewEncoder(cmd.OutOrStdout()).Encode(value)
}
