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

// descent is a stage under way.
type descent struct {
	*run
	stage     nn.Stage
	optimiser *nn.Optimiser
	validate  func() (float64, error) // scores the weights that the stage holds
	best      []float32               // the weights that have scored best
}

// jobBits is the room that the seed of a job's batches leaves for the job's number, so that jobs draw differently.
const jobBits = 8

// descend is the training loop. It leaves the stage with the weights that scored best on validation data.
func (r *run) descend(ctx context.Context, stage nn.Stage) error {
	d, err := r.newDescent(stage)
	if err != nil {
		return err
	}
	bar := progress.NewBar(r.Log, stage.Name, stage.Steps)
	defer bar.Close()

	// A stage that starts afresh is reviewed at once, so that its starting weights can win.
	s := &r.state
	if s.Started {
		err = d.restore()
	} else {
		ofStage := func(p checkpoints.Point) bool { return p.Stage == stage.Name }
		r.checkpoint.Curve = slices.DeleteFunc(r.checkpoint.Curve, ofStage)
		err = d.review()
	}

	every := reviewInterval(stage)
	seed := (r.Seed << jobBits) ^ uint64(s.Job)
	for err == nil && s.Step < stage.Steps {
		if stage.StopsEarly && s.hasStalled(every) {
			d.reportStop()
			break
		}
		if ctx.Err() != nil {
			return r.interrupted(d.save())
		}

		rate := stage.Rate * learningRate(s.Step, stage.Steps)
		loss, failure := d.optimiser.Step(seed, s.Step, rate)
		if failure != nil {
			return d.diverged(failure)
		}
		s.Step++
		s.LossSum += loss
		s.LossCount++
		bar.Set(s.Step)

		if s.Step%every == 0 || s.Step == stage.Steps {
			err = d.review()
			bar.Describe(fmt.Sprintf("%s, best %.4f", stage.Name, s.Best))
		}
	}

	copy(stage.Weights, d.best)
	r.record(checkpoints.Score{Stage: stage.Name, Step: s.BestStep, Value: s.Best})
	return err
}

func (r *run) newDescent(stage nn.Stage) (*descent, error) {
	if stage.Begin != nil {
		stage.Begin()
	}
	best := slices.Clone(stage.Weights)

	optimiser, err := nn.NewOptimiser(stage, r.state.Threads)
	if err != nil {
		return nil, err
	}
	validate, err := stage.NewValidator()
	if err != nil {
		return nil, err
	}
	return &descent{run: r, stage: stage, optimiser: optimiser, validate: validate, best: best}, nil
}

// learningRate is the schedule, as a share of the peak: a short, straight warm-up, and then half a cosine.
func learningRate(step, steps int) float64 {
	const (
		warmUp = 0.03 // the share of the steps in which the rate rises
		floor  = 0.02 // the share of the peak at which it ends
	)
	done := float64(step+1) / float64(steps)
	rising := done / warmUp
	falling := floor + (1-floor)*(1+math.Cos(math.Pi*done))/2
	return min(rising, falling)
}

// reviewInterval is the number of steps between validations.
func reviewInterval(stage nn.Stage) int {
	const (
		usual  = 100 // steps
		fewest = 4   // reviews
		most   = 16  // reviews, unless they are needed to tell when to stop
	)
	reviews := max(stage.Steps/usual, fewest)
	if !stage.StopsEarly {
		reviews = min(reviews, most)
	}
	return max(1, stage.Steps/reviews)
}

// hasStalled reports, at a review, whether the best one is long ago, and in the first half of the steps so far.
func (s *resumeState) hasStalled(every int) bool {
	const patience = 300 // steps
	atReview := s.Step%every == 0
	sinceBest := s.Step - s.BestStep
	return atReview && sinceBest >= max(patience, s.BestStep)
}

func (d *descent) reportStop() {
	kept := fmt.Sprintf("was best at step %d, whose weights are kept", d.state.BestStep)
	if d.state.BestStep == 0 {
		kept = "never beat the starting weights, which are kept"
	}
	progress.Printf(d.Log, "%s stops at step %d of %d: validation %s", d.stage.Name, d.state.Step, d.stage.Steps, kept)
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
	point, err := d.measure()
	if err != nil {
		return d.diverged(err)
	}

	if !s.Started || point.Validation < s.Best {
		s.Best = point.Validation
		s.BestStep = s.Step
		copy(d.best, d.optimiser.Average)
	}

	// A descent that has gone astray returns to the best weights. Forces that have grown
	// too strong make a rollout chaotic, and its gradient then no longer leads back.
	const astray = 0.25 // of the best loss
	if point.Validation > s.Best+astray*math.Abs(s.Best) {
		d.optimiser.Return(d.best)
	}

	// Before the first step no batch has given a loss to plot.
	if s.Started || d.exactLoss != nil {
		d.checkpoint.Curve = append(d.checkpoint.Curve, point)
	}
	s.Started = true
	s.LossSum = 0
	s.LossCount = 0
	return d.save()
}

// measure returns the present point of the curve: the training loss, and the averaged weights' validation loss.
func (d *descent) measure() (checkpoints.Point, error) {
	s := &d.state
	point := checkpoints.Point{Stage: d.stage.Name, Step: s.Step, Loss: s.LossSum / float64(max(s.LossCount, 1))}
	err := d.with(d.optimiser.Average, func() (err error) {
		if d.exactLoss != nil {
			point.Loss = d.exactLoss()
		}
		point.Validation, err = d.validate()
		if err == nil && !finite(point.Validation) {
			return nn.ErrNotFinite
		}
		return err
	})
	return point, err
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// diverged adds advice to [nn.ErrNotFinite], and passes any other error on.
func (d *descent) diverged(err error) error {
	if !errors.Is(err, nn.ErrNotFinite) {
		return err
	}
	kept := ""
	if d.Out != "" && (d.state.Started || d.state.Job > 0) {
		kept = fmt.Sprintf("; %s keeps the last good weights", d.Out)
	}
	return fmt.Errorf("stage %s, step %d: %w%s. Lower Plan.Rate, and check the tracks with `footfall inspect`",
		d.stage.Name, d.state.Step+1, err, kept)
}
