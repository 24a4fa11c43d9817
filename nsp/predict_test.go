package nsp

import (
	"math"
	"slices"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
)

// firstForces are those on the first person, in the first step.
func firstForces(m *Model, v Variant, o data.Observation) Forces {
	_, why, err := Predictor{Model: m, Variant: v, NoGuard: true}.Explain(o, nil, data.Request{Steps: 1})
	return testkit.Must(why, err)[0][0][0]
}

func TestEachVariantHasItsOwnForcesAtItsOwnStrengths(t *testing.T) {
	m, _ := withRoutes(2.4, 0) // the best guess asks for 0.5 m/s to the left
	m.config.Sidestep = 0
	// These logits go a half, a quarter or three quarters of the way from 0.22 to 2 s, and from 0 to 5 m/s².
	quarter := -float32(math.Log(3))
	m.fixOutput(m.goal.head)[0] = 0
	m.fixOutput(m.collision.head)[0] = 0
	copy(m.params.Of(m.constants), []float32{quarter, -quarter})
	m.params.Of(m.kEnv)[0] = float32(math.Log(2))
	m.params.Of(m.sfmKEnv)[0] = float32(math.Log(3))

	// The neighbour is one reach away to the right. The obstacle fills the square ahead, whose centre is 0.85 m off.
	here := vec{X: 1, Y: 2}
	o := together(walking(here, north), walking(here.Add(vec{X: 1.6}), east))
	o.Map = groundWhere(func(p vec) bool { return p.Y > here.Y+0.1 })
	for v, want := range map[Variant]struct{ tau, k, kEnv float64 }{
		Full:          {1.11, 2.5, 2},
		NoEnvironment: {1.11, 2.5, 0},
		GoalOnly:      {1.11, 0, 0},
		Constant:      {0.665, 3.75, 3},
	} {
		f := firstForces(m, v, o)
		testkit.Near(t, "τ", f.Tau, want.tau, 1e-3)
		nearVec(t, "the goal force", f.Goal, vec{X: -0.5 / want.tau}, 1e-3)
		nearVec(t, "the collision force", f.Collision, vec{X: -want.k / math.E}, 1e-2)
		nearVec(t, "the environment force", f.Environment, vec{Y: -want.kEnv * 0.85 / (0.85*0.85 + 0.3*0.3)}, 0.1)
	}
}

func TestTheNearestInViewPushAndThoseWhoStandLookAllRound(t *testing.T) {
	m, _ := lively()
	// The walker faces north. The second and third of these are 127° and 143° from that, and the last is too far.
	o := together(data.Person{})
	for _, place := range []vec{{Y: 1}, {X: 1.2, Y: -0.9}, {X: -1.2, Y: -1.6}, {X: -2.4}, {Y: 2.6}} {
		o.People = append(o.People, walking(place, east))
	}
	for _, c := range []struct {
		speed float64
		most  int
		want  []int
	}{{2, 5, []int{1, 2, 4}}, {2, 2, []int{1, 2}}, {0.1, 5, []int{1, 2, 3, 4}}} {
		m.config.ViewNeighbours = c.most
		o.People[0] = walking(vec{}, north.Scale(c.speed))
		f := firstForces(testkit.Must(New(m.config, 1)), Full, o)
		var got []int
		for _, push := range f.Neighbours {
			got = append(got, push.Person)
		}
		slices.Sort(got)
		if !slices.Equal(got, c.want) {
			t.Errorf("at %g m/s, with room for %d, the walker is pushed by %v, want %v", c.speed, c.most, got, c.want)
		}
	}
}

func TestTheForcesRememberThePastAndPushesAddUp(t *testing.T) {
	m, _ := lively()
	m.fixOutput(m.sampler.trunk)
	left := walking(vec{X: -1}, north)
	right := walking(vec{X: 1.5, Y: 1}, east)
	walker := walking(vec{}, north)
	onLeft := firstForces(m, Full, together(walker, left))
	onRight := firstForces(m, Full, together(walker, right))
	both := firstForces(m, Full, together(walker, left, right))
	nearVec(t, "the push of both", both.Collision, onLeft.Collision.Add(onRight.Collision), 1e-5)

	walker.Past[3].X = 3 // too long ago to change the route
	swerved := firstForces(m, Full, together(walker, left))
	if swerved.Tau == onLeft.Tau || swerved.Neighbours[0].K == onLeft.Neighbours[0].K {
		t.Errorf("an earlier swerve leaves τ or k as it was: %+v", swerved)
	}
}

func TestEachSampleFollowsItsRouteAndCarriesOnPastTheHorizon(t *testing.T) {
	m, _ := withRoutes(0.6, -1.2, 2.4)
	o := together(walking(vec{}, north))
	for _, v := range []Variant{Full, Waypoints, Straight} {
		for _, lefts := range [][]float64{{0.6}, {-1.2, 2.4}} {
			request := data.Request{Samples: len(lefts), Steps: 18}
			for i, path := range testkit.Must(Predictor{Model: m, Variant: v}.Predict(o, request))[0].Samples {
				nearVec(t, "the horizon", path[11], vec{X: -lefts[i], Y: 4.8}, 0.02)
				nearVec(t, "half as far again", path[17], vec{X: -1.5 * lefts[i], Y: 7.2}, 0.02)
			}
		}
	}
}

func TestAKnownGoalBendsTheRouteThatEndsNearest(t *testing.T) {
	m, _ := withRoutes(0, -2, 2)
	// The route to the left first bulges by a further 0.3 m/s, for 0.8 s.
	m.fixOutput(m.sampler.trunk)[m.config.waypointAt(1, 0)+1]++
	o := together(walking(vec{X: 50}, north), walking(vec{}, north))
	goals := []data.Goal{{Position: vec{X: 47, Y: 4.8}, Known: true}, {}}
	for v, bulge := range map[Variant]float64{Waypoints: 0.24, Straight: 0} {
		f := testkit.Must(Predictor{Model: m, Variant: v}.PredictToward(o, goals, data.Request{}))
		nearVec(t, "the first waypoint", f[0].Samples[0][1], vec{X: 49.5 - bulge, Y: 0.8}, 1e-4)
		nearVec(t, "the end of someone with no goal", f[1].Samples[0].Last(), vec{Y: 4.8}, 1e-4)
	}
}

func TestForecastsDoNotDependOnTheOrderOfPeopleOrOfRoutes(t *testing.T) {
	o := synthetic.Scene(readerRows+6, 1)
	predict := func(m *Model) data.Forecast {
		request := data.Request{Samples: m.config.Modes, Steps: 4}
		return testkit.Must(Predictor{Model: m, NoGuard: true}.Predict(o, request))
	}
	m, _ := lively()
	want := predict(m)
	slices.Reverse(o.People)
	for i, got := range predict(m) {
		nearVec(t, "an end", got.Samples[7].Last(), want[len(want)-1-i].Samples[7].Last(), 1e-3)
	}

	// Each sample is a world of its own, whichever others are rolled out beside it.
	lefts := []float64{-4, -3, -2, -1, 0, 1, 2, 3, 4}
	inOrder := func() data.Forecast {
		m, _ := withRoutes(0, lefts...)
		m.fixOutput(m.collision.head)[0] = -1
		return predict(m)
	}
	want = inOrder()
	slices.Reverse(lefts)
	for i, got := range inOrder() {
		for sample, path := range got.Samples {
			nearVec(t, "an end", path.Last(), want[i].Samples[len(lefts)-1-sample].Last(), 1e-3)
		}
	}
}

func TestTheGuardKeepsTheModelsClearanceUnlessItIsOff(t *testing.T) {
	m, _ := withRoutes(0, 0)
	m.config.Clearance = 0.7
	o := together(walking(vec{}, east), walking(vec{X: 4, Y: 0.2}, east.Scale(-1)))
	for off, want := range map[bool]float64{false: 0.7, true: 0.2} {
		f := testkit.Must(Predictor{Model: m, NoGuard: off}.Predict(o, data.Request{}))
		testkit.Near(t, "the gap as they pass", f[0].Samples[0][4].Dist(f[1].Samples[0][4]), want, 0.1)
	}
}
