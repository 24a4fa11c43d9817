package main

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/footfall/footfall/cmd/footfall/internal/experiment"
	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/progress"
	"github.com/footfall/footfall/internal/table"
)

func compareCommand() *cobra.Command {
	s := &settings{}
	s.cmd = newCommand("compare", "Compare learned parameters with ones fitted online, and write a report",
		"  footfall compare --data data/eth-ucy --fold zara1 --checkpoint zara1.safetensors --out zara1-report\n"+
			"  footfall compare --data hall.csv --protocol live --out hall-report", cobra.NoArgs, s.compare)
	s.addData()
	s.addFold()
	s.addCheckpoint()
	s.addTraining()
	s.addScoring(string(eval.Live))
	s.addExtra()
	s.addOut("a folder for the report")
	require(s.cmd, "out")
	return s.cmd
}

func (s *settings) compare(cmd *cobra.Command, _ []string) error {
	if err := s.checkExtra(); err != nil {
		return err
	}
	d, err := s.openData(true)
	if err != nil {
		return err
	}
	if s.scoring.Protocol == eval.Live {
		return s.compareLive(d)
	}
	study := &experiment.Study{Name: s.dataName(d), Extra: s.extra, Log: cmd.ErrOrStderr()}
	if study.Source, err = s.openCheckpoint(s.checkpoint); err != nil {
		return err
	}
	if study.Training, err = s.training(study.Source); err != nil {
		return err
	}
	if study.Split, err = d.Experiment(s.fold, s.step); err != nil {
		return err
	}
	s.warnAboutRecordings(study.Split.Test)
	study.Scoring = s.scoring
	return s.runStudy(cmd.Context(), study, false)
}

// runStudy completes the checkpoint, compares, and prints the result.
func (s *settings) runStudy(ctx context.Context, study *experiment.Study, simulated bool) error {
	if err := experiment.MakeFolder(s.out); err != nil {
		return err
	}
	trained, err := study.Complete(ctx)
	if err == nil && trained {
		err = study.Source.Save(filepath.Join(s.out, "completed.safetensors"))
	}
	if err != nil {
		return err
	}
	c, fits, err := study.Compare(ctx)
	if err != nil {
		return err
	}
	if c.Simulated = simulated; c.Seen {
		warn(s.cmd, study.Source.Name+" was trained on the test rows; give a --checkpoint that held them out")
	}
	if err := experiment.WriteComparison(s.out, c, fits); err != nil {
		return err
	}
	return s.printFindings(c.Table(), c.Findings, s.out)
}

// compareLive trains nothing, so it plays every test row.
func (s *settings) compareLive(d *data.Dataset) error {
	s.model = "online"
	c, err := s.choose()
	if err != nil {
		return err
	}
	recordings, err := d.Test(s.fold, s.step)
	if err != nil {
		return err
	}
	s.warnAboutRecordings(recordings)
	for _, name := range append([]string{c.Name}, s.extra...) { // before minutes are spent on the others
		if _, err := c.from.New(name, c.options); err != nil {
			return err
		}
	}
	study := &experiment.LiveStudy{Name: s.dataName(d), Recordings: recordings, Options: s.liveOptions(c), Extra: s.extra}
	return s.runLiveStudy(s.cmd.Context(), study, s.out, false)
}

// runLiveStudy compares, writes the report into a folder, and prints the result.
func (s *settings) runLiveStudy(ctx context.Context, study *experiment.LiveStudy, folder string, simulated bool) error {
	if err := experiment.MakeFolder(folder); err != nil {
		return err
	}
	study.Scoring, study.Log = s.scoring, s.cmd.ErrOrStderr()
	c, err := study.Compare(ctx)
	if err != nil {
		return err
	}
	c.Simulated = simulated
	if err := experiment.WriteLiveComparison(folder, c); err != nil {
		return err
	}
	return s.printFindings(c.Table(), append([]string{c.Verdict}, c.Findings...), folder)
}

func (s *settings) printFindings(t table.Table, findings []string, folder string) error {
	t.Notes = slices.Concat(t.Notes, []string{""}, findings, []string{"", "The report is " + filepath.Join(folder, "report.html")})
	return t.Write(s.cmd.OutOrStdout(), table.Text)
}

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

func crossValidateCommand() *cobra.Command {
	s := &settings{}
	s.cmd = newCommand("crossval", "Cross-validate the models that take goals, on five stretches of one recording",
		"  footfall crossval --data data/eth-ucy/biwi_hotel.txt --preset quick --oracle goals", cobra.NoArgs, s.crossValidate)
	s.addData()
	s.addTraining()
	s.addScoring()
	s.addOracle()
	return s.cmd
}

func (s *settings) crossValidate(cmd *cobra.Command, _ []string) error {
	const folds = 5
	training, err := s.training(nil)
	if err != nil {
		return err
	}
	var splits []data.Split
	tracks, err := s.readTable(s.data)
	if err == nil {
		splits, err = tracks.CrossValidation(folds, s.step)
	}
	if err != nil {
		return err
	}
	rows, err := experiment.CrossValidate(cmd.Context(), splits, training, s.scoring, cmd.ErrOrStderr())
	if err != nil {
		return err
	}
	t := table.Table{
		Title:  fmt.Sprintf("%s, mean of %d folds: %s", tracks.Name, folds, report.Describe(rows[0].Result)),
		Header: []string{"model", "ADE", "FDE", "ADE less the first row's (paired 95%)", "collisions"},
	}
	for _, r := range rows {
		t.Add(r.Model, fmt.Sprintf("%.4f", r.ADE), fmt.Sprintf("%.4f", r.FDE), report.Signed(eval.Subtract(r.Whole(), rows[0].Whole())), report.Percent(r.CollisionRate))
	}
	return t.Write(cmd.OutOrStdout(), table.Text)
}
