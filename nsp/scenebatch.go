package nsp

import (
	"math/rand/v2"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/sfm"
)

const (
	scenePeople = 24 // a training scene is a random window's person and those nearest to them
	// A walker on one of the modes is scored only if fewer than this many modes fit the truth better.
	nearWinners     = 2
	usualGuessShare = 0.3
)

// sceneBatch fills a rollout with random scenes and the frozen sampler's routes
// for them. As in prediction, everyone in a scene takes the same mode and is
// moved by the forces, so no neighbour follows the truth.
type sceneBatch struct {
	config       Config
	guessShare   float64 // of scenes in which everyone takes the best guess
	samplerGraph *nn.Graph
	sampler      *samplerGraph
	drawn        draw
	found        []sfm.Neighbour
	truths       []data.Path // in the world; shorter than the horizon for those who leave

	crowd         *crowd
	history       []*nn.Value
	state, goals  *nn.Value
	aims, targets []*nn.Value
	paths         []*nn.Value // the states after each step

	route, truth data.Path
	errors       []float64
}

// newSceneBatch adds the rollout to a graph, and returns its losses for the collision penalty and for distance.
func (m *Model) newSceneBatch(g *nn.Graph, size int, v Variant, penalty float64) (*sceneBatch, []*nn.Value) {
	c := m.config
	b := &sceneBatch{
		config: c, guessShare: usualGuessShare, crowd: newCrowd(c, size), truths: make([]data.Path, size),
		route: make(data.Path, c.Horizon), truth: make(data.Path, c.Horizon), errors: make([]float64, c.Modes),
	}
	rows := b.crowd.rows
	b.history, b.state, b.goals = m.addHistory(g, rows), g.Input(rows, stateWidth), g.Input(rows, 2*c.Waypoints)
	w := walkers{state: b.state}
	var goalCode *nn.Value
	if v != Constant {
		w.goalMemory, goalCode = m.goal.warmUp(g, rows, b.history), m.goal.encoder.Apply(g, b.goals)
	}
	if v == Full {
		w.collisionMemory = m.collision.warmUp(g, rows, b.history)
	}
	var losses []*nn.Value
	for t := range c.Horizon {
		b.aims, b.targets = append(b.aims, g.Input(rows, aimWidth)), append(b.targets, g.Input(rows, 3))
		step := m.addStep(g, b.crowd, v, w, b.aims[t], goalCode)
		losses = append(losses, g.Apply(distanceLoss{}, nn.Rows(1), 1, step.state, b.targets[t]))
		if step.pairs != nil {
			losses = append(losses, g.Apply(overlapLoss{b.crowd, penalty}, nn.Rows(1), 1, w.state, step.state, step.pairs))
		}
		w, b.paths = step.walkers, append(b.paths, step.state)
	}
	return b, losses
}

func (b *sceneBatch) compileSampler(m *Model) (err error) {
	b.samplerGraph, err = nn.Compile(&m.params, nn.Span{}, func(g *nn.Graph) *nn.Value {
		b.sampler = m.addSampler(g, len(b.truths))
		return nil
	})
	return err
}

// drawScenes fills the sampler and runs it. Each scene's first row has a complete window.
func (b *sceneBatch) drawScenes(windows *corpus.Corpus, rng *rand.Rand) error {
	b.crowd.reset()
	b.sampler.reset()
	for d, rows := &b.drawn, b.crowd.rows; rows.Live < rows.Capacity; {
		d.next(windows, b.config.Observed, rng)
		b.found = d.index.Nearest(b.found, d.positions[d.person], d.person, scenePeople-1, nil)
		people := min(1+len(b.found), rows.Capacity-rows.Live)
		from := b.crowd.addScene(people, d.Map)
		for i, person := 0, d.person; i < people; i++ {
			if i > 0 {
				person = b.found[i-1].Index
			}
			v := b.sampler.add(d.Observation, &d.index, person, distortion{zoom: 1})
			b.crowd.frames[from+i], b.truths[from+i] = v.frame, nil
			if v.seen == b.config.Observed {
				b.truths[from+i] = d.recording.Truth(d.frame, person, b.config.Horizon)
			}
			b.config.putHistory(b.history, from+i, v.past)
			b.config.putState(b.state.Matrix().Row(from+i), v.past, len(v.past)-1)
		}
	}
	return b.samplerGraph.Run()
}

// judge sets truth and errors for a row, and returns its best mode; ok is false if its window is not complete.
func (b *sceneBatch) judge(row int) (winner int, ok bool) {
	if len(b.truths[row]) < b.config.Horizon {
		return b.config.Modes, false
	}
	for t, p := range b.truths[row] {
		b.truth[t] = b.crowd.frames[row].local(p)
	}
	for mode := range b.errors {
		b.config.decode(b.route, b.sampler.output.Matrix().Row(row), mode, &b.sampler.views[row])
		if b.errors[mode], _ = b.route.Error(b.truth); b.errors[mode] < b.errors[winner] {
			winner = mode
		}
	}
	return winner, true
}

// assign sends a row along a mode, to be scored against truth with a weight.
func (b *sceneBatch) assign(row, mode int, weight float32) {
	c := b.config
	c.decode(b.route, b.sampler.output.Matrix().Row(row), mode, &b.sampler.views[row])
	c.putGoals(b.goals.Matrix().Row(row), b.route)
	for t, aim := range b.aims {
		c.putAim(aim.Matrix().Row(row), b.route, t, c.aimStep(t, c.Horizon))
		target := b.targets[t].Matrix().Row(row)
		put(target, 0, b.truth[t])
		target[2] = weight
	}
}

func (b *sceneBatch) fill(windows *corpus.Corpus, _ bool, rng *rand.Rand) error {
	if err := b.drawScenes(windows, rng); err != nil {
		return err
	}
	scored := 0
	for _, s := range b.crowd.scenes {
		mode, _ := b.judge(s.from)
		if rng.Float64() < b.guessShare {
			mode = b.config.Modes
		}
		for row := s.from; row < s.to; row++ {
			_, complete := b.judge(row)
			better := 0
			for _, e := range b.errors {
				if mode < b.config.Modes && e < b.errors[mode] {
					better++
				}
			}
			if b.assign(row, mode, 0); complete && better < nearWinners {
				b.targets[0].Matrix().Row(row)[2] = 1
				scored++
			}
		}
	}
	for row := range b.truths {
		weight := b.targets[0].Matrix().Row(row)[2] / float32(scored*b.config.Horizon)
		for _, target := range b.targets {
			target.Matrix().Row(row)[2] = weight
		}
	}
	return nil
}
