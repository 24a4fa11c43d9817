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

// samplerSource adds a batch of the sampler's own to a graph, and returns its loss.
type samplerSource func(g *nn.Graph, size int) (batcher, *nn.Value)

func (m *Model) samplerSource(training *corpus.Corpus, sensorShare float64) samplerSource {
	varied := sync.OnceValue(func() *variations { return m.config.vary(training) })
	return func(g *nn.Graph, size int) (batcher, *nn.Value) {
		return m.newSamplerBatch(g, size, varied, sensorShare)
	}
}

func (m *Model) samplerTask(windows samplerSource) taskMaker {
	return func(size int, trained nn.Span) (task, error) {
		return m.compileTask(trained, func(g *nn.Graph) (batcher, *nn.Value) { return windows(g, size) })
	}
}

func (m *Model) rolloutTask(v Variant, penalty penalties) taskMaker {
	return func(size int, trained nn.Span) (task, error) {
		return m.compileTask(trained, func(g *nn.Graph) (batcher, *nn.Value) { return m.newSceneBatch(g, size, v, penalty) })
	}
}

// batchers fills several batches of one graph.
type batchers []batcher

func (all batchers) fill(windows *corpus.Corpus, augment bool, rng *rand.Rand) error {
	for _, b := range all {
		if err := b.fill(windows, augment, rng); err != nil {
			return err
		}
	}
	return nil
}

// throughRolloutTask judges the sampler by where the forces take people along its routes. A rollout
// reaches only one mode of each window, so the sampler's own loss stays, to keep the others in place.
func (m *Model) throughRolloutTask(windows samplerSource, penalty penalties) taskMaker {
	return func(size int, trained nn.Span) (task, error) {
		return m.compileTask(trained, func(g *nn.Graph) (batcher, *nn.Value) {
			own, ownLoss := windows(g, size)
			scenes, sceneLoss := m.newSceneBatch(g, max(1, size/2), Full, penalty)
			return batchers{own, scenes}, nn.Sum(g, ownLoss, sceneLoss)
		})
	}
}

// guessTask is the error of the single best forecast. Users' forces learn from
// that: among 20 routes, the winner would already hold the effect that they are to explain.
func (m *Model) guessTask() taskMaker {
	newTask := m.rolloutTask(Full, penalties{})
	return func(size int, trained nn.Span) (task, error) {
		t, err := newTask(size, trained)
		if err == nil {
			t.batcher.(*sceneBatch).guessShare = 1
		}
		return t, err
	}
}

func (m *Model) makeCVAETask(size int, trained nn.Span) (task, error) {
	b, err := m.newCVAEBatch(size)
	if err != nil {
		return task{}, err
	}
	return m.compileTask(trained, func(g *nn.Graph) (batcher, *nn.Value) { return b, b.addLoss(g, m) })
}

// Stages returns the progressive stages of training, for package train:
// sampler, goal, collision, joint, environment, routes, force.NAME for each [Force], sfm and cvae.
// Each freezes all other weights.
//
// Deprecated: It is only for package train. Call train.Run.
func (m *Model) Stages(plan Plan, training, validation *corpus.Corpus) ([]nn.Stage, error) {
	return m.StagesAfter(nil, plan, training, validation)
}

// StagesAfter is Stages for fine-tuning. Away from the training rows, the sampler is held to that of teacher, unless it is nil.
//
// Deprecated: It is only for package train. Call train.Run.
func (m *Model) StagesAfter(teacher *Model, plan Plan, training, validation *corpus.Corpus) ([]nn.Stage, error) {
	if err := plan.check(); err != nil {
		return nil, err
	}
	// Adam's steps do not shrink with a layer's width, so wide force networks need a lower rate.
	rate := plan.Rate * min(1, 64/float64(m.config.Memory))
	constantsRate := 20 * plan.Rate // a lone number has much further to go than a weight of a network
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
	windows := m.samplerSource(training, plan.SensorShare)
	penalty := penalties{overlap: plan.Penalty, obstacle: plan.ObstaclePenalty}
	// The networks see no map. Under the obstacle penalty they would learn to hold everyone back.
	overlap := penalties{overlap: plan.Penalty}
	// With a faint penalty or a high rate, k can sink to 0 before it learns when to act, and its sigmoid then stays there.
	firmOverlap := penalties{overlap: 3 * plan.Penalty}
	networks := nn.Span{From: m.spans.goal.From, To: m.spans.collision.To}

	ofSampler := func(newTask func(samplerSource) taskMaker) taskMaker {
		if teacher == nil {
			return newTask(windows)
		}
		return m.rehearsing(teacher, newTask, windows)
	}
	throughRollout := func(windows samplerSource) taskMaker { return m.throughRolloutTask(windows, penalty) }

	sampler := stage("sampler", m.spans.sampler, plan.SamplerSteps, plan.Rate, ofSampler(m.samplerTask))
	sampler.Decay = plan.Decay
	stages := []nn.Stage{
		sampler,
		stage("goal", m.spans.goal, plan.GoalSteps, 1.5*rate, m.rolloutTask(GoalOnly, penalties{})),
		stage("collision", m.spans.collision, plan.CollisionSteps, rate, m.rolloutTask(Full, firmOverlap)),
		stage("joint", networks, plan.JointSteps, rate, m.rolloutTask(Full, overlap)),
		stage("environment", m.spans.environment, plan.EnvironmentSteps, constantsRate, m.rolloutTask(Full, penalty)),
		stage("routes", m.spans.sampler, plan.RouteSteps, plan.Rate/20, ofSampler(throughRollout)),
	}
	for _, f := range m.forces {
		if len(f.Weights) > 0 {
			stages = append(stages, stage("force."+f.Name, f.span, f.Steps, f.Rate, m.guessTask()))
		}
	}
	cvae := stage("cvae", m.spans.cvae, plan.CVAESteps, 1.5*rate, m.makeCVAETask)
	cvae.Begin = func() { m.config.RouteLatent = true }
	return append(stages, stage("sfm", m.spans.constants, plan.SFMSteps, constantsRate, m.rolloutTask(Constant, penalty)), cvae), nil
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
