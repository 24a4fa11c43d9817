package nsp

import (
	"math/bits"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/nn"
)

// stepperRows is how many walkers are stepped at once if the crowd allows: few enough to stay in cache.
const stepperRows = 256

// stepperKind says which steppers can stand in for each other.
type stepperKind struct {
	variant  Variant
	capacity int // rows
}

// stepper is the graph of one step.
type stepper struct {
	graph *nn.Graph
	crowd *crowd

	// These are its inputs.
	before walkers
	aim    *nn.Value // see putAim
	goals  *nn.Value // see putGoals

	after stepValues
}

func (m *Model) newStepper(kind stepperKind) (s *stepper, err error) {
	s = &stepper{crowd: newCrowd(m.config, kind.capacity)}
	s.graph, err = nn.Compile(&m.params, nn.Span{}, func(g *nn.Graph) *nn.Value {
		rows := s.crowd.rows
		s.before = walkers{
			state:           g.Input(rows, stateWidth),
			goalMemory:      m.goal.lstm.Memory(g, rows),
			collisionMemory: m.collision.lstm.Memory(g, rows),
		}
		s.aim = g.Input(rows, aimWidth)
		s.goals = g.Input(rows, 2*m.config.Waypoints)

		goalCode := m.goal.encoder.Apply(g, s.goals)
		s.after = m.addStep(g, s.crowd, kind.variant, s.before, s.aim, goalCode)
		return nil
	})
	return s, err
}

// journey is some samples of one scene to roll out. Sample s of person i is row (s − from)·people + i of the stepper.
type journey struct {
	walkers  []walker
	ground   *data.Map
	from, to int // the samples [from, to)
	steps    int // to take
	// end is the step after which no goal is pursued; a known goal is met exactly there.
	end int
	// visit, if set, is called after each step t, counted from 0.
	visit func(t int, s *stepper)
}

// walk stores each sample's path, in its walker's frame, in the forecast.
func (m *Model) walk(v Variant, j journey, forecast data.Forecast) error {
	c := m.config
	people := len(j.walkers)
	samples := j.to - j.from
	eachRow := func(visit func(row, person, sample int)) {
		for sample := j.from; sample < j.to; sample++ {
			for person := range people {
				visit((sample-j.from)*people+person, person, sample)
			}
		}
	}

	// The capacity is rounded up to a power of two, so that crowds of many sizes share a few graphs.
	capacity := 1 << bits.Len(uint(people*samples-1))
	kind := stepperKind{variant: v, capacity: max(stepperRows, capacity)}
	build := func() (*stepper, error) { return m.newStepper(kind) }

	return m.steppers.Use(kind, build, func(s *stepper) error {
		s.crowd.reset()
		for range samples {
			s.crowd.addScene(people, j.ground)
		}
		eachRow(func(row, person, sample int) {
			w := &j.walkers[person]
			s.crowd.frames[row] = w.frame
			c.putState(s.before.state.Matrix().Row(row), w.past, len(w.past)-1)
			c.putGoals(s.goals.Matrix().Row(row), w.routes[sample])
			copy(s.before.goalMemory.Matrix().Row(row), w.goalMemory)
			copy(s.before.collisionMemory.Matrix().Row(row), w.collisionMemory)
		})

		aims := s.aim.Matrix()
		states := s.after.state.Matrix()
		for t := range j.steps {
			aimStep := c.aimStep(t, j.end)
			eachRow(func(row, person, sample int) {
				c.putAim(aims.Row(row), j.walkers[person].routes[sample], t, aimStep)
			})
			if err := s.graph.Run(); err != nil {
				return err
			}

			eachRow(func(row, person, sample int) {
				forecast[person].Samples[sample][t] = get(states.Row(row), positionAt)
			})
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

// carry copies an output of one step to the input of the next.
func carry(to, from *nn.Value) {
	m := from.Matrix()
	copy(to.Matrix().Data, m.Data[:m.Rows*m.Cols])
}
