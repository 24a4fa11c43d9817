package experiment

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/cmd/footfall/internal/source"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/progress"
	"github.com/footfall/footfall/internal/safefile"
	"github.com/footfall/footfall/models"
	"github.com/footfall/footfall/train"
)

// Benchmark trains and scores folds and seeds with one configuration. Each has
// files of its own in Out, so several processes can share the work.
type Benchmark struct {
	Dataset  *data.Dataset
	Out      string
	Folds    []string // "" for a data set that has none
	Seeds    []uint64
	Training train.Settings
	Scoring  eval.Settings // Samples is the K of best-of-K
	Extra    []string
	// Brief leaves out the ablation and the comparison.
	Brief bool
	// Pretraining, if set, adds a second nsp to each fold.
	Pretraining *Pretraining
	Origin      report.Origin
	Log         io.Writer
}

// foldRun is the record of one fold and seed.
type foldRun struct {
	Fold string `json:"fold"`
	Seed uint64 `json:"seed"`
	// Configuration digests what must be the same for runs to share a table, and Recipe the run's own data too.
	Configuration string         `json:"configuration"`
	Recipe        string         `json:"recipe"`
	Seen          bool           `json:"seen_in_training"`
	Headline      []report.Row   `json:"headline"`
	Pretrained    *pretrainedRun `json:"pretrained,omitempty"`
	// These are made for the first seed only.
	Ablation   []report.Row       `json:"ablation,omitempty"`
	Comparison *report.Comparison `json:"comparison,omitempty"`
}

func (b *Benchmark) configuration() string {
	training, h := b.Training, sha256.New()
	training.Seed = 0
	_ = json.NewEncoder(h).Encode(training) // plain values, and a hash cannot fail
	_, _ = fmt.Fprint(h, b.Dataset.Version, b.Dataset.Options, b.Scoring, b.Extra)
	return fmt.Sprintf("%x", h.Sum(nil)[:8])
}

func (b *Benchmark) path(fold string, seed uint64, suffix string) string {
	name := cmp.Or(fold, "model")
	if seed != 1 {
		name += fmt.Sprint(".seed", seed)
	}
	return filepath.Join(b.Out, name+suffix)
}

const runSuffix = ".scores.json"

// finished returns the runs in the folder, by fold and then by seed.
func (b *Benchmark) finished() (runs []foldRun, err error) {
	entries, err := os.ReadDir(b.Out)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		if ours, _ := filepath.Match("*"+runSuffix, entry.Name()); !ours {
			continue
		}
		path, run := filepath.Join(b.Out, entry.Name()), foldRun{}
		content, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		if json.Unmarshal(content, &run) != nil || len(run.Headline) == 0 {
			return nil, fmt.Errorf("%s is damaged; delete it, and that fold is scored again", path)
		}
		if run.Configuration != b.configuration() {
			return nil, fmt.Errorf("%s was made with other settings or data, and a table must have one configuration; choose another --out", path)
		}
		runs = append(runs, run)
	}
	slices.SortFunc(runs, func(x, y foldRun) int {
		return cmp.Or(slices.Index(b.Dataset.Folds, x.Fold)-slices.Index(b.Dataset.Folds, y.Fold), cmp.Compare(x.Seed, y.Seed))
	})
	return runs, nil
}

// Run does what is not done yet, and summarises everything in the folder.
func (b *Benchmark) Run(ctx context.Context) (*Summary, error) {
	if err := MakeFolder(b.Out); err != nil {
		return nil, err
	}
	for _, seed := range b.Seeds {
		var (
			pretrained *checkpoints.Checkpoint
			err        error
		)
		if b.Pretraining != nil {
			if pretrained, err = b.pretrain(ctx, seed); err != nil {
				return nil, err
			}
		}
		for _, fold := range b.Folds {
			if err := b.runFold(ctx, fold, seed, pretrained); err != nil {
				return nil, err
			}
		}
	}
	// Another process may finish meanwhile; looking again keeps this one from leaving an older summary.
	var summary *Summary
	for count := -1; ; {
		runs, err := b.finished()
		if err != nil || len(runs) == count {
			return summary, err
		}
		summary, count = b.summarise(runs), len(runs)
		if err := summary.write(b.Out, b.Origin); err != nil {
			return nil, err
		}
	}
}

// trainFold trains one fold and seed, unless that is done.
func (b *Benchmark) trainFold(ctx context.Context, fold string, seed uint64) (s *Study, err error) {
	s = &Study{Name: cmp.Or(fold, b.Dataset.Version), Scoring: b.Scoring, Training: b.Training, Extra: b.Extra, Log: b.Log}
	s.Training.Seed, s.Scoring.Seed, s.Training.Fit = seed, seed, train.BothFits
	for _, name := range b.Extra {
		if model, err := models.Lookup(name); err == nil && len(model.Trains) > 0 {
			s.Training.Models = append(slices.Clone(s.Training.Models), name)
		}
	}
	if s.Split, err = b.Dataset.Experiment(fold, b.Training.Model.Step); err != nil {
		return nil, err
	}
	progress.Printf(b.Log, "%s, seed %d", s.Name, seed)
	s.Source = &source.Source{Name: b.path(fold, seed, ".safetensors")}
	s.Source.Checkpoint, err = inTurn(ctx, func() (*checkpoints.Checkpoint, error) {
		return models.Train(ctx, s.Split, s.Training, train.Options{Out: s.Source.Name, Resume: true, Log: b.Log})
	})
	return s, err
}

// runFold takes the pre-trained sampler, or nil.
func (b *Benchmark) runFold(ctx context.Context, fold string, seed uint64, pretrained *checkpoints.Checkpoint) error {
	done, err := b.finished()
	if err != nil {
		return err
	}
	s, err := b.trainFold(ctx, fold, seed)
	if err != nil {
		return err
	}
	run := foldRun{Fold: fold, Seed: seed, Configuration: b.configuration(), Recipe: s.Source.Recipe, Seen: train.Seen(s.Source.Checkpoint, s.Split.Test)}
	for _, r := range s.Split.Test {
		digest, _ := r.Fingerprint()
		run.Recipe = fmt.Sprintf("%x", sha256.Sum256([]byte(run.Recipe+digest)))
	}
	same := func(old foldRun) bool { return old.Fold == fold && old.Seed == seed && old.Recipe == run.Recipe }
	studiesFold := func(old foldRun) bool { return old.Fold == fold && old.Seed != seed && old.Comparison != nil }
	inDepth := !b.Brief && !slices.ContainsFunc(done, studiesFold)
	if i := slices.IndexFunc(done, same); i >= 0 && (done[i].Comparison != nil || !inDepth) {
		run = done[i]
	} else if err := b.scoreFold(ctx, s, &run, inDepth); err != nil {
		return err
	}
	if pretrained == nil || run.Pretrained != nil && run.Pretrained.Recipe == pretrained.Recipe {
		return nil
	}
	if run.Pretrained, err = b.fineTune(ctx, s, fold, pretrained); err != nil {
		return err
	}
	return writeJSON(b.path(fold, seed, runSuffix), run)
}

// inTurn waits while another process has the same training under way. It then finds that finished, or resumes it.
func inTurn(ctx context.Context, resume func() (*checkpoints.Checkpoint, error)) (*checkpoints.Checkpoint, error) {
	const pause = 2 * time.Second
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
	if err == nil && fits != nil {
		err = safefile.WriteBytes(b.path(run.Fold, 1, ".parameters.csv"), fits)
	}
	if err != nil {
		return err
	}
	return writeJSON(b.path(run.Fold, run.Seed, runSuffix), run)
}

func (s *Study) fill(ctx context.Context, run *foldRun, inDepth bool) (fits []byte, err error) {
	o, network, err := s.online()
	if err != nil {
		return nil, err
	}
	single, k := func(e *eval.Settings) { e.Samples = 1 }, s.Scoring.Samples
	run.Headline, err = s.score(ctx,
		contender{fmt.Sprint("nsp, best of ", k), network, nil}, contender{"nsp, one forecast", network, single},
		contender{"online", o.all, single}, contender{"online-cold", o.cold, single}, contender{"cv", eval.ConstantVelocity{}, single})
	if err != nil || !inDepth {
		return nil, err
	}
	run.Ablation, err = s.ablate(ctx, network, o.all, run.Headline[0])
	if err != nil {
		return nil, err
	}
	alone := *s
	alone.Scoring.Samples = 1
	comparison, fits, err := alone.Compare(ctx)
	run.Comparison = &comparison
	return fits, err
}
