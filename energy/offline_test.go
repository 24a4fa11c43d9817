package energy

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
	"github.com/footfall/footfall/sfm"
)

var known = Params{Speed: 0.8, Direction: 1.2, Attraction: 0.08, Group: 0.4, Collision: 0.6, Distance: 1.1, Smoothing: 0.05}

// simulated walks crowds by the energy with known parameters and a little noise,
// and returns everyone's steps. Their intents and groups are given, not inferred.
func simulated(p Params, crowds, steps int, seed uint64) *Examples {
	rng := rand.New(rand.NewPCG(seed, 0))
	var people [][]move
	for range crowds {
		sc := Predictor{}.scene(synthetic.Scene(12, rng.Uint64()))
		now, walked := &sc.history[0], make([][]move, len(sc.People))
		for t := range steps {
			for i := 0; t%4 == 0 && i < len(walked); i++ {
				sc.intents[i] = intent{sc.intents[i].heading.Turn(data.Heading(0.5 * rng.NormFloat64())), 0.6 + rng.Float64()}
			}
			speeds, sizes := groupSpeeds(sc.groups, sc.intents)
			now.index.Reset(now.positions, senseRadius)
			for i, at := range now.positions {
				m := move{situation: situation{heading: sc.intents[i].heading, speed: sc.intents[i].speed, groupSpeed: speeds[sc.groups[i]], inGroup: sizes[sc.groups[i]] > 1}}
				m.place(at, now.velocities[i], now.around(nil, i, at, new([]sfm.Neighbour)))
				m.taken = m.reduce(&p).solve().Add(randomVec(rng, 0.005))
				walked[i] = append(walked[i], m)
			}
			for i, moves := range walked {
				now.positions[i], now.velocities[i] = now.positions[i].Add(moves[t].taken.Scale(sc.Step)), moves[t].taken
			}
		}
		people = append(people, walked...)
	}
	return examplesOf(people)
}

func TestAutodiffGradient(t *testing.T) {
	d := NewDescent()
	copy(d.params.Weights, []float32{0.3, -0.2, 2, 1, 1.5, 0.5, 1})
	work := testkit.Must(d.newWorker(simulated(known, 3, 6, 1), 200))
	testkit.CheckGradient(t, d.params.Weights, func() (float64, []float32, error) { return work(rand.New(rand.NewPCG(1, 1))) })
}

func TestBothFitsRecoverKnownParameters(t *testing.T) {
	e, descent := simulated(known, 30, 8, 1), NewDescent()
	stage := descent.Stage(e, e)
	o := testkit.Must(nn.NewOptimiser(stage, 2))
	for step := range stage.Steps {
		testkit.Must(o.Step(1, step, stage.Rate*(1.02+math.Cos(math.Pi*float64(step)/float64(stage.Steps)))/2))
	}
	bySwarm, _ := e.FitSSA(t.Context(), 1, func(float64) {})
	for name, got := range map[Method]Params{Autodiff: descent.Params(), SSA: bySwarm} {
		t.Logf("%s: %.3f", name, got.Values())
		for i, want := range known.Values() {
			testkit.Near(t, string(name)+" "+parameters[i].Name, got.Values()[i], want, 0.1*want)
		}
	}
}

func TestFitOutweighsThePriorAsHistoryGrows(t *testing.T) {
	own := known
	own.Speed *= 4
	p := Predictor{Prior: &Prior{Centre: known, Spread: Params{0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5}, Noise: 0.1}}
	people, last := simulated(own, 3, 40, 2).people, math.Log(4)+1e-9
	for _, steps := range []int{0, 2, 8, 40} {
		gap := 0.0
		for i, moves := range people {
			fitted := point(p.fitPoint(moves[:steps], nil, &chooser{}, rand.New(rand.NewPCG(1, uint64(i))))).params()
			gap += math.Abs(math.Log(fitted.Speed/own.Speed)) / float64(len(people))
		}
		if gap >= last {
			t.Errorf("after %d steps the fit is %g from the truth, no nearer than %g", steps, gap, last)
		}
		last = gap
	}
}
