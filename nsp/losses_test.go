package nsp

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
)

// meanShare is the ADE for each metre of FDE, between two straight lines of 12 steps from one place.
const meanShare = 6.5 / 12

func stageOf(m *Model, name string, plan Plan, windows *corpus.Corpus) nn.Stage {
	stages := testkit.Must(m.Stages(plan, windows, windows))
	return stages[slices.IndexFunc(stages, func(s nn.Stage) bool { return s.Name == name })]
}

func TestTheSamplerPaysForItsWinnerItsGuessAndTheWinnersWeight(t *testing.T) {
	m, logits := withRoutes(0.6, 0, 0.9, 3)
	logits[1] = float32(math.Log(6)) // a weight of 3/4
	windows := corpusOf(nil, veering(vec{X: 3}, north, 1.2))
	want := 0.3*(meanShare+finalWeight) + 0.6*(guessWeight*meanShare+guessFinalWeight) - logitWeight*math.Log(0.75)
	plan := defaultPlan()
	stage := stageOf(m, "sampler", plan, windows)
	testkit.Near(t, "the validation loss", validationLoss(stage), want, 1e-4)

	if trainingLoss(t, stage) < 1.5*want {
		t.Error("the training windows are no harder than the validation windows")
	}
	plan.SensorShare = 0.5
	if validationLoss(stageOf(m, "sampler", plan, windows)) < 1.2*want {
		t.Error("windows that are seen through a sensor are no harder")
	}
}

func TestARolloutPaysForItsErrorItsOverlapsAndRunningThroughWalls(t *testing.T) {
	m, _ := withRoutes(0, 0)
	plan := defaultPlan()
	astray := corpusOf(nil, veering(vec{X: 3}, north, 1.2))
	rollout := 1.2 * (meanShare + rolloutFinalWeight)
	sampler := 1.2 * (meanShare + finalWeight + guessWeight*meanShare + guessFinalWeight)
	// These two pass 0.3 m apart in the middle of a step, and are 0.5 m apart at both its ends.
	passing := corpusOf(nil, veering(vec{}, east, 0), veering(vec{X: 4.4, Y: 0.3}, east.Scale(-1), 0))
	overlap := plan.Penalty * (0.43 - 0.3)
	// The last seven steps end 0.2 to 2.6 m past this wall, which is 1.4 m on average.
	walled := corpusOf(groundWhere(func(p vec) bool { return p.Y > 2.2 && p.Y < 2.6 }), veering(vec{}, north, 0))
	for _, c := range []struct {
		stage           string
		windows         *corpus.Corpus
		want, tolerance float64
	}{
		{"goal", astray, rollout, 1e-4},
		{"routes", astray, rollout + sampler, 1e-4},
		{"joint", passing, overlap, 1e-4},
		{"collision", passing, firmPenaltyFactor * overlap, 1e-4},
		{"environment", walled, plan.ObstaclePenalty * 1.4 * 7 / 12, 0.1},
	} {
		got := validationLoss(stageOf(m, c.stage, plan, c.windows))
		testkit.Near(t, "the loss of "+c.stage, got, c.want, c.tolerance)
	}
}

func TestEachStageTrainsAllOfItsOwnPartAndNothingElse(t *testing.T) {
	m, _ := lively()
	plan := Plan{
		SamplerSteps: 1, GoalSteps: 2, CollisionSteps: 3, JointSteps: 4,
		EnvironmentSteps: 5, RouteSteps: 6, SFMSteps: 7, CVAESteps: 8,
		Batch: 32, Rate: 0.01, Decay: 0.2,
	}
	parts := []string{"sampler", "goal", "collision", "goal collision", "environment", "sampler", "sfm", "cvae"}
	windows := crowdCorpus()
	weights := slices.Clone(m.params.Weights)
	for i, stage := range testkit.Must(m.Stages(plan, windows, windows)) {
		if stage.Steps != i+1 || stage.Batch != plan.Batch || (stage.Decay == plan.Decay) != (i == 0) {
			t.Errorf("%s has %d steps of %d, and a decay of %g", stage.Name, stage.Steps, stage.Batch, stage.Decay)
		}
		_, gradient, err := testkit.Must(stage.NewWorker(plan.Batch))(rand.New(rand.NewPCG(1, 1)))
		testkit.Check(t, err)

		// In the place of the weights, the gradient can be read by name.
		clear(m.params.Weights)
		copy(stage.Weights, gradient)
		for _, tensor := range m.params.Tensors() {
			part, _, _ := strings.Cut(tensor.Name, ".")
			learns := slices.ContainsFunc(tensor.Values, func(slope float32) bool { return slope != 0 })
			if learns != strings.Contains(parts[i], part) && !strings.HasSuffix(tensor.Name, ".bias") {
				t.Errorf("whether %s trains %s: %v", stage.Name, tensor.Name, learns)
			}
		}
		copy(m.params.Weights, weights)
	}
}

func TestTrainingWindowsAreAugmentedInEveryWayAtItsShare(t *testing.T) {
	const draws = 2000
	m, _ := lively()
	eastward := bend(make(data.Path, 40), east.Scale(0.4), 1)
	beside := bend(slices.Repeat(data.Path{north}, 40), east.Scale(0.4), 1)
	windows := corpusOf(synthetic.Square(), eastward, beside)
	one := testkit.Must(m.samplerTask(m.samplerSource(windows, 0))(1, nn.Span{}))
	b := one.batcher.(*samplerBatch)
	rng := rand.New(rand.NewPCG(1, 1))
	shares := map[string]float64{}
	var logSpeeds, logZooms []float64
	for range draws {
		testkit.Check(t, one.fill(windows, true, rng))
		v := b.sampler.views[0]
		truth := b.drawn.recording.Truth(b.drawn.frame, b.drawn.person, 2)
		noisy := math.Abs(math.Remainder(v.origin.Y, 1)) > 1e-9
		for way, is := range map[string]bool{
			"reversed": truth[1].X < truth[0].X,
			"retimed":  b.drawn.recording.Step != 0.4,
			"mapless":  b.drawn.Map == nil,
			"mirrored": v.ahead.Cross(v.left) < 0,
			"noisy":    noisy,
			"turned":   !noisy && math.Abs(v.ahead.Y) > 1e-9,
			"alone":    b.sampler.owners.Extent().Live == 0,
		} {
			if is {
				shares[way] += 1.0 / draws
			}
		}
		logSpeeds = append(logSpeeds, math.Log(b.drawn.recording.Step/0.4))
		logZooms = append(logZooms, math.Log(v.zoom))
	}
	for way, want := range map[string]float64{
		"reversed": reversedShare,
		"retimed":  retimedShare,
		"mapless":  maplessShare,
		"mirrored": 0.5,
		"noisy":    noiseShare + jitterShare,
		"turned":   1 - noiseShare - jitterShare, // all those whose true heading is known
		"alone":    1 - (1-aloneShare)*(1-hiddenShare),
	} {
		testkit.Near(t, "the share that are "+way, shares[way], want, 0.035)
	}
	_, slope := stat.LinearRegression(logSpeeds, logZooms, nil, false)
	testkit.Near(t, "the share of retiming that the zoom undoes", -slope, trueSpeedShare, 0.1)
}

// echoLatent makes the decoder's residual the first number of the latent, to the left.
func (m *Model) echoLatent() {
	const lift = 50 // keeps it clear of the ReLU's kink
	hidden := m.cvae.decoder[0]
	clear(m.params.Of(hidden.Weight))
	m.params.Of(hidden.Weight)[0] = 1
	m.params.Of(hidden.Bias)[0] = lift
	put(m.fixOutput(m.cvae.decoder), vectorAt, vec{Y: -lift})
	m.params.Of(m.cvae.decoder[1].Weight)[1] = 1
}

func TestTheCVAEsLossIsTheEvidenceBoundOfTheWinnersMissOverItsRoom(t *testing.T) {
	const (
		mean  = 0.75
		sigma = 0.25
	)
	m, _ := withRoutes(0, 0, 1)
	m.echoLatent()
	posterior := m.fixOutput(m.cvae.latent) // the rest of it is the standard normal
	posterior[0] = mean
	posterior[m.config.Latent] = float32(math.Log(sigma * sigma))
	cvae := testkit.Must(m.makeCVAETask(2000, nn.Span{}))
	testkit.Check(t, cvae.fill(corpusOf(nil, veering(vec{}, north, 1.2)), false, rand.New(rand.NewPCG(1, 1))))
	testkit.Check(t, cvae.graph.Run())

	// The winner ends 0.2 m short of the truth and has twice the usual room, so its residuals grow to one unit.
	want := (mean*mean+sigma*sigma-1)/2 - math.Log(sigma)
	for j := range 6 {
		miss := float64(j+1)/6 - mean
		want += reconstructionWeight * (miss*miss + sigma*sigma)
	}
	testkit.Near(t, "the loss", float64(cvae.loss.Matrix().Data[0]), want, 0.1)

	first := cvae.batcher.(*cvaeBatch).inputs.past.Matrix().Row(0)
	nearRow(t, "two steps of the route, and one of the past", first, 1, 1/4.8, 1, 1/4.8, 1, 0)
	nearRow(t, "the clock", first[m.config.clockAt():], 4.0/6-2, 4/math.Sqrt(6)-2)
}

func TestCopiesOfARouteAreAsManyAsItsWeightAndVaryByItsRoom(t *testing.T) {
	const samples = 1200
	m, logits := withRoutes(0, -20, -19.75, 19, 20)
	copy(logits, []float32{0, -20, -20, float32(math.Log(2))}) // a third for the first route, and the rest for the last
	m.config.RouteLatent = true
	m.echoLatent()
	// These are for each metre of the gap to the next route. The usual gap is 0.5 m.
	for noCVAE, spread := range map[bool]float64{false: routeSpread * residualUnit / 0.5, true: 0.5} {
		predictor := Predictor{Model: m, Variant: Waypoints, NoCVAE: noCVAE}
		p := testkit.Must(predictor.Predict(together(walking(vec{}, east)), data.Request{Samples: samples}))[0]
		var first, last []float64
		for _, path := range p.Samples[m.config.Modes:] {
			if y := path.Last().Y; y < 0 {
				first = append(first, y)
			} else {
				last = append(last, y)
			}
		}
		testkit.Near(t, "the copies of the first route", float64(len(first)), samples/3, 3)
		testkit.Near(t, "their spread", stat.StdDev(first, nil)/0.25, spread, 0.15*spread)
		testkit.Near(t, "the spread of the last's", stat.StdDev(last, nil), spread, 0.15*spread)
	}
}
