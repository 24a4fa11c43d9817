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
	// rolloutFinalWeight is that of the FDE, beside 1 for the ADE.
	rolloutFinalWeight = 0.1
)

// penalties are the losses of a rollout besides its distance from the truth; see [Plan].
type penalties struct{ overlap, obstacle float64 }

// sceneBatch fills a rollout with random scenes. As in prediction, the sampler gives everyone
// in a scene a route and the forces move them along it, so no neighbour follows the truth.
type sceneBatch struct {
	config     Config
	guessShare float64 // of scenes in which everyone takes the best guess
	sampler    *samplerGraph
	drawn      draw
	found      []sfm.Neighbour
	truths     []data.Path // in each row's frame; empty unless the window is complete
	guessing   []bool      // for each scene

	crowd   *crowd
	history []*nn.Value
	state   *nn.Value
	paths   []*nn.Value // the states after each step

	route  data.Path
	errors []float64 // of one row's modes
}

// newSceneBatch adds the sampler and the rollout to a graph, and returns the loss.
func (m *Model) newSceneBatch(g *nn.Graph, size int, v Variant, penalty penalties) (*sceneBatch, *nn.Value) {
	c := m.config
	b := &sceneBatch{
		config: c, guessShare: usualGuessShare, sampler: m.addSampler(g, size), crowd: newCrowd(c, size),
		truths: make([]data.Path, size), route: make(data.Path, c.Horizon), errors: make([]float64, c.Modes),
	}
	rows := b.crowd.rows
	b.history, b.state = m.addHistory(g, rows), g.Input(rows, stateWidth)
	choices := g.Compute(b.choose, rows, choiceWidth, b.sampler.output)
	routes := g.Apply(chosenRoute{c, b.sampler.views, b.route}, rows, 2*c.Horizon, b.sampler.output, choices)

	w := walkers{state: b.state}
	var goalCode *nn.Value
	if v != Constant {
		w.goalMemory = m.goal.warmUp(g, rows, b.history)
		goalCode = m.goal.encoder.Apply(g, g.Apply(legVelocities{c, b.route}, rows, 2*c.Waypoints, routes))
	}
	if v == Full {
		w.collisionMemory = m.collision.warmUp(g, rows, b.history)
	}
	var losses []*nn.Value
	addLoss := func(f nn.Function, inputs ...*nn.Value) {
		losses = append(losses, g.Apply(f, nn.Rows(1), 1, inputs...))
	}
	held := b.state
	for t := range c.Horizon {
		aimStep := c.aimStep(t, c.Horizon)
		aim := g.Apply(aimOnRoute{aimStep, float64(aimStep-t) * c.Step}, rows, aimWidth, routes)
		step := m.addStep(g, b.crowd, v, w, aim, goalCode)
		addLoss(distanceLoss{}, step.state, b.addTruth(g, choices, t))
		if penalty.overlap > 0 {
			addLoss(overlapLoss{b.crowd, penalty.overlap}, w.state, step.state, step.pairs)
		}
		if penalty.obstacle > 0 {
			held = b.crowd.heldBack(g, held, step.state, penalty.obstacle/float64(size*c.Horizon))
			addLoss(distanceLoss{}, step.state, held)
		}
		w = step.walkers
		b.paths = append(b.paths, step.state)
	}
	return b, nn.Sum(g, losses...)
}

// addTruth adds the targets of one step.
func (b *sceneBatch) addTruth(g *nn.Graph, choices *nn.Value, t int) *nn.Value {
	share := 1 / float32(b.config.Horizon)
	if t == b.config.Horizon-1 {
		share += rolloutFinalWeight
	}
	return g.Compute(func(out nn.Matrix, in []nn.Matrix) {
		out.Zero()
		for row, truth := range b.truths {
			if len(truth) > 0 {
				put(out.Row(row), 0, truth[t])
				out.Row(row)[targetWeightAt] = share * in[0].Row(row)[weightAt]
			}
		}
	}, b.crowd.rows, targetWidth, choices)
}

// fill draws scenes until the batch is full. Each scene's first row has a complete window.
func (b *sceneBatch) fill(windows *corpus.Corpus, _ bool, rng *rand.Rand) error {
	b.crowd.reset()
	b.sampler.reset()
	b.guessing = b.guessing[:0]
	for d, rows := &b.drawn, b.crowd.rows; rows.Live < rows.Capacity; {
		d.next(windows, b.config.Observed, rng)
		b.guessing = append(b.guessing, rng.Float64() < b.guessShare)
		b.found = d.index.Nearest(b.found, d.positions[d.person], d.person, scenePeople-1, nil)
		others := b.found[:min(len(b.found), rows.Capacity-rows.Live-1)]
		first := b.crowd.addScene(1+len(others), d.Map)
		b.fillRow(first, d.person)
		for i, other := range others {
			b.fillRow(first+1+i, other.Index)
		}
	}
	return nil
}

func (b *sceneBatch) fillRow(row, person int) {
	c, d := b.config, &b.drawn
	v := b.sampler.add(d.Observation, &d.index, person, distortion{zoom: 1})
	b.crowd.frames[row] = v.frame
	c.putHistory(b.history, row, v.past)
	c.putState(b.state.Matrix().Row(row), v.past, len(v.past)-1)
	b.truths[row] = b.truths[row][:0]
	if truth := d.recording.Truth(d.frame, person, c.Horizon); v.seen == c.Observed && len(truth) == c.Horizon {
		for _, p := range truth {
			b.truths[row] = append(b.truths[row], v.local(p))
		}
	}
}

// choose takes the sampler's output. It sends everyone in a scene along the mode that suits
// its first person, and scores those whom that mode suits too.
func (b *sceneBatch) choose(choices nn.Matrix, in []nn.Matrix) {
	c, output := b.config, in[0]
	choices.Zero()
	scored := 0
	for i, s := range b.crowd.scenes {
		mode := c.Modes
		if !b.guessing[i] {
			mode = b.judge(output, s.from)
		}
		for row := s.from; row < s.to; row++ {
			choices.Row(row)[modeAt] = float32(mode)
			if len(b.truths[row]) > 0 && (b.guessing[i] || b.nearlyWins(output, row, mode)) {
				choices.Row(row)[weightAt] = 1
				scored++
			}
		}
	}
	for row := range choices.Rows {
		choices.Row(row)[weightAt] /= float32(scored)
	}
}

// judge sets errors for a row with a truth, and returns its best mode.
func (b *sceneBatch) judge(output nn.Matrix, row int) (winner int) {
	for mode := range b.errors {
		b.config.decode(b.route, output.Row(row), mode, &b.sampler.views[row])
		b.errors[mode], _ = b.route.Error(b.truths[row])
		if b.errors[mode] < b.errors[winner] {
			winner = mode
		}
	}
	return winner
}

func (b *sceneBatch) nearlyWins(output nn.Matrix, row, mode int) bool {
	b.judge(output, row)
	better := 0
	for _, e := range b.errors {
		if e < b.errors[mode] {
			better++
		}
	}
	return better < nearWinners
}
