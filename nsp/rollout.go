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
	GoalOnly
	Constant  // all three forces with one τ and one k for everyone: the plain social force model
	Waypoints // no forces: straight lines through each route's goals
	Straight  // no forces: a straight line to each route's last goal
)

// walkers is what one step of a rollout hands to the next.
type walkers struct{ state, goalMemory, collisionMemory *nn.Value }

// stepValues is one step of a rollout. Values that its variant lacks are nil.
type stepValues struct {
	walkers                      // afterwards
	tau, pairs, k                *nn.Value
	goal, collision, environment *nn.Value
	added                        []*nn.Value // users' forces
}

// addStep moves everyone on by one step. Training chains Horizon of these, and prediction runs one again and again.
func (m *Model) addStep(g *nn.Graph, c *crowd, v Variant, w walkers, aim, goalCode *nn.Value) stepValues {
	s, kEnv := stepValues{walkers: w}, m.kEnv
	if v != GoalOnly {
		s.pairs = c.pairs(g, w.state)
	}
	if v == Constant {
		s.tau, s.k, kEnv = m.constant(g, 0, w.state), m.constant(g, 1, s.pairs), m.sfmKEnv
	} else {
		s.goalMemory = m.goal.remember(g, w.state, w.goalMemory)
		s.tau = m.goal.head.Apply(g, m.goal.state.Apply(g, s.goalMemory), goalCode) // [walkers, 1]
	}
	if v == Full || v == NoEnvironment {
		s.collisionMemory = m.collision.remember(g, w.state, w.collisionMemory)
		own := nn.Gather(g, m.collision.state.Apply(g, s.collisionMemory), s.pairs)
		features := g.Apply(describePairs{c}, s.pairs.Extent(), pairFeatures, w.state, s.pairs)
		s.k = m.collision.head.Apply(g, own, m.collision.encoder.Apply(g, features)) // [pairs, 1]
	}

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
	}
	s.state = g.Apply(integrate{m.config.Step}, c.rows, stateWidth, append(inputs, s.added...)...)
	return s
}

// constant repeats one of the plain model's logits for each row of like.
func (m *Model) constant(g *nn.Graph, which float32, like *nn.Value) *nn.Value {
	index := g.Compute(func(out nn.Matrix, _ []nn.Matrix) {
		for i := range out.Rows {
			out.Data[i] = which
		}
	}, like.Extent(), 1, like)
	return nn.Gather(g, g.Weight(m.constants), index)
}

// addHistory adds the inputs for the observed states before the present.
func (m *Model) addHistory(g *nn.Graph, rows *nn.Extent) (history []*nn.Value) {
	for range m.config.Observed - 2 {
		history = append(history, g.Input(rows, stateWidth))
	}
	return history
}

func (c *Config) putState(row []float32, past data.Path, i int) {
	put(row, positionAt, past[i])
	put(row, velocityAt, past.Velocity(i, c.Step))
}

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
		put(row, 2*j, to.Sub(from).Scale(1/(c.Step*float64(c.waypointStep(j)-c.waypointStep(j-1)))))
		from = to
	}
}

// aimStep is how many steps from the start the goal lies that is pursued after t
// steps: the next waypoint, or the end if that is sooner.
func (c *Config) aimStep(t, end int) int {
	j := 0
	for c.waypointStep(j) <= t {
		j++
	}
	return min(c.waypointStep(j), end)
}

func (c *Config) putAim(row []float32, route data.Path, t, aimStep int) {
	put(row, 0, route[aimStep-1])
	row[secondsAt] = float32(float64(aimStep-t) * c.Step)
}
