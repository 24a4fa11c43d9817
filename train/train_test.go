package train

import (
	"bytes"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"gorgonia.org/gorgonia"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
	"github.com/footfall/footfall/nsp"
)

func tiny() Settings {
	s := testkit.Must(Preset("quick"))
	s.Model.SamplerHidden = []int{32}
	s.Model.SamplerNeighbour = []int{8}
	s.Model.Memory = 8
	s.Model.Horizon = 4
	s.Model.Waypoints = 2
	s.Model.Observed = 4
	s.Plan = nsp.Plan{
		SamplerSteps: 60, GoalSteps: 8, CollisionSteps: 8, JointSteps: 8, SFMSteps: 8, CVAESteps: 8,
		Batch: 32, Rate: 0.01, Penalty: 0.1,
	}
	s.EnergyWindows = 30
	s.MaxEntSteps = 4
	return s
}

var crowd = synthetic.Split(40, 1)

// countdown is a context that ends after it has been asked some number of times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	c.left--
	if c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestResumingGivesTheSameFileBitForBit(t *testing.T) {
	folder := t.TempDir()
	s := tiny()
	whole := filepath.Join(folder, "whole")
	broken := filepath.Join(folder, "broken")
	testkit.Must(Run(t.Context(), crowd, s, Options{Out: whole}))
	for _, steps := range []int{0, 37, 23, 11, 26, 500} {
		_, err := Run(&countdown{t.Context(), steps}, crowd, s, Options{Out: broken, Resume: true})
		if !errors.Is(err, ErrInterrupted) {
			t.Fatalf("got %v, want an interruption", err)
		}
	}
	_, err := Run(t.Context(), crowd, s, Options{Out: broken})
	testkit.WantError(t, err, "unfinished", "Options.Resume")
	_, err = Run(t.Context(), synthetic.Split(40, 2), s, Options{Out: broken, Resume: true})
	testkit.WantError(t, err, "data differ")
	other := s
	other.Seed++
	_, err = Run(t.Context(), crowd, other, Options{Out: broken, Resume: true})
	testkit.WantError(t, err, "settings differ")

	testkit.Must(Run(t.Context(), crowd, s, Options{Out: broken, Resume: true}))
	if !bytes.Equal(testkit.Must(os.ReadFile(whole)), testkit.Must(os.ReadFile(broken))) {
		t.Error("the resumed run ends differently")
	}
	_, err = Run(t.Context(), crowd, s, Options{Out: whole})
	testkit.WantError(t, err, "Options.Force")
}

func TestTheLoopKeepsTheBestWeightsAndStopsOnNaN(t *testing.T) {
	weights := []float32{0}
	steps := 0
	stage := nn.Stage{
		Name: "drift", Weights: weights, Steps: 400, Batch: 1, Rate: 0.02,
		NewWorker: func(int) (nn.Worker, error) { // always climbs, and in the end overflows
			return func(*rand.Rand) (float64, []float32, error) {
				steps++
				if steps > 350 {
					return math.Inf(1), []float32{0}, nil
				}
				return 0, []float32{-1}, nil
			}, nil
		},
		NewValidator: func() (func() (float64, error), error) {
			return func() (float64, error) { return math.Abs(float64(weights[0]) - 1.7), nil }, nil
		},
	}
	r := &run{
		Options:    Options{Out: filepath.Join(t.TempDir(), "c")},
		checkpoint: &checkpoints.Checkpoint{},
		store: func(c *checkpoints.Checkpoint) error {
			c.SetTensors(checkpoints.Tensor{Name: "w", Shape: []int{1}, Values: []float32{weights[0]}})
			return nil
		},
	}
	testkit.WantError(t, r.descend(t.Context(), stage), "drift, step 351", "not finite", "last good")
	saved, _ := testkit.Must(checkpoints.Load(r.Out)).Tensor("w")
	testkit.Near(t, "the saved weight", float64(saved.Values[0]), 1.7, 0.3)
}

func TestTheLoopGoesBackWhenItHasGoneAstray(t *testing.T) {
	weights := []float32{0}
	farthest := 0.0
	stage := nn.Stage{
		Name: "drift", Weights: weights, Steps: 1600, Batch: 1, Rate: 0.02,
		NewWorker: func(int) (nn.Worker, error) { // always climbs; left alone, it would reach 16
			return func(*rand.Rand) (float64, []float32, error) {
				farthest = max(farthest, float64(weights[0]))
				return 0, []float32{-1}, nil
			}, nil
		},
		NewValidator: func() (func() (float64, error), error) {
			return func() (float64, error) { return 1 + math.Abs(float64(weights[0])), nil }, nil
		},
	}
	r := &run{checkpoint: &checkpoints.Checkpoint{}}
	testkit.Check(t, r.descend(t.Context(), stage))
	if farthest < 1 || farthest > 5 {
		t.Errorf("the weight went as far as %.1f", farthest)
	}
}

func TestOnlyStagesThatInitHasTrainedAreFineTuned(t *testing.T) {
	s := tiny()
	s.Models = []string{nsp.Name}
	s.Stages = []string{"sampler"}
	r := &run{Options: Options{Init: testkit.Must(Run(t.Context(), crowd, s, Options{}))}}
	if !r.fineTunes("sampler") || r.fineTunes("goal") {
		t.Errorf("the sampler is fine-tuned: %v; the goal network: %v", r.fineTunes("sampler"), r.fineTunes("goal"))
	}
}

func TestOneStageFromInitFreezesTheRest(t *testing.T) {
	s := tiny()
	s.Models = []string{nsp.Name}
	first := testkit.Must(Run(t.Context(), crowd, s, Options{}))
	s.Stages = []string{"cvae"}
	_, err := Run(t.Context(), crowd, s, Options{})
	testkit.WantError(t, err, "Options.Init")
	other := synthetic.Split(40, 2)
	second := testkit.Must(Run(t.Context(), other, s, Options{Init: first}))
	for name, wantSame := range map[string]bool{
		"sampler.trunk.0.weight": true,
		"goal.lstm.weight":       true,
		"cvae.decoder.0.weight":  false,
	} {
		before, _ := first.Tensor(name)
		if after, _ := second.Tensor(name); reflect.DeepEqual(before, after) != wantSame {
			t.Errorf("%s: want unchanged to be %v", name, wantSame)
		}
	}
	if !Seen(second, crowd.Train) || !Seen(second, other.Validation) ||
		Seen(first, other.Train) || Seen(second, crowd.Test) {
		t.Error("the record of the rows trained on is wrong")
	}
}

func TestTooLittleDataIsExplained(t *testing.T) {
	s := tiny()
	_, err := Run(t.Context(), data.Split{Train: crowd.Train}, s, Options{})
	testkit.WantError(t, err, "validation")
	s.Model.Horizon = 500
	_, err = Run(t.Context(), crowd, s, Options{})
	testkit.WantError(t, err, "long enough", "Config.Horizon")
}

var drag = nsp.Force{
	Name: "drag", Weights: []nsp.Weight{{Name: "strength"}}, Steps: 20,
	Build: func(in nsp.ForceInputs) (*gorgonia.Node, error) { return gorgonia.Mul(in.Weights[0], in.Velocity) },
}

func effort() *energy.Term {
	return &energy.Term{
		Name: "effort", Weights: []energy.Parameter{{Name: "strength", Low: -0.5, High: 0.5}},
		Build: func(in energy.TermInputs) (*gorgonia.Node, error) {
			along := gorgonia.Must(gorgonia.Sum(gorgonia.Must(gorgonia.HadamardProd(in.Velocity, in.Heading)), 1))
			return gorgonia.HadamardProd(in.Weights[0], along)
		},
	}
}

func TestTermsAndFittersAreValidatedStoredAndResumed(t *testing.T) {
	s := tiny()
	fitted := 0
	s.Stages = []string{"sampler", "force.drag"}
	s.Forces = []nsp.Force{drag}
	s.Terms = []*energy.Term{effort()}
	fit := func(_ context.Context, split data.Split, c *checkpoints.Checkpoint) (float64, error) {
		fitted++
		if split.Test != nil || !c.Has(energy.Name) {
			t.Error("the fitter sees test rows, or runs too early")
		}
		return 7, checkpoints.SetSettings(c, "mine", 1)
	}
	s.Fitters = []Fitter{{Name: "mine", Fit: fit}}
	whole := filepath.Join(t.TempDir(), "whole")
	broken := filepath.Join(t.TempDir(), "broken")
	c := testkit.Must(Run(t.Context(), crowd, s, Options{Out: whole}))
	for _, steps := range []int{70, 100} { // within the force's stage, and within the energy's
		_, err := Run(&countdown{t.Context(), steps}, crowd, s, Options{Out: broken, Resume: true})
		if !errors.Is(err, ErrInterrupted) {
			t.Fatalf("got %v, want an interruption", err)
		}
	}
	without := s
	without.Terms = nil
	_, err := Run(t.Context(), crowd, without, Options{Out: broken, Resume: true})
	testkit.WantError(t, err, "settings differ")
	for range 2 {
		testkit.Must(Run(t.Context(), crowd, s, Options{Out: broken, Resume: true}))
	}
	if !bytes.Equal(testkit.Must(os.ReadFile(whole)), testkit.Must(os.ReadFile(broken))) || fitted != 2 {
		t.Errorf("the resumed run ends differently, or the fitter ran %d times for two files", fitted)
	}
	var stages []string
	for _, score := range c.Scores {
		stages = append(stages, score.Stage)
	}
	want := []string{"sampler", "force.drag", "energy/autodiff", "energy/autodiff/routes", "mine"}
	if !slices.Equal(stages, want) || len(c.Terms) != 2 || c.Format() != 3 {
		t.Errorf("it has scores for %v, the terms %v and format %d", stages, c.Terms, c.Format())
	}
}

func TestInitAtAnotherStepIsRefused(t *testing.T) {
	slow := &checkpoints.Checkpoint{Metadata: checkpoints.Metadata{StepSeconds: 0.8}}
	_, err := Run(t.Context(), crowd, tiny(), Options{Init: slow})
	testkit.WantError(t, err, "0.8 s", "0.4 s")
}
