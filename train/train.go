package train

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/parallel"
	"github.com/footfall/footfall/internal/progress"
	"github.com/footfall/footfall/internal/safefile"
)

// ErrInterrupted is returned when the context ends. Out can then be resumed.
var ErrInterrupted = errors.New("training was interrupted")

// run is one call of Run.
type run struct {
	Settings
	Options
	split                data.Split              // without its test rows
	training, validation *corpus.Corpus          // the windows of the split
	checkpoint           *checkpoints.Checkpoint // the result so far
	state                resumeState

	// store, if set, puts the model that is being trained in the checkpoint.
	store func(*checkpoints.Checkpoint) error
	// exactLoss, if set, replaces the mean of recent batches in the curve of the loss.
	exactLoss func() float64
}

// job is one part of a run, after which it is saved. It must record a score.
type job struct {
	name string
	do   func(context.Context) error
}

// Run trains on split.Train and chooses among weights on split.Validation, both
// at the time step of the settings. It uses GOMAXPROCS threads.
func Run(ctx context.Context, split data.Split, s Settings, o Options) (*checkpoints.Checkpoint, error) {
	r := &run{
		Settings: s,
		Options:  o,
		split:    data.Split{Train: split.Train, Validation: split.Validation},
		state:    resumeState{Threads: parallel.Threads(0)},
	}
	if o.Out != "" {
		release, err := safefile.Claim(o.Out)
		if err != nil {
			return nil, err
		}
		defer release()
	}

	if err := r.prepare(); err != nil {
		return nil, err
	}
	if finished, err := r.takeUp(); finished || err != nil {
		return r.checkpoint, err
	}
	jobs, err := r.jobs()
	if err != nil {
		return nil, err
	}

	progress.Printf(r.Log, "training on %d windows, validating on %d", r.training.Len(), r.validation.Len())
	for r.state.Job < len(jobs) {
		j := jobs[r.state.Job]
		start := time.Now()
		if err := j.do(ctx); err != nil {
			return nil, err
		}

		r.state = resumeState{Job: r.state.Job + 1, Threads: r.state.Threads}
		unfinished := r.state.Job < len(jobs)
		if err := r.save(unfinished); err != nil {
			return nil, err
		}

		score := r.checkpoint.Scores[len(r.checkpoint.Scores)-1]
		progress.Printf(r.Log, "%-10s validation loss %.4f  %5.1f s", j.name, score.Value, time.Since(start).Seconds())
	}
	return r.checkpoint, nil
}

// record puts a score last in the checkpoint, in place of any earlier one of its stage.
func (r *run) record(score checkpoints.Score) {
	sameStage := func(old checkpoints.Score) bool { return old.Stage == score.Stage }
	r.checkpoint.Scores = append(slices.DeleteFunc(r.checkpoint.Scores, sameStage), score)
}

// Seen reports whether a checkpoint was trained or validated on rows of any of
// the recordings, or on another version of the same benchmark scene.
func Seen(c *checkpoints.Checkpoint, recordings []*data.Recording) bool {
	var sketches [][]byte
	for _, source := range c.Data {
		sketches = append(sketches, source.Sketch)
	}
	return slices.ContainsFunc(recordings, func(r *data.Recording) bool {
		sameScene := func(s checkpoints.Source) bool { return s.Scene != "" && s.Scene == r.Table.Scene }
		return slices.ContainsFunc(c.Data, sameScene) || r.Overlaps(sketches...)
	})
}
