package main

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/footfall/footfall/cmd/footfall/internal/experiment"
	"github.com/footfall/footfall/internal/progress"
	"github.com/footfall/footfall/internal/safefile"
)

// slurmScript is a job array. It takes the number of the last task, the cores, the pattern of the logs' names,
// the working folder, a case for each task, and the command that all tasks share.
const slurmScript = `#!/bin/sh
#SBATCH --job-name=footfall
#SBATCH --array=0-%d
#SBATCH --cpus-per-task=%d
#SBATCH --mem=2G
#SBATCH --time=1:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --output="%s"

# Flags of sbatch, such as --partition or --time, overrule the lines above.
# A task that is requeued or submitted again carries on from its last checkpoint.
set -eu
cd %s
case "$SLURM_ARRAY_TASK_ID" in
%s*) echo "there is no task $SLURM_ARRAY_TASK_ID" >&2; exit 2 ;;
esac
exec %s "$@"
`

// tasks returns the flags that tell each task from the others.
func (b *benchmarker) tasks(work *experiment.Benchmark) (tasks [][]string) {
	configs := [][]string{nil}
	if b.configs != nil {
		configs = nil
		for _, path := range b.configs {
			configs = append(configs, []string{"--configs", path})
		}
	}
	for i, seed := range work.Seeds {
		for _, config := range configs {
			for _, fold := range work.Folds {
				task := slices.Concat(config, []string{"--seed", strconv.FormatUint(seed, 10)})
				if fold != "" {
					task = append(task, "--fold", fold)
				}
				// Only the first seed gets the ablation and the comparison, as in a local run.
				if i > 0 && config == nil {
					task = append(task, "--brief")
				}
				tasks = append(tasks, task)
			}
		}
	}
	return tasks
}

// writeSlurm writes a script that does the work as a job array.
func (b *benchmarker) writeSlurm(work *experiment.Benchmark) error {
	const usualCores = 2 // a login node's own count would be far too many
	cores := usualCores
	if b.cmd.Flags().Changed("threads") {
		cores = runtime.GOMAXPROCS(0)
	}
	program, err := os.Executable()
	if err != nil {
		return err
	}
	folder, err := os.Getwd()
	if err != nil {
		return err
	}
	logs, err := filepath.Abs(filepath.Join(b.out, "logs"))
	if err != nil {
		return err
	}
	if strings.ContainsAny(logs, "\"\\%\r\n") {
		return misusef("Slurm cannot name a log under %q; "+
			"choose an --out whose path has no quote, backslash, percent sign or line break", logs)
	}
	if err := experiment.MakeFolder(logs); err != nil { // which Slurm would not do
		return err
	}

	tasks := b.tasks(work)
	var cases strings.Builder
	for i, task := range tasks {
		fmt.Fprintf(&cases, "%d) set -- %s ;;\n", i, shellLine(task))
	}
	command := slices.Concat([]string{program, "benchmark", "--threads", strconv.Itoa(cores)},
		b.flagWords("slurm", "threads", "configs", "fold", "seed", "seeds"))
	script := fmt.Sprintf(slurmScript,
		len(tasks)-1,
		cores,
		filepath.Join(logs, "%A_%a.log"),
		shellLine([]string{folder}),
		cases.String(),
		shellLine(command))
	if err := safefile.WriteBytes(b.slurm, []byte(script)); err != nil {
		return err
	}
	progress.Printf(b.cmd.ErrOrStderr(), "wrote %d tasks of %d cores each; submit them with: sbatch %s",
		len(tasks), cores, shellLine([]string{b.slurm}))
	return nil
}
