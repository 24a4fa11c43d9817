package energy

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
	"github.com/footfall/footfall/sfm"
)

var known = Params{
	Speed:      0.8,
	Direction:  1.2,
	Attraction: 0.08,
	Group:      0.4,
	Collision:  0.6,
	Distance:   1.1,
	Smoothing:  0.05,
}

// tracksOf records crowds that wander for a past, and then walk on as a predictor says.
// The fit gets nothing but these rows.
func tracksOf(world Predictor, crowds, steps int) *corpus.Corpus {
	rng := rand.New(rand.NewPCG(1, 1))
	var rows []data.Row
	for crowd := range crowds {
		o := synthetic.Scene(8, rng.Uint64())
		for _, p := range o.People { // a last step that differs from the mean shows how firmly they return to it
			p.Past[len(p.Past)-1] = p.Past.Last().Add(randomVec(rng, 0.12))
		}
		for i, future := range testkit.Must(world.Predict(o, data.Request{Steps: steps})) {
			for t, at := range append(o.People[i].Past, future.Samples[0]...) {
				rows = append(rows, data.Row{Time: float64(100*crowd + t), ID: fmt.Sprint(crowd, "-", i), Position: at})
			}
		}
	}
	table := testkit.Must(data.NewTable("simulated", 1/data.StandardStep, rows))
	return corpus.New([]*data.Recording{testkit.Must(table.Resample(data.StandardStep))}, data.StandardObserved, steps)
}

func examplesFrom(world Predictor, crowds, steps int) *Examples {
	world.Fixed = true
	world.Prior.RolloutSteps = steps
	return NewExamples(tracksOf(world, crowds, steps), data.StandardObserved, 8*crowds, 1)
}

// plainLoop descends without validation.
func plainLoop() nn.Loop {
	descend := func(stage nn.Stage, _ func() float64) ([]checkpoints.Point, error) {
		o := testkit.Must(nn.NewOptimiser(stage, 1))
		for step := range stage.Steps {
			testkit.Must(o.Step(1, step, stage.Rate*(1.02+math.Cos(math.Pi*float64(step)/float64(stage.Steps)))/2))
		}
		return nil, nil
	}
	return nn.Loop{Seed: 1, Progress: func(float64) {}, Descend: descend}
}

func TestBothFitsRecoverKnownParametersFromTracks(t *testing.T) {
	e := examplesFrom(Predictor{Prior: &Prior{Centre: known}}, 14, 6)
	for _, method := range []Method{Autodiff, SSA} {
		prior, _, err := e.Fit(t.Context(), method, nil, e, plainLoop())
		testkit.Check(t, err)
		got := prior.Centre.Values()
		t.Logf("%s: %.3f", method, got)
		for i, want := range known.Values() {
			testkit.Near(t, string(method)+" "+parameters[i].Name, got[i], want, 0.1*want)
		}
	}
}

// swerving is a goal sampler whose routes curve to the left.
type swerving struct{}

func (swerving) Predict(o data.Observation, r data.Request) (data.Forecast, error) {
	r.Samples = 1
	forecast := data.NewForecast(len(o.People), r)
	for i, p := range o.People {
		at := p.Past.Last()
		stride := p.Past.MeanVelocity(3, 1)
		for t := range forecast[i].Samples[0] {
			stride = stride.Turn(data.Heading(0.1))
			at = at.Add(stride)
			forecast[i].Samples[0][t] = at
		}
	}
	return forecast, nil
}

func TestTheShiftOnRoutesIsRecovered(t *testing.T) {
	want := &Shift{Params: Params{Speed: 1, Direction: 1.5}}
	e := examplesFrom(Predictor{Prior: &Prior{Centre: known, OnRoute: want}, Guide: swerving{}}, 14, 6)
	prior := &Prior{Method: Autodiff, Centre: known}
	testkit.Must(e.FitOnRoutes(t.Context(), prior, Predictor{Guide: swerving{}}, e, plainLoop()))
	testkit.Near(t, "the shift of the speed's weight", prior.OnRoute.Params.Speed, want.Params.Speed, 0.15)
	testkit.Near(t, "the shift of the direction's weight", prior.OnRoute.Params.Direction, want.Params.Direction, 0.15)
}

// halting is a goal sampler on whose routes everyone stands still.
type halting struct{}

func (halting) Predict(o data.Observation, r data.Request) (data.Forecast, error) {
	forecast := data.NewForecast(len(o.People), r)
	for i, p := range o.People {
		for _, path := range forecast[i].Samples {
			copy(path, slices.Repeat(data.Path{p.Past.Last()}, len(path)))
		}
	}
	return forecast, nil
}

func TestSamplesFollowARouteThatTheBestGuessDoubts(t *testing.T) {
	sluggish := known
	sluggish.Speed = 0.05
	sluggish.Direction = 0.05
	p := Predictor{Prior: &Prior{Centre: sluggish, RolloutSteps: 12, OnRoute: &Shift{}}, Guide: halting{}, Fixed: true}
	o := data.Observation{
		Step:   data.StandardStep,
		People: []data.Person{{ID: "a", Past: data.Path{{X: -1}, {X: -0.5}, {}}}},
	}
	overshoot := func(samples int) float64 {
		return testkit.Must(p.Predict(o, data.Request{Steps: 3, Samples: samples}))[0].Samples[0].Last().Len()
	}
	guess := overshoot(1)
	sample := overshoot(2)
	if guess < 1 || sample > 0.3 {
		t.Errorf("the best guess walks on for %.2f m, and a sample for %.2f m", guess, sample)
	}
}

// checkGradient does so with and without routes, on a crowd among pillars.
func checkGradient(t *testing.T, added terms, logits ...float32) {
	e := examplesFrom(Predictor{Prior: &Prior{Centre: known}}, 3, 4)
	for _, x := range e.crowds {
		x.Map = testkit.Must(data.NewWallMap([]data.Segment{{From: vec{X: 2, Y: 2}, To: vec{X: 2, Y: 2.1}}}))
	}
	for name, examples := range map[string]*Examples{"plain": e, "on routes": testkit.Must(e.along(swerving{}))} {
		t.Run(name, func(t *testing.T) {
			d := newDescent(added)
			copy(d.params.Weights, logits)
			work := testkit.Must(d.newWorker(examples, 20))
			testkit.CheckGradient(t, d.params.Weights, func() (float64, []float32, error) {
				return work(rand.New(rand.NewPCG(1, 1)))
			})
		})
	}
}

func TestAutodiffGradient(t *testing.T) { checkGradient(t, nil, 0.3, -0.2, 2, 1, 1.5, 0.5, 1) }

func TestExamplesHoldNothingOfTheFutureButTheirTruths(t *testing.T) {
	slow := known
	slow.Speed = 0.05
	slow.Direction = 0.05
	a := examplesFrom(Predictor{Prior: &Prior{Centre: known}}, 3, 6)
	b := examplesFrom(Predictor{Prior: &Prior{Centre: slow}}, 3, 6)
	if a.Loss(known) > 1e-3 || b.Loss(known) < 0.05 {
		t.Fatalf("the losses are %g and %g, so the two futures do not differ as they should",
			a.Loss(known), b.Loss(known))
	}
	for i := range b.crowds {
		b.crowds[i].truths = a.crowds[i].truths
	}
	testkit.Near(t, "the loss from the other world's inputs", b.Loss(known), a.Loss(known), 0)
}

func TestACausalMoveDoesNotKnowWhereItLeads(t *testing.T) {
	o := data.Observation{Step: 0.4, People: []data.Person{{Past: data.Path{{X: 0}, {X: 0.5}, {X: 1}, {X: 1, Y: 0.7}}}}}
	last := newScene(o, []int{0}, true).moves(0)[1]
	testkit.Near(t, "the heading's error", last.heading.Dist(vec{X: 1}), 0, 1e-9)
	testkit.Near(t, "the desired speed", last.speed, 1.25, 1e-6)
}

func TestACausalMoveDoesNotKnowThatTheGroupWillHurry(t *testing.T) {
	hurrying := func(y float64) data.Person { // at 1 m/s, and then at 2 m/s for the last step
		return data.Person{Past: data.Path{{X: 0, Y: y}, {X: 0.4, Y: y}, {X: 0.8, Y: y}, {X: 1.6, Y: y}}}
	}
	o := data.Observation{Step: 0.4, People: []data.Person{hurrying(0), hurrying(0.7)}}
	for _, m := range newScene(o, []int{0, 0}, true).moves(0) {
		testkit.Near(t, "the group's speed", m.groupSpeed, 1, 1e-6)
	}
}

// movesOf walks crowds by the energy with known parameters and a little noise, and returns
// everyone's steps. Their intents are given, and change now and then.
func movesOf(p Params, crowds, steps int, seed uint64) (people [][]move) {
	rng := rand.New(rand.NewPCG(seed, 0))
	for range crowds {
		sc := Predictor{}.scene(synthetic.Scene(12, rng.Uint64()))
		now := &sc.history[0]
		walked := make([][]move, len(sc.People))
		for t := range steps {
			for i := 0; t%4 == 0 && i < len(walked); i++ {
				turn := data.Heading(0.5 * rng.NormFloat64())
				sc.intents[i] = intent{heading: sc.intents[i].heading.Turn(turn), speed: 0.6 + rng.Float64()}
			}
			speeds, sizes := groupSpeeds(sc.groups, sc.intents)
			now.index.Reset(now.positions, senseRadius)
			for i, at := range now.positions {
				m := move{situation: situation{
					heading:    sc.intents[i].heading,
					speed:      sc.intents[i].speed,
					groupSpeed: speeds[sc.groups[i]],
					inGroup:    sizes[sc.groups[i]] > 1,
				}}
				m.place(at, now.velocities[i], now.around(nil, i, at, new([]sfm.Neighbour)))
				m.taken = m.reduce(&p).solve().Add(randomVec(rng, 0.005))
				walked[i] = append(walked[i], m)
			}
			for i, moves := range walked {
				now.positions[i] = now.positions[i].Add(moves[t].taken.Scale(sc.Step))
				now.velocities[i] = moves[t].taken
			}
		}
		people = append(people, walked...)
	}
	return people
}

// People whose weight on speed is four times the prior's are fitted on more and more of their steps.
func TestFitOutweighsThePriorAsHistoryGrows(t *testing.T) {
	own := known
	own.Speed *= 4
	people := movesOf(own, 3, 40, 2)
	// shareOfTheWay is 0 for fits at the prior's centre, and 1 for fits at the truth.
	shareOfTheWay := func(noise float64, steps int) (share float64) {
		p := Predictor{Prior: &Prior{Centre: known, Spread: Params{0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5}, Noise: noise}}
		for i, moves := range people {
			fitted := point(p.fitPoint(moves[:steps], nil, &chooser{}, rand.New(rand.NewPCG(1, uint64(i))))).params()
			share += math.Log(fitted.Speed/known.Speed) / math.Log(4) / float64(len(people))
		}
		return share
	}
	// These are m/s of noise in a step.
	const (
		doubted = 0.3
		trusted = 0.003
	)
	testkit.Near(t, "the share with no steps", shareOfTheWay(doubted, 0), 0, 1e-4)
	early := shareOfTheWay(doubted, 2)
	middle := shareOfTheWay(doubted, 8)
	late := shareOfTheWay(doubted, 40)
	if !(0 < early && early < middle && middle < late) {
		t.Errorf("after 2, 8 and 40 steps the fits have gone %.2f, %.2f and %.2f of the way", early, middle, late)
	}
	if unheld := shareOfTheWay(trusted, 8); middle > unheld/2 {
		t.Errorf("the prior holds the fits to %.2f of the way, and with no say in them to %.2f", middle, unheld)
	}
}

// weighing is a goal sampler whose second route is three times as likely as its first.
type weighing struct{ halting }

func (w weighing) Predict(o data.Observation, r data.Request) (data.Forecast, error) {
	forecast, err := w.halting.Predict(o, r)
	for _, p := range forecast {
		copy(p.Weights, []float64{0.25, 0.75})
	}
	return forecast, err
}

func TestSamplesKeepTheWeightsOfTheirRoutes(t *testing.T) {
	forecast := testkit.Must(Predictor{Guide: weighing{}}.Predict(synthetic.Scene(2, 1), data.Request{Samples: 2}))
	for _, p := range forecast {
		testkit.Near(t, "the second sample's weight", p.Weights[1], 0.75, 1e-9)
	}
}
