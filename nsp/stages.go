package nsp

import (
	"math/rand/v2"

	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/internal/parallel"
)

// These turn Plan.Rate into the learning rate of each stage.
const (
	// Adam's steps do not shrink with a layer's width, so networks whose LSTM is wider than this get a lower rate.
	fullRateMemory = 64
	// The goal network and the CVAE learn this many times faster than the collision network.
	briskRateFactor = 1.5
	// A lone number has much further to go than a weight of a network.
	constantsRateFactor = 20
	// The goal sampler is trained already when it learns through the rollout, so its rate is divided by this.
	routesRateDivisor = 20
)

// firmPenaltyFactor multiplies the overlap penalty in the collision network's first stage. With a faint
// penalty or a high rate, k can sink to 0 before it learns when to act, and its sigmoid then stays there.
const firmPenaltyFactor = 3

// Stages returns the progressive stages of training, for package train:
// sampler, goal, collision, joint, environment, routes, force.NAME for each [Force], sfm and cvae.
// Each freezes all other weights.
//
// Deprecated: It is only for package train. Call train.Run.
func (m *Model) Stages(plan Plan, training, validation *corpus.Corpus) ([]nn.Stage, error) {
	return m.StagesAfter(nil, plan, training, validation)
}

// StagesAfter is Stages for fine-tuning.
// Away from the training rows, the goal sampler is held to that of teacher, unless it is nil.
//
// Deprecated: It is only for package train. Call train.Run.
func (m *Model) StagesAfter(teacher *Model, plan Plan, training, validation *corpus.Corpus) ([]nn.Stage, error) {
	if err := plan.check(); err != nil {
		return nil, err
	}

	stage := func(name string, trained nn.Span, steps int, rate float64, newTask taskMaker) nn.Stage {
		return nn.Stage{
			Name:         name,
			Weights:      m.params.Weights[trained.From:trained.To],
			Steps:        steps,
			Batch:        plan.Batch,
			Rate:         rate,
			NewWorker:    func(size int) (nn.Worker, error) { return newWorker(newTask, size, trained, training) },
			NewValidator: func() (func() (float64, error), error) { return newValidator(newTask, validation) },
		}
	}

	networkRate := plan.Rate * min(1, fullRateMemory/float64(m.config.Memory))
	briskRate := briskRateFactor * networkRate
	constantsRate := constantsRateFactor * plan.Rate
	routesRate := plan.Rate / routesRateDivisor

	bothPenalties := penalties{overlap: plan.Penalty, obstacle: plan.ObstaclePenalty}
	// The force networks see no map. Under the obstacle penalty they would learn to hold everyone back.
	overlap := penalties{overlap: plan.Penalty}
	firmOverlap := penalties{overlap: firmPenaltyFactor * plan.Penalty}

	// ofSampler gives a task of the goal sampler its windows and, if there is a teacher, its rehearsal.
	windows := m.samplerSource(training, plan.SensorShare)
	ofSampler := func(newTask func(samplerSource) taskMaker) taskMaker {
		if teacher == nil {
			return newTask(windows)
		}
		return m.rehearsing(teacher, newTask, windows)
	}
	throughRollout := func(windows samplerSource) taskMaker { return m.throughRolloutTask(windows, bothPenalties) }

	spans := &m.spans
	bothNetworks := nn.Span{From: spans.goal.From, To: spans.collision.To}

	sampler := stage("sampler", spans.sampler, plan.SamplerSteps, plan.Rate, ofSampler(m.samplerTask))
	sampler.Decay = plan.Decay
	stages := []nn.Stage{
		sampler,
		stage("goal", spans.goal, plan.GoalSteps, briskRate, m.rolloutTask(GoalOnly, penalties{})),
		stage("collision", spans.collision, plan.CollisionSteps, networkRate, m.rolloutTask(Full, firmOverlap)),
		stage("joint", bothNetworks, plan.JointSteps, networkRate, m.rolloutTask(Full, overlap)),
		stage("environment", spans.environment, plan.EnvironmentSteps, constantsRate,
			m.rolloutTask(Full, bothPenalties)),
		stage("routes", spans.sampler, plan.RouteSteps, routesRate, ofSampler(throughRollout)),
	}
	for _, f := range m.forces {
		if len(f.Weights) > 0 {
			stages = append(stages, stage("force."+f.Name, f.span, f.Steps, f.Rate, m.guessTask()))
		}
	}

	plain := stage("sfm", spans.constants, plan.SFMSteps, constantsRate, m.rolloutTask(Constant, bothPenalties))
	cvae := stage("cvae", spans.cvae, plan.CVAESteps, briskRate, m.makeCVAETask)
	cvae.Begin = func() { m.config.RouteLatent = true }
	return append(stages, plain, cvae), nil
}

// newWorker returns what draws one thread's batches of training windows, and differentiates their loss.
func newWorker(newTask taskMaker, size int, trained nn.Span, training *corpus.Corpus) (nn.Worker, error) {
	t, err := newTask(size, trained)
	work := func(rng *rand.Rand) (float64, []float32, error) {
		if err := t.fill(training, true, rng); err != nil {
			return 0, nil, err
		}
		return t.graph.Gradient()
	}
	return work, err
}

// newValidator returns what scores the training loss on one fixed draw of validation windows, with no augmentation.
func newValidator(newTask taskMaker, validation *corpus.Corpus) (func() (float64, error), error) {
	const (
		size          = 128 // windows in a batch
		drawsOfWindow = 3   // how often each window is drawn, on average
		fewestBatches = 2
		mostBatches   = 96 // which bounds the time on a large corpus
		workers       = 2
	)
	var tasks [workers]task
	for i := range tasks {
		t, err := newTask(size, nn.Span{})
		if err != nil {
			return nil, err
		}
		tasks[i] = t
	}
	batches := min(mostBatches, fewestBatches+drawsOfWindow*validation.Len()/size)

	return func() (float64, error) {
		// Each batch has its own seed and its own place in the sum, so the score does not depend on who runs it.
		var losses [mostBatches]float64
		err := parallel.For(workers, batches, func(worker, i int) error {
			t := tasks[worker]
			rng := rand.New(rand.NewPCG(uint64(i), 0))
			if err := t.fill(validation, false, rng); err != nil {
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
