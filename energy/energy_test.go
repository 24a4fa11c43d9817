package energy

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy/ssa"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
)

func randomVec(rng *rand.Rand, sigma float64) vec {
	return vec{X: rng.NormFloat64(), Y: rng.NormFloat64()}.Scale(sigma)
}

func randomProblem(rng *rand.Rand) (*situation, *Params) {
	var x point
	for i := range x {
		x[i] = rng.Float64()
	}
	s := &situation{
		heading:    randomVec(rng, 1).Unit(),
		speed:      2 * rng.Float64(),
		groupSpeed: 2 * rng.Float64(),
		inGroup:    rng.IntN(2) == 0,
	}
	var bodies []body
	for range rng.IntN(5) {
		bodies = append(bodies, body{position: randomVec(rng, 1), velocity: randomVec(rng, 1), companion: s.inGroup})
	}
	s.place(vec{}, randomVec(rng, float64(rng.IntN(2))), bodies)
	return s, new(x.params())
}

func TestSolverIsAsGoodAsADenseGrid(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 300 {
		s, p := randomProblem(rng)
		r := s.reduce(p)
		v := r.solve()
		if v == (vec{}) { // the least energy is approached, along the pull, but not reached
			v = r.pull.Unit().Scale(1e-6)
		}
		least := math.Inf(1)
		for speed := 1e-6; speed < 5; speed += 0.04 {
			for angle := 0.0; angle < 2*math.Pi; angle += 0.04 {
				least = min(least, s.energy(p, data.Heading(angle).Scale(speed), Linear))
			}
		}
		if got := s.energy(p, v, Linear); !(got <= least+1e-4) {
			t.Errorf("trial %d: the solver reaches %g and the grid %g", trial, got, least)
		}
	}
}

func TestSwarmSolverAgreesWithTheFastOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	agreed := 0
	for range 200 {
		s, p := randomProblem(rng)
		s.velocity = s.heading.Add(randomVec(rng, 0.3))
		if (&chooser{solver: Swarm, rng: rng}).velocity(s, p).Dist(s.reduce(p).solve()) < 0.05 {
			agreed++
		}
	}
	if agreed < 170 {
		t.Errorf("they agree on %d of 200", agreed)
	}
}

func TestEachTermPullsItsWay(t *testing.T) {
	east := vec{X: 1}
	ahead := body{position: vec{X: 0.8, Y: 0.1}}
	left := body{position: vec{Y: 1.5}, velocity: vec{X: 1}, companion: true}
	choose := func(p Params, collision Collision, bodies ...body) vec {
		s := situation{heading: east, speed: 1, groupSpeed: 2, inGroup: true}
		s.place(vec{}, east, bodies)
		return (&chooser{collision: collision, rng: rand.New(rand.NewPCG(1, 1))}).velocity(&s, &p)
	}
	base := Params{Speed: 1, Direction: 1, Distance: 1.2, Smoothing: 0.1}
	testkit.Near(t, "change when alone", choose(base, Linear).Dist(east), 0, 1e-6)
	grouped := base
	attracted := base
	wary := base
	grouped.Group = 2
	attracted.Attraction = 0.3
	wary.Collision = 1
	testkit.Near(t, "speed in a faster group", choose(grouped, Linear).X, 1.5, 1e-6)
	if v := choose(attracted, Linear, left); v.Y <= 0.01 {
		t.Errorf("with a companion on the left the velocity is %v", v)
	}
	for _, collision := range []Collision{Linear, Anticipatory} {
		if v := choose(wary, collision, ahead); v.Y >= -0.001 {
			t.Errorf("term %d: with someone ahead and to the left the velocity is %v", collision, v)
		}
	}
}

func plainFrechet(a, b data.Path) float64 {
	if len(a) == 0 || len(b) == 0 {
		return math.Inf(1)
	}
	if len(a) == 1 && len(b) == 1 {
		return a[0].Dist(b[0])
	}
	return max(a[0].Dist(b[0]), min(plainFrechet(a[1:], b), plainFrechet(a, b[1:]), plainFrechet(a[1:], b[1:])))
}

func TestFrechetMatchesItsDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	path := func() (p data.Path) {
		for range 1 + rng.IntN(5) {
			p = append(p, randomVec(rng, 1))
		}
		return p
	}
	for range 200 {
		a := path()
		b := path()
		testkit.Near(t, "distance", frechet(a, b), plainFrechet(a, b), 1e-12)
	}
}

func TestGroupsJoinCompanionsAndNotPassers(t *testing.T) {
	walk := func(y, direction float64) data.Person {
		return data.Person{Past: data.Path{{X: -3 * direction, Y: y}, {X: -1.5 * direction, Y: y}, {Y: y}}}
	}
	got := Groups([]data.Person{walk(0, 1), walk(0.5, -1), walk(3, 1), walk(1.5, 1), walk(9, 1)}, GroupThreshold)
	if want := []int{0, 1, 0, 0, 4}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestHeadingIsRecoveredFromATurn(t *testing.T) {
	p := Params{Speed: 1, Direction: 0.6, Distance: 1, Smoothing: 0.1}
	want := data.Heading(0.6)
	s := situation{velocity: vec{X: 1}, heading: want, speed: 1}
	past := data.Path{{X: -0.4}, {}}
	for range 3 {
		s.velocity = s.reduce(&p).solve()
		past = append(past, past.Last().Add(s.velocity.Scale(0.4)))
	}
	sc := Predictor{}.scene(data.Observation{Step: 0.4, People: []data.Person{{Past: past}}})
	got := estimateHeading(past, sc.moves(0), sc.intents[0].heading, 31, 0.4, &weighting{Params: p}, &chooser{})
	testkit.Near(t, "the heading's error", got.Dist(want), 0, headingStep)
}

func TestObstaclesRepelLikeStandingPeople(t *testing.T) {
	o := data.Observation{Step: 0.4, People: []data.Person{{Past: data.Path{{X: -0.4}, {}}}}}
	o.Map = testkit.Must(data.NewWallMap([]data.Segment{{From: vec{X: -5, Y: 0.5}, To: vec{X: 9, Y: 0.5}}}))
	p := Predictor{Fixed: true, Prior: &Prior{Centre: Params{1, 1, 0.01, 0.01, 0.5, 1, 0.1}}}
	if end := testkit.Must(p.Predict(o, data.Request{}))[0].Samples[0].Last(); end.Y > -0.2 {
		t.Errorf("beside a wall on the left the walker ends at %v", end)
	}
}

func TestTrackerKeepsFitsOnlyForAWhile(t *testing.T) {
	o := synthetic.Scene(5, 1)
	tracker := Tracker{Predictor: Predictor{Salps: 3, Rounds: 1}}
	moves := Predictor{}.scene(o).moves(0)
	var misfits []float64
	for seed := range 30 {
		testkit.Must(tracker.Predict(o, data.Request{Seed: uint64(seed)}))
		misfits = append(misfits, (&chooser{}).misfit(moves, &weighting{Params: tracker.Fits[0].Params}))
		if seed > 0 && misfits[seed] > misfits[seed-1]+1e-9 {
			t.Fatalf("the fit got worse: %v", misfits)
		}
	}
	testkit.Must(tracker.Predict(data.Observation{Step: 0.4, Time: 3}, data.Request{}))
	if misfits[29] >= misfits[0] || len(tracker.kept) != 0 {
		t.Errorf("the misfit went from %g to %g, and %d fits outlive their people",
			misfits[0], misfits[29], len(tracker.kept))
	}
}

// BenchmarkOnline runs the whole cold pipeline: groups, 12 salps for 10 rounds, 31 headings and 12 steps.
func BenchmarkOnline(b *testing.B) {
	for _, people := range []int{20, 200, 2000} {
		b.Run(fmt.Sprint("people=", people), func(b *testing.B) {
			o := synthetic.Scene(people, 1)
			for b.Loop() {
				testkit.Must(Predictor{}.Predict(o, data.Request{}))
			}
			b.ReportMetric(b.Elapsed().Seconds()*1e6/float64(b.N*people), "µs/person")
		})
	}
}

func TestGivingUpOnBeatenPointsChangesNoFit(t *testing.T) {
	sc := Predictor{}.scene(synthetic.Scene(12, 1))
	prior := &Prior{
		Centre: point{0.5, 0.4, 0.5, 0.6, 0.5, 0.5, 0.5}.params(),
		Spread: Params{1, 1, 1, 1, 1, 1, 1},
		Noise:  0.1,
	}
	for person := range sc.People {
		moves := sc.moves(person)
		c := &chooser{}
		centre := prior.centreFor(moves, nil)
		spread := prior.boxSpread(nil)
		want, _ := ssa.Minimise(func(x []float64) float64 {
			cost := c.misfit(moves, &weighting{Params: point(x).params()}) / (prior.Noise * prior.Noise)
			for d := range x {
				offset := (x[d] - centre[d]) / spread[d]
				cost += offset * offset
			}
			return cost
		}, Dimensions, ssa.Settings{Seeds: [][]float64{centre}, Spread: spread}, rand.New(rand.NewPCG(1, 1)))
		got := Predictor{Prior: prior}.fitPoint(moves, nil, c, rand.New(rand.NewPCG(1, 1)))
		for d := range want {
			testkit.Near(t, parameters[d].Name, got[d], want[d], 1e-5)
		}
	}
}
