package nsp

import (
	"math/rand/v2"
	"sync"

	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/nn"
)

// batcher fills the inputs of a graph with random windows.
type batcher interface {
	fill(windows *corpus.Corpus, augment bool, rng *rand.Rand) error
}

// task is a loss on batches of one size. Each stage of training descends one.
type task struct {
	batcher
	graph *nn.Graph
	loss  *nn.Value
}

// taskMaker compiles a task, with a gradient for the trained weights. With an empty span it has none.
type taskMaker func(size int, trained nn.Span) (task, error)

// compileTask makes a task of what build adds to a graph: a batch, and its loss.
func (m *Model) compileTask(trained nn.Span, build func(g *nn.Graph) (batcher, *nn.Value)) (t task, err error) {
	t.graph, err = nn.Compile(&m.params, trained, func(g *nn.Graph) *nn.Value {
		t.batcher, t.loss = build(g)
		if trained == (nn.Span{}) {
			return nil
		}
		return t.loss
	})
	return t, err
}

// samplerSource adds a batch of the goal sampler's own to a graph, and returns its loss.
type samplerSource func(g *nn.Graph, size int) (batcher, *nn.Value)

func (m *Model) samplerSource(training *corpus.Corpus, sensorShare float64) samplerSource {
	// The forms take time and memory, so they are made when a worker first needs them, and shared.
	forms := sync.OnceValue(func() *corpusForms { return m.config.formsOf(training) })
	return func(g *nn.Graph, size int) (batcher, *nn.Value) {
		return m.newSamplerBatch(g, size, forms, sensorShare)
	}
}

// samplerTask is the goal sampler's own loss, with no forces.
func (m *Model) samplerTask(windows samplerSource) taskMaker {
	return func(size int, trained nn.Span) (task, error) {
		return m.compileTask(trained, func(g *nn.Graph) (batcher, *nn.Value) { return windows(g, size) })
	}
}

// rolloutTask is the distance from the truth of scenes that are rolled out, with penalties.
func (m *Model) rolloutTask(v Variant, penalty penalties) taskMaker {
	return func(size int, trained nn.Span) (task, error) {
		return m.compileTask(trained, func(g *nn.Graph) (batcher, *nn.Value) {
			return m.newSceneBatch(g, size, v, penalty)
		})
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

// throughRolloutTask judges the goal sampler by where the forces take people along its routes. A rollout
// reaches only one route of each window, so the goal sampler's own loss stays, to keep the others in place.
func (m *Model) throughRolloutTask(windows samplerSource, penalty penalties) taskMaker {
	return func(size int, trained nn.Span) (task, error) {
		return m.compileTask(trained, func(g *nn.Graph) (batcher, *nn.Value) {
			own, ownLoss := windows(g, size)
			scenes, sceneLoss := m.newSceneBatch(g, max(1, size/2), Full, penalty)
			return batchers{own, scenes}, nn.Sum(g, ownLoss, sceneLoss)
		})
	}
}

// guessTask is the error of a rollout along the best guess. Users' forces learn from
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

// makeCVAETask is the taskMaker of the CVAE.
func (m *Model) makeCVAETask(size int, trained nn.Span) (task, error) {
	b, err := m.newCVAEBatch(size)
	if err != nil {
		return task{}, err
	}
	return m.compileTask(trained, func(g *nn.Graph) (batcher, *nn.Value) { return b, b.addLoss(g, m) })
}
