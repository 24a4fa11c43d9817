package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/footfall/footfall/cmd/footfall/internal/experiment"
	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/table"
	"github.com/footfall/footfall/train"
)

type evaluation struct {
	Model string `json:"model"`
	Data  string `json:"data"`
	Fold  string `json:"fold,omitempty"`
	Rows  string `json:"split"`
	eval.Result
	Seen bool `json:"seen_in_training"`
}

type evaluator struct {
	settings
	rows string
}

func evalCommand() *cobra.Command {
	e := &evaluator{}
	e.cmd = newCommand("eval", "Score one model",
		"  footfall eval --data data/eth-ucy --fold zara1 --checkpoint zara1.safetensors --model nsp --samples 20", cobra.NoArgs, e.run)
	e.addData()
	e.addFold()
	e.addModel("nsp")
	e.addSamples(1)
	e.addScoring(string(eval.Live))
	e.addNoAdapt()
	e.addCoverage("also score regions that should hold a person with this probability")
	e.addOracle()
	e.addJSON()
	choice(e.cmd, &e.rows, "split", "test", "the rows to score; make choices on validation", "test", "validation")
	e.cmd.MarkFlagsMutuallyExclusive("coverage", "oracle")
	return e.cmd
}

func (e *evaluator) run(cmd *cobra.Command, _ []string) error {
	if e.scoring.Protocol == eval.Live && !cmd.Flags().Changed("model") {
		e.model = "online" // as in a stream
	}
	d, err := e.openData(e.rows == "test")
	if err != nil {
		return err
	}
	p, model, err := e.predictor()
	if err != nil {
		return err
	}
	if e.scoring.Oracle == eval.GivenGoals && !model.TakesGoals {
		return fmt.Errorf("%s cannot be given goals; %s", model.Name, useOneOf(takesGoals))
	}
	source := model.learnedFrom()
	load := d.Test
	if e.rows == "validation" {
		load = d.Validation
	}
	recordings, err := load(e.fold, e.step)
	if err != nil {
		return err
	}
	e.warnAboutRecordings(recordings)
	result := evaluation{Model: e.model, Data: d.Version, Fold: e.fold, Rows: e.rows, Seen: source != nil && train.Seen(source.Checkpoint, recordings)}
	if result.Seen && e.rows == "test" {
		warn(cmd, source.Name+" was trained on these rows, so the scores are too good; use one that held them out")
	}
	e.scoring.Log = cmd.ErrOrStderr()
	result.Result, err = e.score(p, model, recordings)
	if err != nil {
		return fmt.Errorf("%s: %w", e.data, err)
	}
	if e.json {
		return printJSON(cmd, result)
	}
	return result.table(e.dataName(d)).Write(cmd.OutOrStdout(), table.Text)
}

func (e *evaluator) score(p eval.Predictor, model chosen, recordings []*data.Recording) (result eval.Result, err error) {
	if e.scoring.Protocol == eval.Live {
		return eval.ScoreLive(experiment.Players(e.liveOptions(model)), recordings, e.scoring)
	}
	for _, r := range recordings {
		r.Table.SensorNoise = e.options.SensorNoise
	}
	if e.coverage != 0 {
		p, err = e.withRegions(p, model)
	}
	if err != nil {
		return result, err
	}
	return eval.Score(p, recordings, e.scoring)
}

func (e evaluation) table(name string) table.Table {
	t := table.Table{Title: fmt.Sprintf("%s on %s, %s rows: %s", e.Model, name, e.Rows, report.Describe(e.Result))}
	t.Add("ADE", fmt.Sprintf("%.4f %s", e.ADE, e.Unit), fmt.Sprintf("95%%: %.4f to %.4f, over %d people", e.ADEInterval[0], e.ADEInterval[1], e.People))
	t.Add("FDE", fmt.Sprintf("%.4f %s", e.FDE, e.Unit), fmt.Sprintf("95%%: %.4f to %.4f", e.FDEInterval[0], e.FDEInterval[1]))
	if e.Samples > 1 {
		t.Add("joint ADE/FDE", fmt.Sprintf("%.4f/%.4f %s", e.JointADE, e.JointFDE, e.Unit))
	}
	t.Add("collisions", report.Percent(e.CollisionRate), "truth: "+report.Percent(e.TruthCollisionRate))
	if e.OnObstacles != nil {
		t.Add("on obstacles", report.Percent(*e.OnObstacles), "truth: "+report.Percent(*e.TruthOnObstacles))
	}
	if e.LogLikelihood != nil {
		t.Add("log-likelihood", fmt.Sprintf("%.3f", *e.LogLikelihood))
	}
	if e.Coverage != nil {
		t.Add("inside the regions", report.Percent(*e.Coverage), "at the last step: "+report.Percent(*e.FinalCoverage))
		t.Add("last region's area", fmt.Sprintf("%.3f %s²", *e.FinalArea, e.Unit))
	}
	if e.Seen {
		t.Add("seen in training", "yes")
	}
	return t
}
