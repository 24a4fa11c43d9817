package nsp

import (
	"math/rand/v2"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/sfm"
)

const (
	// scenePeople is the most in a training scene, which is a random window's person and those nearest to them.
	scenePeople = 24
	// A walker is scored on a route only if fewer than nearWinners of their routes fit the truth better.
	// Otherwise the forces would be asked to make up for a wrong route.
	nearWinners = 2
	// usualGuessShare is the share of scenes in which everyone takes the best guess.
	usualGuessShare = 0.3
	// rolloutFinalWeight is that of the FDE in the loss, beside 1 for the ADE.
	rolloutFinalWeight = 0.1
)

// penalties weigh the losses of a rollout besides its distance from the truth.
type penalties struct {
	overlap  float64 // see Plan.Penalty
	obstacle float64 // see Plan.ObstaclePenalty
}

// sceneBatch fills a rollout with random scenes. As in prediction, the goal sampler gives everyone
// in a scene a route and the forces move them along it, so no neighbour follows the truth.
type sceneBatch struct {
	config     Config
	guessShare float64 // of scenes in which everyone takes the best guess
	sampler    *samplerGraph
	truths     []data.Path // in each row's frame; empty unless the window is complete
	guessing   []bool      // whether each scene takes the best guess

	crowd   *crowd
	history []*nn.Value // the observed states before the present
	state   *nn.Value   // the present one
	paths   []*nn.Value // the states after each step

	// The rest is scratch memory.
	drawn  draw
	found  []sfm.Neighbour
	route  data.Path
	errors []float64 // the ADE of each of one row's routes
}

// newSceneBatch adds the goal sampler and a rollout of size walkers to a graph, and returns the loss too.
func (m *Model) newSceneBatch(g *nn.Graph, size int, v Variant, penalty penalties) (*sceneBatch, *nn.Value) {
	c := m.config
	b := &sceneBatch{
		config:     c,
		guessShare: usualGuessShare,
		sampler:    m.addSampler(g, size),
		truths:     make([]data.Path, size),
		crowd:      newCrowd(c, size),
		route:      make(data.Path, c.Horizon),
		errors:     make([]float64, c.Modes),
	}
	rows := b.crowd.rows
	b.history = m.addHistory(g, rows)
	b.state = g.Input(rows, stateWidth)

	choices := g.Compute(b.choose, rows, choiceWidth, b.sampler.output)
	decode := chosenRoute{config: c, views: b.sampler.views, route: b.route}
	routes := g.Apply(decode, rows, 2*c.Horizon, b.sampler.output, choices)

	w := walkers{state: b.state}
	var goalCode *nn.Value
	if v != Constant {
		w.goalMemory = m.goal.warmUp(g, rows, b.history)
		legs := g.Apply(legVelocities{config: c, route: b.route}, rows, 2*c.Waypoints, routes)
		goalCode = m.goal.encoder.Apply(g, legs)
	}
	if v == Full {
		w.collisionMemory = m.collision.warmUp(g, rows, b.history)
	}

	var losses []*nn.Value
	addLoss := func(f nn.Function, inputs ...*nn.Value) {
		losses = append(losses, g.Apply(f, nn.Rows(1), 1, inputs...))
	}
	held := b.state // where the walkers would be if obstacles stopped them
	for t := range c.Horizon {
		aimStep := c.aimStep(t, c.Horizon)
		aim := g.Apply(aimOnRoute{aimStep: aimStep, seconds: float64(aimStep-t) * c.Step}, rows, aimWidth, routes)
		step := m.addStep(g, b.crowd, v, w, aim, goalCode)

		addLoss(distanceLoss{}, step.state, b.addTruth(g, choices, t))
		if penalty.overlap > 0 {
			addLoss(overlapLoss{crowd: b.crowd, weight: penalty.overlap}, w.state, step.state, step.pairs)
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

// addTruth adds the targets of step t.
func (b *sceneBatch) addTruth(g *nn.Graph, choices *nn.Value, t int) *nn.Value {
	stepWeight := 1 / float32(b.config.Horizon)
	if t == b.config.Horizon-1 {
		stepWeight += rolloutFinalWeight
	}

	return g.Compute(func(out nn.Matrix, in []nn.Matrix) {
		choices := &in[0]
		out.Zero()
		for row, truth := range b.truths {
			if len(truth) > 0 {
				put(out.Row(row), positionAt, truth[t])
				out.Row(row)[targetWeightAt] = stepWeight * choices.Row(row)[weightAt]
			}
		}
	}, b.crowd.rows, targetWidth, choices)
}

// fill draws scenes until the batch is full. Each scene's first row has a complete window.
func (b *sceneBatch) fill(windows *corpus.Corpus, _ bool, rng *rand.Rand) error {
	b.crowd.reset()
	b.sampler.reset()
	b.guessing = b.guessing[:0]

	d := &b.drawn
	rows := b.crowd.rows
	for rows.Live < rows.Capacity {
		d.next(windows, b.config.Observed, rng)
		b.guessing = append(b.guessing, rng.Float64() < b.guessShare)

		b.found = d.index.Nearest(b.found, d.positions[d.person], d.person, scenePeople-1, nil)
		roomForOthers := rows.Capacity - rows.Live - 1
		others := b.found[:min(len(b.found), roomForOthers)]

		first := b.crowd.addScene(1+len(others), d.Map)
		b.fillRow(first, d.person)
		for i, other := range others {
			b.fillRow(first+1+i, other.Index)
		}
	}
	return nil
}

// fillRow gives a row to one person of the drawn frame.
func (b *sceneBatch) fillRow(row, person int) {
	c := b.config
	d := &b.drawn
	v := b.sampler.add(d.Observation, &d.index, person, distortion{zoom: 1})
	b.crowd.frames[row] = v.frame
	c.putHistory(b.history, row, v.past)
	c.putState(b.state.Matrix().Row(row), v.past, len(v.past)-1)

	b.truths[row] = b.truths[row][:0]
	truth := d.recording.Truth(d.frame, person, c.Horizon)
	if v.seen == c.Observed && len(truth) == c.Horizon {
		for _, p := range truth {
			b.truths[row] = append(b.truths[row], v.local(p))
		}
	}
}

// choose takes the goal sampler's output. It finds the route that suits a scene's first person, sends everyone
// there along their own route of that number, and scores those whom it suits too. Their weights sum to 1.
func (b *sceneBatch) choose(choices nn.Matrix, in []nn.Matrix) {
	output := in[0]
	choices.Zero()
	scored := 0
	for i, s := range b.crowd.scenes {
		mode := b.config.bestGuess()
		if !b.guessing[i] {
			mode = b.judge(output, s.from)
		}
		for row := s.from; row < s.to; row++ {
			choices.Row(row)[modeAt] = float32(mode)
			complete := len(b.truths[row]) > 0
			if complete && (b.guessing[i] || b.nearlyWins(output, row, mode)) {
				choices.Row(row)[weightAt] = 1
				scored++
			}
		}
	}

	for row := range choices.Rows {
		choices.Row(row)[weightAt] /= float32(scored)
	}
}

// judge sets errors for a row with a truth, and returns its best route.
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

// nearlyWins reports whether a route is among the nearWinners that fit a row's truth best.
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
