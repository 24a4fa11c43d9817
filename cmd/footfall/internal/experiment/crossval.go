package experiment

import (
	"context"
	"io"

	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/cmd/footfall/internal/source"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/progress"
	"github.com/footfall/footfall/models"
	"github.com/footfall/footfall/train"
)

// baseline is the first row, which the others are compared with.
const baseline = "cv"

// CrossValidate fits the models that can be given goals on stretches of one
// recording, scores them on the others, and returns the means over the folds.
func CrossValidate(
	ctx context.Context,
	splits []data.Split,
	training train.Settings,
	scoring eval.Settings,
	log io.Writer,
) ([]report.Row, error) {
	names := []string{baseline}
	training.Models = nil
	for _, model := range models.All() {
		if model.TakesGoals && len(model.Trains) > 0 {
			names = append(names, model.Name)
			training.Models = append(training.Models, model.Name)
		}
	}

	var folds [][]report.Row
	for i, split := range splits {
		progress.Printf(log, "fold %d of %d", i+1, len(splits))
		c, err := models.Train(ctx, split, training, train.Options{Log: log})
		if err != nil {
			return nil, err
		}

		s := Study{Split: split, Source: &source.Source{Checkpoint: c}, Scoring: scoring, Log: log}
		var contenders []contender
		for _, name := range names {
			p, err := s.Source.New(name, models.Options{})
			if err != nil {
				return nil, err
			}
			label := name
			if name == baseline && scoring.Oracle == eval.GivenGoals {
				label = "straight lines" // which is what constant velocity becomes, given a goal
			}
			contenders = append(contenders, contender{label: label, predictor: p})
		}

		rows, err := s.score(ctx, contenders...)
		if err != nil {
			return nil, err
		}
		folds = append(folds, rows)
	}
	return report.MeanRows(folds...), nil
}
