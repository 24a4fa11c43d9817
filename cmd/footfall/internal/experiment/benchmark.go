package experiment

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/cmd/footfall/internal/report"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/train"
)

// Benchmark trains and scores folds and seeds with one configuration. Each has
// files of its own in Out, so several processes can share the work.
type Benchmark struct {
	// Dataset gives each fold its training, validation and test rows.
	Dataset *data.Dataset
	// Out is the folder of the runs. Those already in it must have the same configuration, and are not made again.
	Out string
	// Folds are those that this process runs: at least one, and just "" for a data set that has none.
	Folds []string
	// Seeds are those that it runs on each fold: at least one. Each costs a training of every fold, and it takes two
	// to show how much of a score is luck.
	Seeds []uint64
	// Training is the same for every run. Its Seed and Fit are replaced, since the energy is fitted in both ways.
	Training train.Settings
	// Scoring has the K of best-of-K as its Samples. Its Seed is replaced too.
	Scoring eval.Settings
	// Extra names models of the catalogue to train too, and to add to the comparison.
	Extra []string
	// Brief leaves out the ablation and the comparison, and so report.html, which saves many passes over the test rows.
	Brief bool
	// Pretraining, if set, adds a second nsp to each fold, at the cost of training it.
	Pretraining *Pretraining
	// Origin says how the benchmark was made, for its report.
	Origin report.Origin
	// Log is for progress, and may be nil.
	Log io.Writer
}

// Run does what is not done yet, and summarises everything in the folder.
func (b *Benchmark) Run(ctx context.Context) (*Summary, error) {
	if err := MakeFolder(b.Out); err != nil {
		return nil, err
	}
	for _, seed := range b.Seeds {
		if err := b.runSeed(ctx, seed); err != nil {
			return nil, err
		}
	}

	// Another process may finish meanwhile; looking again keeps this one from leaving an older summary.
	var summary *Summary
	written := -1 // the number of runs in it
	for {
		runs, err := b.finished()
		if err != nil || len(runs) == written {
			return summary, err
		}

		summary = b.summarise(runs)
		written = len(runs)
		if err := summary.write(b.Out, b.Origin); err != nil {
			return nil, err
		}
	}
}

// runSeed runs every fold with one seed, after any pre-training that they share.
func (b *Benchmark) runSeed(ctx context.Context, seed uint64) (err error) {
	var pretrained *checkpoints.Checkpoint
	if b.Pretraining != nil {
		pretrained, err = b.pretrain(ctx, seed)
		if err != nil {
			return err
		}
	}

	for _, fold := range b.Folds {
		if err := b.runFold(ctx, fold, seed, pretrained); err != nil {
			return err
		}
	}
	return nil
}

// digestBytes is how much of a SHA-256 is kept to tell one set of settings from another.
const digestBytes = 8

// configuration digests what must be the same for runs to share a table: all the settings but the seed.
func (b *Benchmark) configuration() string {
	training := b.Training
	training.Seed = 0

	hash := sha256.New()
	_ = json.NewEncoder(hash).Encode(training) // plain values, and a hash cannot fail
	_, _ = fmt.Fprint(hash, b.Dataset.Version, b.Dataset.Options, b.Scoring, b.Extra)
	return fmt.Sprintf("%x", hash.Sum(nil)[:digestBytes])
}

const (
	// unmarkedSeed is the default seed, which the names of files leave out.
	unmarkedSeed = 1
	// runSuffix ends the name of a file that holds a foldRun.
	runSuffix = ".scores.json"
)

// path names a file of one fold and seed, such as eth.safetensors or eth.seed2.scores.json.
func (b *Benchmark) path(fold string, seed uint64, suffix string) string {
	name := cmp.Or(fold, "model")
	if seed != unmarkedSeed {
		name += fmt.Sprint(".seed", seed)
	}
	return filepath.Join(b.Out, name+suffix)
}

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
		run, err := b.readRun(filepath.Join(b.Out, entry.Name()))
		if err != nil {
			return nil, err
		}
		runs = append(runs, run)
	}

	slices.SortFunc(runs, func(x, y foldRun) int {
		byFold := slices.Index(b.Dataset.Folds, x.Fold) - slices.Index(b.Dataset.Folds, y.Fold)
		return cmp.Or(byFold, cmp.Compare(x.Seed, y.Seed))
	})
	return runs, nil
}

// readRun refuses a run that is damaged, or of another configuration.
func (b *Benchmark) readRun(path string) (run foldRun, err error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return run, err
	}
	if json.Unmarshal(content, &run) != nil || len(run.Headline) == 0 {
		return run, fmt.Errorf("%s is damaged; delete it, and that fold is scored again", path)
	}
	if run.Configuration != b.configuration() {
		return run, fmt.Errorf("%s was made with other settings or data, and a table must have one configuration; "+
			"choose another --out", path)
	}
	return run, nil
}
