package site

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
)

// follow shows a learner one steady walker between two times, in frames that do not divide a step.
func follow(t *testing.T, l *Learner, from, to float64, velocity vec) {
	for time := from; time < to; time += 0.13 {
		at := vec{X: 30, Y: 9}.Add(velocity.Scale(time))
		o := data.Observation{Time: time, Step: fan.Step, People: []data.Person{{Past: steadily(at, velocity)}}}
		testkit.Check(t, l.Watch(o, []data.Sighting{{Position: at}}))
		testkit.Check(t, l.Rehearse(o))
	}
}

func TestAFastSensorGivesOneTrueLessonAStep(t *testing.T) {
	l := newLearner(Levels{})
	velocity := vec{X: 0.6, Y: -0.8}
	follow(t, l, 100, 112.8, velocity)
	testkit.Near(t, "the lessons finished in 8 s", float64(len(l.recent)), 20, 1)
	testkit.Near(t, "the steps of training, at four lessons each", float64(l.network.steps), 4, 1.5)
	for _, done := range l.recent {
		for knot, seconds := range []float64{0.4, 1.2, 2.4, 3.6, 4.8} {
			wantVec(t, "the truth", done.truth[knot], velocity.Scale(seconds), 1e-9)
			wantVec(t, "the middle route", done.routes[2][knot], velocity.Scale(seconds), 1e-9)
		}
	}
}

func TestSomeoneWhoStandsLeavesFewTracesAndIsAnotherPersonAfterALongAbsence(t *testing.T) {
	l := newLearner(Levels{})
	follow(t, l, 0, 8, vec{})
	follow(t, l, 9.5, 17, vec{})
	testkit.Near(t, "the traces of 12 s, at one in 5 s", float64(len(l.memory.all())), 3, 0)
	follow(t, l, 20, 26, vec{})
	testkit.Near(t, "the people", float64(l.People()), 2, 0)
}

func TestNoLessonIsTakenFromSomeoneHiddenOrBarelySeen(t *testing.T) {
	l := newLearner(Levels{})
	follow(t, l, 0, 0.1, east)
	past := steadily(vec{}, east)
	o := data.Observation{Time: 0.4, Step: fan.Step, People: []data.Person{{ID: "new", Past: past[6:]}}}
	testkit.Check(t, l.Watch(o, make([]data.Sighting, 1)))
	o.People = append(o.People, data.Person{Past: past})
	testkit.Check(t, l.Rehearse(o))
	testkit.Near(t, "the newcomer's lessons", float64(len(l.walkers["new"].pending)), 0, 0)
	testkit.Near(t, "the hidden person's, with one from before", float64(len(l.walkers[""].pending)), 1, 0)
}

func TestEachLevelLearnsWhatTheLevelsBeforeItMissed(t *testing.T) {
	l := newLearner(Levels{})
	l.parameters[pace] = 1.25
	l.trust = trust{byNetwork: 1, byMemory: 0.25}
	l.people = 70
	done := &lesson{velocity: east, guess: outline{lastKnot: {X: 4}}, truth: outline{lastKnot: {X: 6}}}
	done.proposals[byNetwork][lastKnot].X = 0.4
	done.proposals[byMemory][lastKnot].X = 0.8
	w := &walker{serial: 7}
	l.learn(w, done)

	wantVec(t, "the network's miss", pairAt(l.network.replay[0].miss[:], lastKnot), vec{X: 6 - 1.25*4}, 1e-6)
	wantVec(t, "the memory's", l.memory.all()[0].miss[lastKnot], vec{X: 1 - 0.4/2}, 1e-6)
	wantVec(t, "the person's", w.misses[lastKnot], vec{X: 1 - 0.4 - 0.25*0.8}, 1e-6)
	testkit.Near(t, "the evidence for someone else", l.memory.recall(done, l.people).evidence, 1, 1e-9)
	done.person = w.serial
	testkit.Near(t, "the evidence for themself", l.memory.recall(done, l.people).evidence, 0, 0)
}

func TestWhatIsLearnedTurnsAndMovesWithThePlace(t *testing.T) {
	frames := left.Frames(500, 8, 1)
	for _, f := range frames {
		for i, p := range f.People {
			f.People[i].Position = p.Position.Left().Add(vec{X: 40 * cellSide})
		}
	}
	plain := newLearner(Levels{NoNetwork: true}) // the network is told the heading, and so would differ
	turned := newLearner(plain.levels)
	play(plain, left.Frames(0, 8, 1), 1)
	play(turned, frames, 1)
	for i, got := range turned.recent {
		want := plain.recent[i]
		for level := range got.proposals {
			wantVec(t, "a proposal", got.proposals[level][lastKnot], want.proposals[level][lastKnot].Left(), 1e-4)
		}
		for column := range vectorFeatures + scalarFeatures {
			testkit.Near(t, "a feature", float64(got.features[column]), float64(want.features[column]), 1e-4)
		}
	}
}

func TestASavedSiteKeepsWhatItNeedsToGoOnLearning(t *testing.T) {
	l := newLearner(Levels{})
	play(l, left.Frames(0, 8, 1), 1)
	loaded := frozenCopy(l)
	sameReplay := reflect.DeepEqual(loaded.network.replay, l.network.replay)
	if loaded.people != 8 || loaded.network.steps != l.network.steps || !sameReplay {
		t.Error("the count of people or the network's training has changed")
	}
	for i, got := range loaded.memory.all() {
		testkit.Near(t, "a trace's stamp", float64(got.stamp), float64(l.memory.all()[i].stamp), 0)
	}
	for _, f := range []fit{parameterFit(l.prior, fanKnots), trustFit, samplingFit} {
		values := slices.Repeat([]float64{0.6}, len(f.settings))
		testkit.Near(t, "a refit's cost", f.cost(loaded.recent)(values), f.cost(l.recent)(values), 1e-4)
	}
}

func TestAFitCountsGainsInPeopleAndDoubtsThem(t *testing.T) {
	f := fit{
		settings:    []setting{{centre: 3, spread: 0.5}},
		errorOf:     func(values []float64, _ *lesson) float64 { return values[0] },
		unchanged:   func(*lesson) float64 { return 4 },
		priorWeight: 0.25,
		caution:     0.1,
	}
	var lessons []*lesson
	for i := range 45 {
		lessons = append(lessons, &lesson{person: i % 9, weight: 0.5})
	}
	// Each of nine people gains a half, and the value is two spreads from its centre.
	testkit.Near(t, "the cost", f.cost(lessons)([]float64{2}), -9*0.5+0.25*2*2+0.1*math.Sqrt(9*0.5*0.5), 1e-6)
}

func TestRefitsFollowWhatWouldHaveHelpedOfLate(t *testing.T) {
	l := newLearner(Levels{})
	for person := range 500 {
		// The truth is to the left, as the memory has said of late. The routes go only two thirds as far.
		done := &lesson{person: person, weight: 1, familiar: 100, truth: fanKnots.drift(vec{Y: 0.3})}
		done.routes = []outline{done.truth.times(2.0 / 3)}
		done.proposals[byMemory] = done.truth
		done.proposals[byNetwork] = done.truth.times(-1)
		if person < 270 { // most lessons are from before, when it was the other way round
			done.proposals[byMemory] = done.truth.times(-1)
			done.proposals[byNetwork] = done.truth
		}
		l.recent = append(l.recent, done)
	}
	l.refitsDue = len(refits)
	for range len(refits) {
		l.refit()
	}
	lead := l.trust[byMemory] - l.trust[byNetwork] // it starts below 0
	if lead < 0.1 || l.sampling[sampleSpread] <= 1 {
		t.Errorf("the trust is %.2f, and the sampling %.2f", l.trust, l.sampling)
	}
}

func TestTheTrainedPriorPoolsTheRecordingsWithTheDefault(t *testing.T) {
	// Eight recordings at 0.8 meet the default, which counts as eight at 1 ± 0.07.
	got := priorOf(slices.Repeat([]*parameters{{pace: 0.8}}, 8))
	c := &checkpoints.Checkpoint{}
	testkit.Check(t, checkpoints.SetSettings(c, PriorName, got))
	l := learnerFrom(c, Levels{}, false)
	testkit.Near(t, "a new site's pace", l.parameters[pace], 0.9, 1e-9)
	spread := parameterFit(l.prior, fanKnots).settings[pace].spread
	testkit.Near(t, "the spread that holds it", spread, math.Sqrt(0.1*0.1+0.07*0.07/2), 1e-9)
}

func TestThePriorIsFittedToNoisyPastsAndScoredOnCleanValidationRows(t *testing.T) {
	steady := synthetic.Record(walks(3, 22, 1, func(person, _ int) vec { return data.Heading(float64(person)) }))
	for _, l := range testkit.Must(lessonsFrom(fan, steady, 0, rand.New(rand.NewPCG(1, 1)))) {
		testkit.Near(t, "the error of going straight on", guessError(l), 0, 1e-9)
	}

	c := &checkpoints.Checkpoint{}
	turning := synthetic.Record(left.Frames(0, 1, 1))
	split := data.Split{Train: []*data.Recording{steady}, Validation: []*data.Recording{turning}}
	loss := testkit.Must(FitPrior(t.Context(), fan, split, c))
	if p := testkit.Must(LoadPrior(c)); p[route].Centre > 0.97 || loss < 0.3 {
		t.Errorf("noise should lower the route's centre, and the turn raise the loss: %v and %.2f m", p, loss)
	}
}
