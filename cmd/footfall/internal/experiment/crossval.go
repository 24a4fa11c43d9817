package experiment

import (
	"context"
	"io"

	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/models"
	"github.com/footfall/footfall/internal/progress"
	"github.com/footfall/footfall/train"
)

// CrossValidate fits the models that can be given goals on stretches of one
// recording, scores them on the others, and returns the means over the folds.
func CrossValidate(ctx context.Context, splits []data.Split, training train.Settings, scoring eval.Settings, log io.Writer) ([]report.Row, error) {
	training.Models = []string{"nsp", "helbing", "orca", "maxent"}
	var folds [][]report.Row
	for i, split := range splits {
		progress.Printf(log, "fold %d of %d", i+1, len(splits))
		c, err := train.Run(ctx, split, training, train.Options{Log: log})
		if err != nil {
			return nil, err
		}
		s := Study{Split: split, Source: &models.Source{Checkpoint: c}, Scoring: scoring, Log: log}
		var contenders []contender
		for _, name := range []string{"cv", "sfm", "helbing", "orca", "maxent", "nsp"} {
			p, err := s.Source.New(name, models.Options{})
			if err != nil {
				return nil, err
			}
			if name == "cv" && scoring.Oracle == eval.GivenGoals {
				name = "straight lines"
			}
			contenders = append(contenders, contender{name, p, nil})
		}
		rows, err := s.score(ctx, contenders...)
		if err != nil {
			return nil, err
		}
		folds = append(folds, rows)
	}
	return report.MeanRows(folds...), nil
}
