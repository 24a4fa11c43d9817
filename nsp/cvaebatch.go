package nsp

import (
	"math/rand/v2"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/nn"
)

// cvaeBatch fills the CVAE with what the frozen goal sampler's best route misses at each waypoint.
type cvaeBatch struct {
	config  Config
	windows *samplerBatch // draws the windows, and finds the best route of each
	sampler *nn.Graph     // runs it, apart from the graph that is trained
	inputs  cvaeInputs
}

func (m *Model) newCVAEBatch(size int) (b *cvaeBatch, err error) {
	b = &cvaeBatch{config: m.config}
	b.sampler, err = nn.Compile(&m.params, nn.Span{}, func(g *nn.Graph) *nn.Value {
		b.windows, _ = m.newSamplerBatch(g, size, nil, 0)
		return nil
	})
	return b, err
}

func (b *cvaeBatch) addLoss(g *nn.Graph, m *Model) *nn.Value {
	b.inputs = m.config.addCVAEInputs(g, len(b.windows.loss.truths))
	return m.cvae.addLoss(g, b.inputs)
}

func (b *cvaeBatch) fill(windows *corpus.Corpus, _ bool, rng *rand.Rand) error {
	// A larger residual means that the route was wrong, which is no variation of it.
	const largest = 1.5 // m, for a route with the usual room

	if err := b.windows.fill(windows, false, rng); err != nil {
		return err
	}
	if err := b.sampler.Run(); err != nil {
		return err
	}

	c := b.config
	in := b.inputs
	sampler := b.windows.sampler
	for i, truth := range b.windows.loss.truths {
		w := walker{view: sampler.views[i], output: sampler.output.Matrix().Row(i)}
		routes, _ := c.decodeAll(&w, c.Horizon)
		winner := b.windows.loss.winners[i].byMean
		room := roomOf(routes[:c.Modes], winner, c.Horizon)
		fillNormal(in.noise.Matrix().Row(i), 1, rng)

		for j := range c.Waypoints {
			row := i*c.Waypoints + j
			t := c.waypointStep(j) - 1
			c.putPast(in.past.Matrix().Row(row), w.past, routes[winner], t)
			miss := truth[t].Sub(routes[winner][t]).Scale(1 / room).Limit(largest)
			put(in.residual.Matrix().Row(row), vectorAt, miss.Scale(1/residualUnit))
			in.room.Matrix().Data[row] = float32(room)
		}
	}
	return nil
}

// roomOf is how much space a route has to itself: the gap from its end to the nearest other's, over the usual gap.
func roomOf(routes []data.Path, mode, steps int) float64 {
	const (
		usual = 0.5  // m
		least = 0.05 // m; residuals are divided by the room, so it must not vanish
	)
	return max(gapOf(routes, mode, steps), least) / usual
}
