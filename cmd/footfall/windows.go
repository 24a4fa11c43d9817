package main

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/footfall/footfall/cmd/footfall/internal/exchange"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/progress"
)

// The parts of a data set that --split names.
const (
	splitTest       = "test"
	splitTrain      = "train"
	splitValidation = "validation"
)

func windowsCommand() *cobra.Command {
	var split, format string
	s := &settings{}
	s.define(&cobra.Command{
		Use:   "windows",
		Short: "Write the windows of a split, for a model of your own to learn from or answer",
		Example: examples(
			"footfall windows --data data/eth-ucy --fold zara1 --split train --out train.npz",
			"footfall windows --data data/eth-ucy --fold zara1 --out test.csv",
			"footfall eval    --data data/eth-ucy --fold zara1 --predictions answers.csv"),
		Args: cobra.NoArgs,
	}, func(*cobra.Command, []string) error { return s.writeWindows(split, format) })
	s.cmd.Long = s.cmd.Short + ".\n\n" +
		"The columns are recording,frame,id,scored,step,x,y, in metres. Step 0 is the present.\n" +
		"Steps after it are written for train and validation only.\n" +
		"Answer with recording,frame,id,sample,step,x,y, from step 1, and a weight if you like."
	s.addData()
	s.addFold()
	s.addScoring()
	s.addHistory()
	s.addSeed()
	s.addOut("a .csv or .npz file")
	s.require("out")
	choice(s.cmd, &split, "split", splitTest, "the rows to write", splitTest, splitTrain, splitValidation)
	choice(s.cmd, &format, "format", "", "what to write (default: by the ending of --out, or csv)", "csv", "npz")
	return s.cmd
}

func (s *settings) writeWindows(split, format string) error {
	dataset, err := s.openData(split == splitTest)
	if err != nil {
		return err
	}
	if err := s.settleWindow(nil); err != nil {
		return err
	}
	recordings, err := s.loadSplit(dataset, split)
	if err != nil {
		return err
	}
	if split != splitTest && !dataset.HoldsOutTests(s.fold) {
		warn(s.cmd, s.data+" has no rows set aside for testing, so --split test holds these too; "+
			"name a --fold, or test on another file")
	}

	exam, err := exchange.New(recordings, s.scoring)
	if err != nil {
		return fmt.Errorf("%s: %w", s.data, err)
	}
	write := exam.WriteCSV
	if format == "npz" || (format == "" && strings.EqualFold(filepath.Ext(s.out), ".npz")) {
		write = exam.WriteNPZ
	}
	withFutures := split != splitTest
	if err := output(s.cmd, s.out, func(w io.Writer) error { return write(w, withFutures) }); err != nil {
		return err
	}
	progress.Printf(s.cmd.ErrOrStderr(), "wrote %s: %d scored windows of %d + %d steps of %g s",
		s.out, exam.Windows(), s.observed, s.horizon, s.step)
	return nil
}

// loadSplit reads one part of a data set, at the step that has been settled.
func (s *settings) loadSplit(dataset *data.Dataset, split string) (recordings []*data.Recording, err error) {
	switch split {
	case splitTest:
		recordings, err = dataset.Test(s.fold, s.step)
	case splitValidation:
		recordings, err = dataset.Validation(s.fold, s.step)
	default:
		var learning data.Split
		learning, err = dataset.Learning(s.fold, s.step)
		recordings = learning.Train
	}
	s.warnAboutRecordings(recordings)
	return recordings, err
}

// readPredictions reads --predictions, for some recordings.
func (s *settings) readPredictions(recordings []*data.Recording) (*exchange.Answers, error) {
	scoring := s.scoring
	scoring.Log = s.cmd.ErrOrStderr()
	exam, err := exchange.New(recordings, scoring)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.data, err)
	}
	answers, err := exam.Read(s.predictions, s.reading.Encoding)
	if err != nil {
		return nil, err
	}
	warn(s.cmd, answers.Notes...)
	return answers, nil
}

var errLivePredictions = misusef("the live protocol needs a model that takes frames; " +
	"score --predictions under the standard or rolling one")
