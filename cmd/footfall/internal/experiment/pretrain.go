package experiment

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/progress"
	"github.com/footfall/footfall/nsp"
	"github.com/footfall/footfall/train"
)

// Pretraining is other data, on which the goal sampler is trained before each fold's own.
type Pretraining struct {
	Names []string   // of the data sets, for the notes under the table
	Split data.Split // their training and validation rows
}

// pretrainedRun is the score of a fold's second nsp, which started from the pre-trained goal sampler.
type pretrainedRun struct {
	On     []string   `json:"on"`               // the Names of the pre-training
	Recipe string     `json:"recipe"`           // of the pre-training; if it changes, the row is made again
	Seen   bool       `json:"seen_in_training"` // whether either training had any of the test rows
	Row    report.Row `json:"row"`
}

// pretrainedSuffix ends the names of the pre-trained goal sampler, and of the checkpoints that start from it.
const pretrainedSuffix = ".pretrained.safetensors"

// pretrain returns the goal sampler that all the folds of a seed start from.
func (b *Benchmark) pretrain(ctx context.Context, seed uint64) (*checkpoints.Checkpoint, error) {
	settings := b.Training
	settings.Seed = seed
	settings.Models = []string{nsp.Name}
	settings.Stages = []string{"sampler"}

	progress.Printf(b.Log, "pre-training on %s, seed %d", strings.Join(b.Pretraining.Names, ", "), seed)
	out := b.path("sampler", seed, pretrainedSuffix)
	return inTurn(ctx, func() (*checkpoints.Checkpoint, error) {
		return train.Run(ctx, b.Pretraining.Split, settings, train.Options{Out: out, Resume: true, Log: b.Log})
	})
}

// fineTune trains nsp on a fold from the pre-trained goal sampler, and scores it as the headline's first row is.
func (b *Benchmark) fineTune(
	ctx context.Context,
	s *Study,
	fold string,
	start *checkpoints.Checkpoint,
) (*pretrainedRun, error) {
	settings := s.Training
	settings.Models = []string{nsp.Name}
	settings.Plan.SamplerSteps /= 2 // it does not start from nothing
	settings.Forget = true          // only this fold counts, so what it knew of other places may be lost
	settings.NoEarlyStop = true

	progress.Printf(b.Log, "%s, seed %d, from the pre-trained sampler", s.Name, settings.Seed)
	out := b.path(fold, settings.Seed, pretrainedSuffix)
	c, err := inTurn(ctx, func() (*checkpoints.Checkpoint, error) {
		return train.Run(ctx, s.Split, settings, train.Options{Out: out, Resume: true, Init: start, Log: b.Log})
	})
	if err != nil {
		return nil, err
	}

	network, err := nsp.Load(c)
	if err != nil {
		return nil, err
	}
	label := fmt.Sprintf("nsp, best of %d, pre-trained", s.Scoring.Samples)
	rows, err := s.score(ctx, contender{label: label, predictor: network})
	if err != nil {
		return nil, err
	}
	return &pretrainedRun{
		On:     b.Pretraining.Names,
		Recipe: start.Recipe,
		Seen:   train.Seen(c, s.Split.Test),
		Row:    rows[0],
	}, nil
}

// withPretrainedRows returns a copy of some runs. If they all have a pre-trained row from the same data, it adds
// each one's to the end of its headline, and returns the names of that data too.
func withPretrainedRows(runs []foldRun) (joined []foldRun, on []string) {
	differs := func(r foldRun) bool {
		return r.Pretrained == nil || !slices.Equal(r.Pretrained.On, runs[0].Pretrained.On)
	}
	joined = slices.Clone(runs)
	if slices.ContainsFunc(runs, differs) {
		return joined, nil
	}

	for i := range joined {
		r := &joined[i]
		r.Headline = append(slices.Clone(r.Headline), r.Pretrained.Row)
		r.Seen = r.Seen || r.Pretrained.Seen
	}
	return joined, runs[0].Pretrained.On
}
