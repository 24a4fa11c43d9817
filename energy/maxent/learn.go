package maxent

import (
	"math"
	"math/rand/v2"

	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/guard"
	"github.com/footfall/footfall/internal/nn"
)

// Learner fits a model by feature matching: first the physical weights, then those of the classes.
//
// Deprecated: It is only for package train. Call train.Run.
type Learner struct {
	observed int // points in a past
	horizon  int // steps from the present to the goal

	params   nn.Params
	physical nn.Param // the logarithms of the physical weights, which keeps the weights positive
	classes  nn.Param // the class weights
}

// NewLearner starts from weights that give smooth paths and no preferred side.
// It will learn from windows with a past of observed points and a future of horizon steps.
//
// Deprecated: It is only for package train. Call train.Run.
func NewLearner(observed, horizon int) *Learner {
	l := &Learner{observed: observed, horizon: horizon}
	l.physical = l.params.Declare("physical", 1, featureCount, 0)
	l.classes = l.params.Declare("classes", 1, classFeatureCount, 0)
	l.params.Weights = make([]float32, l.params.Size())
	l.StartFrom(Model{
		Physical: Weights{Acceleration: 5, Velocity: 5, Start: 5, Obstacle: 0.1, Distance: 0.1},
		Classes:  ClassWeights{Cost: 1},
	})
	return l
}

// StartFrom sets the weights.
func (l *Learner) StartFrom(m Model) {
	const leastWeight = 1e-6 // stands in for 0, which has no logarithm
	logarithms := l.params.Of(l.physical)
	for i, w := range m.Physical.values() {
		logarithms[i] = float32(math.Log(max(w, leastWeight)))
	}

	classes := l.params.Of(l.classes)
	classes[angleFeature] = float32(m.Classes.Angle)
	classes[groupFeature] = float32(m.Classes.Group)
	classes[costFeature] = float32(m.Classes.Cost)
}

// steadyPast, in s, is the Model.SteadyPast of every learned model. It was chosen on validation data.
const steadyPast = 3.5

// Model returns the present weights.
func (l *Learner) Model() Model {
	const widestLogarithm = 13 // either way, which keeps a weight well within what Load accepts
	weight := func(feature int) float64 {
		logarithm := float64(l.params.Of(l.physical)[feature])
		return math.Exp(min(max(logarithm, -widestLogarithm), widestLogarithm))
	}
	return Model{
		Physical: Weights{
			Acceleration: weight(accelerationFeature),
			Velocity:     weight(velocityFeature),
			Start:        weight(startFeature),
			Obstacle:     weight(obstacleFeature),
			Distance:     weight(distanceFeature),
		},
		Classes:    classWeightsOf(l.params.Of(l.classes)),
		SteadyPast: steadyPast,
		Clearance:  guard.Clearance,
	}
}

func classWeightsOf(w []float32) ClassWeights {
	return ClassWeights{
		Angle: float64(w[angleFeature]),
		Group: float64(w[groupFeature]),
		Cost:  float64(w[costFeature]),
	}
}

// Stages returns the two stages, each of some steps, for the training loop to run in order.
//
// Deprecated: It is only for package train. Call train.Run.
func (l *Learner) Stages(steps int, training, validation *corpus.Corpus) []nn.Stage {
	return l.stages(steps, l.demonstrations(training), l.demonstrations(validation))
}

func (l *Learner) stages(steps int, training, validation source) []nn.Stage {
	const (
		batch     = 64   // demonstrations in each step
		pathRate  = 0.15 // the peak learning rate for the logarithms of the physical weights
		classRate = 0.1  // and for the class weights
	)
	stage := func(name string, weights nn.Param, rate float64, newLoss func() batchLoss) nn.Stage {
		return nn.Stage{
			Name:    Name + "/" + name,
			Weights: l.params.Of(weights),
			Steps:   steps,
			Batch:   batch,
			Rate:    rate,
			NewWorker: func(size int) (nn.Worker, error) {
				return l.newWorker(weights, newLoss(), training, size)
			},
			NewValidator: func() (func() (float64, error), error) {
				return l.newValidator(weights, newLoss(), validation)
			},
		}
	}
	return []nn.Stage{
		stage("paths", l.physical, pathRate, func() batchLoss { return &pathMatching{} }),
		stage("classes", l.classes, classRate, func() batchLoss { return &classMatching{} }),
	}
}

// newWorker returns a worker that draws size demonstrations, and gives their score and the gradient of their loss
// with respect to one set of weights.
func (l *Learner) newWorker(weights nn.Param, loss batchLoss, draw source, size int) (nn.Worker, error) {
	span := nn.Span{From: weights.Offset, To: weights.Offset + weights.Cols}
	graph, err := nn.Compile(&l.params, span, func(g *nn.Graph) *nn.Value {
		return g.Apply(loss, nn.Rows(1), 1, g.Weight(weights))
	})
	work := func(rng *rand.Rand) (float64, []float32, error) {
		loss.reset()
		for range size {
			d, err := draw(l.Model().Physical, rng)
			if err != nil {
				return 0, nil, err
			}
			loss.add(d, rng)
		}
		_, gradient, err := graph.Gradient()
		return loss.score(l.Model()), gradient, err
	}
	return work, err
}

// newValidator returns what scores the present weights. It starts from the same seed each time, so that scores compare.
func (l *Learner) newValidator(weights nn.Param, loss batchLoss, draw source) (func() (float64, error), error) {
	const size = 600 // demonstrations
	work, err := l.newWorker(weights, loss, draw, size)
	validate := func() (float64, error) {
		score, _, err := work(rand.New(rand.NewPCG(0, 0)))
		return score, err
	}
	return validate, err
}
