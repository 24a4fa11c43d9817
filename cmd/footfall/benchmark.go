package main

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/footfall/footfall/cmd/footfall/internal/experiment"
	"github.com/footfall/footfall/internal/progress"
	"github.com/footfall/footfall/internal/table"
)

// benchmarker is the command benchmark.
type benchmarker struct {
	settings
	seeds    int // how many
	format   table.Format
	pretrain []string // data for the sampler of a second nsp
	configs  []string // files of training settings to rank
	brief    bool
	slurm    string // where to write a job array, in place of doing the work
}

func benchmarkCommand() *cobra.Command {
	b := &benchmarker{}
	b.define(&cobra.Command{
		Use:   "benchmark",
		Short: "Train and score every fold with one configuration, or rank several",
		Example: examples(
			"footfall benchmark --data data/eth-ucy --out runs/eth-ucy",
			"footfall benchmark --data data/eth-ucy --out runs/eth-ucy --fold hotel --seed 2",
			"footfall benchmark --data data/eth-ucy --out runs/eth-ucy --pretrain data/sdd",
			"footfall benchmark --data data/eth-ucy --out runs/sweep --configs small.json,wide.json --slurm job.sh"),
		Args: cobra.NoArgs,
	}, b.run)
	b.addData()
	b.addFold()
	b.addTraining()
	b.addScoring()
	b.addSamples(benchmarkSamples)
	b.addExtra()
	b.addJSON()
	b.addOut("a folder for the checkpoints, tables and report")
	b.require("out")

	flags := b.cmd.Flags()
	flags.Var(number(&b.seeds, 1, between(1, 1000)), "seeds", "how many seeds to run, counting up from --seed")
	flags.StringArrayVar(&b.pretrain, "pretrain", nil,
		"add a row for an nsp whose goal sampler first trains on this `path`, read with no flags; may be repeated")
	flags.StringSliceVar(&b.configs, "configs", nil,
		"rank these JSON `files` of training settings on validation rows, and score no test rows")
	flags.BoolVar(&b.brief, "brief", false, "score only the headline table, without the ablation and the comparison")
	flags.StringVar(&b.slurm, "slurm", "",
		"do no work, but write a Slurm job array to this `file`, with a task for each fold, seed and configuration")
	choice(b.cmd, &b.format, "format", table.Text, "what to write", "text", "markdown", "latex", "csv", "json")
	b.exclude("configs", "config", "pretrain")
	b.listUnder(trainingHeading, "seeds", "pretrain", "configs")
	b.listUnder(scoringHeading, "samples", "also", "brief")
	return b.cmd
}

// benchmarkSamples is the number of forecasts whose best the field's tables report.
const benchmarkSamples = 20

func (b *benchmarker) run(cmd *cobra.Command, _ []string) error {
	if err := b.checkExtra(); err != nil {
		return err
	}
	candidates, err := b.candidates()
	if err != nil {
		return err
	}
	work, err := b.prepare()
	if err != nil {
		return err
	}
	switch {
	case b.slurm != "":
		return b.writeSlurm(work)
	case candidates != nil:
		return b.rank(work, candidates)
	}
	summary, err := work.Run(interruptible(cmd))
	if err != nil {
		return err
	}
	if summary.Comparison != nil {
		progress.Printf(cmd.ErrOrStderr(), "the report is %s", filepath.Join(b.out, "report.html"))
	}
	if b.json || b.format == "json" {
		return printJSON(cmd, summary.ForReading())
	}
	return summary.Print(cmd.OutOrStdout(), b.format)
}

// prepare reads the first fold too, so that a fault in the data shows before anything is trained or queued.
func (b *benchmarker) prepare() (*experiment.Benchmark, error) {
	dataset, err := b.openData(false)
	if err != nil {
		return nil, err
	}
	training, err := b.training(nil)
	if err != nil {
		return nil, err
	}
	work := &experiment.Benchmark{
		Out:      b.out,
		Dataset:  dataset,
		Folds:    []string{b.fold},
		Training: training,
		Extra:    b.extra,
		Brief:    b.brief,
		Log:      b.cmd.ErrOrStderr(),
	}
	if b.fold == "" && len(dataset.Folds) > 0 {
		work.Folds = dataset.Folds
	}
	for i := range b.seeds {
		work.Seeds = append(work.Seeds, b.seed+uint64(i))
	}

	first, err := dataset.Experiment(work.Folds[0], b.step)
	if err != nil {
		return nil, err
	}
	b.warnAboutRecordings(first.Train, first.Validation, first.Test)
	work.Pretraining, err = b.pretraining()
	if err != nil {
		return nil, err
	}

	work.Origin = b.origin(filepath.Join(b.out, "model.safetensors"))
	if len(dataset.Folds) > 0 {
		work.Origin = b.origin(filepath.Join(b.out, "FOLD.safetensors"), "--fold", "FOLD")
	}
	work.Origin.Caveat = caveat(dataset, work.Folds[0])
	work.Scoring = b.scoring
	work.Scoring.Seed = 0 // each run sets its own
	return work, nil
}

// pretraining reads --pretrain, and returns nil without it.
func (b *benchmarker) pretraining() (*experiment.Pretraining, error) {
	if len(b.pretrain) == 0 {
		return nil, nil
	}
	p := &experiment.Pretraining{}
	for _, path := range b.pretrain {
		p.Names = append(p.Names, filepath.Base(path))
	}
	return p, addLearning(&p.Split, b.pretrain, b.step)
}

// candidates reads --configs, and settles the window that they share.
func (b *benchmarker) candidates() ([]experiment.Candidate, error) {
	var all []experiment.Candidate
	asGiven := b.settings
	for i, path := range b.configs {
		own := asGiven
		own.config = path
		training, err := own.training(nil)
		if err != nil {
			return nil, err
		}

		name := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
		sameName := func(other experiment.Candidate) bool { return strings.EqualFold(other.Name, name) }
		if strings.Trim(name, ".") == "" || slices.ContainsFunc(all, sameName) {
			return nil, misusef("%s needs a name of its own, since that names its folder; rename it", path)
		}
		if i > 0 && own.window() != b.window() {
			return nil, misusef("%s has another step, history or horizon than %s, "+
				"so their errors cannot be compared; rank them apart", path, b.configs[0])
		}
		b.setWindow(own.window())
		all = append(all, experiment.Candidate{Name: name, File: path, Training: training})
	}
	return all, nil
}

// rank trains every candidate, and prints them in the order of their validation errors.
func (b *benchmarker) rank(work *experiment.Benchmark, candidates []experiment.Candidate) error {
	ranking, err := work.Rank(interruptible(b.cmd), candidates)
	if err != nil {
		return err
	}
	if b.json || b.format == "json" {
		return printJSON(b.cmd, ranking)
	}
	if err := ranking.Table().Write(b.cmd.OutOrStdout(), b.format); err != nil {
		return err
	}
	if len(ranking.Ranked) == 0 {
		return nil
	}
	best := ranking.Ranked[0]
	words := append([]string{"footfall", "benchmark"}, b.flagWords("configs", "out", "seed")...)
	words = append(words,
		"--config", best.File,
		"--seed", strconv.FormatUint(b.seed, 10),
		"--out", filepath.Join(b.out, best.Name))
	progress.Printf(b.cmd.ErrOrStderr(),
		"to score the first on the test rows, with no more training: %s", shellLine(words))
	return nil
}
