package main

import (
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/footfall/footfall/cmd/footfall/internal/exchange"
	"github.com/footfall/footfall/cmd/footfall/internal/experiment"
	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/safefile"
	"github.com/footfall/footfall/internal/table"
	"github.com/footfall/footfall/train"
)

// evaluation is what eval prints.
type evaluation struct {
	Model   string `json:"model"`
	Data    string `json:"data"`
	Fold    string `json:"fold,omitempty"`
	Rows    string `json:"split"`
	History int    `json:"history,omitempty"`
	eval.Result
	Seen bool `json:"seen_in_training"`

	recordings []*data.Recording
}

// evaluator is the command eval.
type evaluator struct {
	settings
	rows   string // the word of --split
	errors string // where to write each window's errors
}

func evalCommand() *cobra.Command {
	e := &evaluator{}
	e.define(&cobra.Command{
		Use:   "eval",
		Short: "Score one model, or a file of forecasts",
		Example: examples(
			"footfall eval --data data/eth-ucy --fold zara1 --checkpoint zara1.safetensors --model nsp --samples 20",
			"footfall eval --data data/eth-ucy --fold zara1 --predictions answers.csv --errors errors.csv"),
		Args: cobra.NoArgs,
	}, e.run)
	e.addData()
	e.addFold()
	e.addModel("nsp")
	e.addSamples(1)
	e.addScoring(string(eval.Live))
	e.addHistory()
	e.addNoAdapt()
	e.addLevels()
	e.addCoverage("also score regions that should hold a person with this probability")
	e.addOracle()
	e.addJSON()
	e.addPredictions("to score in place of a model")
	choice(e.cmd, &e.rows, "split", splitTest, "the rows to score; make choices on validation",
		splitTest, splitValidation, splitTrain)
	e.cmd.Flags().StringVar(&e.errors, "errors", "", "write each window's errors to this CSV `file`")
	e.listUnder(scoringHeading, "split", "samples", "coverage")

	e.exclude("coverage", "oracle")
	e.exclude("predictions", "model", "checkpoint", "coverage")
	e.showOnlyWithout("predictions", slices.Concat(nspFlags, energyFlags, brvoFlags)...)
	e.showOnlyWithout("predictions", "sensor-noise", "no-adapt", "no-network", "no-memory", "no-person")
	e.showOnlyWith("protocol", recordedProtocols, "predictions")
	return e.cmd
}

func (e *evaluator) run(cmd *cobra.Command, _ []string) error {
	if e.scoring.Protocol == eval.Live && e.scoring.History != 0 {
		return misusef("the live protocol plays every row as it is; leave out --history")
	}
	dataset, err := e.openData(e.rows == splitTest)
	if err != nil {
		return err
	}
	result := evaluation{Data: dataset.Version, Fold: e.fold, Rows: e.rows, History: e.scoring.History}
	if e.predictions != "" {
		err = e.scoreFile(dataset, &result)
	} else {
		err = e.scoreModel(dataset, &result)
	}
	if err != nil {
		return err
	}

	if e.json {
		err = printJSON(cmd, result)
	} else {
		err = result.table(e.dataName(dataset)).Write(cmd.OutOrStdout(), table.Text)
	}
	if err != nil || e.errors == "" {
		return err
	}
	return safefile.Write(e.errors, func(w io.Writer) error {
		return exchange.WriteErrors(w, result.recordings, result.Result)
	})
}

// scoreFile scores --predictions.
func (e *evaluator) scoreFile(dataset *data.Dataset, result *evaluation) (err error) {
	if e.scoring.Protocol == eval.Live {
		return errLivePredictions
	}
	if err := e.settleWindow(nil); err != nil {
		return err
	}
	result.Model = e.predictions
	result.recordings, err = e.loadSplit(dataset, e.rows)
	if err != nil {
		return err
	}
	answers, err := e.readPredictions(result.recordings)
	if err != nil {
		return err
	}
	if e.cmd.Flags().Changed("samples") && e.samples != answers.Samples() {
		return fmt.Errorf("%s has %d samples, not %d; leave out --samples",
			e.predictions, answers.Samples(), e.samples)
	}
	result.Result, err = answers.Score()
	return err
}

// scoreModel scores --model.
func (e *evaluator) scoreModel(dataset *data.Dataset, result *evaluation) error {
	if e.scoring.Protocol == eval.Live && !e.cmd.Flags().Changed("model") {
		e.model = "online" // as in a stream
	}
	p, model, err := e.predictor()
	if err != nil {
		return err
	}
	if e.scoring.Oracle == eval.GivenGoals && !model.TakesGoals {
		return fmt.Errorf("%s cannot be given goals; %s", model.Name, useOneOf(takesGoals))
	}
	result.Model = e.model
	result.recordings, err = e.loadSplit(dataset, e.rows)
	if err != nil {
		return err
	}

	source := model.learnedFrom()
	result.Seen = source != nil && train.Seen(source.Checkpoint, result.recordings)
	if result.Seen && e.rows == splitTest {
		warn(e.cmd, source.Name+" was trained on these rows, so the scores are too good; use one that held them out")
	}
	e.scoring.Log = e.cmd.ErrOrStderr()
	result.Result, err = e.score(p, model, result.recordings)
	if err != nil {
		return fmt.Errorf("%s: %w", e.data, err)
	}
	return nil
}

func (e *evaluator) score(p eval.Predictor, model chosen, recordings []*data.Recording) (eval.Result, error) {
	if e.scoring.Protocol == eval.Live {
		return eval.ScoreLive(experiment.Players(e.liveOptions(model)), recordings, e.scoring)
	}
	for _, r := range recordings {
		r.Table.SensorNoise = e.options.SensorNoise
	}
	if e.coverage == 0 {
		return eval.Score(p, recordings, e.scoring)
	}
	withRegions, err := e.withRegions(p, model)
	if err != nil {
		return eval.Result{}, err
	}
	return eval.Score(withRegions, recordings, e.scoring)
}

func (e evaluation) table(name string) table.Table {
	t := report.Scores(e.Result)
	t.Title = fmt.Sprintf("%s on %s, %s rows: %s", e.Model, name, e.Rows, report.Describe(e.Result))
	if e.History > 0 {
		t.Title += fmt.Sprintf(", seeing only %d points", e.History)
	}
	if e.Seen {
		t.Add("seen in training", "yes")
	}
	return t
}
