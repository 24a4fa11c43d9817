package nsp

import (
	"math/rand/v2"
	"sync"

	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/internal/parallel"
)

// batcher fills the inputs of a graph with random windows.
type batcher interface {
	fill(windows *corpus.Corpus, augment bool, rng *rand.Rand) error
}

// task is a loss on batches of one size.
type task struct {
	batcher
	graph *nn.Graph
	loss  *nn.Value
}

// taskMaker compiles a task. With an empty span it has no gradient.
type taskMaker func(size int, trained nn.Span) (task, error)

func (m *Model) compileTask(trained nn.Span, build func(g *nn.Graph) (batcher, *nn.Value)) (t task, err error) {
	t.graph, err = nn.Compile(&m.params, trained, func(g *nn.Graph) *nn.Value {
		if t.batcher, t.loss = build(g); trained == (nn.Span{}) {
			return nil
		}
		return t.loss
	})
	return t, err
}

func (m *Model) samplerTask(training *corpus.Corpus, sensorShare float64) taskMaker {
	varied := sync.OnceValue(func() *variations { return m.config.vary(training) })
	return func(size int, trained nn.Span) (task, error) {
		return m.compileTask(trained, func(g *nn.Graph) (batcher, *nn.Value) { return m.newSamplerBatch(g, size, varied, sensorShare) })
	}
}

func (m *Model) rolloutTask(v Variant, penalty float64) taskMaker {
	return func(size int, trained nn.Span) (task, error) {
		var b *sceneBatch
		t, err := m.compileTask(trained, func(g *nn.Graph) (batcher, *nn.Value) {
			var losses []*nn.Value
			b, losses = m.newSceneBatch(g, size, v, penalty)
			return b, nn.Sum(g, losses...)
		})
		if err != nil {
			return t, err
		}
		return t, b.compileSampler(m)
	}
}

// guessTask is the error of the single best forecast. Users' forces learn from
// that: among 20 routes, the winner would already hold the effect that they are to explain.
func (m *Model) guessTask() taskMaker {
	newTask := m.rolloutTask(Full, 0)
	return func(size int, trained nn.Span) (task, error) {
		t, err := newTask(size, trained)
		if err == nil {
			t.batcher.(*sceneBatch).guessShare = 1
		}
		return t, err
	}
}

func (m *Model) makeCVAETask(size int, trained nn.Span) (task, error) {
	b, err := m.newResidualBatch(size)
	if err != nil {
		return task{}, err
	}
	return m.compileTask(trained, func(g *nn.Graph) (batcher, *nn.Value) { return b, b.addLoss(g, m) })
}

// Stages returns the progressive stages of training, for package train:
// sampler, goal, collision, joint, force.NAME for each [Force], sfm and cvae.
// Each freezes all other weights.
//
// Deprecated: It is only for package train. Call train.Run.
func (m *Model) Stages(plan Plan, training, validation *corpus.Corpus) ([]nn.Stage, error) {
	if err := plan.check(); err != nil {
		return nil, err
	}
	// Adam's steps do not shrink with a layer's width, so wide force networks need a lower rate.
	rate := plan.Rate * min(1, 64/float64(m.config.Memory))
	stage := func(name string, span nn.Span, steps int, rate float64, newTask taskMaker) nn.Stage {
		return nn.Stage{
			Name: name, Weights: m.params.Weights[span.From:span.To], Steps: steps, Batch: plan.Batch, Rate: rate,
			NewWorker: func(size int) (nn.Worker, error) {
				t, err := newTask(size, span)
				return func(rng *rand.Rand) (float64, []float32, error) {
					if err := t.fill(training, true, rng); err != nil {
						return 0, nil, err
					}
					return t.graph.Gradient()
				}, err
			},
			NewValidator: func() (func() (float64, error), error) { return validator(newTask, validation) },
		}
	}
	forces := nn.Span{From: m.spans.goal.From, To: m.spans.repulsion.To}
	stages := []nn.Stage{
		stage("sampler", m.spans.sampler, plan.SamplerSteps, plan.Rate, m.samplerTask(training, plan.SensorShare)),
		stage("goal", m.spans.goal, plan.GoalSteps, 1.5*rate, m.rolloutTask(GoalOnly, 0)),
		// With a faint penalty or a high rate, k can sink to 0 before it learns when to act, and its sigmoid then stays there.
		stage("collision", m.spans.repulsion, plan.CollisionSteps, rate, m.rolloutTask(Full, 3*plan.Penalty)),
		stage("joint", forces, plan.JointSteps, rate, m.rolloutTask(Full, plan.Penalty)),
	}
	stages[0].Decay = plan.Decay
	for _, f := range m.forces {
		if len(f.Weights) > 0 {
			stages = append(stages, stage("force."+f.Name, f.span, f.Steps, f.Rate, m.guessTask()))
		}
	}
	return append(stages,
		stage("sfm", m.spans.constants, plan.SFMSteps, 20*plan.Rate, m.rolloutTask(Constant, plan.Penalty)),
		stage("cvae", m.spans.cvae, plan.CVAESteps, 1.5*rate, m.makeCVAETask),
	), nil
}

// validator scores the training loss on one fixed draw of validation windows, with no augmentation.
func validator(newTask taskMaker, validation *corpus.Corpus) (func() (float64, error), error) {
	const size, mostBatches, workers = 128, 96, 2
	var tasks [workers]task
	for i := range tasks {
		var err error
		if tasks[i], err = newTask(size, nn.Span{}); err != nil {
			return nil, err
		}
	}
	batches := min(mostBatches, 2+3*validation.Len()/size)
	return func() (float64, error) {
		var losses [mostBatches]float64
		err := parallel.For(workers, batches, func(worker, i int) error {
			t := tasks[worker]
			if err := t.fill(validation, false, rand.New(rand.NewPCG(uint64(i), 0))); err != nil {
				return err
			}
			err := t.graph.Run()
			losses[i] = float64(t.loss.Matrix().Data[0])
			return err
		})
		total := 0.0
		for _, loss := range losses {
			total += loss
		}
		return total / float64(batches), err
	}, nil
}
