package energy

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
)

func fixedAt(centre Params) Predictor {
	return Predictor{Prior: &Prior{Centre: centre, RolloutSteps: 12}, Fixed: true}
}

func bestGuess(p Predictor, o data.Observation, person int) data.Path {
	return testkit.Must(p.Predict(o, data.Request{}))[person].Samples[0]
}

func TestALoneWalkerEasesBackToTheirDesiredSpeed(t *testing.T) {
	o := seeing(arriving(vec{}, vec{X: 1}, vec{X: 2}))
	o.Step = 0.8 // which halves those velocities
	desired := (recency*0.5 + 1) / (recency + 1)
	path := append(data.Path{{}}, bestGuess(fixedAt(known), o, 0)...)
	for step := 1; step < len(path); step++ {
		excess := (1 - desired) / math.Pow(1+known.Speed, float64(step))
		testkit.Near(t, "the speed", path.Velocity(step, o.Step).X, desired+excess, 1e-5)
	}
}

func TestTheFirstStepIsAtTheBottomOfTheLandscape(t *testing.T) {
	routed := fixedAt(known)
	routed.Guide = swerving{}
	routed.Prior.OnRoute = &Shift{Params: Params{Speed: 1, Direction: 1.5}}
	o := seeing(
		arriving(vec{}, vec{X: 1.5}, vec{X: 1}, vec{X: 0.8, Y: 0.4}),
		arriving(vec{X: 0.8, Y: 0.6}, vec{X: -1}, vec{X: -1}, vec{X: -1}),
	)
	for i, p := range []Predictor{{}, {Collision: Anticipatory}, routed} {
		energy := p.Landscape(o, fitsOf(p, o), 0)
		taken := bestGuess(p, o, 0)[0].Scale(1 / o.Step)
		for _, aside := range []vec{{X: 0.02}, {X: -0.02}, {Y: 0.02}, {Y: -0.02}} {
			if energy(taken.Add(aside)) < energy(taken) {
				t.Errorf("predictor %d takes %v, but the energy falls along %v", i, taken, aside)
			}
		}
	}
}

func TestTheSpeedLimitGivesWayToThoseWhoGoOrWantToGoFaster(t *testing.T) {
	for _, c := range []struct{ last, desired, limit float64 }{{1, 1, 2.5}, {1, 4, 6}, {5, 1, 5}} {
		shoved := []choice{{situation: &situation{velocity: vec{X: c.last}, speed: c.desired}, chosen: vec{Y: 10}}}
		w := newScene(seeing(arriving(vec{})), []int{0}, true).newWalk(nil, nil)
		w.move(shoved)
		testkit.Near(t, "the speed", w.now.velocities[0].Y, c.limit, 1e-9)
		testkit.Near(t, "the stride", w.now.positions[0].Y, c.limit*data.StandardStep, 1e-9)
	}
}

func TestSamplesAfterTheFirstScatterTheIntent(t *testing.T) {
	o := seeing(arriving(vec{}, vec{X: 1.5}))
	p := fixedAt(Params{20, 20, 0.01, 0.01, 0.01, 1, 0.1})
	samples := testkit.Must(p.Predict(o, data.Request{Steps: 4, Samples: 600}))[0].Samples
	testkit.Near(t, "the first sample's miss", samples[0].Last().Dist(vec{X: 2.4}), 0, 1e-6)
	var angles, shares []float64
	for _, path := range samples[1:] {
		v := path.Velocity(3, o.Step)
		angles = append(angles, math.Atan2(v.Y, v.X))
		shares = append(shares, v.Len()/1.5)
	}
	testkit.Near(t, "the scatter of the heading", stat.StdDev(angles, nil), headingScatter, 0.02)
	testkit.Near(t, "the scatter of the speed", stat.StdDev(shares, nil), speedScatter, 0.015)
	reseeded := testkit.Must(p.Predict(o, data.Request{Steps: 4, Samples: 2, Seed: 1}))[0].Samples
	if reseeded[1].Last() == samples[1].Last() {
		t.Error("another seed gives the same sample")
	}
}

func TestSluggishPeopleKeepToTheirRoutesInSamples(t *testing.T) {
	p := fixedAt(Params{0.02, 0.02, 0.01, 0.01, 0.01, 1, 0.1})
	p.Guide = forking{}
	p.Prior.OnRoute = &Shift{}
	path := testkit.Must(p.Predict(seeing(arriving(vec{}, vec{X: 1})), data.Request{Samples: 2}))[0].Samples[0]
	for step := 5; step < len(path); step++ {
		testkit.Near(t, "the lag", path[step].Dist(vec{X: 0.5, Y: 0.2}.Scale(float64(step+1))), 0, 0.03)
	}
}

func TestThePriorsClearanceKeepsPeopleApart(t *testing.T) {
	p := fixedAt(Params{20, 20, 0.001, 0.002, 0.002, 0.2, 0.001})
	p.Prior.Clearance = 0.6
	o := seeing(arriving(vec{X: -2}, vec{X: 1}), arriving(vec{X: 2, Y: 0.1}, vec{X: -1}))
	testkit.Near(t, "the gap as they pass", bestGuess(p, o, 0)[4].Dist(bestGuess(p, o, 1)[4]), 0.6, 0.1)
}

func TestTheHeadingIsSearchedForUnlessThePriorIsCausal(t *testing.T) {
	for _, angle := range []float64{0.6, -0.6} {
		// After going east for a while, they make for another heading.
		s := situation{velocity: vec{X: 1}, heading: data.Heading(angle), speed: 1}
		steps := slices.Repeat([]vec{s.velocity}, 5)
		for range 2 {
			s.velocity = s.reduce(&known).solve()
			steps = append(steps, s.velocity)
		}
		o := seeing(arriving(vec{}, steps...))
		p := fixedAt(known)
		observed := observedIntent(o.People[0].Past, o.Step).heading
		testkit.Near(t, "the turn under a causal prior", fitsOf(p, o)[0].Heading.Dist(observed), 0, 1e-9)
		p.Prior.RolloutSteps = 0
		testkit.Near(t, "the heading's error", fitsOf(p, o)[0].Heading.Dist(s.heading), 0, headingStep/2)
		p.Headings = 3
		testkit.Near(t, "the turn with 3 headings", fitsOf(p, o)[0].Heading.Dist(observed), headingStep, 1e-4)
	}
}

func TestEachSettingOfTheSearchReachesTheFit(t *testing.T) {
	o := synthetic.Scene(1, 1)
	usual := fitsOf(Predictor{}, o)[0]
	for _, p := range []Predictor{{Salps: 30}, {Rounds: 30}, {Solver: Swarm}} {
		if fitsOf(p, o)[0] == usual {
			t.Errorf("%+v changes nothing", p)
		}
	}
}

func TestATrackerRemembersByIDButNotFromTheFuture(t *testing.T) {
	// secondFit is the first person's fit at a time, after a look at time 10 with everyone in the other order.
	secondFit := func(time float64, forget bool) (first, second Params) {
		o := synthetic.Scene(3, 1)
		o.Time = 10
		tracker := Tracker{Predictor: Predictor{Salps: 30, Rounds: 30}}
		testkit.Must(tracker.Predict(o, data.Request{}))
		first = tracker.Fits[0].Params
		testkit.Must(tracker.Predict(data.Observation{Step: o.Step, Time: 10}, data.Request{})) // all are hidden
		if forget {
			tracker.Forget()
		}
		slices.Reverse(o.People)
		o.Time = time
		tracker.Predictor = Predictor{Salps: 1, Rounds: 1} // too few to stray from where they start
		testkit.Must(tracker.Predict(o, data.Request{}))
		return first, tracker.Fits[2].Params
	}
	first, kept := secondFit(10.4, false)
	testkit.Near(t, "the speed's weight", kept.Speed, first.Speed, 1e-4)
	fresh := fitsOf(Predictor{Salps: 1, Rounds: 1}, synthetic.Scene(3, 1))[0].Params
	for time, forget := range map[float64]bool{9.6: false, 10.4: true} {
		if _, got := secondFit(time, forget); got != fresh {
			t.Errorf("at %g s the fit is %v, and a new tracker's %v", time, got, fresh)
		}
	}
}
