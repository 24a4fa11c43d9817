package nsp

import (
	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/nn"
)

// Variant chooses which parts of the model move people.
type Variant int

// The variants. All but Full are ablations.
const (
	Full          Variant = iota // the goal, collision and environment forces
	NoEnvironment                // the goal and collision forces
	GoalOnly                     // the goal force alone
	Constant                     // all three forces with one τ and one k for everyone: the plain social force model
	Waypoints                    // no forces: straight lines through each route's waypoints
	Straight                     // no forces: a straight line to each route's last waypoint
)

// hasForces reports whether people are rolled out. If not, their routes are the forecast.
func (v Variant) hasForces() bool {
	switch v {
	case Full, NoEnvironment, GoalOnly, Constant:
		return true
	default:
		return false
	}
}

// hasNetworks reports whether a force network runs, whose LSTM must first read the past.
func (v Variant) hasNetworks() bool {
	switch v {
	case Full, NoEnvironment, GoalOnly:
		return true
	default:
		return false
	}
}

// walkers is what one step of a rollout hands to the next. Each value has a row for each walker.
type walkers struct{ state, goalMemory, collisionMemory *nn.Value }

// stepValues is one step of a rollout. Values that its variant lacks are nil.
type stepValues struct {
	walkers // afterwards

	tau   *nn.Value // [walkers, 1], as logits
	pairs *nn.Value // [pairs, pairWidth]
	k     *nn.Value // [pairs, 1], as logits

	goal, collision, environment *nn.Value   // the forces, each [walkers, 2]
	added                        []*nn.Value // users' forces
}

// addStep moves everyone on by one step. Training chains Horizon of these, and prediction runs one again and again.
// goalCode is each walker's route, as the goal network has encoded it.
func (m *Model) addStep(g *nn.Graph, c *crowd, v Variant, w walkers, aim, goalCode *nn.Value) stepValues {
	s := stepValues{walkers: w}
	if v != GoalOnly {
		s.pairs = c.pairs(g, w.state)
	}

	// First come the parameters of the forces.
	kEnv := m.kEnv
	if v == Constant {
		s.tau = m.constant(g, tauLogitAt, w.state)
		s.k = m.constant(g, kLogitAt, s.pairs)
		kEnv = m.sfmKEnv
	} else {
		s.goalMemory = m.goal.remember(g, w.state, w.goalMemory)
		s.tau = m.goal.head.Apply(g, m.goal.state.Apply(g, s.goalMemory), goalCode)
	}
	if v == Full || v == NoEnvironment {
		s.collisionMemory = m.collision.remember(g, w.state, w.collisionMemory)
		own := nn.Gather(g, m.collision.state.Apply(g, s.collisionMemory), s.pairs) // the walker's code, for each pair
		features := g.Apply(describePairs{c}, s.pairs.Extent(), pairFeatures, w.state, s.pairs)
		s.k = m.collision.head.Apply(g, own, m.collision.encoder.Apply(g, features))
	}

	// Then come the forces, which the integrator takes after the state.
	s.goal = g.Apply(goalForce{m.config.tauRange()}, c.rows, 2, w.state, aim, s.tau)
	inputs := []*nn.Value{w.state, s.goal}
	if v != GoalOnly {
		s.collision = g.Apply(collisionForce{c}, c.rows, 2, w.state, s.pairs, s.k)
		inputs = append(inputs, s.collision)
	}
	if v == Full || v == Constant {
		s.environment = g.Apply(environmentForce{}, c.rows, 2, w.state, c.obstacles(g, w.state), g.Weight(kEnv))
		inputs = append(inputs, s.environment)
	}
	if v == Full {
		for _, f := range m.forces {
			s.added = append(s.added, addForce(g, c, f, w.state, aim, s.pairs))
		}
		inputs = append(inputs, s.added...)
	}

	s.state = g.Apply(integrate{dt: m.config.Step}, c.rows, stateWidth, inputs...)
	return s
}

// constant repeats one of the plain model's logits, tauLogitAt or kLogitAt, for each row of like.
func (m *Model) constant(g *nn.Graph, which float32, like *nn.Value) *nn.Value {
	index := g.Compute(func(out nn.Matrix, _ []nn.Matrix) {
		for i := range out.Rows {
			out.Data[i] = which
		}
	}, like.Extent(), 1, like)
	return nn.Gather(g, g.Weight(m.constants), index)
}

// addHistory adds the inputs for the observed states before the present.
// The first point of a past has no velocity, and so no state.
func (m *Model) addHistory(g *nn.Graph, rows *nn.Extent) (history []*nn.Value) {
	for range m.config.Observed - 2 {
		history = append(history, g.Input(rows, stateWidth))
	}
	return history
}

// putState fills a row with the state at point i of a past.
func (c *Config) putState(row []float32, past data.Path, i int) {
	put(row, positionAt, past[i])
	put(row, velocityAt, past.Velocity(i, c.Step))
}

// putHistory fills one walker's row in each of the inputs that addHistory made.
func (c *Config) putHistory(history []*nn.Value, row int, past data.Path) {
	for i, state := range history {
		c.putState(state.Matrix().Row(row), past, i+1)
	}
}

// putGoals describes a route to the goal network, as the mean velocity of each leg.
func (c *Config) putGoals(row []float32, route data.Path) {
	var from vec
	for j := range c.Waypoints {
		to := route[c.waypointStep(j)-1]
		seconds := c.Step * float64(c.waypointStep(j)-c.waypointStep(j-1))
		put(row, 2*j, to.Sub(from).Scale(1/seconds))
		from = to
	}
}

// aimStep says which point of a route is pursued once t steps are done: the next waypoint,
// or the end if that is sooner. Like end, it is counted in steps from the start.
func (c *Config) aimStep(t, end int) int {
	j := 0
	for c.waypointStep(j) <= t {
		j++
	}
	return min(c.waypointStep(j), end)
}

// putAim fills a row with the aim of a walker who has done t steps.
func (c *Config) putAim(row []float32, route data.Path, t, aimStep int) {
	put(row, goalAt, route[aimStep-1])
	row[secondsAt] = float32(float64(aimStep-t) * c.Step)
}
