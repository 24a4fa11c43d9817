package site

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

// fan is a sampler that goes straight on. Its other routes turn by up to a radian either way.
var fan = Sampler{Step: 0.4, Observed: 8, Horizon: 12, Modes: 5, Predict: fanOut}

func fanOut(o data.Observation, r data.Request) (data.Forecast, error) {
	r, err := r.Resolve(o)
	forecast := data.NewForecast(len(o.People), r)
	for i, p := range o.People {
		for k, path := range forecast[i].Samples {
			stride := p.Velocity(1).Turn(data.Heading(0.5 * float64(k-r.Samples/2)))
			for t := range path {
				path[t] = p.Past.Last().Add(stride.Scale(float64(t + 1)))
			}
		}
	}
	return forecast, err
}

var (
	left  = synthetic.Corner{Turn: 1, Noise: 0.005}
	right = synthetic.Corner{Turn: -1, Noise: 0.005}
)

var onlyParameters = Levels{NoNetwork: true, NoMemory: true, NoPerson: true}

func learnerFrom(c *checkpoints.Checkpoint, levels Levels, frozen bool) *Learner {
	return testkit.Must(NewLearner(testkit.Must(Load(c, fan, 1)), levels, frozen, 1))
}

func newLearner(levels Levels) *Learner { return learnerFrom(&checkpoints.Checkpoint{}, levels, false) }

func frozenCopy(l *Learner) *Learner {
	return learnerFrom(testkit.Must(l.Store(&checkpoints.Checkpoint{})), l.levels, true)
}

// play scores a learner on frames, as it learns from them.
func play(l *Learner, frames []synthetic.Frame, samples int) eval.Result {
	var stream data.Stream
	l.Forget()
	player := func(time float64, people []data.Sighting, _ *data.Map) (eval.Answer, error) {
		o := testkit.Must(stream.Observe(time, people))
		testkit.Must(0, l.Watch(o, people))
		forecast, err := l.Predict(o, data.Request{Samples: samples})
		return eval.Answer{Forecast: forecast}, err
	}
	start := func() (eval.Player, error) { return player, nil }
	recordings := []*data.Recording{synthetic.Record(frames)}
	return testkit.Must(eval.ScoreLive(start, recordings, eval.Settings{Samples: samples}))
}

func untaught(frames []synthetic.Frame, samples int) eval.Result {
	return play(frozenCopy(newLearner(Levels{})), frames, samples)
}

// share is a learner's ADE as a share of the sampler's own.
func share(l *Learner, frames []synthetic.Frame) float64 {
	return play(l, frames, 1).ADE / untaught(frames, 1).ADE
}

func TestASiteThatHasSeenNobodyChangesNothing(t *testing.T) {
	o := synthetic.Scene(8, 1)
	s := testkit.Must(Load(&checkpoints.Checkpoint{}, fan, 1))
	s.parameters[pace] = 1.3 // as a trained prior may have it
	for _, r := range []data.Request{{}, {Samples: 3, Steps: 20}, {Steps: 2}} {
		want := testkit.Must(fan.Predict(o, r))
		for i, got := range testkit.Must(s.Predict(o, r)) {
			if !reflect.DeepEqual(got.Samples, want[i].Samples) {
				t.Fatalf("for %+v, person %d's routes changed", r, i)
			}
		}
	}
}

func TestTheMemoryLearnsWherePeopleTurn(t *testing.T) {
	for name, c := range map[string]struct {
		levels    Levels
		low, high float64
	}{
		"parameters alone cannot": {Levels{NoNetwork: true, NoMemory: true}, 0.8, 1.01},
		"the memory can":          {Levels{NoNetwork: true}, 0, 0.35},
		"all levels can":          {Levels{}, 0, 0.35},
	} {
		l := newLearner(c.levels)
		play(l, left.Frames(0, 50, 1), 1)
		if got := share(l, left.Frames(0, 10, 2)); got < c.low || got > c.high {
			t.Errorf("%s: the error is %.2f of the sampler's", name, got)
		}
	}
}

// walks returns people, 20 m apart and 1.2 s after each other, who each take some steps at velocities from a function.
func walks(people, steps int, seed uint64, velocity func(person, step int) vec) []synthetic.Frame {
	frames := make([]synthetic.Frame, 3*people+steps)
	for person := range people {
		at := vec{Y: 20 * float64(person), X: 1000 * float64(seed)}
		for step := range steps {
			at = at.Add(velocity(person, step).Scale(0.4))
			f := &frames[3*person+step]
			f.People = append(f.People, data.Sighting{ID: strconv.Itoa(person), Position: at})
		}
	}
	for i := range frames {
		frames[i].Time = 0.4 * float64(i)
	}
	return frames
}

func TestTheParametersLearnTheSensorAndThePace(t *testing.T) {
	noisy := newLearner(onlyParameters)
	got := share(noisy, synthetic.Corner{Noise: 0.1}.Frames(0, 40, 1))
	if got > 0.45 || noisy.parameters[route] > 0.2 || noisy.parameters[longerMean] < 0.8 {
		t.Errorf("with a noisy sensor the error is %.2f of the sampler's, and the parameters are %.2f",
			got, noisy.parameters)
	}
	tiring := newLearner(onlyParameters)
	play(tiring, walks(40, 30, 1, func(_, step int) vec { return vec{X: 1.5 * math.Pow(0.97, float64(step))} }), 1)
	if end := tiring.parameters[pace] - tiring.parameters[slowing]/2; end > 0.9 {
		t.Errorf("where everyone slows down, the parameters are %.2f", tiring.parameters)
	}
}

func TestTheNetworkLearnsWhatHoldsEverywhere(t *testing.T) {
	curves := func(seed uint64) []synthetic.Frame {
		return walks(50, 40, seed, func(person, step int) vec {
			return data.Heading(float64(person) + 0.1*float64(step*(2*(person%2)-1)))
		})
	}
	with := share(newLearner(Levels{NoMemory: true, NoPerson: true}), curves(1))
	without := share(newLearner(onlyParameters), curves(1))
	if with > 0.5*without {
		t.Errorf("on circles, the error is %.2f of the sampler's with the network and %.2f without", with, without)
	}
}

func TestThePersonIsLearnedOverTheirStay(t *testing.T) {
	// Each keeps a course of their own, and sways about it too slowly for 8 points to show.
	swaying := walks(15, 150, 1, func(person, step int) vec {
		return data.Heading(float64(person) + 0.6*math.Sin(float64(step)/4))
	})
	with := share(newLearner(Levels{NoNetwork: true, NoMemory: true}), swaying)
	without := share(newLearner(onlyParameters), swaying)
	if with > 0.95*without {
		t.Errorf("the error is %.2f of the sampler's with the person and %.2f without", with, without)
	}
}

func TestSamplesMoveAndAreReweighed(t *testing.T) {
	l := newLearner(Levels{})
	test := left.Frames(0, 10, 2)
	play(l, left.Frames(0, 50, 1), 1)
	got := play(frozenCopy(l), test, 5).ADE
	before := untaught(test, 5).ADE
	if got > 0.6*before {
		t.Errorf("the best of 5 went from %.2f to %.2f m", before, got)
	}
	approaching := data.Observation{Step: 0.4, People: []data.Person{{Past: make(data.Path, 8)}}}
	for i := range approaching.People[0].Past {
		approaching.People[0].Past[i] = vec{X: 2.2 + 0.48*float64(i), Y: 1.5}
	}
	p := testkit.Must(l.Site.Predict(approaching, data.Request{Samples: 5}))[0]
	heaviest := slices.Index(p.Weights, slices.Max(p.Weights))
	if end := p.Samples[heaviest].Last(); p.Weights[heaviest] < 0.35 || end.Y < 3 {
		t.Errorf("before the left turn the weights are %.2f, and the heaviest route ends at %v", p.Weights, end)
	}
}

func TestItFollowsAFlowThatChanges(t *testing.T) {
	l := newLearner(Levels{})
	play(l, left.Frames(0, 150, 1), 1)
	if misled := share(frozenCopy(l), right.Frames(0, 10, 2)); misled < 1.1 {
		t.Fatalf("the change does not mislead it: %.2f", misled)
	}
	play(l, right.Frames(0, 100, 3), 1)
	if got := share(l, right.Frames(0, 10, 2)); got > 0.5 {
		t.Errorf("100 people after the change, the error is %.2f of the sampler's", got)
	}
}

func TestItSurvivesABurstOfGarbage(t *testing.T) {
	for name, jitter := range map[string]float64{"leaps": 6, "ghosts that could be people": 1.5} {
		l := newLearner(Levels{})
		rng := rand.New(rand.NewPCG(1, 1))
		play(l, left.Frames(0, 50, 1), 1)
		garbage := left.Frames(0, 25, 3)
		for _, f := range garbage {
			for i := range f.People {
				leap := vec{X: rng.Float64() - 0.5, Y: rng.Float64() - 0.5}.Scale(jitter)
				f.People[i].Position = f.People[i].Position.Add(leap)
			}
		}
		play(l, garbage, 1)
		next := share(l, left.Frames(0, 40, 4))
		later := share(l, left.Frames(0, 10, 2))
		if next > 0.7 || later > 0.4 {
			t.Errorf("after %s, the error is %.2f of the sampler's and then %.2f", name, next, later)
		}
	}
}

func TestTheFirstCyclistIsLeftAlone(t *testing.T) {
	l := newLearner(Levels{})
	play(l, walks(40, 30, 1, func(_, step int) vec { return vec{X: 1.5 * math.Pow(0.95, float64(step))} }), 1)
	if got := play(frozenCopy(l), walks(1, 30, 2, func(int, int) vec { return vec{X: 7} }), 1).ADE; got > 1e-6 {
		t.Errorf("what walkers do moves a cyclist by %g m", got)
	}
}

func TestTheOrderOfPeopleInAFrameIsOfNoAccount(t *testing.T) {
	learn := func(reverse bool) parameters {
		l := newLearner(Levels{})
		var stream data.Stream
		for _, f := range left.Frames(0, 15, 1) {
			if reverse {
				slices.Reverse(f.People)
			}
			o := testkit.Must(stream.Observe(f.Time, f.People))
			testkit.Check(t, l.Watch(o, f.People))
			testkit.Must(l.Predict(o, data.Request{}))
		}
		return l.parameters
	}
	a := learn(false)
	b := learn(true)
	if a != b || a == defaultPrior().centre() {
		t.Errorf("it learns %v and %v", a, b)
	}
}

func TestTheMemoryIsBounded(t *testing.T) {
	var m memory
	for i := range 3 * mostCells {
		m.add(trace{position: vec{X: cellSide * float64(i)}})
		m.add(trace{stamp: i})
	}
	home := m.cells[cellKey{}]
	if len(m.cells) != mostCells || len(home.traces) != cellTraces ||
		home.traces[cellTraces-1].stamp != 3*mostCells-1 || m.cells[cellKey{col: 1}] != nil {
		t.Errorf("it has %d cells, and %d traces in the busiest", len(m.cells), len(home.traces))
	}
}

func TestTheNetworksGradient(t *testing.T) {
	l := newLearner(Levels{})
	play(l, left.Frames(0, 15, 1), 1)
	testkit.CheckGradient(t, l.trainer.weights, func() (float64, []float32, error) {
		return l.trainer.gradient(rand.New(rand.NewPCG(1, 1)))
	})
}

func TestTheBestRoutesErrorMatchesMovingEveryRoute(t *testing.T) {
	l := newLearner(Levels{})
	play(l, left.Frames(0, 15, 1), 1)
	s := sampling{sampleShift: 0.7, sampleSpread: 1.4}
	for _, own := range l.recent {
		want := math.Inf(1)
		for _, route := range own.routes {
			moved := route.plus(route.plus(own.guess, -1), s.widening(own)).plus(own.correction, s[sampleShift])
			want = min(want, moved.distance(&own.truth))
		}
		testkit.Near(t, "the error", s.bestError(own), want, 1e-9)
	}
}

func TestTrainingFindsTheCentreAndSpread(t *testing.T) {
	tiring := func(seed uint64) *data.Recording {
		velocity := func(_, step int) vec { return vec{X: 1.5 * math.Pow(0.96, float64(step))} }
		return synthetic.Record(walks(30, 24, seed, velocity))
	}
	c := &checkpoints.Checkpoint{}
	split := data.Split{Validation: []*data.Recording{tiring(9)}}
	for seed := range uint64(4) {
		split.Train = append(split.Train, tiring(seed))
	}
	loss := testkit.Must(FitPrior(t.Context(), fan, split, c))
	p := testkit.Must(LoadPrior(c))
	if p[pace].Centre > 0.93 || p[pace].Spread <= parameterRanges[pace].spread || !(loss > 0) {
		t.Errorf("where everyone slows down, the prior is %v and its loss %g", p, loss)
	}
}

// Otherwise one person who lingers would teach the site more than all who pass.
func TestALongStayCountsForLessAndLess(t *testing.T) {
	var frames []synthetic.Frame
	for step := range 100 {
		people := []data.Sighting{{ID: "a", Position: data.Vec{X: 0.5 * float64(step)}}}
		frames = append(frames, synthetic.Frame{Time: 0.4 * float64(step), People: people})
	}
	l := newLearner(Levels{})
	play(l, frames, 1)
	first := l.recent[0].weight
	last := l.recent[len(l.recent)-1].weight
	if last > first/2 {
		t.Errorf("their first lesson weighs %.2f, and their last %.2f", first, last)
	}
}
