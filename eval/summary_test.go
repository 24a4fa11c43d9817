package eval

import (
	"math"
	"slices"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/testkit"
)

// widening draws circles around each person's present position, with a radius of 1 m for each step ahead.
type widening struct{ ConstantVelocity }

func (widening) Regions(o data.Observation, r data.Request) ([][]data.Region, error) {
	regions := make([][]data.Region, len(o.People))
	for i, person := range o.People {
		for step := range r.Steps {
			radius := float64(step + 1)
			regions[i] = append(regions[i], data.Region{Centre: person.Past.Last(), Along: radius, Across: radius})
		}
	}
	return regions, nil
}

func TestEachStepIsJudgedByItsOwnRegion(t *testing.T) {
	// The walker is outside the first circle, and inside the second.
	recordings := recordingOf(data.Path{{}, {}, {X: 1.2}, {X: 1.8}})
	r := testkit.Must(Score(widening{}, recordings, Settings{Observed: 2, Horizon: 2}))
	testkit.Near(t, "the coverage", *r.Coverage, 0.5, 0)
	testkit.Near(t, "the final coverage", *r.FinalCoverage, 1, 0)
	testkit.Near(t, "the final area", *r.FinalArea, 4*math.Pi, 1e-12)
}

// settingOff is a recording of one person, who stands for two points and then walks some strides of a length in m.
func settingOff(strides int, length float64) []*data.Recording {
	path := data.Path{{}, {}}
	for range strides {
		path = append(path, path.Last().Add(vec{X: length}))
	}
	return recordingOf(path)
}

func TestOneIDInTwoRecordingsIsTwoPeople(t *testing.T) {
	// Constant velocity misses the first by 1 m at their only scored step, and never misses the second.
	recordings := slices.Concat(settingOff(1, 1), settingOff(6, 0))
	r := testkit.Must(Score(ConstantVelocity{}, recordings, Settings{Protocol: Rolling, Observed: 2, Horizon: 2}))
	testkit.Near(t, "the people", float64(r.People), 2, 0)
	testkit.Near(t, "the ADE over people", r.ADE, 0.5, 1e-12)
}

func TestTheMeanOfFoldsHasIntervalsAroundItsOwnErrors(t *testing.T) {
	// A fold has one person, so every replicate is that person's errors: an ADE of 1.5 strides and an FDE of 2.
	fold := func(stride float64) Result {
		return testkit.Must(Score(ConstantVelocity{}, settingOff(2, stride), Settings{Observed: 2, Horizon: 2}))
	}
	mean := Mean(fold(0.25), fold(0.75))
	for _, end := range []int{lowerEnd, upperEnd} {
		testkit.Near(t, "an end of ADE's interval", mean.ADEInterval[end], 0.75, 1e-12)
		testkit.Near(t, "an end of FDE's interval", mean.FDEInterval[end], 1, 1e-12)
	}
}
