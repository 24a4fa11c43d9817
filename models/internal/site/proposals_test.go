package site

import (
	"math"
	"slices"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/testkit"
)

var east = vec{X: 1}

func wantVec(t *testing.T, what string, got, want vec, tolerance float64) {
	t.Helper()
	if !(got.Dist(want) <= tolerance) {
		t.Errorf("%s is %.4f, want %.4f", what, got, want)
	}
}

func TestACorrectionMovesAPathThroughItsKnotsAndThenStraightOn(t *testing.T) {
	path := make(data.Path, 15)
	fanKnots.shift(path, &outline{{X: 1}, {X: 3}, {}, {X: 6}, {X: 9}}) // at steps 1, 3, 6, 9 and 12
	for step, want := range []float64{1, 2, 3, 2, 1, 0, 2, 4, 6, 7, 8, 9, 10, 11, 12} {
		wantVec(t, "a point", path[step], vec{X: want}, 1e-9)
	}
}

func TestEachParameterMeansWhatItsNameSays(t *testing.T) {
	// They walked east at 1 m/s, and have just turned north. The guess is that they turn west.
	l := &lesson{latest: vec{Y: 1}, longer: east, guess: outline{lastKnot: {X: -4}}}
	for name, c := range map[string]struct {
		parameters parameters
		end        vec
	}{
		"the latest velocity": {parameters{pace: 1}, vec{Y: 4.8}},
		"the longer mean":     {parameters{pace: 1, longerMean: 1}, vec{X: 4.8}},
		"the route, faster":   {parameters{pace: 1.25, route: 1}, vec{X: -5}},
		"slowing":             {parameters{pace: 1, route: 1, slowing: 0.2}, vec{X: -3.6}}, // from 1.1 to 0.9
		"standing":            {parameters{pace: 1, standingSpeed: 0.5}, vec{Y: 4.8 / (1 + 0.5*0.5)}},
	} {
		wantVec(t, name, c.parameters.route(l, fanKnots)[lastKnot], c.end, 1e-6)
	}
}

func TestOnlyThoseWhoAreNearAndMoveAlikeAreCompany(t *testing.T) {
	beside := func(offset, velocity vec) *lesson {
		at := vec{X: 7, Y: 3}
		return lessonsOf(t, steadily(at, east), steadily(at.Add(offset), velocity))[0]
	}
	friend := beside(vec{Y: 0.5}, vec{X: 1.1})
	wantVec(t, "their offset", friend.theirOffset, vec{Y: 0.5 * friend.company}, 1e-9)
	wantVec(t, "their velocity", friend.theirVelocity, vec{X: 0.1 * friend.company}, 1e-9)
	wantVec(t, "their route", friend.theirRoute, vec{X: 0.1 * friend.company}, 1e-9)

	distant := beside(vec{Y: 3.5}, vec{X: 1.1})
	oncoming := beside(vec{Y: 0.5}, vec{X: -1})
	if friend.company < 0.5 || max(distant.company, oncoming.company) > 0.02 || distant.flow.X > 0.6*friend.flow.X {
		t.Errorf("a friend gives %+v, and someone distant %+v", friend.surroundings, distant.surroundings)
	}
	wantVec(t, "the flow from someone oncoming", oncoming.flow, vec{}, 0.01)
	testkit.Near(t, "the crowding by them", oncoming.crowding, 1, 0.1)
	testkit.Near(t, "the crowding by someone distant", distant.crowding, 0, 0.1)
}

func TestTheNetworkIsShownAllThatALessonKnows(t *testing.T) {
	var l lesson
	var fitted outline
	var recalled recollection
	var own habits
	past := steadily(vec{}, east)
	for i, input := range []*float64{
		&past[0].Y, &past[7].Y, &l.velocity.X, &l.guess[1].X, &l.guess[lastKnot].X, &fitted[middleKnot].X,
		&recalled.miss[lastKnot].X, &recalled.evidence, &l.flow.X, &l.push[lastKnot].X, &l.crowding, &l.company,
		&l.theirRoute.X, &l.theirVelocity.X, &l.theirOffset.X,
		&own.course.X, &own.speed, &own.miss[lastKnot].X, &own.age, &own.stood,
	} {
		l.describe(past, fanKnots, &fitted, &recalled, &own)
		before := l.features
		*input += 0.1
		l.describe(past, fanKnots, &fitted, &recalled, &own)
		if l.features == before {
			t.Errorf("input %d changes no feature", i)
		}
	}

	// A steady walker surprises nobody, so of the vectors only their velocity is left: one pace, straight ahead.
	for column, got := range lessonsOf(t, steadily(vec{X: 5}, data.Heading(2)))[0].features[:vectorFeatures] {
		if column == 2*pastSteps {
			got--
		}
		testkit.Near(t, "a steady walker's feature", float64(got), 0, 1e-5)
	}
}

func TestTheNetworkComesToProposeTheMissThatItIsShown(t *testing.T) {
	l := newLearner(Levels{})
	runner := lessonsOf(t, steadily(vec{}, vec{Y: 3}))[0]
	runner.familiar = peopleForNetwork // so half of the proposal is used
	l.network.keep(runner, fanKnots.drift(vec{Y: -0.25}))
	l.owedSteps = 80
	testkit.Check(t, l.train(80))
	testkit.Check(t, l.network.propose([]*lesson{runner}, fanKnots))
	wantVec(t, "the proposal", runner.proposals[byNetwork][lastKnot], vec{Y: -0.25 * 4.8 / 2}, 0.1)
}

func TestATraceCountsForLessWithDistanceUnlikenessAndAge(t *testing.T) {
	centre := vec{X: -cellSide / 2, Y: cellSide / 2}
	var m memory
	m.add(trace{position: centre, velocity: east, stamp: 500})
	evidence := func(offset, velocity vec, people int) float64 {
		return m.recall(&lesson{position: centre.Add(offset), velocity: velocity, person: 1}, people).evidence
	}
	for eighth := range 8 { // 1.8 m is two standard deviations, and in each of the cells around
		offset := data.Heading(float64(eighth) * math.Pi / 4).Scale(1.8)
		testkit.Near(t, "the weight 1.8 m away", evidence(offset, east, 500), math.Exp(-2), 1e-9)
	}
	testkit.Near(t, "the weight for someone crossing", evidence(vec{}, east.Left(), 500), 0, 0.01)
	testkit.Near(t, "the weight 1,000 people later", evidence(vec{}, east, 1500), 1/math.E, 1e-9)
	for range cellTraces - 1 {
		m.add(trace{position: centre, velocity: vec{X: -1}})
	}
	testkit.Near(t, "the weight once the cell is full", evidence(vec{}, east, 500), 1/math.E, 0.01)
}

func TestWhereTheCrowdForksTheMemoryLeansToTheBusierWayAndSplitsTheWeights(t *testing.T) {
	s := newSite(fan, defaultPrior(), 1)
	at := vec{X: 40, Y: -20}
	for _, turn := range slices.Repeat([]float64{1, 1, 1, -0.5}, 5) {
		miss := fanKnots.drift(data.Heading(turn).Sub(east))
		s.memory.add(trace{position: at, velocity: east, miss: miss})
	}
	o := data.Observation{Step: fan.Step, People: []data.Person{{Past: steadily(at, east)}}}
	routes, lessons, err := s.correct(o, data.Request{Samples: 5}, []*walker{stranger(o, o.People[0])})
	testkit.Check(t, err)

	busier := data.Heading(1).Sub(east).Scale(4.8)
	wantVec(t, "the proposal", lessons[0].proposals[byMemory][lastKnot], busier, 1.4) // the mean is 1.6 m away

	for i, votes := range []float64{3, 3 + 5, 3, 3, 3 + 15} { // the sampler has 15 votes of its own
		testkit.Near(t, "a route's weight", routes[0].Weights[i], votes/35, 0.01)
	}
}

func TestSamplesSpreadAboutTheGuessAndTakeTheirShareOfTheCorrection(t *testing.T) {
	s := newSite(fan, defaultPrior(), 1)
	s.sampling = sampling{sampleShift: 0.25, sampleSpread: 2}
	l := &lesson{familiar: peopleForParameters, correction: outline{{X: 0.4}}} // so half of the spread is earned
	p := data.Prediction{Samples: []data.Path{{{X: 1, Y: 3}}}}
	s.correctSamples(p, data.Path{{X: 1, Y: 1}}, l, nil)
	wantVec(t, "the sample", p.Samples[0][0], vec{X: 1.1, Y: 4}, 1e-9)
}

func TestSomeoneWhoStraysIsExpectedBackOnTheirCourseAndSpeed(t *testing.T) {
	var w walker
	for step := 1.0; step <= 200; step++ {
		w.move(0.4*step, vec{X: 0.4 * step}, 1, fanKnots)
	}
	slower := vec{Y: 0.8}
	l := &lesson{velocity: slower, longer: slower, familiar: peopleForParameters}
	h := w.habits(l)
	h.propose(l, fanKnots)
	wantVec(t, "the way back", l.proposals[byOwnCourse][lastKnot].Unit(), east.Sub(slower).Unit(), 1e-9)
	wantVec(t, "the gain", l.proposals[byOwnSpeed][lastKnot], vec{Y: 0.35}, 0.15) // up to half of 0.2 m/s for 4.8 s

	for step := 201.0; step <= 225; step++ {
		w.move(0.4*step, w.position, 0, fanKnots)
	}
	h = w.habits(&lesson{velocity: east})
	testkit.Near(t, "the time stood", h.stood, 10, 0.05)
	testkit.Near(t, "the change that standing makes to their walking speed", h.speed, 0, 1e-9)
	wantVec(t, "their course, which fades over 8 s", h.course, vec{X: math.Exp(-10.0 / 8)}, 1e-3)
}
