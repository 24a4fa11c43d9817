package train

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/internal/progress"
)

// learningRate is the schedule, as a share of the peak: a short warm-up and then a cosine.
func learningRate(step, steps int) float64 {
	const warmUp, floor = 0.03, 0.02
	done := float64(step+1) / float64(steps)
	return min(done/warmUp, floor+(1-floor)*(1+math.Cos(math.Pi*done))/2)
}

// reviewInterval is the number of steps between validations.
func reviewInterval(stage nn.Stage) int {
	const usual = 100          // steps
	const fewest, most = 4, 16 // reviews
	reviews := max(stage.Steps/usual, fewest)
	if !stage.StopsEarly {
		reviews = min(reviews, most)
	}
	return max(1, stage.Steps/reviews)
}

// hasStalled reports, at a review, whether the best one is long ago, and in the first half of the steps so far.
func (s *resumeState) hasStalled(every int) bool {
	const patience = 300 // steps
	return s.Step%every == 0 && s.Step-s.BestStep >= max(patience, s.BestStep)
}

func (d *descent) reportStop() {
	kept := fmt.Sprintf("was best at step %d, whose weights are kept", d.state.BestStep)
	if d.state.BestStep == 0 {
		kept = "never beat the starting weights, which are kept"
	}
	progress.Printf(d.Log, "%s stops at step %d of %d: validation %s", d.stage.Name, d.state.Step, d.stage.Steps, kept)
}

// descent is a stage under way.
type descent struct {
	*run
	stage     nn.Stage
	optimiser *nn.Optimiser
	validate  func() (float64, error)
	best      []float32
}

// descend is the training loop. It leaves the stage with the weights that scored best on validation data.
func (r *run) descend(ctx context.Context, stage nn.Stage) (err error) {
	if stage.Begin != nil {
		stage.Begin()
	}
	d := &descent{run: r, stage: stage, best: slices.Clone(stage.Weights)}
	if d.optimiser, err = nn.NewOptimiser(stage, r.state.Threads); err != nil {
		return err
	}
	if d.validate, err = stage.NewValidator(); err != nil {
		return err
	}
	bar := progress.NewBar(r.Log, stage.Name, stage.Steps)
	defer bar.Close()
	if r.state.Started {
		err = d.restore()
	} else {
		r.checkpoint.Curve = slices.DeleteFunc(r.checkpoint.Curve, func(p checkpoints.Point) bool { return p.Stage == stage.Name })
		err = d.review()
	}
	every := reviewInterval(stage)
	for s := &r.state; err == nil && s.Step < stage.Steps; {
		if stage.StopsEarly && s.hasStalled(every) {
			d.reportStop()
			break
		}
		if ctx.Err() != nil {
			return r.interrupted(d.save())
		}
		loss, failure := d.optimiser.Step(r.Seed<<8^uint64(s.Job), s.Step, stage.Rate*learningRate(s.Step, stage.Steps))
		if failure != nil {
			return d.diverged(failure)
		}
		s.Step, s.LossSum, s.LossCount = s.Step+1, s.LossSum+loss, s.LossCount+1
		if bar.Set(s.Step); s.Step%every == 0 || s.Step == stage.Steps {
			err = d.review()
			bar.Describe(fmt.Sprintf("%s, best %.4f", stage.Name, s.Best))
		}
	}
	copy(stage.Weights, d.best)
	r.record(checkpoints.Score{Stage: stage.Name, Step: r.state.BestStep, Value: r.state.Best})
	return err
}

// with runs f while the model holds other weights.
func (d *descent) with(weights []float32, f func() error) error {
	present := slices.Clone(d.stage.Weights)
	copy(d.stage.Weights, weights)
	defer copy(d.stage.Weights, present)
	return f()
}

// review validates the averaged weights, keeps them if they are the best yet, and saves.
func (d *descent) review() error {
	s := &d.state
	point := checkpoints.Point{Stage: d.stage.Name, Step: s.Step, Loss: s.LossSum / float64(max(s.LossCount, 1))}
	err := d.with(d.optimiser.Average, func() (err error) {
		if d.exactLoss != nil {
			point.Loss = d.exactLoss()
		}
		if point.Validation, err = d.validate(); err == nil && (math.IsNaN(point.Validation) || math.IsInf(point.Validation, 0)) {
			return nn.ErrNotFinite
		}
		return err
	})
	if err != nil {
		return d.diverged(err)
	}
	if !s.Started || point.Validation < s.Best {
		s.Best, s.BestStep = point.Validation, s.Step
		copy(d.best, d.optimiser.Average)
	}
	// Forces that have grown too strong make a rollout chaotic, and its gradient then no longer leads back.
	const astray = 0.25 // of the best loss
	if point.Validation > s.Best+astray*math.Abs(s.Best) {
		d.optimiser.Return(d.best)
	}
	if s.Started || d.exactLoss != nil {
		d.checkpoint.Curve = append(d.checkpoint.Curve, point)
	}
	s.Started, s.LossSum, s.LossCount = true, 0, 0
	return d.save()
}

func (d *descent) diverged(err error) error {
	if !errors.Is(err, nn.ErrNotFinite) {
		return err
	}
	kept := ""
	if d.Out != "" && (d.state.Started || d.state.Job > 0) {
		kept = fmt.Sprintf("; %s keeps the last good weights", d.Out)
	}
	return fmt.Errorf("stage %s, step %d: %w%s. Lower Plan.Rate, and check the tracks with `footfall inspect`", d.stage.Name, d.state.Step+1, err, kept)
}

func (r *run) record(score checkpoints.Score) {
	scores := slices.DeleteFunc(r.checkpoint.Scores, func(old checkpoints.Score) bool { return old.Stage == score.Stage })
	r.checkpoint.Scores = append(scores, score)
}
