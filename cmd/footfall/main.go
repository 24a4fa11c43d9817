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

// run checks the outputs, does the action, and marks its error as a failure unless it is wrong usage.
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

// commandGroup is some commands under one heading of the help.
type commandGroup struct {
	title    string
	commands []*cobra.Command
}

func commandGroups() []commandGroup {
	return []commandGroup{
		{"Main uses:", []*cobra.Command{
			trainCommand(), adaptCommand(), compareCommand(), exportCommand(), importCommand(),
		}},
		{"Forecasts:", []*cobra.Command{
			demoCommand(), predictCommand(), plotCommand(), animateCommand(), simulateCommand(), planCommand(),
		}},
		{"Scores:", []*cobra.Command{
			evalCommand(), windowsCommand(), benchmarkCommand(), crossValidateCommand(),
		}},
		{"Data:", []*cobra.Command{
			inspectCommand(), convertCommand(), fetchCommand(), trackCommand(), groupsCommand(),
		}},
	}
}

func newRoot() *cobra.Command {
	cobra.EnableCommandSorting = false
	var threads int
	root := &cobra.Command{
		Use:           "footfall",
		Short:         "Footfall predicts where pedestrians will walk.",
		Example:       examples("footfall demo", "footfall predict tracks.txt"),
		Version:       version(),
		SilenceErrors: true, // main prints them
		SilenceUsage:  true,
		PersistentPreRunE: func(*cobra.Command, []string) error {
			runtime.GOMAXPROCS(threads) // 0 changes nothing
			return kernel.ErrEnvironment
		},
	}
	root.PersistentFlags().Var(number(&threads, 0, between(0, 1024)), "threads", "cores to use (default: all)")
	for _, group := range commandGroups() {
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

// version is what --version prints, and what reports record.
func version() string {
	release := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok {
		release = cmp.Or(releaseName, info.Main.Version, release)
	}
	const newestFormat = 3
	return fmt.Sprintf("%s, checkpoint format %d to %d, %s kernels",
		release, checkpoints.Version, newestFormat, kernel.Active())
}

func warn(cmd *cobra.Command, messages ...string) {
	for _, message := range messages {
		progress.Printf(cmd.ErrOrStderr(), "warning: %s", asFlags(message))
	}
}

func printJSON[T any](cmd *cobra.Command, value T) error {
	return json.NewEncoder(cmd.OutOrStdout()).Encode(value)
}
