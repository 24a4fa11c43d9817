package energy

import (
	"math"
	"slices"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
)

// arriving returns someone who has reached a place by one step at each of some velocities, oldest first.
func arriving(at vec, velocities ...vec) data.Person {
	past := data.Path{at}
	for _, v := range slices.Backward(velocities) {
		past = slices.Insert(past, 0, past[0].Sub(v.Scale(data.StandardStep)))
	}
	return data.Person{Past: past}
}

func seeing(people ...data.Person) data.Observation {
	return data.Observation{Step: data.StandardStep, People: people}
}

func fitsOf(p Predictor, o data.Observation) []Fit {
	tracker := Tracker{Predictor: p}
	testkit.Must(tracker.Predict(o, data.Request{Steps: 2}))
	return tracker.Fits
}

func TestTheEnergyOfASmallSceneIsAsWorkedOutByHand(t *testing.T) {
	walker := arriving(vec{}, vec{X: 1})
	companion := arriving(vec{Y: 1}, vec{X: 1.2, Y: 1.6}) // at 2 m/s, and a cosine of 0.6 to the walker
	stranger := arriving(vec{X: 2}, vec{X: -1})
	p := Predictor{Group: func(data.Observation) []int { return []int{0, 1, 1} }}
	params := Params{Speed: 2, Direction: 3, Attraction: 0.5, Group: 4, Collision: 0.8, Distance: 2, Smoothing: 0.5625}
	fit := Fit{Params: params, Heading: vec{X: 0.6, Y: 0.8}, Speed: 1.25}
	got := p.Landscape(seeing(stranger, walker, companion), []Fit{1: fit}, 1)(vec{Y: 2})

	// The terms are in the package comment's order. The influence is 0.45 at 1 m, and 0.15 at 2 m.
	testkit.Near(t, "the energy", got, 5+2*0.75*0.75-3*0.8-0.5*0.6+4*0.5*0.5+0.45*0.4+0.15, 1e-6)

	// Going north at 1 m/s costs 2 in damping, has the stranger abeam, and misses them by √2 m.
	fit.Params = Params{Collision: 0.5, Distance: 1.5, Smoothing: 0.8}
	got = Predictor{Collision: Anticipatory}.Landscape(seeing(walker, stranger), []Fit{fit}, 0)(vec{Y: 1})
	testkit.Near(t, "the anticipatory energy", got, 2+0.25*math.Exp(-4/4.5)*math.Exp(-2/1.6), 1e-6)
}

func TestAnObservedMoveIsWhatAForecastFacedAtTheTime(t *testing.T) {
	o := synthetic.Scene(8, 1)
	o.Map = testkit.Must(data.NewWallMap([]data.Segment{{From: vec{Y: 3}, To: vec{X: 6, Y: 3}}}))
	o.People[3].Past = o.People[3].Past[3:]
	groups := []int{0, 0, 2, 3, 4, 5, 6, 6}
	tried := vec{X: 0.6, Y: 0.8}
	for ago := 1; ago <= 3; ago++ {
		then := o
		then.People = nil
		for _, p := range o.People {
			then.People = append(then.People, data.Person{Past: p.Past[:len(p.Past)-ago]})
		}
		earlier := newScene(then, groups, true)
		faced := newChoices(len(groups), func(int) *weighting { return nil })
		earlier.newWalk(earlier.intents, nil).face(0, faced)

		for i, want := range faced {
			moves := newScene(o, groups, true).moves(i)
			got := moves[len(moves)-ago]
			testkit.Near(t, "the energy", got.energy(&known, tried, Linear), want.energy(&known, tried, Linear), 1e-9)
			led := got.position.Add(got.taken.Scale(o.Step))
			testkit.Near(t, "the step's miss", led.Dist(o.People[i].Past[len(then.People[i].Past)]), 0, 1e-9)
		}
	}
}

func TestWithHindsightAMoveHasTheIntentOfTheWholePast(t *testing.T) {
	turning := arriving(vec{}, vec{X: 1}, vec{X: 3}, vec{Y: 4})
	newcomer := arriving(vec{X: -1}, vec{X: 1})
	first := newScene(seeing(turning, newcomer), []int{0, 0}, false).moves(0)[0]
	speed := math.Hypot(recency*recency+3*recency, 4) / (recency*recency + recency + 1)
	testkit.Near(t, "the heading's error", first.heading.Dist(vec{X: 0.6, Y: 0.8}), 0, 1e-9)
	testkit.Near(t, "the desired speed", first.speed, speed, 1e-6)
	testkit.Near(t, "the group's speed", first.groupSpeed, (speed+1)/2, 1e-6)
	testkit.Near(t, "those in sight before the newcomer came", float64(len(first.others)), 0, 0)
}

func TestOnlyTheNearestPeopleAndPointsOfObstaclesAreSensed(t *testing.T) {
	o := seeing(arriving(vec{}))
	for i := range 8 {
		o.People = append(o.People, arriving(vec{X: 2.9 - 0.1*float64(i)}))
	}
	o.Map = testkit.Must(data.NewWallMap([]data.Segment{{From: vec{X: -5, Y: 0.8}, To: vec{X: 5, Y: 0.8}}}))
	sc := Predictor{}.scene(o)
	faced := newChoices(len(o.People), func(int) *weighting { return nil })
	sc.newWalk(sc.intents, nil).face(0, faced)

	var edges []float64
	for edge := range o.Map.Edges(vec{}, 2) {
		edges = append(edges, edge.Len())
	}
	slices.Sort(edges)
	for k, want := range append([]float64{2.2, 2.3, 2.4, 2.5, 2.6, 2.7}, edges[:3]...) {
		testkit.Near(t, "a distance", faced[0].others[k].distance, want, 1e-9)
	}
	testkit.Near(t, "the people among them", float64(faced[0].people), 6, 0)
}

func TestGroupsRestOnTheTimeThatBothWereSeen(t *testing.T) {
	fast := vec{X: 4}
	veteran := arriving(vec{}, fast, fast, fast, fast)
	newcomer := arriving(vec{Y: 1}, fast)
	glimpsed := arriving(vec{Y: -1})
	returning := arriving(vec{Y: 2}, fast, fast, fast.Scale(-1)) // who came the newcomer's way, but earlier
	got := Groups([]data.Person{glimpsed, veteran, newcomer, returning}, GroupThreshold)
	if want := []int{0, 1, 1, 3}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestEachTraitShiftsTheCentreByItsOwnSlope(t *testing.T) {
	prior := &Prior{Centre: known, RolloutSteps: 12, Noise: 1e3, Spread: Params{1, 1, 1, 1, 1, 1, 1}, Slopes: &Slopes{
		Offset:    Params{Speed: 0.3, Smoothing: 100},
		Speed:     Params{Direction: 0.5},
		Roughness: Params{Attraction: 1},
		Crowding:  Params{Group: 1.2},
		InGroup:   Params{Collision: -0.7},
	}}
	// The velocity changes by 0 and then by 0.5 m/s, so the roughness is √0.25. One of six possible others is near.
	steps := []vec{{X: 1.2}, {X: 1.2}, {X: 1.7}}
	o := seeing(arriving(vec{}, steps...), arriving(vec{Y: 1}, steps...))
	shifts := Params{Speed: 0.3, Direction: 0.5 * 1.2, Attraction: 0.5, Group: 1.2 / 6, Collision: -0.7}
	shifts.Smoothing = math.Log(parameters[smoothingIndex].High / known.Smoothing)

	// With so much noise, a fit stays at the centre too.
	for _, fixed := range []bool{true, false} {
		for i, got := range fitsOf(Predictor{Prior: prior, Fixed: fixed}, o)[0].Params.Values() {
			testkit.Near(t, parameters[i].Name, math.Log(got/known.Values()[i]), shifts.Values()[i], 1e-3)
		}
	}
}
