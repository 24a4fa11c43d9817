package motion

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/footfall/footfall/internal/testkit"
)

// sensed returns 3.2 s of fixes of a walk, at a rate in Hz.
func sensed(walk func(time float64) Point, rate, noise float64, rng *rand.Rand) (fixes []Fix) {
	for ago := math.Floor(3.2 * rate); ago >= 0; ago-- {
		time := -ago / rate
		fixes = append(fixes, Fix{time, walk(time).plus(Point{rng.NormFloat64(), rng.NormFloat64()}, noise)})
	}
	return fixes
}

func east(time float64) Point { return Point{X: 1.3 * time} }

func distance(a, b Point) float64 { return math.Sqrt(a.minus(b).squared()) }

// velocityError is the mean error of the last step's velocity, in m/s.
func velocityError(walk func(float64) Point, rate, noise float64) (mean float64) {
	const trials = 200
	e := Estimator{Step: 0.4, Slack: 1e-3, Noise: noise}
	rng := rand.New(rand.NewPCG(1, 1))
	for range trials {
		past := e.Past(nil, sensed(walk, rate, noise, rng), 8)
		mean += distance(past[7].minus(past[6]), walk(0).minus(walk(-0.4))) / 0.4 / trials
	}
	return mean
}

func TestAFasterSensorGivesABetterVelocity(t *testing.T) {
	slow := velocityError(east, 2.5, 0.05)
	middling := velocityError(east, 10, 0.05)
	fast := velocityError(east, 30, 0.05)
	if middling > 0.5*slow || fast > 0.9*middling {
		t.Errorf("at 2.5, 10 and 30 Hz the errors are %.3f, %.3f and %.3f m/s", slow, middling, fast)
	}
}

func TestSomeoneWhoStandsIsStillAndSomeoneWhoStartsIsNot(t *testing.T) {
	if got := velocityError(func(float64) Point { return Point{} }, 10, 0.05); got > 0.01 {
		t.Errorf("someone standing moves at %.3f m/s", got)
	}
	if got := velocityError(func(time float64) Point { return east(max(time, -1)) }, 10, 0.05); got > 0.3 {
		t.Errorf("a second after someone starts to walk, their velocity is wrong by %.3f m/s", got)
	}
}

func TestASteadyWalkIsAveragedAndATurnIsFollowed(t *testing.T) {
	corner := func(time float64) Point { return Point{X: 1.3 * min(time, -1), Y: 1.3 * max(time, -1)} }
	steady := velocityError(east, 10, 0.05)
	turned := velocityError(corner, 10, 0.05)
	if steady > 0.055 || turned > 0.2 {
		t.Errorf("the velocity is wrong by %.3f m/s on a straight, and by %.3f m/s a second after a corner",
			steady, turned)
	}
}

func TestSparseFixesAreSmoothedToo(t *testing.T) {
	const raw = 0.31 // m/s: the mean error of the difference of two fixes
	if got := velocityError(east, 1.25, 0.14); got > 0.75*raw {
		t.Errorf("the velocity is wrong by %.3f m/s", got)
	}
}

func TestOneWildFixCountsForLittle(t *testing.T) {
	fixes := sensed(east, 10, 0, rand.New(rand.NewPCG(1, 1)))
	fixes[len(fixes)-1].Y = 1
	past := (&Estimator{Step: 0.4, Slack: 1e-3, Noise: 0.05}).Past(nil, fixes, 8)
	testkit.Near(t, "the present's y", past[7].Y, 0, 0.1)
}

// The smoother's walk is the mean of a Gaussian process, which plain linear algebra gives too.
func TestTheSmootherMatchesGaussianProcessRegression(t *testing.T) {
	const (
		noise  = 0.05
		wander = 0.1
		vague  = 1e4
	)
	fixes := sensed(east, 7, noise/3, rand.New(rand.NewPCG(1, 1))) // with no outlier
	n := len(fixes)
	covariance := mat.NewDense(n, n, nil)
	noisy := mat.NewDense(n, n, nil)
	xs := mat.NewVecDense(n, nil)
	for i := range n {
		for j := range n {
			early := fixes[min(i, j)].Time - fixes[0].Time
			late := fixes[max(i, j)].Time - fixes[0].Time
			covariance.Set(i, j, vague+speedVariance*early*late+wander*early*early*(late/2-early/6))
			noisy.Set(i, j, covariance.At(i, j))
		}
		noisy.Set(i, i, noisy.At(i, i)+noise*noise)
		xs.SetVec(i, fixes[i].X)
	}
	var weights, want mat.VecDense
	testkit.Check(t, weights.SolveVec(noisy, xs))
	want.MulVec(covariance, &weights)
	var smoothed walk
	smoothed.fit(fixes, noise*noise, wander)
	for i, s := range smoothed {
		testkit.Near(t, "a smoothed x", s.position.X, want.AtVec(i), 1e-5)
	}
}

func TestTheGaugeTellsNoiseFromCurves(t *testing.T) {
	curve := func(time float64) Point { return Point{math.Cos(time), math.Sin(time)} }
	var gauge NoiseGauge
	rng := rand.New(rand.NewPCG(1, 1))
	for _, noise := range []float64{0.1, 0, 0.02} { // one sensor after another
		for range 80 {
			for run := range slices.Chunk(sensed(curve, 11, noise, rng), RunLength) {
				metres, _ := Roughness([RunLength]Fix(run), 0.4)
				gauge.Add(metres)
				gauge.Add(metres)
			}
			gauge.Noise()
		}
		testkit.Near(t, "the noise", gauge.Noise(), noise, 0.12*noise+0.001)
	}
	if _, ok := Roughness([RunLength]Fix(sensed(curve, 2.5, 0, rng)), 0.4); ok {
		t.Error("rows a step apart are taken to show the noise")
	}
}

func TestSomeoneWhoWasLastSeenAWhileAgoWalksOn(t *testing.T) {
	fixes := sensed(east, 10, 0, rand.New(rand.NewPCG(1, 1)))
	fixes = fixes[:len(fixes)-7] // unseen for the last 0.7 s
	past := (&Estimator{Step: 0.4, Slack: 1e-3}).Past(nil, fixes, 8)
	testkit.Near(t, "the error a step ago", distance(past[6], east(-0.4)), 0, 1e-9)
	testkit.Near(t, "the error at present", distance(past[7], east(0)), 0, 1e-9)
}
