package main

import (
	"context"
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
			"  footfall compare --data data/eth-ucy --fold zara1 --checkpoint zara1.safetensors --predictions answers.csv --out report\n"+
			"  footfall compare --data hall.csv --protocol live --out hall-report", cobra.NoArgs, s.compare)
	s.addData()
	s.addFold()
	s.addCheckpoint()
	s.addTraining()
	s.addScoring(string(eval.Live))
	s.addExtra()
	s.addPredictions("to put beside the models")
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
		if s.predictions != "" {
			return errLivePredictions
		}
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
	study.Scoring = s.scoring
	study.Origin = s.origin(s.checkpoint)
	if s.predictions == "" {
		study.Origin.Caveat = caveat(d, s.fold)
		s.warnAboutRecordings(study.Split.Test)
	} else if err := s.addGuest(study, d); err != nil {
		return err
	}
	return s.runStudy(cmd.Context(), study, false)
}

// addGuest scores --predictions. The study then tests on the rows that `windows` writes, even if they are all the rows.
func (s *settings) addGuest(study *experiment.Study, d *data.Dataset) (err error) {
	study.Split.Test, err = s.loadSplit(d, splitTest)
	if err != nil {
		return err
	}
	answers, err := s.readPredictions(study.Split.Test)
	if err != nil {
		return err
	}
	result, err := answers.Score()
	if err != nil {
		return err
	}
	study.Guest = new(report.NewRow("yours: "+filepath.Base(s.predictions), result))
	study.Origin.GuestCommand = shellLine(slices.Concat(s.evalWords(), []string{"--predictions", s.predictions}))
	return nil
}

// runStudy completes the checkpoint, compares, and prints the result.
func (s *settings) runStudy(ctx context.Context, study *experiment.Study, simulated bool) error {
	if err := experiment.MakeFolder(s.out); err != nil {
		return err
	}
	trained, err := study.Complete(ctx)
	if err == nil && trained {
		completed := filepath.Join(s.out, "completed.safetensors")
		err = study.Source.Save(completed)
		study.Origin.Checkpoint = study.Origin.Checkpoint + ", completed as " + completed
		study.Origin.Eval = s.origin(completed).Eval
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
	if err := experiment.WriteComparison(s.out, c, fits, study.Origin); err != nil {
		return err
	}
	if c.Guest != "" {
		if err := c.Table().Write(s.cmd.OutOrStdout(), table.Text); err != nil {
			return err
		}
		progress.Printf(s.cmd.OutOrStdout(), "")
		return s.printFindings(c.GuestTable(), c.Findings, s.out)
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
	study.Origin = s.origin(s.checkpoint)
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
	if err := experiment.WriteLiveComparison(folder, c, study.Origin); err != nil {
		return err
	}
	return s.printFindings(c.Table(), append([]string{c.Verdict}, c.Findings...), folder)
}

func (s *settings) printFindings(t table.Table, findings []string, folder string) error {
	t.Notes = slices.Concat(t.Notes, []string{""}, findings, []string{"", "The report is " + filepath.Join(folder, "report.html")})
	return t.Write(s.cmd.OutOrStdout(), table.Text)
}
