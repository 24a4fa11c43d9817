package region

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"testing"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/eval"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
)

// wanderers has every other person stand, and the rest walk north and stray sideways by some m/s a step.
func wanderers(from, people int, stray float64, rng *rand.Rand) []synthetic.Frame {
	const stay = 22
	frames := make([]synthetic.Frame, people+stay)
	for i := range frames {
		frames[i].Time = 0.4 * float64(from+i)
	}
	for person := range people {
		at := vec{}
		velocity := vec{Y: 1.3 * float64(person%2)}
		for t := range stay {
			kick := vec{X: rng.NormFloat64(), Y: 0.25 * rng.NormFloat64()}
			velocity = velocity.Add(kick.Scale(stray * (0.1 + float64(person%2))))
			at = at.Add(velocity.Scale(0.4))
			f := &frames[person+t]
			f.People = append(f.People, data.Sighting{ID: strconv.Itoa(from + person), Position: at})
		}
	}
	return frames
}

var guess = eval.ConstantVelocity{}.Predict

func play(w *Watcher, frames []synthetic.Frame) eval.Result {
	var stream data.Stream
	player := func(time float64, people []data.Sighting, _ *data.Map) (eval.Answer, error) {
		o := testkit.Must(stream.Observe(time, people))
		w.Watch(time, people)
		best := testkit.Must(guess(o, data.Request{}))
		regions, err := w.Around(o, best)
		return eval.Answer{Forecast: best, Regions: regions}, err
	}
	start := func() (eval.Player, error) { return player, nil }
	return testkit.Must(eval.ScoreLive(start, []*data.Recording{synthetic.Record(frames)}, eval.Settings{}))
}

func trained(t *testing.T, rng *rand.Rand) *Calibration {
	recordings := func() []*data.Recording {
		return []*data.Recording{synthetic.Record(wanderers(0, 300, 0.04, rng))}
	}
	c := New(0.4, 8, 12, nil)
	testkit.Check(t, c.Fit(t.Context(), guess, data.Split{Train: recordings(), Validation: recordings()}, 1))
	return c
}

func TestTrainingCalibratesAndShapesTheRegions(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	c := trained(t, rng)
	fresh := []*data.Recording{synthetic.Record(wanderers(0, 400, 0.04, rng))}
	examples := testkit.Must(c.draw(t.Context(), guess, fresh, 1500, rng))
	covered := 0.0
	for _, e := range examples {
		if e.regions(c.factorsFor(0.9))[11].Contains(e.truth[11]) {
			covered++
		}
	}
	testkit.Near(t, "the coverage of other people, seen as in training", covered/float64(len(examples)), 0.9, 0.03)

	o := synthetic.Record(wanderers(0, 2, 0.04, rng)).Observe(12, 8)
	best := testkit.Must(guess(o, data.Request{Steps: 24}))
	regions := testkit.Must(c.Around(o, best, 0.9))
	standing := regions[0][11]
	walking := regions[1][11]
	if walking.Area() < 5*standing.Area() || walking.Across < 1.5*walking.Along ||
		math.Abs(walking.Angle-math.Pi/2) > 0.3 {
		t.Errorf("someone standing gets %+v, and someone walking %+v", standing, walking)
	}
	testkit.Near(t, "the growth past the horizon", regions[1][23].Along/walking.Along, 2, 1e-9)

	stored := &checkpoints.Checkpoint{}
	loaded := New(0.4, 8, 12, nil)
	testkit.Check(t, c.Store(stored))
	testkit.Check(t, loaded.Load(stored))
	reloaded := testkit.Must(loaded.Around(o, best, 0.9))
	testkit.Near(t, "the area after storing", reloaded[1][11].Area(), walking.Area(), 1e-4)
	testkit.WantError(t, New(0.4, 8, 5, nil).Load(stored), "not valid")
}

func TestMissesCorrectTheRegionsWhenThePlaceChanges(t *testing.T) {
	for _, c := range []struct{ coverage, tolerance float64 }{{0.5, 0.05}, {0.9, 0.03}, {0.99, 0.01}} {
		rng := rand.New(rand.NewPCG(2, 2))
		w := NewWatcher(trained(t, rng), c.coverage, false)
		for i, stray := range []float64{0.12, 0.03} {
			play(w, wanderers(4000*i, 1500, stray, rng))
			settled := play(w, wanderers(4000*i+2000, 1500, stray, rng))
			testkit.Near(t, "coverage", *settled.Coverage, c.coverage, c.tolerance)
		}
	}
}

func TestALullDoesNotShrinkTheRegionsOfWalkers(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	only := func(parity int, frames []synthetic.Frame) []synthetic.Frame {
		for i, f := range frames {
			frames[i].People = slices.DeleteFunc(f.People, func(p data.Sighting) bool {
				return testkit.Must(strconv.Atoi(p.ID))%2 != parity
			})
		}
		return frames
	}
	w := NewWatcher(trained(t, rng), 0.9, false)
	play(w, wanderers(0, 1500, 0.06, rng))
	play(w, only(0, wanderers(2000, 1500, 0.02, rng)))
	first := play(w, only(1, wanderers(4000, 120, 0.06, rng)))
	testkit.Near(t, "the first walkers' coverage", *first.Coverage, 0.9, 0.08)
}

func TestAFrozenWatcherLearnsNothing(t *testing.T) {
	w := NewWatcher(New(0.4, 8, 12, nil), 0.9, true)
	play(w, wanderers(0, 20, 0.1, rand.New(rand.NewPCG(1, 1))))
	if !reflect.DeepEqual(w.Calibration, New(0.4, 8, 12, nil)) {
		t.Error("the calibration changed")
	}
}

func TestTheSlopeIsThatOfStudentsLogLikelihood(t *testing.T) {
	offset := vec{X: 0.7, Y: -1.9}
	loss := func(logAxes vec) float64 {
		miss := vec{X: offset.X / math.Exp(logAxes.X), Y: offset.Y / math.Exp(logAxes.Y)}
		return logAxes.X + logAxes.Y + (5+2)/2.0*math.Log1p(miss.Dot(miss)/5)
	}
	const nudge = 1e-6
	testkit.Near(t, "along", slopeAt(offset).X, (loss(vec{X: nudge})-loss(vec{X: -nudge}))/(2*nudge), 1e-6)
	testkit.Near(t, "across", slopeAt(offset).Y, (loss(vec{Y: nudge})-loss(vec{Y: -nudge}))/(2*nudge), 1e-6)
}

func TestRoutesThatForkSpreadAcrossOnAnyHeading(t *testing.T) {
	for _, angle := range []float64{0, 1, math.Pi / 2} {
		heading := data.Heading(angle)
		ahead := heading.Scale(5)
		aside := heading.Left().Scale(2)
		fork := data.Prediction{
			Samples: []data.Path{{ahead.Add(aside)}, {ahead.Sub(aside)}},
			Weights: []float64{0.5, 0.5},
		}
		spread := spreadOf(fork, heading)
		testkit.Near(t, "the spread along the heading", spread.X, 0, 1e-6)
		testkit.Near(t, "the spread across it", spread.Y, 2, 1e-6)
	}
}
