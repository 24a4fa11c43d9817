package energy

import (
	"math"
	"math/rand/v2"
	"testing"

	G "gorgonia.org/gorgonia"

	"github.com/footfall/footfall/checkpoints"
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
)

func squaredLength(v *G.Node) *G.Node { return G.Must(G.Sum(G.Must(G.Square(v)), 1)) }

// following makes people match the velocity of those near them: strength·exp(−d²/reach)·|v − theirs|².
func following() *Term {
	return &Term{
		Name: "following", PerPair: true,
		Weights: []Parameter{{Name: "strength", Low: 0, High: 4}, {Name: "reach", Low: 0.3, High: 5}},
		Build: func(in TermInputs) (*G.Node, error) {
			nearness := G.Must(G.Exp(G.Must(G.Neg(G.Must(G.HadamardDiv(squaredLength(in.Offset), in.Weights[1]))))))
			mismatch := squaredLength(G.Must(G.Sub(in.Velocity, in.OtherVelocity)))
			return G.HadamardProd(in.Weights[0], G.Must(G.HadamardProd(nearness, mismatch)))
		},
	}
}

// haste is strength·|v|⁴, which is far stiffer than the built-in energy.
func haste() *Term {
	return &Term{
		Name: "haste", Weights: []Parameter{{Name: "strength", Low: 0.01, High: 10}},
		Build: func(in TermInputs) (*G.Node, error) {
			return G.HadamardProd(in.Weights[0], G.Must(G.Square(squaredLength(in.Velocity))))
		},
	}
}

// plainEnergy is the energy with those two terms, written out.
func plainEnergy(s *situation, w *weighting, v vec) float64 {
	total := s.energy(&w.Params, v, Linear) + w.terms[2]*math.Pow(v.Len(), 4)
	for _, o := range s.others {
		total += w.terms[0] * math.Exp(-o.distance*o.distance/w.terms[1]) * math.Pow(v.Dist(o.velocity), 2)
	}
	return total
}

func TestTheSolverWithTermsIsAsGoodAsADenseGrid(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	both := terms{following(), haste()}
	choices := make([]choice, 150) // more rows than one run takes
	for i := range choices {
		s, p := randomProblem(rng)
		weights := []float64{4 * rng.Float64(), 2, 10 * math.Pow(rng.Float64(), 3)}
		choices[i] = choice{situation: s, weighting: &weighting{Params: *p, terms: weights}}
	}
	testkit.Check(t, both.solve(choices))
	missed := 0
	for _, c := range choices {
		least := math.Inf(1)
		for speed := 1e-6; speed < 3; speed += 0.05 {
			for angle := 0.0; angle < 2*math.Pi; angle += 0.05 {
				least = min(least, plainEnergy(c.situation, c.weighting, data.Heading(angle).Scale(speed)))
			}
		}
		if !(plainEnergy(c.situation, c.weighting, c.chosen) <= least+1e-3) {
			missed++
		}
	}
	if missed > len(choices)/50 { // the search is local, and a few energies have two minima
		t.Errorf("the grid does better on %d of %d", missed, len(choices))
	}
}

func TestAutodiffGradientWithTerms(t *testing.T) {
	checkGradient(t, terms{following(), haste()}, 0.3, -0.2, 2, 1, 1.5, 0.5, 1, -2, 0.4, -0.5)
}

// movesWith has everyone choose their velocities again, with a term.
func movesWith(term *Term, weights ...float64) [][]move {
	people := movesOf(known, 2, 6, 1)
	for _, moves := range people {
		for i := range moves {
			made := []choice{{situation: &moves[i].situation, weighting: &weighting{known, weights}}}
			testkit.Must(0, terms{term}.solve(made))
			moves[i].taken = made[0].chosen
		}
	}
	return people
}

func TestBothFitsRecoverATerm(t *testing.T) {
	added := []*Term{haste()}
	e := examplesFrom(Predictor{Prior: hastyPrior(0.2), Terms: added}, 3, 2)
	for _, method := range []Method{Autodiff, SSA} {
		prior, _, err := e.Fit(t.Context(), method, added, e, plainLoop())
		testkit.Check(t, err)
		testkit.Near(t, string(method)+"'s strength", prior.Terms[0].Centre, 0.2, 0.03)
	}
}

func hastyPrior(strength float64) *Prior {
	spread := Params{0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1}
	return &Prior{Centre: known, Spread: spread, Noise: 0.02, Terms: []TermPrior{{"haste", "strength", strength, 1}}}
}

func TestATermIsRefittedToEachPerson(t *testing.T) {
	term := haste()
	people := movesWith(term, 0.6)[:8]
	p := Predictor{Prior: hastyPrior(0.1), Salps: 20, Rounds: 20}
	for i, moves := range people {
		c := &chooser{terms: terms{term}}
		w := c.terms.weightingAt(p.fitPoint(moves, nil, c, rand.New(rand.NewPCG(1, uint64(i)))))
		testkit.Near(t, "a person's own strength", w.terms[0], 0.6, 0.2)
	}
}

func TestATermActsOnlyWithAPriorThatHasIt(t *testing.T) {
	o := synthetic.Scene(4, 1)
	walked := func(p Predictor) float64 {
		p.Fixed = true
		return testkit.Must(p.Predict(o, data.Request{}))[0].Samples[0].Last().Dist(o.People[0].Past.Last())
	}
	offered := []*Term{following(), haste()}
	older := &Prior{Centre: known}
	plain := walked(Predictor{Prior: older})
	unaffected := walked(Predictor{Prior: older, Terms: offered})
	testkit.Near(t, "the walk under a prior from before the terms", unaffected, plain, 0)
	if slowed := walked(Predictor{Prior: hastyPrior(2), Terms: offered}); slowed > 0.7*plain {
		t.Errorf("the term shortens the walk only from %g to %g m", plain, slowed)
	}
}

func TestMistakesInTermsAreExplained(t *testing.T) {
	with := func(change func(*Term)) []*Term {
		term := haste()
		change(term)
		return []*Term{term}
	}
	for want, offered := range map[string][]*Term{
		"lacks":         nil,
		"two terms":     {haste(), haste()},
		"other weights": with(func(t *Term) { t.Weights[0].High = 0.05 }),
		"Low below":     with(func(t *Term) { t.Weights[0].High = 0 }),
		"not depend": with(func(t *Term) {
			t.Build = func(in TermInputs) (*G.Node, error) { return G.Neg(in.Speed) }
		}),
		"shape": with(func(t *Term) {
			t.Build = func(in TermInputs) (*G.Node, error) { return in.Velocity, nil }
		}),
		"not finite": with(func(t *Term) {
			t.Build = func(in TermInputs) (*G.Node, error) { return G.Sqrt(G.Must(G.Neg(squaredLength(in.Velocity)))) }
		}),
	} {
		_, err := Predictor{Prior: hastyPrior(1), Terms: offered}.Predict(synthetic.Scene(2, 1), data.Request{})
		testkit.WantError(t, err, "haste", want)
	}
}

func TestAPriorRefusesAnotherStep(t *testing.T) {
	c := &checkpoints.Checkpoint{}
	prior := hastyPrior(1)
	prior.Terms = nil
	prior.Step = 0.4
	testkit.Check(t, prior.Store(c))
	o := synthetic.Scene(2, 1)
	o.Step = 0.1
	_, err := Predictor{Prior: testkit.Must(Load(c))[0]}.Predict(o, data.Request{})
	testkit.WantError(t, err, "0.4 s", "0.1 s", "resample")
	prior.Step = 0.1
	testkit.WantError(t, prior.Store(c), "0.4 s", "0.1 s")
}
