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

type benchmarker struct {
	settings
	seeds    int
	format   table.Format
	pretrain []string
	configs  []string
	brief    bool
	slurm    string
}

func benchmarkCommand() *cobra.Command {
	b := &benchmarker{}
	b.cmd = newCommand("benchmark", "Train and score every fold with one configuration, or rank several",
		"  footfall benchmark --data data/eth-ucy --out runs/eth-ucy\n"+
			"  footfall benchmark --data data/eth-ucy --out runs/eth-ucy --fold hotel --seed 2\n"+
			"  footfall benchmark --data data/eth-ucy --out runs/eth-ucy --pretrain data/sdd\n"+
			"  footfall benchmark --data data/eth-ucy --out runs/sweep --configs small.json,wide.json --seeds 3 --slurm job.sh",
		cobra.NoArgs, b.run)
	b.addData()
	b.addFold()
	b.addTraining()
	b.addScoring()
	b.addSamples(20)
	b.addExtra()
	b.addJSON()
	b.addOut("a folder for the checkpoints, tables and report")
	require(b.cmd, "out")
	f := b.cmd.Flags()
	f.Var(number(&b.seeds, 1, 1, 1000), "seeds", "how many seeds to run, counting up from --seed")
	f.StringArrayVar(&b.pretrain, "pretrain", nil, "add a row for an nsp whose sampler first trains on this `path`, read with no flags; may be repeated")
	f.StringSliceVar(&b.configs, "configs", nil, "rank these JSON `files` of training settings on validation rows, and score no test rows")
	f.BoolVar(&b.brief, "brief", false, "score only the headline table, without the ablation and the comparison")
	f.StringVar(&b.slurm, "slurm", "", "do no work, but write a Slurm job array to this `file`, with a task for each fold, seed and configuration")
	choice(b.cmd, &b.format, "format", table.Text, "what to write", "text", "markdown", "latex", "csv", "json")
	b.cmd.MarkFlagsMutuallyExclusive("configs", "config")
	b.cmd.MarkFlagsMutuallyExclusive("configs", "pretrain")
	return b.cmd
}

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
func (b *benchmarker) prepare() (work *experiment.Benchmark, err error) {
	work = &experiment.Benchmark{Out: b.out, Folds: []string{b.fold}, Extra: b.extra, Brief: b.brief, Log: b.cmd.ErrOrStderr()}
	if work.Dataset, err = b.openData(false); err != nil {
		return nil, err
	}
	if work.Training, err = b.training(nil); err != nil {
		return nil, err
	}
	if b.fold == "" && len(work.Dataset.Folds) > 0 {
		work.Folds = work.Dataset.Folds
	}
	for i := range b.seeds {
		work.Seeds = append(work.Seeds, b.seed+uint64(i))
	}
	first, err := work.Dataset.Experiment(work.Folds[0], b.step)
	if err != nil {
		return nil, err
	}
	b.warnAboutRecordings(first.Train, first.Validation, first.Test)
	if len(b.pretrain) > 0 {
		work.Pretraining = &experiment.Pretraining{}
		for _, path := range b.pretrain {
			work.Pretraining.Names = append(work.Pretraining.Names, filepath.Base(path))
		}
		if err := addLearning(&work.Pretraining.Split, b.pretrain, b.step); err != nil {
			return nil, err
		}
	}
	work.Origin = b.origin(filepath.Join(b.out, "model.safetensors"))
	if len(work.Dataset.Folds) > 0 {
		work.Origin = b.origin(filepath.Join(b.out, "FOLD.safetensors"), "--fold", "FOLD")
	}
	work.Origin.Caveat = caveat(work.Dataset, work.Folds[0])
	work.Scoring = b.scoring
	work.Scoring.Seed = 0
	return work, nil
}

// candidates reads --configs, and settles the window that they share.
func (b *benchmarker) candidates() (all []experiment.Candidate, err error) {
	flags := b.settings
	for i, path := range b.configs {
		own := flags
		own.config = path
		c := experiment.Candidate{Name: strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), File: path}
		if c.Training, err = own.training(nil); err != nil {
			return nil, err
		}
		if strings.Trim(c.Name, ".") == "" || slices.ContainsFunc(all, func(other experiment.Candidate) bool { return strings.EqualFold(other.Name, c.Name) }) {
			return nil, misusef("%s needs a name of its own, since that names its folder; rename it", path)
		}
		if i > 0 && own.window() != b.window() {
			return nil, misusef("%s has another step, history or horizon than %s, so their errors cannot be compared; rank them apart", path, b.configs[0])
		}
		b.step, b.observed, b.horizon = own.step, own.observed, own.horizon
		all = append(all, c)
	}
	return all, nil
}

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
	if len(ranking.Ranked) > 0 {
		best := ranking.Ranked[0]
		words := slices.Concat([]string{"footfall", "benchmark"}, b.flagWords("configs", "out", "seed"),
			[]string{"--config", best.File, "--seed", strconv.FormatUint(b.seed, 10), "--out", filepath.Join(b.out, best.Name)})
		progress.Printf(b.cmd.ErrOrStderr(), "to score the first on the test rows, with no more training: %s", shellLine(words))
	}
	return nil
}
