package motion

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"

	"github.com/footfall/footfall/internal/testkit"
)

func TestPastsOfAFewFixes(t *testing.T) {
	for name, c := range map[string]struct {
		noise           float64
		times, xs, want []float64
	}{
		"a step apart":    {0.2, []float64{-0.8, -0.4, 0}, []float64{0, 1, 0}, []float64{0, 1, 0}},
		"nearly so":       {0.2, []float64{-0.7995, -0.3995, 0}, []float64{0, 1, 0}, []float64{0, 1, 0}},
		"one close pair":  {0.2, []float64{-0.8, -0.7, -0.4, 0}, []float64{0, 5, 1, 0}, []float64{0, 1, 0}},
		"far apart":       {0.2, []float64{-3.2, -1.6, 0}, []float64{9, 0, 4}, []float64{1, 2, 3, 4}},
		"uneven":          {0, []float64{-1.1, -0.7, -0.1, 0}, []float64{0, 4, 1, 2}, []float64{3, 2.5, 2}},
		"a newcomer":      {0, []float64{-0.2, -0.1, 0}, []float64{1, 1.2, 1.3}, []float64{1, 1.3}},
		"barely seen":     {0, []float64{-0.05, 0}, []float64{1, 1.1}, []float64{1.1}},
		"seen once":       {0, []float64{-0.5}, []float64{2}, []float64{2, 2}},
		"carried forward": {0, []float64{-1, -0.6, -0.4, -0.2}, []float64{0, 0, 3, 4}, []float64{0, 3, 6}},
	} {
		var fixes []Fix
		for i, time := range c.times {
			fixes = append(fixes, Fix{time, Point{X: c.xs[i]}})
		}
		past := (&Estimator{Step: 0.4, Slack: 1e-3, Noise: c.noise}).Past(nil, fixes, 4)
		if !slices.EqualFunc(past, c.want, func(p Point, x float64) bool { return math.Abs(p.X-x) < 1e-9 }) {
			t.Errorf("%s: the past is %v, want x to be %v", name, past, c.want)
		}
	}
}

func TestAPastTurnsAndMovesWithItsFixes(t *testing.T) {
	move := func(p Point) Point { return Point{X: 100 + 0.6*p.X - 0.8*p.Y, Y: -40 + 0.8*p.X + 0.6*p.Y} }
	e := Estimator{Step: 0.4, Slack: 1e-3, Noise: 0.05}
	rng := rand.New(rand.NewPCG(1, 1))
	for _, speed := range []float64{0, 0.05, 1} {
		fixes := sensed(func(time float64) Point { return Point{speed * time, speed * time * time} }, 9, 0.05, rng)
		var moved []Fix
		for _, fix := range fixes {
			moved = append(moved, Fix{fix.Time, move(fix.Point)})
		}
		want := e.Past(nil, fixes, 8)
		for i, p := range e.Past(nil, moved, 8) {
			testkit.Near(t, "the gap between the pasts", distance(p, move(want[i])), 0, 1e-6)
		}
	}
}

func TestSurpriseIsThatOfStudentsTInThePlane(t *testing.T) {
	plain := func(miss Point, variance float64) float64 {
		student, _ := distmv.NewStudentsT([]float64{0, 0}, mat.NewDiagDense(2, []float64{variance, variance}), 6, nil)
		return -student.LogProb([]float64{miss.X, miss.Y}) - math.Log(2*math.Pi)
	}

	// Each fix is compared with the mean of those before, whose own variance adds to the sensor's.
	spot, surprise := standStill([]Fix{{-2, Point{1, 1}}, {-1, Point{3, 1}}, {0, Point{2, 4}}}, 0.2)
	testkit.Near(t, "the gap to the mean", distance(spot, Point{2, 2}), 0, 1e-9)
	testkit.Near(t, "the surprise of standing", surprise, plain(Point{2, 0}, 0.4)+plain(Point{0, 3}, 0.3), 1e-9)

	// Over 1 s, a walker's unknown velocity and its wander add to the variance of both fixes.
	surprise = new(walk).fit([]Fix{{-1, Point{1, 1}}, {0, Point{3, 1}}}, 0.2, 0.3)
	testkit.Near(t, "the surprise of walking", surprise, plain(Point{2, 0}, 0.4+speedVariance+0.3/3), 1e-9)
}

func TestTheGaugeIsCautiousAtFirstAndThenTakesTheMedian(t *testing.T) {
	const noise = 0.01
	var gauge NoiseGauge
	testkit.Near(t, "the noise without evidence", gauge.Noise(), 0.05, 0)
	gauge.Add(noise)
	testkit.Near(t, "the noise after one small measure", gauge.Noise(), 0.05, 0)

	for i := range 400 { // the quantiles of Rayleigh's distribution, with the highest tenth made wild
		metres := noise * math.Sqrt(-2*math.Log(1-float64(i)/400))
		if i >= 360 {
			metres = 50
		}
		gauge.Add(metres)
	}
	testkit.Near(t, "the noise", gauge.Noise(), noise, 0.02*noise)
}
