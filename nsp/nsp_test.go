package nsp

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/internal/synthetic"
	"github.com/footfall/footfall/internal/testkit"
	"github.com/footfall/footfall/sfm"
)

// lively returns a small untrained model in which every force and weight matters.
func lively() (*Model, Plan) {
	c, plan, _ := Preset("quick")
	c.SamplerHidden = []int{16}
	c.SamplerNeighbour = []int{8}
	c.Memory = 8
	c.Embedding = 4
	c.Code = 4
	c.Encoder = []int{8}
	c.Head = []int{8}
	c.PastEncoder = []int{8}
	c.Decoder = []int{8}
	c.LatentEncoder = []int{8}
	m := testkit.Must(New(c, 1))
	rng := rand.New(rand.NewPCG(2, 2))
	for i := range m.params.Weights {
		m.params.Weights[i] += float32(0.1 * rng.NormFloat64())
	}
	m.params.Of(m.collision.head[1].Bias)[0] = -1.5
	m.params.Of(m.kEnv)[0] = -1
	m.params.Of(m.sfmKEnv)[0] = -1
	return m, plan
}

// seeEveryone is for checks of gradients. Who and what is in view changes in jumps,
// which differences would cross, so in those everyone is in view, and there is no map.
func (m *Model) seeEveryone() {
	m.config.ViewAngle = 180
	m.config.ViewRadius = 100
	m.config.ViewNeighbours = scenePeople
}

func crowdCorpus() *corpus.Corpus {
	r := synthetic.Split(60, 1).Train[0]
	stripes := func(p vec) data.Ground { return data.Ground(int(p.X+p.Y+10) / 3 % 3) }
	r.Table.Map = testkit.Must(data.NewMap(vec{X: -5, Y: -5}, vec{X: 30, Y: 20}, stripes))
	return corpus.New([]*data.Recording{r}, 8, 12)
}

func TestEveryStageHasTheRightGradient(t *testing.T) {
	m, plan := lively()
	m.seeEveryone()
	recordings := synthetic.Split(60, 1).Train
	recordings[0].Table.Map = nil
	windows := corpus.New(recordings, 8, 12)
	teacher := testkit.Must(New(m.config, 7)) // so that the rehearsal has a gradient too
	for _, stage := range testkit.Must(m.StagesAfter(teacher, plan, windows, windows)) {
		if stage.Name == "environment" { // it needs a map; TestForceGradients has its one operation
			continue
		}
		t.Run(stage.Name, func(t *testing.T) {
			work := testkit.Must(stage.NewWorker(6))
			testkit.CheckGradient(t, stage.Weights, func() (float64, []float32, error) {
				return work(rand.New(rand.NewPCG(5, 5)))
			})
		})
	}
}

// TestForceGradients checks each operation's gradient with respect to the state, on four people close together.
func TestForceGradients(t *testing.T) {
	m, _ := lively()
	var p nn.Params
	states := p.Declare("states", 4, stateWidth, 0.3)
	later := p.Declare("later", 4, stateWidth, 0.3)
	logits := p.Declare("logits", 4, 1, 1)
	logK := p.Declare("k", 1, 1, 1)
	c := newCrowd(m.config, 4)
	for i := range c.frames {
		c.frames[i] = frameOf(data.Path{{X: float64(i), Y: 1}, {X: 0.1 * float64(i)}})
	}
	for name, build := range map[string]func(g *nn.Graph, state, pairs, other *nn.Value) *nn.Value{
		"goal": func(g *nn.Graph, state, _, other *nn.Value) *nn.Value {
			return g.Apply(goalForce{m.config.tauRange()}, c.rows, 2, state, other, g.Weight(logits))
		},
		"collision": func(g *nn.Graph, state, pairs, _ *nn.Value) *nn.Value {
			return g.Apply(collisionForce{c}, c.rows, 2, state, pairs, g.Weight(logits))
		},
		"environment": func(g *nn.Graph, state, _, other *nn.Value) *nn.Value {
			return g.Apply(environmentForce{}, c.rows, 2, state, other, g.Weight(logK))
		},
		"pairs": func(g *nn.Graph, state, pairs, _ *nn.Value) *nn.Value {
			return g.Apply(describePairs{c}, c.rows, pairFeatures, state, pairs)
		},
		"overlap": func(g *nn.Graph, state, pairs, _ *nn.Value) *nn.Value {
			return g.Apply(overlapLoss{c, 5}, nn.Rows(1), 1, state, g.Weight(later), pairs)
		},
	} {
		t.Run(name, func(t *testing.T) {
			p.Randomise(rand.New(rand.NewPCG(3, 3)))
			g := testkit.Must(nn.Compile(&p, nn.Span{To: p.Size()}, func(g *nn.Graph) *nn.Value {
				pairs := g.Input(c.rows, 2)
				other := g.Input(c.rows, 6)
				copy(pairs.Matrix().Data, []float32{0, 1, 0, 2, 2, 3, 3, 1})
				copy(other.Matrix().Data, slices.Repeat([]float32{0.5, -0.2, 1, -0.4, 0.6, 0.2}, 4))
				out := build(g, g.Weight(states), pairs, other)
				return nn.SquaredError(g, out, g.Input(out.Extent(), out.Matrix().Cols), 1)
			}))
			testkit.CheckGradient(t, p.Weights, g.Gradient)
		})
	}
}

func TestPredictionMatchesTheTrainingRollout(t *testing.T) {
	m, _ := lively()
	windows := crowdCorpus()
	seed := uint64(0)
	rollOut := func(size int) *sceneBatch {
		task := testkit.Must(m.guessTask()(size, nn.Span{}))
		testkit.Check(t, task.fill(windows, false, rand.New(rand.NewPCG(seed, 1))))
		testkit.Check(t, task.graph.Run())
		return task.batcher.(*sceneBatch)
	}
	s := rollOut(1)
	for len(s.found) < 2 || len(s.found) < len(s.drawn.People)-1 { // until a scene holds its whole frame
		seed++
		s = rollOut(1)
	}
	s = rollOut(len(s.drawn.People)) // the same draw again, now with room for everyone
	forecast := testkit.Must(Predictor{Model: m, NoGuard: true}.Predict(s.drawn.Observation, data.Request{}))
	want := forecast[s.drawn.person].Samples[0]
	for step, state := range s.paths {
		got := s.crowd.worldState(state.Matrix(), 0).Position
		testkit.Near(t, fmt.Sprint("the gap at step ", step), got.Dist(want[step]), 0, 1e-4)
	}
}

func TestForecastsMoveAndTurnWithTheScene(t *testing.T) {
	m, _ := lively()
	o := synthetic.Scene(70, 1)
	moved := synthetic.Scene(70, 1)
	move := func(p vec) vec { return p.Turn(data.Heading(1)).Add(vec{X: 5e5, Y: 5e6}) }
	for _, p := range moved.People {
		for i := range p.Past {
			p.Past[i] = move(p.Past[i])
		}
	}
	want := testkit.Must(m.Predict(o, data.Request{Samples: 20}))
	got := testkit.Must(m.Predict(moved, data.Request{Samples: 20}))
	for i := range want {
		testkit.Near(t, "gap", move(want[i].Samples[19].Last()).Dist(got[i].Samples[19].Last()), 0, 1e-3)
	}
}

func TestAnyNumberOfDistinctWeightedSamples(t *testing.T) {
	m, _ := lively()
	for _, k := range []int{1, 2, 7, 20, 45} {
		for way := range 3 { // scattered, disturbed afterwards, and varied beforehand
			m.config.RouteLatent = way == 2
			request := data.Request{Samples: k, Steps: 15}
			p := testkit.Must(Predictor{Model: m, CVAE: way == 1}.Predict(synthetic.Scene(3, 1), request))[0]
			total := 0.0
			ends := map[vec]bool{}
			for i, path := range p.Samples {
				total = total + p.Weights[i]
				ends[path[14]] = true
			}
			testkit.Near(t, "total weight", total, 1, 1e-9)
			if len(ends) != k {
				t.Errorf("%d samples have %d distinct ends", k, len(ends))
			}
		}
	}
}

func TestExplainedForcesReproduceThePaths(t *testing.T) {
	m, _ := lively()
	o := synthetic.Scene(12, 1)
	o.Map = synthetic.Square()
	forecast, why, err := Predictor{Model: m}.Explain(o, nil, data.Request{Samples: 3})
	testkit.Check(t, err)
	pushes := 0
	for i, state := range sfm.States(o) {
		for step, f := range why[i][2] {
			state = state.Advance(f.Goal.Add(f.Collision).Add(f.Environment).Add(f.Guard), o.Step)
			testkit.Near(t, "gap", state.Position.Dist(forecast[i].Samples[2][step]), 0, 1e-4)
			pushes += len(f.Neighbours)
		}
	}
	if pushes == 0 {
		t.Error("nobody has a neighbour")
	}
}

func TestOnlyThoseInTheViewSectorPush(t *testing.T) {
	m, _ := lively()
	o := data.Observation{Step: 0.4, People: []data.Person{
		{ID: "leader", Past: data.Path{{X: 1}, {X: 1.5}}},
		{ID: "follower", Past: data.Path{{X: 0}, {X: 0.5}}},
	}}
	_, why, err := Predictor{Model: m}.Explain(o, nil, data.Request{})
	testkit.Check(t, err)
	leader := why[0][0][0]
	follower := why[1][0][0]
	if len(leader.Neighbours) != 0 || follower.Collision.X >= 0 {
		t.Errorf("the leader feels %+v and the follower %+v", leader, follower)
	}
}

func TestKnownGoalIsReached(t *testing.T) {
	c, _, _ := Preset("quick")
	m := testkit.Must(New(c, 1))
	o := synthetic.Scene(1, 1)
	goal := o.People[0].Past.Last().Add(vec{X: 3, Y: -2})
	goals := []data.Goal{{Position: goal, Known: true}}
	for _, steps := range []int{7, 12, 20} {
		f := testkit.Must(Predictor{Model: m}.PredictToward(o, goals, data.Request{Steps: steps}))
		testkit.Near(t, "miss", f[0].Samples[0].Last().Dist(goal), 0, 0.1)
	}
}

func TestBadSettingsAreRefused(t *testing.T) {
	c, _, _ := Preset("paper")
	m := testkit.Must(New(c, 1))
	_, err := m.Predict(data.Observation{Step: 0.1}, data.Request{})
	testkit.WantError(t, err, "0.4 s", "0.1 s")
	c.Head = []int{1 << 30}
	_, err = New(c, 1)
	testkit.WantError(t, err, "4096")
}

// BenchmarkPredict draws 20 samples for each person, at one density, with a map.
func BenchmarkPredict(b *testing.B) {
	c, _, _ := Preset("default")
	m := testkit.Must(New(c, 1))
	for _, people := range []int{20, 200, 2000} {
		b.Run(fmt.Sprint("people=", people), func(b *testing.B) {
			o := synthetic.Scene(people, 1)
			o.Map = synthetic.Square()
			testkit.Must(m.Predict(o, data.Request{Samples: 20}))
			for b.Loop() {
				testkit.Must(m.Predict(o, data.Request{Samples: 20}))
			}
			b.ReportMetric(b.Elapsed().Seconds()*1e6/float64(b.N*people), "µs/person")
		})
	}
}
