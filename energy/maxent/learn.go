package maxent

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/guard"
	"github.com/footfall/footfall/internal/nn"
)

// Learner fits a model by feature matching: first the physical weights, then those of the classes.
//
// Deprecated: It is only for package train. Call train.Run.
type Learner struct {
	observed, horizon int
	params            nn.Params
	physical, classes nn.Param // the first as logarithms
}

// NewLearner starts from weights that give smooth paths and no preferred side.
//
// Deprecated: It is only for package train. Call train.Run.
func NewLearner(observed, horizon int) *Learner {
	l := &Learner{observed: observed, horizon: horizon}
	l.physical, l.classes = l.params.Declare("physical", 1, len(features{}), 0), l.params.Declare("classes", 1, len(classFeatures{}), 0)
	l.params.Weights = make([]float32, l.params.Size())
	l.StartFrom(Model{Physical: Weights{5, 5, 5, 0.1, 0.1}, Classes: ClassWeights{Cost: 1}})
	return l
}

// StartFrom sets the weights.
func (l *Learner) StartFrom(m Model) {
	for i, w := range m.Physical.values() {
		l.params.Of(l.physical)[i] = float32(math.Log(max(w, 1e-6)))
	}
	copy(l.params.Of(l.classes), []float32{float32(m.Classes.Angle), float32(m.Classes.Group), float32(m.Classes.Cost)})
}

// steadyPast, in s, was chosen on validation data.
const steadyPast = 3.5

// Model returns the present weights.
func (l *Learner) Model() Model {
	weight := func(i int) float64 { return math.Exp(min(max(float64(l.params.Of(l.physical)[i]), -13), 13)) }
	return Model{
		Physical: Weights{weight(0), weight(1), weight(2), weight(3), weight(4)}, Classes: classWeightsOf(l.params.Of(l.classes)),
		SteadyPast: steadyPast, Clearance: guard.Clearance,
	}
}

func classWeightsOf(w []float32) ClassWeights {
	return ClassWeights{float64(w[0]), float64(w[1]), float64(w[2])}
}

// demonstration is what some people who interact really did.
type demonstration struct {
	*joint
	z []vec
}

// source draws a demonstration, in the space of some weights.
type source func(w Weights, rng *rand.Rand) (demonstration, error)

// demonstrations draws the people around a random window who have complete windows too, with their true goals.
func (l *Learner) demonstrations(windows *corpus.Corpus) source {
	return func(w Weights, rng *rand.Rand) (d demonstration, err error) {
		recording, window := windows.Draw(rng)
		s, err := newSpace(w, float64(l.horizon)*recording.Step)
		if err != nil {
			return d, err
		}
		o := recording.Observe(int(window.Frame), l.observed)
		groups, centre := energy.Groups(o.People, energy.GroupThreshold), o.People[window.Person].Past.Last()
		var agents []*agent
		for i, p := range o.People {
			truth := recording.Truth(int(window.Frame), i, l.horizon)
			if len(truth) == l.horizon && len(p.Past) > 1 && p.Past.Last().Dist(centre) < 3*s.duration {
				agents = append(agents, s.newAgent(o, i, groups[i], truth.Last()))
			}
		}
		joints := s.split(agents)
		d.joint = joints[slices.IndexFunc(joints, func(j *joint) bool {
			return slices.ContainsFunc(j.agents, func(a *agent) bool { return a.person == int(window.Person) })
		})]
		for _, a := range d.agents {
			d.z = append(d.z, s.project(a, recording.Truth(int(window.Frame), a.person, l.horizon))...)
		}
		return d, nil
	}
}

// project returns the coordinates of the spline nearest a path, by least squares.
func (s *space) project(a *agent, path data.Path) []vec {
	const ridge = 1e-3 // m for a unit of z; decides what a short path leaves open
	design, misses := mat.NewDense(len(path)+free, free, nil), mat.NewDense(len(path)+free, 2, nil)
	for t, p := range path {
		b, _, _ := hermite(float64(t+1)/float64(len(path)), s.duration)
		miss := p.Sub(a.origin).Sub(a.alone.at(&b))
		misses.SetRow(t, []float64{miss.X, miss.Y})
		for i := range free {
			for k, weight := range s.root[i] {
				design.Set(t, k, design.At(t, k)+b[i]*weight)
			}
		}
	}
	for k := range free {
		design.Set(len(path)+k, k, ridge)
	}
	var solution mat.Dense
	_ = solution.Solve(design, misses) // the ridge gives it full rank
	z := make([]vec, free)
	for k := range z {
		z[k] = vec{X: solution.At(k, 0), Y: solution.At(k, 1)}
	}
	return z
}

// Stages returns the two stages, for package train.
//
// Deprecated: It is only for package train. Call train.Run.
func (l *Learner) Stages(steps int, training, validation *corpus.Corpus) []nn.Stage {
	return l.stages(steps, l.demonstrations(training), l.demonstrations(validation))
}

func (l *Learner) stages(steps int, training, validation source) []nn.Stage {
	stage := func(name string, p nn.Param, rate float64, newLoss func() batchLoss) nn.Stage {
		span := nn.Span{From: p.Offset, To: p.Offset + p.Cols}
		worker := func(from source, size int) (nn.Worker, error) {
			loss := newLoss()
			graph, err := nn.Compile(&l.params, span, func(g *nn.Graph) *nn.Value { return g.Apply(loss, nn.Rows(1), 1, g.Weight(p)) })
			return func(rng *rand.Rand) (float64, []float32, error) {
				loss.reset()
				for range size {
					d, err := from(l.Model().Physical, rng)
					if err != nil {
						return 0, nil, err
					}
					loss.add(d, rng)
				}
				_, gradient, err := graph.Gradient()
				return loss.score(l.Model()), gradient, err
			}, err
		}
		return nn.Stage{
			Name: Name + "/" + name, Weights: l.params.Of(p), Steps: steps, Batch: 64, Rate: rate,
			NewWorker: func(size int) (nn.Worker, error) { return worker(training, size) },
			NewValidator: func() (func() (float64, error), error) {
				w, err := worker(validation, 600)
				return func() (float64, error) {
					score, _, err := w(rand.New(rand.NewPCG(0, 0)))
					return score, err
				}, err
			},
		}
	}
	return []nn.Stage{
		stage("paths", l.physical, 0.15, func() batchLoss { return &pathMatching{} }),
		stage("classes", l.classes, 0.1, func() batchLoss { return &classMatching{} }),
	}
}
