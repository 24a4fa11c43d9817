package nsp

import (
	"math/bits"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/nn"
)

// stepperRows is how many walkers are stepped at once if the crowd allows: few enough to stay in cache.
const stepperRows = 256

type stepperKind struct {
	variant  Variant
	capacity int
}

// stepper is the graph of one step.
type stepper struct {
	graph      *nn.Graph
	crowd      *crowd
	before     walkers
	aim, goals *nn.Value
	after      stepValues
}

func (m *Model) newStepper(kind stepperKind) (s *stepper, err error) {
	s = &stepper{crowd: newCrowd(m.config, kind.capacity)}
	s.graph, err = nn.Compile(&m.params, nn.Span{}, func(g *nn.Graph) *nn.Value {
		rows := s.crowd.rows
		s.before = walkers{g.Input(rows, stateWidth), m.goal.lstm.Memory(g, rows), m.collision.lstm.Memory(g, rows)}
		s.aim, s.goals = g.Input(rows, aimWidth), g.Input(rows, 2*m.config.Waypoints)
		s.after = m.addStep(g, s.crowd, kind.variant, s.before, s.aim, m.goal.encoder.Apply(g, s.goals))
		return nil
	})
	return s, err
}

// journey is some samples of one scene to roll out.
type journey struct {
	walkers  []walker
	ground   *data.Map
	from, to int // samples
	steps    int
	// end is the step after which no goal is pursued; a known goal is met exactly there.
	end int
	// visit, if set, sees each step. Sample s of person i is row (s − from)·people + i.
	visit func(t int, s *stepper)
}

// walk stores each sample's path, in its walker's frame, in the forecast.
func (m *Model) walk(v Variant, j journey, forecast data.Forecast) error {
	c, people := m.config, len(j.walkers)
	kind := stepperKind{v, max(stepperRows, 1<<bits.Len(uint(people*(j.to-j.from)-1)))}
	each := func(visit func(row, person, sample int)) {
		for sample := j.from; sample < j.to; sample++ {
			for person := range people {
				visit((sample-j.from)*people+person, person, sample)
			}
		}
	}
	return m.steppers.Use(kind, func() (*stepper, error) { return m.newStepper(kind) }, func(s *stepper) error {
		s.crowd.reset()
		for range j.to - j.from {
			s.crowd.addScene(people, j.ground)
		}
		each(func(row, person, sample int) {
			w := &j.walkers[person]
			s.crowd.frames[row] = w.frame
			c.putState(s.before.state.Matrix().Row(row), w.past, len(w.past)-1)
			c.putGoals(s.goals.Matrix().Row(row), w.routes[sample])
			copy(s.before.goalMemory.Matrix().Row(row), w.goalMemory)
			copy(s.before.collisionMemory.Matrix().Row(row), w.collisionMemory)
		})
		aims, states := s.aim.Matrix(), s.after.state.Matrix()
		for t := range j.steps {
			aimStep := c.aimStep(t, j.end)
			each(func(row, person, sample int) { c.putAim(aims.Row(row), j.walkers[person].routes[sample], t, aimStep) })
			if err := s.graph.Run(); err != nil {
				return err
			}
			each(func(row, person, sample int) { forecast[person].Samples[sample][t] = get(states.Row(row), positionAt) })
			if j.visit != nil {
				j.visit(t, s)
			}
			carry(s.before.state, s.after.state)
			carry(s.before.goalMemory, s.after.goalMemory)
			carry(s.before.collisionMemory, s.after.collisionMemory)
		}
		return nil
	})
}

func carry(to, from *nn.Value) {
	m := from.Matrix()
	copy(to.Matrix().Data, m.Data[:m.Rows*m.Cols])
}
