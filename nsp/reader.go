package nsp

import (
	"slices"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/internal/parallel"
	"github.com/footfall/footfall/sfm"
)

// readerRows is how many people a reader takes at once. A larger crowd is shared among the cores in such chunks.
const readerRows = 64

// reader runs what is the same for all of a person's samples: the goal sampler, and the LSTMs over the past.
type reader struct {
	graph   *nn.Graph
	sampler *samplerGraph

	// These are nil in a reader without memory.
	history                     []*nn.Value // the observed states before the present
	goalMemory, collisionMemory *nn.Value   // of the LSTMs, after those states
}

func (m *Model) newReader(withMemory bool) (r *reader, err error) {
	r = &reader{}
	r.graph, err = nn.Compile(&m.params, nn.Span{}, func(g *nn.Graph) *nn.Value {
		r.sampler = m.addSampler(g, readerRows)
		if withMemory {
			rows := r.sampler.own.Extent()
			r.history = m.addHistory(g, rows)
			r.goalMemory = m.goal.warmUp(g, rows, r.history)
			r.collisionMemory = m.collision.warmUp(g, rows, r.history)
		}
		return nil
	})
	return r, err
}

// walker is one person, ready to be rolled out. Paths are in their frame.
type walker struct {
	view
	output                      []float32 // the goal sampler's
	goalMemory, collisionMemory []float32
	routes                      []data.Path // one for each sample
}

// read runs a reader on everyone in an observation. The walkers have no routes yet.
func (m *Model) read(o data.Observation, withMemory bool) ([]walker, error) {
	var index sfm.Index
	index.Reset(sfm.Present(o.People), contextRadius)

	all := make([]walker, len(o.People))
	chunks := (len(all) + readerRows - 1) / readerRows
	err := parallel.For(0, chunks, func(_, chunk int) error {
		from := chunk * readerRows
		some := all[from:min(from+readerRows, len(all))]
		build := func() (*reader, error) { return m.newReader(withMemory) }
		return m.readers.Use(withMemory, build, func(r *reader) error {
			// The reader's memory is reused, so the walkers get copies.
			r.sampler.reset()
			for i := range some {
				v := r.sampler.add(o, &index, from+i, distortion{zoom: 1})
				m.config.putHistory(r.history, i, v.past)
				some[i].view = *v
				some[i].past = slices.Clone(v.past)
			}

			err := r.graph.Run()
			for i := range some {
				some[i].output = slices.Clone(r.sampler.output.Matrix().Row(i))
				if withMemory {
					some[i].goalMemory = slices.Clone(r.goalMemory.Matrix().Row(i))
					some[i].collisionMemory = slices.Clone(r.collisionMemory.Matrix().Row(i))
				}
			}
			return err
		})
	})
	return all, err
}
