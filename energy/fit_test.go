package energy

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	G "gorgonia.org/gorgonia"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/guard"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
)

func TestTheOfflineLossIsTheErrorOfRealForecasts(t *testing.T) {
	e := examplesFrom(fixedAt(known), 11, 3)
	e.crowds[0].truths[1] = nil
	e.crowds[0].scored--
	p := fixedAt(Params{3, 0.2, 0.01, 1, 0.1, 2, 0.1})
	p.Prior.Slopes = &Slopes{Speed: Params{Speed: -2}, Roughness: Params{Direction: 4}}
	want := 0.0
	for _, x := range e.crowds {
		forecast := testkit.Must(p.Predict(x.Observation, data.Request{Steps: 3}))
		for i, truth := range x.truths {
			for step, at := range truth {
				rounded := math.Hypot(forecast[i].Samples[0][step].Dist(at), 0.01) - 0.01
				want += rounded / float64(len(truth)*x.scored*len(e.crowds))
			}
		}
	}
	testkit.Near(t, "the loss", e.lossWith(nil).withSlopes(p.Prior.centre(), p.Prior.Slopes), want, 1e-5)
}

func TestAnExampleScoresThoseWithAWholeWindowAndKeepsTheRest(t *testing.T) {
	var rows []data.Row
	for id, seen := range map[string]struct{ y, from, to float64 }{
		"distant": {40, 0, 4}, "early": {1, 0, 3}, "late": {2, 1, 4}, "near": {3, 0, 4}, "own": {0, 0, 4},
	} {
		for frame := seen.from; frame <= seen.to; frame++ {
			rows = append(rows, data.Row{Time: frame, ID: id, Position: vec{X: frame / 2, Y: seen.y}})
		}
	}
	recording := testkit.Must(testkit.Must(data.NewTable("lanes", 2.5, rows)).Resample(0.4))
	own := slices.IndexFunc(recording.Observe(2, 3).People, func(p data.Person) bool { return p.ID == "own" })
	x := newExample(recording, data.Window{Frame: 2, Person: int32(own)}, 3, 2)
	if len(x.People) != 4 || x.scored != 2 || x.truths[1] != nil || x.truths[2] != nil || !x.causal {
		t.Fatalf("it has the people %v and the truths %v, and is causal: %t", x.People, x.truths, x.causal)
	}
	testkit.Near(t, "the truth's miss", x.truths[3][0].Dist(vec{X: 1.5, Y: 3}), 0, 1e-9)
}

func TestAFitLearnsFromOneSetAndIsScoredOnTheOther(t *testing.T) {
	middle := point(middleOfBox(Dimensions)).params() // where a descent starts, and this one stays
	training := examplesFrom(fixedAt(middle), 1, 2)
	validation := examplesFrom(fixedAt(known), 2, 2)
	var watched float64
	loop := nn.Loop{Descend: func(stage nn.Stage, curve func() float64) ([]checkpoints.Point, error) {
		batch, _, err := testkit.Must(stage.NewWorker(1))(rand.New(rand.NewPCG(1, 1)))
		testkit.Near(t, "the curve's loss", curve(), batch, 1e-6)
		watched = testkit.Must(testkit.Must(stage.NewValidator())())
		return nil, err
	}}
	prior, score, err := training.Fit(t.Context(), Autodiff, nil, validation, loop)
	testkit.Check(t, err)
	testkit.Near(t, "the score", score, validation.Loss(middle), 1e-6)
	testkit.Near(t, "the validator's loss", watched, score, 1e-6)
	testkit.Near(t, "the prior's misfit", prior.Loss, training.Prior(Autodiff, middle, 0).Loss, 1e-6)

	score = testkit.Must(training.FitOnRoutes(t.Context(), prior, Predictor{Guide: swerving{}}, validation, loop))
	testkit.Near(t, "the score on routes", score, testkit.Must(validation.along(swerving{})).Loss(middle), 1e-6)
}

func TestAPriorRecordsTheNoiseOfAStepAndWhatItWasFittedTo(t *testing.T) {
	// Each keeps their velocity for one move, and changes it by 0.4 m/s in the other, which nothing foretold.
	e := &Examples{steps: 1, step: data.StandardStep}
	for _, change := range []vec{{X: 0.4}, {Y: 0.4}} {
		o := seeing(arriving(vec{}, vec{X: 1}, vec{X: 1}, change.Add(vec{X: 1})))
		x := example{scene: newScene(o, []int{0}, true), truths: []data.Path{{{}}}, traits: []traits{{}}, scored: 1}
		e.crowds = append(e.crowds, x)
	}
	prior := e.Prior(SSA, known, 1)
	testkit.Near(t, "the noise in each of two components", prior.Noise, math.Sqrt(0.4*0.4/2/2), 1e-6)
	testkit.Near(t, "the spread of a weight that no move bears on", prior.Spread.Group, 0.1, 0.1)
	if prior.RolloutSteps != 1 || prior.Step != e.step || prior.Clearance != guard.Clearance || prior.Check() != nil {
		t.Errorf("the prior is %+v", prior)
	}
}

func TestFittedSlopesExplainHowPeopleDiffer(t *testing.T) {
	world := fixedAt(known)
	world.Prior.Slopes = &Slopes{Offset: Params{Speed: -1.5, Direction: 1}, Speed: Params{Speed: 2, Direction: -2}}
	e := examplesFrom(world, 3, 2)
	fitted := e.Prior(SSA, known, 1).Slopes
	if loss := e.lossWith(nil).withSlopes(weighting{Params: known}, fitted); loss > e.Loss(known)/2 {
		t.Errorf("the slopes lower the loss only from %g to %g", e.Loss(known), loss)
	}
	offset, bySpeed, byRoughness := slopesOfWeight([]float64{0.5, 0.9, 0.2})
	testkit.Near(t, "the shift that slopes alone give a usual person", offset+bySpeed+0.25*byRoughness, 0, 1e-9)
}

// leaning is weight·v·(Previous + Position/10 + 2·Speed·Heading − Offset + OtherVelocity/2), for each pair.
func leaning() *Term {
	times := func(k float64, v *G.Node) *G.Node { return G.Must(G.Mul(v, G.NewConstant(k))) }
	return &Term{
		Name: "leaning", PerPair: true, Weights: []Parameter{{Name: "weight", Low: -1, High: 1}},
		Build: func(in TermInputs) (*G.Node, error) {
			along := func(v *G.Node) *G.Node { return G.Must(G.Sum(G.Must(G.HadamardProd(in.Velocity, v)), 1)) }
			total := G.Must(G.HadamardProd(in.Speed, along(times(2, in.Heading))))
			for _, v := range []*G.Node{in.Previous, times(0.1, in.Position), times(-1, in.Offset)} {
				total = G.Must(G.Add(total, along(v)))
			}
			return G.HadamardProd(in.Weights[0], G.Must(G.Add(total, along(times(0.5, in.OtherVelocity)))))
		},
	}
}

func TestATermIsGivenWhatItsInputsSay(t *testing.T) {
	s := &situation{heading: vec{X: 0.6, Y: 0.8}, speed: 1.5}
	person := body{position: vec{X: 12, Y: 1}, velocity: vec{X: 14}}
	s.place(vec{X: 10, Y: 1}, vec{X: 0.3}, []body{person, {obstacle: true}})
	probes := []probe{{choice: &choice{situation: s, weighting: &weighting{terms: []float64{0.5}}}, at: vec{X: 1}}}
	testkit.Check(t, terms{leaning()}.measure(probes, velocityOnly))
	testkit.Near(t, "the energy", probes[0].energy, 0.5*(0.3+1+2*1.5*0.6-2+7), 1e-6)
}

func TestATermsSpreadAndShiftAreOnItsOwnScale(t *testing.T) {
	used := terms{following()} // a strength from 0 to 4, and a reach from 0.3 to 5 on a logarithmic scale
	prior := &Prior{Centre: known, OnRoute: &Shift{Terms: []float64{0.5, math.Log(2)}}}
	prior.Terms = []TermPrior{{Centre: 1, Spread: 2}, {Centre: 1.5, Spread: 1}}
	shifted := prior.onRoute(prior.centre(), traits{}, used)
	testkit.Near(t, "the strength on a route", shifted.terms[0], 1.5, 1e-9)
	testkit.Near(t, "the reach on a route", shifted.terms[1], 3, 1e-9)

	prior.Spread.Speed = math.Log(3)
	x := used.pointOf(prior.centre())
	for d, spread := range prior.boxSpread(used) {
		x[d] += spread
	}
	testkit.Near(t, "the speed's weight one spread up", used.weightingAt(x).Speed, 3*known.Speed, 1e-4)
	testkit.Near(t, "the strength one spread up", used.weightingAt(x).terms[0], 3, 1e-9)
}

func TestTheGradientIsExactOnRoutesByAWallAndAtTheSpeedLimit(t *testing.T) {
	o := synthetic.Scene(3, 1)
	shoved := arriving(vec{X: 9.2, Y: 0.1}, vec{X: 1.2}, vec{X: 1.2}, vec{X: 2.45})
	o.People = append(o.People, shoved, arriving(vec{X: 9, Y: 0.15}, vec{X: 1}))
	o.Map = testkit.Must(data.NewWallMap([]data.Segment{{From: vec{X: 2, Y: 2}, To: vec{X: 2, Y: 2.1}}}))
	x := example{scene: newScene(o, []int{0, 0, 2, 3, 4}, true), traits: make([]traits, 5), scored: 5}
	for _, p := range testkit.Must(swerving{}.Predict(o, data.Request{Steps: 4})) {
		x.routes = append(x.routes, p.Samples[0])
		x.truths = append(x.truths, make(data.Path, 4))
	}
	for _, added := range []terms{nil, {leaning()}} {
		at := added.pointOf(weighting{Params{0.8, 1.2, 0.4, 1.5, 1.9, 2.5, 0.05}, []float64{0.1}})
		tr := newTrial([]example{x}, 4, added, true)
		loss := func(d int, nudge float64) float64 {
			nudged := slices.Clone(at)
			nudged[d] += nudge
			return testkit.Must(tr.run(added.weightingAt(nudged), nil))
		}
		loss(0, 0)
		exact := testkit.Must(tr.gradient())
		builtIn := exact.Values()
		for d, slope := range append(builtIn[:], exact.terms...) {
			want := (loss(d, 1e-5) - loss(d, -1e-5)) / 2e-5
			limits := added.ranges()[d]
			testkit.Near(t, limits.Name, slope*limits.slope(at[d]), want, 0.003*math.Abs(want))
		}
	}
}

func TestAStoredPriorComesFirstAndReplacesOnlyItsOwnMethod(t *testing.T) {
	c := &checkpoints.Checkpoint{}
	for i, method := range []Method{Autodiff, SSA, Autodiff} {
		prior := hastyPrior(float64(i + 1))
		prior.Method = method
		testkit.Check(t, prior.Store(c))
	}
	priors := testkit.Must(Load(c))
	if len(priors) != 2 || priors[0].Terms[0].Centre != 3 || priors[1].Method != SSA {
		t.Errorf("it holds %d priors, of which the first is %+v", len(priors), priors[0])
	}
}
