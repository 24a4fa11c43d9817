package experiment

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/cmd/footfall/internal/source"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/progress"
	"github.com/footfall/footfall/internal/safefile"
	"github.com/footfall/footfall/models"
	"github.com/footfall/footfall/train"
)

// foldRun is the record of one fold and seed.
type foldRun struct {
	Fold string `json:"fold"`
	Seed uint64 `json:"seed"`
	// Configuration digests what must be the same for runs to share a table.
	Configuration string `json:"configuration"`
	// Recipe digests this run's own training and test rows. If it changes, the run is scored again.
	Recipe string `json:"recipe"`
	// Seen says whether the checkpoint was trained on any of the test rows.
	Seen bool `json:"seen_in_training"`
	// Headline has the rows of the main table. The first is nsp with several samples.
	Headline   []report.Row   `json:"headline"`
	Pretrained *pretrainedRun `json:"pretrained,omitempty"`
	// These make a run "in depth". They are made for only one seed of each fold, the first to be scored.
	Ablation   []report.Row       `json:"ablation,omitempty"`
	Comparison *report.Comparison `json:"comparison,omitempty"`
}

// runFold trains and scores one fold and seed, as far as that is not done. pretrained is the goal sampler for the
// second nsp to start from, or nil if there is to be none.
func (b *Benchmark) runFold(ctx context.Context, fold string, seed uint64, pretrained *checkpoints.Checkpoint) error {
	done, err := b.finished()
	if err != nil {
		return err
	}
	s, err := b.trainFold(ctx, fold, seed)
	if err != nil {
		return err
	}
	run := b.newRun(s, fold, seed)

	inDepthByAnotherSeed := slices.ContainsFunc(done, func(old foldRun) bool {
		return old.Fold == fold && old.Seed != seed && old.Comparison != nil
	})
	inDepth := !b.Brief && !inDepthByAnotherSeed

	// An earlier run of the same recipe serves, unless it lacks the depth that is now wanted.
	earlier := slices.IndexFunc(done, func(old foldRun) bool {
		return old.Fold == fold && old.Seed == seed && old.Recipe == run.Recipe
	})
	if earlier >= 0 && (done[earlier].Comparison != nil || !inDepth) {
		run = done[earlier]
	} else if err := b.scoreFold(ctx, s, &run, inDepth); err != nil {
		return err
	}

	if pretrained == nil {
		return nil
	}
	if run.Pretrained != nil && run.Pretrained.Recipe == pretrained.Recipe {
		return nil
	}
	run.Pretrained, err = b.fineTune(ctx, s, fold, pretrained)
	if err != nil {
		return err
	}
	return writeJSON(b.path(fold, seed, runSuffix), run)
}

// newRun returns the record of a fold that is trained but not yet scored.
func (b *Benchmark) newRun(s *Study, fold string, seed uint64) foldRun {
	recipe := s.Source.Recipe
	for _, r := range s.Split.Test {
		fingerprint, _ := r.Fingerprint()
		recipe = fmt.Sprintf("%x", sha256.Sum256([]byte(recipe+fingerprint)))
	}
	return foldRun{
		Fold:          fold,
		Seed:          seed,
		Configuration: b.configuration(),
		Recipe:        recipe,
		Seen:          train.Seen(s.Source.Checkpoint, s.Split.Test),
	}
}

// trainFold trains one fold and seed, unless that is done, and returns a study of its checkpoint.
func (b *Benchmark) trainFold(ctx context.Context, fold string, seed uint64) (s *Study, err error) {
	s = &Study{
		Name:     cmp.Or(fold, b.Dataset.Version),
		Scoring:  b.Scoring,
		Training: b.Training,
		Extra:    b.Extra,
		Log:      b.Log,
	}
	s.Scoring.Seed = seed
	s.Training.Seed = seed
	s.Training.Fit = train.BothFits
	for _, name := range b.Extra {
		if model, err := models.Lookup(name); err == nil && len(model.Trains) > 0 {
			s.Training.Models = append(slices.Clone(s.Training.Models), name)
		}
	}

	s.Split, err = b.Dataset.Experiment(fold, b.Training.Model.Step)
	if err != nil {
		return nil, err
	}

	progress.Printf(b.Log, "%s, seed %d", s.Name, seed)
	s.Source = &source.Source{Name: b.path(fold, seed, ".safetensors")}
	s.Source.Checkpoint, err = inTurn(ctx, func() (*checkpoints.Checkpoint, error) {
		return models.Train(ctx, s.Split, s.Training, train.Options{Out: s.Source.Name, Resume: true, Log: b.Log})
	})
	return s, err
}

// inTurn waits while another process has the same training under way. It then finds that finished, or resumes it.
func inTurn(ctx context.Context, resume func() (*checkpoints.Checkpoint, error)) (*checkpoints.Checkpoint, error) {
	const pause = 2 * time.Second // between tries

	for {
		c, err := resume()
		if !errors.Is(err, safefile.ErrClaimed) {
			return c, err
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

// scoreFold fills in a run and saves it.
func (b *Benchmark) scoreFold(ctx context.Context, s *Study, run *foldRun, inDepth bool) error {
	fits, err := s.fill(ctx, run, inDepth)
	if err != nil {
		return err
	}
	if fits != nil {
		// Only one seed of a fold has fits, so their file does not name it.
		if err := safefile.WriteBytes(b.path(run.Fold, unmarkedSeed, ".parameters.csv"), fits); err != nil {
			return err
		}
	}
	return writeJSON(b.path(run.Fold, run.Seed, runSuffix), run)
}

// fill scores a run's headline. In depth, it adds the ablation and the comparison, and returns each person's fits
// as CSV.
func (s *Study) fill(ctx context.Context, run *foldRun, inDepth bool) (fits []byte, err error) {
	l, err := s.lineUp()
	if err != nil {
		return nil, err
	}

	single := func(e *eval.Settings) { e.Samples = 1 }
	run.Headline, err = s.score(ctx,
		contender{label: fmt.Sprint("nsp, best of ", s.Scoring.Samples), predictor: l.network},
		contender{label: "nsp, one forecast", predictor: l.network, adjust: single},
		contender{label: "online", predictor: l.online, adjust: single},
		contender{label: "online-cold", predictor: l.cold, adjust: single},
		contender{label: "cv", predictor: eval.ConstantVelocity{}, adjust: single},
	)
	if err != nil || !inDepth {
		return nil, err
	}

	run.Ablation, err = s.ablate(ctx, l, run.Headline[0])
	if err != nil {
		return nil, err
	}

	oneForecast := *s
	oneForecast.Scoring.Samples = 1
	comparison, fits, err := oneForecast.Compare(ctx)
	run.Comparison = &comparison
	return fits, err
}
