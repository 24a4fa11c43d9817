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
	s.define(&cobra.Command{
		Use:   "compare",
		Short: "Compare learned parameters with ones fitted online, and write a report",
		Example: examples(
			"footfall compare --data data/eth-ucy --fold zara1 --checkpoint zara1.safetensors --out zara1-report",
			"footfall compare --data data/eth-ucy --fold zara1 --predictions answers.csv --out report",
			"footfall compare --data hall.csv --protocol live --out hall-report"),
		Args: cobra.NoArgs,
	}, s.compare)
	s.addData()
	s.addFold()
	s.addCheckpoint()
	s.addTraining()
	s.addScoring(string(eval.Live))
	s.addExtra()
	s.addPredictions("to put beside the models")
	s.addOut("a folder for the report")
	s.require("out")
	s.showOnlyWith("protocol", recordedProtocols, "preset", "config", "predictions")
	return s.cmd
}

func (s *settings) compare(cmd *cobra.Command, _ []string) error {
	if err := s.checkExtra(); err != nil {
		return err
	}
	dataset, err := s.openData(true)
	if err != nil {
		return err
	}
	if s.scoring.Protocol == eval.Live {
		if s.predictions != "" {
			return errLivePredictions
		}
		return s.compareLive(dataset)
	}

	from, err := s.openCheckpoint(s.checkpoint)
	if err != nil {
		return err
	}
	training, err := s.training(from)
	if err != nil {
		return err
	}
	split, err := dataset.Experiment(s.fold, s.step)
	if err != nil {
		return err
	}
	study := &experiment.Study{
		Name:     s.dataName(dataset),
		Source:   from,
		Training: training,
		Split:    split,
		Scoring:  s.scoring,
		Extra:    s.extra,
		Origin:   s.origin(s.checkpoint),
		Log:      cmd.ErrOrStderr(),
	}
	if s.predictions == "" {
		study.Origin.Caveat = caveat(dataset, s.fold)
		s.warnAboutRecordings(split.Test)
	} else if err := s.addGuest(study, dataset); err != nil {
		return err
	}
	return s.runStudy(cmd.Context(), study, false)
}

// addGuest scores --predictions, to stand beside the models.
// The study then tests on the rows that `windows` writes, even if they are all the rows.
func (s *settings) addGuest(study *experiment.Study, dataset *data.Dataset) (err error) {
	study.Split.Test, err = s.loadSplit(dataset, splitTest)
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

// completeCheckpoint trains what the study's checkpoint lacks, if anything, and saves the result beside the report.
func (s *settings) completeCheckpoint(ctx context.Context, study *experiment.Study) error {
	trained, err := study.Complete(ctx)
	if err != nil || !trained {
		return err
	}
	completed := filepath.Join(s.out, "completed.safetensors")
	study.Origin.Checkpoint += ", completed as " + completed
	study.Origin.Eval = s.origin(completed).Eval
	return study.Source.Save(completed)
}

// runStudy compares, writes the report and prints the result. simulated has the report say that its crowd is not real.
func (s *settings) runStudy(ctx context.Context, study *experiment.Study, simulated bool) error {
	if err := experiment.MakeFolder(s.out); err != nil {
		return err
	}
	if err := s.completeCheckpoint(ctx, study); err != nil {
		return err
	}
	comparison, fits, err := study.Compare(ctx)
	if err != nil {
		return err
	}
	comparison.Simulated = simulated
	if comparison.Seen {
		warn(s.cmd, study.Source.Name+" was trained on the test rows; give a --checkpoint that held them out")
	}
	if err := experiment.WriteComparison(s.out, comparison, fits, study.Origin); err != nil {
		return err
	}

	if comparison.Guest == "" {
		return s.printFindings(comparison.Table(), comparison.Findings, s.out)
	}
	if err := comparison.Table().Write(s.cmd.OutOrStdout(), table.Text); err != nil {
		return err
	}
	progress.Printf(s.cmd.OutOrStdout(), "")
	return s.printFindings(comparison.GuestTable(), comparison.Findings, s.out)
}

// compareLive trains nothing, so it plays every test row.
func (s *settings) compareLive(dataset *data.Dataset) error {
	s.model = "online"
	model, err := s.choose()
	if err != nil {
		return err
	}
	recordings, err := dataset.Test(s.fold, s.step)
	if err != nil {
		return err
	}
	s.warnAboutRecordings(recordings)

	// Build each model once, so that one that cannot be built fails before minutes are spent on the others.
	for _, name := range append([]string{model.Name}, s.extra...) {
		if _, err := model.from.New(name, model.options); err != nil {
			return err
		}
	}
	study := &experiment.LiveStudy{
		Name:       s.dataName(dataset),
		Recordings: recordings,
		Options:    s.liveOptions(model),
		Extra:      s.extra,
		Origin:     s.origin(s.checkpoint),
	}
	return s.runLiveStudy(s.cmd.Context(), study, s.out, false)
}

// runLiveStudy compares, writes the report into a folder, and prints the result.
func (s *settings) runLiveStudy(ctx context.Context, study *experiment.LiveStudy, folder string, simulated bool) error {
	if err := experiment.MakeFolder(folder); err != nil {
		return err
	}
	study.Scoring = s.scoring
	study.Log = s.cmd.ErrOrStderr()
	comparison, err := study.Compare(ctx)
	if err != nil {
		return err
	}
	comparison.Simulated = simulated
	if err := experiment.WriteLiveComparison(folder, comparison, study.Origin); err != nil {
		return err
	}
	findings := append([]string{comparison.Verdict}, comparison.Findings...)
	return s.printFindings(comparison.Table(), findings, folder)
}

// printFindings prints a table, then what it shows in words, and then where its report is.
func (s *settings) printFindings(t table.Table, findings []string, folder string) error {
	blank := []string{""}
	whereItIs := []string{"The report is " + filepath.Join(folder, "report.html")}
	t.Notes = slices.Concat(t.Notes, blank, findings, blank, whereItIs)
	return t.Write(s.cmd.OutOrStdout(), table.Text)
}
