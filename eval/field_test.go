package eval

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/testkit"
)

func standing(y float64, steps int) data.Path { return slices.Repeat(data.Path{{Y: y}}, steps) }

func evenly(samples ...data.Path) data.Prediction {
	return data.Prediction{Samples: samples, Weights: slices.Repeat([]float64{1 / float64(len(samples))}, len(samples))}
}

func TestWengsMetricsCountEachFrameOnce(t *testing.T) {
	// Three people are scored at the first frame, and only the first of them at the second.
	recordings := recordingOf(standing(0, 5), standing(1, 4), standing(9, 4))
	forecasts := []data.Forecast{
		{
			// In sample 0 the first two swap places, and so touch only between steps. Their ADEs are 0.5, 0.5 and 0.
			// In sample 1 they stand 0.3 m apart, which is no touch. The ADEs are 0.7, 0 and 2.
			evenly(data.Path{{}, {Y: 1}}, standing(0.7, 2)),
			evenly(data.Path{{Y: 1}, {}}, standing(1, 2)),
			evenly(standing(9, 2), data.Path{{Y: 13}, {Y: 9}}),
		},
		{evenly(standing(2, 2), standing(3, 2)), {}, {}},
	}
	r := testkit.Must(ScoreForecasts(forecasts, recordings, Settings{Observed: 2, Horizon: 2, Samples: 2}))
	testkit.Near(t, "JADE", r.JADE, (1./3+2)/2, 1e-12)
	testkit.Near(t, "JFDE, from another sample than JADE", r.JFDE, (0.7/3+2)/2, 1e-12)
	testkit.Near(t, "Footfall's joint ADE", r.JointADE, (1+2)/4., 1e-12)
	testkit.Near(t, "the collision rate of the mean sample", r.CRMean, (1./3+0)/2, 1e-12)
	testkit.Near(t, "the collision rate of the best sample", r.CRJADE, (2./3+0)/2, 1e-12)
	testkit.Near(t, "Footfall's collision rate", r.CollisionRate, 1./3, 1e-12)
	testkit.Near(t, "the truth's", r.TruthCR, 0, 0)
	if want := (WindowError{recordings[0], 2, "a", 2, 2}); len(r.ByWindow) != 4 || r.ByWindow[3] != want {
		t.Errorf("the windows' errors are %v, and should end with %v", r.ByWindow, want)
	}

	huddle := recordingOf(standing(0, 4), standing(0.19, 4), standing(0.4, 4), standing(9, 4))
	r = testkit.Must(Score(ConstantVelocity{}, huddle, Settings{Observed: 2, Horizon: 2}))
	testkit.Near(t, "the truth's rate with one pair under 0.2 m", r.TruthCR, 0.5, 0)
}

func TestKDENLLIgnoresWeightsAndHasNoFloorOnTheVariance(t *testing.T) {
	score := func(size, miss float64) Result {
		cross := data.Prediction{
			Samples: []data.Path{{{X: miss + size}}, {{X: miss - size}}, {{X: miss, Y: size}}, {{X: miss, Y: -size}}},
			Weights: []float64{0.7, 0.1, 0.1, 0.1},
		}
		s := Settings{Observed: 2, Horizon: 1, Samples: 4}
		return testkit.Must(Score(scripted{cross}, recordingOf(standing(0, 3)), s))
	}
	for _, size := range []float64{1, 1e-4} {
		// Along each axis the unbiased variance is 2·size²/3, and Scott's rule scales it by 4^(−1/3).
		variance := 2 * size * size / 3 / math.Cbrt(4)
		want := size*size/(2*variance) + math.Log(2*math.Pi*variance)
		testkit.Near(t, "the NLL at the centre", *score(size, 0).KDENLL, want, 1e-9)
	}
	testkit.Near(t, "the NLL far away", *score(1, 99).KDENLL, 20, 0)
	if r := score(0, 0.1); r.KDENLL != nil || r.KDEWindows != 0 {
		t.Errorf("equal samples have no density, but %d windows were counted", r.KDEWindows)
	}
	onALine := []data.Path{{{X: 0.1, Y: 0.3}}, {{X: 0.2, Y: 0.6}}, {{X: 0.7, Y: 2.1}}}
	if _, defined := kdeNLL(onALine, standing(0, 1)); defined {
		t.Error("samples on one line were given a density")
	}
}

// A slanted cloud of samples has a covariance between x and y, which one along an axis lacks.
func TestLikelihoodsDoNotDependOnTheAxes(t *testing.T) {
	measure := func(angle float64) (nll, logDensity float64) {
		turned := func(x, y float64) data.Path { return data.Path{vec{X: x, Y: y}.Turn(data.Heading(angle))} }
		p := evenly(turned(2, 0), turned(-2, 0), turned(0, 0.5), turned(0, -0.5))
		truth := turned(1, 0.2)
		nll, _ = kdeNLL(p.Samples, truth)
		return nll, logLikelihood(p, truth)
	}
	wantNLL, wantLogDensity := measure(0)
	nll, logDensity := measure(0.7)
	testkit.Near(t, "the NLL", nll, wantNLL, 1e-9)
	testkit.Near(t, "the log-likelihood", logDensity, wantLogDensity, 1e-9)
}

func TestTheBestOfDrawsIsTheMeanOfRealDraws(t *testing.T) {
	const rounds = 20_000
	errors := []float64{3, 0.5, 2, 1}
	weights := []float64{0.6, 0.05, 0.25, 0.1}
	rng := rand.New(rand.NewPCG(1, 1))
	mean := 0.0
	for range rounds {
		best := math.Inf(1)
		for range errors {
			best = min(best, errors[data.Pick(weights, rng)])
		}
		mean += best / rounds
	}
	testkit.Near(t, "the expected best", bestOfDraws(errors, weights), mean, 0.02)

	// Both draws miss the exact sample with a chance of 0.75².
	forecast := scripted{{Samples: []data.Path{standing(0, 1), standing(1, 1)}, Weights: []float64{0.25, 0.75}}}
	r := testkit.Must(Score(forecast, recordingOf(standing(0, 3)), Settings{Observed: 2, Horizon: 1, Samples: 2}))
	testkit.Near(t, "the drawn ADE", *r.DrawnADE, 0.5625, 1e-12)
}
