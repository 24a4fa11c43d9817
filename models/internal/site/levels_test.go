package site

import (
	"math"
	"strconv"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
)

var fanKnots = newKnots(fan.Step, fan.Horizon)

// steadily returns the past of someone who has come to a position at a steady velocity.
func steadily(position, velocity vec) data.Path {
	past := make(data.Path, fan.Observed)
	for i := range past {
		past[i] = position.Sub(velocity.Scale(fan.Step * float64(len(past)-1-i)))
	}
	return past
}

// lessonsOf returns the lessons that a new site takes from people with these pasts.
func lessonsOf(t *testing.T, pasts ...data.Path) []*lesson {
	o := data.Observation{Step: fan.Step}
	var walkers []*walker
	for i, past := range pasts {
		o.People = append(o.People, data.Person{ID: strconv.Itoa(i), Past: past})
		walkers = append(walkers, stranger(o, o.People[i]))
	}
	_, lessons, err := newSite(fan, defaultPrior(), 1).correct(o, data.Request{}, walkers)
	testkit.Check(t, err)
	return lessons
}

func TestPersonalSpacePartsPeopleWhoWouldBrush(t *testing.T) {
	lessons := lessonsOf(t, steadily(vec{X: -1.2, Y: 0.2}, vec{X: 1}), steadily(vec{X: 1.2, Y: -0.2}, vec{X: -1}))
	p := defaultPrior().centre()
	p[personalSpace] = 1

	north := p.route(lessons[0], fanKnots)[lastKnot].Y
	south := p.route(lessons[1], fanKnots)[lastKnot].Y
	if north < 0.05 || south > -0.05 {
		t.Errorf("the one to the north moves north by %.2f m, and the one to the south by %.2f m", north, south)
	}
}

func TestFollowingDrawsNeighboursToOneSpeed(t *testing.T) {
	lessons := lessonsOf(t, steadily(vec{}, vec{X: 1}), steadily(vec{Y: 1}, vec{X: 1.3}))
	p := defaultPrior().centre()
	p[following] = 0.5
	gain := func(l *lesson) float64 { return p.route(l, fanKnots)[lastKnot].X - l.guess[lastKnot].X }

	slower := gain(lessons[0])
	faster := gain(lessons[1])
	if slower < 0.2 || faster > -0.2 {
		t.Errorf("the slower one gains %.2f m, and the faster one %.2f m", slower, faster)
	}
}

// Otherwise the memory would earn trust by repeating what the person's own level knows.
func TestTheMemoryRecallsOnlyOtherPeople(t *testing.T) {
	var m memory
	m.add(trace{velocity: vec{X: 1}, miss: fanKnots.drift(vec{Y: 0.2}), person: 1})

	own := m.recall(&lesson{velocity: vec{X: 1}, person: 1}, 0)
	other := m.recall(&lesson{velocity: vec{X: 1}, person: 2}, 0)
	testkit.Near(t, "the evidence for the person who left the trace", own.evidence, 0, 0)
	testkit.Near(t, "the evidence for someone else", other.evidence, 1, 1e-9)
}

func TestAMirroredExampleIsThatOfTheMirroredScene(t *testing.T) {
	examples := func(side float64) []*example {
		var pasts []data.Path
		for _, p := range synthetic.Scene(8, 1).People {
			for i := range p.Past {
				p.Past[i].Y *= side
			}
			pasts = append(pasts, p.Past)
		}
		n := newNetwork(1)
		for _, l := range lessonsOf(t, pasts...) {
			n.keep(l, fanKnots.drift(vec{X: 0.1, Y: 0.3 * side}))
		}
		return n.replay
	}

	want := examples(-1)
	for i, got := range examples(1) {
		got.mirror()
		for column := range vectorFeatures + scalarFeatures {
			testkit.Near(t, "a feature", float64(got.features[column]), float64(want[i].features[column]), 1e-5)
		}
		for column := range got.miss {
			testkit.Near(t, "a miss", float64(got.miss[column]), float64(want[i].miss[column]), 1e-5)
		}
	}
}

func TestSomeoneWhoVeersLeftIsExpectedToOnAnyHeading(t *testing.T) {
	const veer = 0.1 // m/s
	var w walker
	north := vec{Y: 1}
	for range 100 {
		w.noteMiss(&lesson{velocity: north}, fanKnots.drift(north.Left().Scale(veer)), fanKnots)
	}

	for _, heading := range []vec{north, data.Heading(2.5)} {
		miss := w.habits(&lesson{velocity: heading}).miss[lastKnot]
		if miss.Dot(heading.Left()) < 0.7*veer*fanKnots.seconds[lastKnot] {
			t.Errorf("on the heading %.2f, they are expected to be missed by %.2f", heading, miss)
		}
	}
}

func TestFamiliarityCountsPeopleAndNotLessons(t *testing.T) {
	l := &lesson{latest: vec{X: 1.3}, longer: vec{X: 1.2}}
	var f familiarity
	for people := 1.0; people <= 3; people++ {
		var own familiarity
		for range 500 {
			f.count(l, &own)
		}
		testkit.Near(t, "the people who have moved like this", f.at(l), people, 0.01)
	}
}

func TestOneWhoLingersDoesNotOutweighThoseWhoPass(t *testing.T) {
	// Three people want a value of 1. A fourth wants 0, in many lessons of little weight.
	var lessons []*lesson
	for person := range 3 {
		lessons = append(lessons, &lesson{person: person, weight: 1, truth: outline{lastKnot: {X: 1}}})
	}
	for range 20 {
		lessons = append(lessons, &lesson{person: 3, weight: 0.05})
	}
	errorOf := func(values []float64, l *lesson) float64 { return math.Abs(values[0] - l.truth[lastKnot].X) }
	cost := fit{errorOf: errorOf, unchanged: func(*lesson) float64 { return 0.5 }}.cost(lessons)

	if cost([]float64{1}) >= cost([]float64{0}) {
		t.Errorf("the value of the three costs %.2f, and that of the one %.2f", cost([]float64{1}), cost([]float64{0}))
	}
}
