package eval

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distmv"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/testkit"
)

// fanning has regions, and three samples of unequal weight that fan out from constant velocity.
type fanning struct{ widening }

func (f fanning) Predict(o data.Observation, r data.Request) (data.Forecast, error) {
	forecast := testkit.Must(f.widening.Predict(o, r))
	for _, p := range forecast {
		copy(p.Weights, []float64{0.5, 0.3, 0.2})
		for t := range r.Steps {
			p.Samples[1][t].X += 0.4 * float64(t+1)
			p.Samples[2][t].Y += 0.3 * float64(t+1)
		}
	}
	return forecast, nil
}

// scoreBrushing scores two people who brush past each other, and who come after any bystanders.
func scoreBrushing(metresPerPixel float64, bystanders ...data.Path) Result {
	recordings := recordingOf(append(bystanders,
		data.Path{{}, {X: 0.5}, {X: 1.6}, {X: 2, Y: 0.1}, {X: 2.9, Y: 0.6}},
		data.Path{{X: 3, Y: 0.1}, {X: 2.5, Y: 0.1}, {X: 2, Y: 0.2}, {X: 1.2, Y: 0.2}, {X: 0.1, Y: 0.9}},
	)...)
	recordings[0].Table.MetresPerPixel = metresPerPixel
	return testkit.Must(Score(fanning{}, recordings, Settings{Observed: 2, Horizon: 2, Samples: 3}))
}

// requireScaled checks that one result has another's distances times a factor, and the same shares and densities.
func requireScaled(t *testing.T, got, want Result, factor float64) {
	t.Helper()
	distances := func(r Result) []float64 {
		return []float64{
			r.ADE, r.FDE, r.ADEInterval[upperEnd], *r.DrawnADE, *r.DrawnFDE, r.JADE, r.JFDE, r.JointADE, r.JointFDE,
			r.ByStep[1], r.ByDensity[0].ADE, r.ByWindow[0].ADE, r.ByWindow[0].FDE, math.Sqrt(*r.FinalArea),
		}
	}
	others := func(r Result) []float64 {
		return []float64{r.CollisionRate, r.CRMean, r.TruthCR, *r.Coverage, *r.FinalCoverage, *r.KDENLL}
	}
	for i, distance := range distances(want) {
		testkit.Near(t, "a distance", distances(got)[i], factor*distance, 1e-9)
	}
	for i, other := range others(want) {
		testkit.Near(t, "a share or density", others(got)[i], other, 1e-9)
	}
}

func TestInPixelsEveryDistanceIsScaledAndNothingElse(t *testing.T) {
	got := scoreBrushing(0.05)
	requireScaled(t, got, scoreBrushing(0), 20)
	if got.Unit != "px" {
		t.Errorf("the unit is %q", got.Unit)
	}
}

func TestSomeoneWhoLeavesTooSoonChangesNoScore(t *testing.T) {
	requireScaled(t, scoreBrushing(0, standing(50, 3)), scoreBrushing(0), 1)
}

func TestTheMeanOfFoldsAveragesEveryMetricAndSumsTheCounts(t *testing.T) {
	// Each metric is a different multiple of the fold's size, so that none can stand in for another.
	metrics := func(size float64) (r Result) {
		r = scoreBrushing(0)
		r.Windows *= int(size)
		r.ByStep = []float64{size, 2 * size}
		for field, value := range reflect.ValueOf(&r).Elem().Fields() {
			own := size * float64(field.Index[0])
			if field.Type == reflect.TypeFor[*float64]() {
				value.Set(reflect.ValueOf(&own))
			} else if value.CanFloat() && field.Name != "StepSeconds" && field.Name != "Noise" {
				value.SetFloat(own)
			}
		}
		return r
	}
	mean := Mean(metrics(1), metrics(5))
	want := metrics(3)
	for field, value := range reflect.ValueOf(mean).Fields() {
		if got := reflect.Indirect(value); got.CanFloat() {
			wanted := reflect.Indirect(reflect.ValueOf(want).FieldByName(field.Name))
			testkit.Near(t, field.Name, got.Float(), wanted.Float(), 1e-12)
		}
	}
	if mean.Windows != 24 || mean.People != 4 || mean.KDEWindows != 8 || !slices.Equal(mean.ByStep, want.ByStep) {
		t.Errorf("%d windows, %d people, %d densities; %v", mean.Windows, mean.People, mean.KDEWindows, mean.ByStep)
	}
}

func TestErrorsByStepFollowTheSampleWithTheBestADE(t *testing.T) {
	samples := []data.Path{{{X: 9}, {X: 9}}, {{X: 1}, {X: 3}}, {{X: 6}, {X: 2}}}
	forecast := scripted{{Samples: samples, Weights: []float64{0, 0, 1}}}
	s := Settings{Observed: 2, Horizon: 2, Samples: 3}
	r := testkit.Must(Score(forecast, atOrigin(4), s))
	s.Oracle = BestSteps
	oracle := testkit.Must(Score(forecast, atOrigin(4), s))
	if !slices.Equal(r.ByStep, []float64{1, 3}) || !slices.Equal(oracle.ByStep, []float64{1, 2}) {
		t.Errorf("the errors by step are %v, and the oracle's %v", r.ByStep, oracle.ByStep)
	}
	testkit.Near(t, "the drawn ADE, which is always the last sample's", *r.DrawnADE, 4, 1e-12)
	testkit.Near(t, "the drawn FDE", *r.DrawnFDE, 2, 1e-12)
	testkit.Near(t, "the window's own ADE", oracle.ByWindow[0].ADE, 1.5, 0)
	testkit.Near(t, "the window's own FDE", oracle.ByWindow[0].FDE, 2, 0)
}

func TestWindowsAreBandedByTheOthersWithinAMetre(t *testing.T) {
	// Three others in π m² are under 1 for each m², four are over it, and ten are over 3.
	var paths []data.Path
	for huddle, size := range []int{4, 5, 11} {
		for i := range size {
			at := vec{X: 0.05 * float64(i), Y: 1.1 * float64(huddle)}
			paths = append(paths, data.Path{at, at, at.Add(vec{X: 0.25 * float64(huddle+1)})})
		}
	}
	r := testkit.Must(Score(ConstantVelocity{}, recordingOf(paths...), Settings{Observed: 2, Horizon: 1}))
	for i, want := range []Band{{Windows: 4, ADE: 0.25}, {Windows: 5, ADE: 0.5}, {Windows: 11, ADE: 0.75}} {
		testkit.Near(t, "a band's windows", float64(r.ByDensity[i].Windows), float64(want.Windows), 0)
		testkit.Near(t, "a band's ADE", r.ByDensity[i].ADE, want.ADE, 1e-9)
	}
}

func TestCollisionsOfTheTruthAndOfTheBestSampleAreCountedApart(t *testing.T) {
	// The first two truly stand 0.3 m apart. They touch only in the second sample, which is the better.
	forecast := scripted{
		evenly(standing(-5, 1), standing(0.2, 1)),
		evenly(standing(0.3, 1), standing(0.3, 1)),
		evenly(standing(9, 1), standing(9, 1)),
	}
	recordings := recordingOf(standing(0, 3), standing(0.3, 3), standing(9, 3))
	r := testkit.Must(Score(forecast, recordings, Settings{Observed: 2, Horizon: 1, Samples: 2}))
	testkit.Near(t, "the pairs that truly overlap", r.TruthCollisionRate, 1./3, 1e-12)
	testkit.Near(t, "the pairs that overlap in a sample", r.CollisionRate, 1./6, 1e-12)
	testkit.Near(t, "the people who touch in the best sample", r.CRJADE, 2./3, 1e-12)
}

func TestALawnIsNoObstacleAndTheTruthCanBeOnOne(t *testing.T) {
	recordings := settingOff(2, 1)
	recordings[0].Table.Map = testkit.Must(data.NewMap(vec{X: -9, Y: -9}, vec{X: 9, Y: 9}, func(p vec) data.Ground {
		if p.X > 1.5 {
			return data.Obstacle
		}
		return data.Weak
	}))
	r := testkit.Must(Score(ConstantVelocity{}, recordings, Settings{Observed: 2, Horizon: 2}))
	testkit.Near(t, "the forecast's share", *r.OnObstacles, 0, 0)
	testkit.Near(t, "the truth's share", *r.TruthOnObstacles, 0.5, 0)
}

func TestLikelihoodsAreThoseOfAMixtureOfGaussians(t *testing.T) {
	points := []vec{{X: 3, Y: 1}, {X: -1, Y: -2}, {X: 2, Y: 4}, {X: 5, Y: 3}}
	// atZero is the log density of Scott's mixture. Weights are worth n equal samples, where 1/n is Σw².
	atZero := func(weights ...float64) float64 {
		n := 1 / mat.Dot(mat.NewVecDense(4, weights), mat.NewVecDense(4, weights))
		samples := mat.NewDense(4, 2, nil)
		var counts []float64
		for k, p := range points {
			samples.SetRow(k, []float64{p.X, p.Y})
			counts = append(counts, n*weights[k])
		}
		var covariance mat.SymDense
		stat.CovarianceMatrix(&covariance, samples, counts)
		covariance.ScaleSym(math.Pow(n, -1./3), &covariance)
		kernel, _ := distmv.NewNormal([]float64{0, 0}, &covariance, nil)
		density := 0.0
		for k := range points {
			density += weights[k] * kernel.Prob(samples.RawRowView(k))
		}
		return math.Log(density)
	}

	// At the second step the cloud is twice as wide, and so a quarter as dense.
	cloud := data.Prediction{Weights: []float64{0.1, 0.4, 0.3, 0.2}}
	for _, p := range points {
		cloud.Samples = append(cloud.Samples, data.Path{p, p.Scale(2)})
	}
	s := Settings{Observed: 2, Horizon: 2, Samples: 4}
	r := testkit.Must(Score(scripted{cloud}, atOrigin(6), s))
	testkit.Near(t, "the log-likelihood", *r.LogLikelihood, atZero(cloud.Weights...)-math.Log(4)/2, 1e-3)

	// The second person's samples have no spread, so only the first one's windows count.
	sure := evenly(slices.Repeat([]data.Path{standing(9, 2)}, 4)...)
	r = testkit.Must(Score(scripted{cloud, sure}, recordingOf(standing(0, 6), standing(9, 6)), s))
	testkit.Near(t, "the NLL", *r.KDENLL, math.Log(4)/2-atZero(0.25, 0.25, 0.25, 0.25), 1e-9)
}

func TestIntervalsAreOverPeopleAndDifferencesArePaired(t *testing.T) {
	// Each of 100 people is missed by the same distance in all four of their windows.
	var paths []data.Path
	for i := range 100 {
		paths = append(paths, standing(float64(i+1), 6))
	}
	standingAt := func(y float64) Result {
		forecast := slices.Repeat(scripted{evenly(standing(y, 1))}, len(paths))
		return testkit.Must(Score(forecast, recordingOf(paths...), Settings{Observed: 2, Horizon: 1}))
	}
	near := standingAt(0)
	margin := 1.96 * (100 / math.Sqrt(12)) / math.Sqrt(100) // standard errors of a mean of 100 even draws
	testkit.Near(t, "half the interval", (near.ADEInterval[upperEnd]-near.ADEInterval[lowerEnd])/2, margin, 0.5)

	d := Subtract(near, standingAt(-0.5))
	for _, got := range []float64{d.ADE, d.Interval[lowerEnd], d.Interval[upperEnd]} {
		testkit.Near(t, "a gain that everyone shares", got, -0.5, 1e-9)
	}
	if !d.Real() || (Difference{Interval: [2]float64{-1, 1}}).Real() {
		t.Error("a difference is real just when its interval leaves out zero")
	}
}
