package train

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/testkit"
	"github.com/footfall/footfall/nsp"
	"github.com/footfall/footfall/sfm"
)

// recorded has paths that start together.
func recorded(paths ...data.Path) []*data.Recording {
	var rows []data.Row
	for person, path := range paths {
		for step, position := range path {
			rows = append(rows, data.Row{Time: float64(step), ID: fmt.Sprint(person), Position: position})
		}
	}
	return []*data.Recording{testkit.Must(testkit.Must(data.NewTable("paths", 2.5, rows)).Resample(0.4))}
}

// corner is one of tiny's windows: a walk east to (0, y), and then one at so many metres a step to the north.
func corner(y, stride float64) (path data.Path) {
	for step := -3.0; step <= 4; step++ {
		path = append(path, data.Vec{X: 0.4 * min(step, 0), Y: y + stride*max(step, 0)})
	}
	return path
}

var corners = data.Split{Train: recorded(corner(0, 0.4)), Validation: recorded(corner(0, 0.5))}

func TestASearchScoresTheMeanErrorOfThoseWithAWholeWindow(t *testing.T) {
	r := &run{Settings: tiny()}
	leaver := corner(20, 1)[:6]
	all := r.drawScenes(corpus.New(recorded(corner(0, 0.2), corner(10, 0.6), leaver), 4, 4))
	standStill := func(o data.Observation, _ []data.Goal, request data.Request) (data.Forecast, error) {
		request.Samples = 1
		forecast := data.NewForecast(len(o.People), request)
		for i, person := range o.People {
			forecast[i].Samples[0] = slices.Repeat(data.Path{person.Past.Last()}, request.Steps)
		}
		return forecast, nil
	}
	// Whoever is forecast to stand is missed by 2.5 strides on average.
	testkit.Near(t, "the error", all.meanError(standStill), 2.5*(0.2+0.6)/2, 1e-9)
}

func TestASwarmFitsTheTrainingRowsAndIsScoredOnTheValidationRows(t *testing.T) {
	s := tiny()
	s.Models = []string{sfm.HelbingName}
	// This walker takes a wide curve, which needs a long τ. The one in the validation rows turns at once.
	slow := sfm.DefaultHelbing()
	slow.Tau = 1.5
	forecast := func(h sfm.Helbing, rows []*data.Recording) (path, truth data.Path) {
		truth = rows[0].Truth(3, 0, 4)
		goals := []data.Goal{{Position: truth.Last(), Known: true}}
		paths := testkit.Must(h.PredictToward(rows[0].Observe(3, 4), goals, data.Request{Steps: 4}))
		return paths[0].Samples[0], truth
	}
	curve, _ := forecast(slow, corners.Train)
	split := data.Split{Train: recorded(append(corner(0, 0)[:4], curve...)), Validation: corners.Validation}
	c := testkit.Must(Run(t.Context(), split, s, Options{}))

	fitted := testkit.Must(checkpoints.Settings[sfm.Helbing](c, sfm.HelbingName))
	if fitted.Tau < 0.6 {
		t.Errorf("τ is %g s", fitted.Tau)
	}
	path, truth := forecast(fitted, split.Validation)
	ade, _ := path.Error(truth)
	testkit.Near(t, "the score", c.Scores[0].Value, ade, 1e-9)
}

// untrained returns settings for tiny's goal sampler alone, and a checkpoint of the model that they start from.
func untrained() (Settings, *checkpoints.Checkpoint) {
	s := tiny()
	s.Models = []string{nsp.Name}
	s.Stages = []string{"sampler"}
	s.Seed = 5
	s.Forget = true
	start := &checkpoints.Checkpoint{}
	testkit.Must(0, testkit.Must(nsp.New(s.Model, s.Seed)).Store(start))
	return s, start
}

func TestFineTuningKeepsTheShapeAndStepsAThirdAsFar(t *testing.T) {
	s, start := untrained()
	s.Plan.SamplerSteps = 1
	s.Plan.Rate = 0.1
	// Adam's first step moves each weight by the rate, and a last step has a fiftieth of the peak rate.
	moved := func(o Options) (most float64) {
		before, _ := start.Tensor("sampler.trunk.1.weight")
		after, _ := testkit.Must(Run(t.Context(), crowd, s, o)).Tensor(before.Name)
		for i, weight := range after.Values {
			most = max(most, math.Abs(float64(weight-before.Values[i])))
		}
		return most
	}
	testkit.Near(t, "a step from scratch", moved(Options{}), 0.1/50, 1e-5)
	s.Model.Horizon = 500 // which no track is long enough for
	testkit.Near(t, "a step of fine-tuning", moved(Options{Init: start}), 0.1/50/3, 1e-5)
}

func TestBothFitsAreCompletedForTheRoutesOfInitAndAutodiffIsTheDefault(t *testing.T) {
	s, start := untrained()
	s.Models = []string{energy.Name}
	s.Fit = BothFits
	priors := testkit.Must(energy.Load(testkit.Must(Run(t.Context(), corners, s, Options{Init: start}))))
	for i, method := range []energy.Method{energy.Autodiff, energy.SSA} {
		if priors[i].Method != method || priors[i].OnRoute == nil {
			t.Errorf("prior %d is fitted by %s, and shifted on routes by %v", i, priors[i].Method, priors[i].OnRoute)
		}
	}
}

func TestACheckpointRecordsItsStepAndItsRowsAndKnowsTheirScene(t *testing.T) {
	s, _ := untrained()
	s.Plan.SamplerSteps = 1
	split := data.Split{Train: recorded(corner(0, 1), corner(9, 1)), Validation: corners.Validation}
	split.Train[0].Table.Scene = "hotel"
	c := testkit.Must(Run(t.Context(), split, s, Options{}))
	got := fmt.Sprintln(c.StepSeconds, c.Seed, c.Data[0].Role, c.Data[0].Windows, c.Data[1].Role, c.Data[1].Windows)
	if got != "0.4 5 train 2 validation 1\n" {
		t.Errorf("its step, seed, roles and windows are %s", got)
	}
	for scene, want := range map[string]bool{"hotel": true, "eth": false, "": false} {
		other := circling(1)
		other[0].Table.Scene = scene
		if Seen(c, other) != want {
			t.Errorf("whether other rows of the scene %q were seen: %v", scene, !want)
		}
	}
}
