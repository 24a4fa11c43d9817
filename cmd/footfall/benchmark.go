package main

import (
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/footfall/footfall/cmd/footfall/internal/experiment"
	"github.com/footfall/footfall/internal/progress"
	"github.com/footfall/footfall/internal/table"
)

func benchmarkCommand() *cobra.Command {
	var (
		s        = &settings{}
		seeds    int
		format   table.Format
		pretrain []string
	)
	s.cmd = newCommand("benchmark", "Train and score every fold with one configuration",
		"  footfall benchmark --data data/eth-ucy --out runs/eth-ucy\n"+
			"  footfall benchmark --data data/eth-ucy --out runs/eth-ucy --fold hotel --seed 2\n"+
			"  footfall benchmark --data data/eth-ucy --out runs/eth-ucy --pretrain data/sdd", cobra.NoArgs,
		func(*cobra.Command, []string) error { return s.benchmark(seeds, format, pretrain) })
	s.addData()
	s.addFold()
	s.addTraining()
	s.addScoring()
	s.addSamples(20)
	s.addExtra()
	s.addJSON()
	s.addOut("a folder for the checkpoints, tables and report")
	require(s.cmd, "out")
	s.cmd.Flags().Var(number(&seeds, 1, 1, 1000), "seeds", "how many seeds to run, counting up from --seed")
	s.cmd.Flags().StringArrayVar(&pretrain, "pretrain", nil, "add a row for an nsp whose sampler first trains on this `path`, read with no flags; may be repeated")
	choice(s.cmd, &format, "format", table.Text, "what to write", "text", "markdown", "latex", "csv", "json")
	return s.cmd
}

func (s *settings) benchmark(seeds int, format table.Format, pretrain []string) (err error) {
	if err := s.checkExtra(); err != nil {
		return err
	}
	b := &experiment.Benchmark{Out: s.out, Folds: []string{s.fold}, Extra: s.extra, Log: s.cmd.ErrOrStderr()}
	if b.Dataset, err = s.openData(false); err != nil {
		return err
	}
	if b.Training, err = s.training(nil); err != nil {
		return err
	}
	if s.fold == "" && len(b.Dataset.Folds) > 0 {
		b.Folds = b.Dataset.Folds
	}
	for i := range seeds {
		b.Seeds = append(b.Seeds, s.seed+uint64(i))
	}
	first, err := b.Dataset.Experiment(b.Folds[0], s.step)
	if err != nil {
		return err
	}
	s.warnAboutRecordings(first.Train, first.Validation, first.Test)
	if len(pretrain) > 0 {
		b.Pretraining = &experiment.Pretraining{}
		for _, path := range pretrain {
			b.Pretraining.Names = append(b.Pretraining.Names, filepath.Base(path))
		}
		if err := addLearning(&b.Pretraining.Split, pretrain, s.step); err != nil {
			return err
		}
	}
	b.Origin = s.origin(filepath.Join(s.out, "model.safetensors"))
	if len(b.Dataset.Folds) > 0 {
		b.Origin = s.origin(filepath.Join(s.out, "FOLD.safetensors"), "--fold", "FOLD")
	}
	b.Origin.Caveat = caveat(b.Dataset, b.Folds[0])
	b.Scoring, b.Scoring.Seed = s.scoring, 0
	summary, err := b.Run(interruptible(s.cmd))
	if err != nil {
		return err
	}
	progress.Printf(s.cmd.ErrOrStderr(), "the report is %s", filepath.Join(s.out, "report.html"))
	if s.json || format == "json" {
		return printJSON(s.cmd, summary.ForReading())
	}
	return summary.Print(s.cmd.OutOrStdout(), format)
}
