package nsp

import (
	"math"
	"slices"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/internal/parallel"
	"github.com/footfall/footfall/sfm"
)

const readerRows = 64

// reader runs what is the same for all of a person's samples: the sampler, and the LSTMs over the past.
type reader struct {
	graph                       *nn.Graph
	sampler                     *samplerGraph
	history                     []*nn.Value
	goalMemory, collisionMemory *nn.Value
}

func (m *Model) newReader(withMemory bool) (r *reader, err error) {
	r = &reader{}
	r.graph, err = nn.Compile(&m.params, nn.Span{}, func(g *nn.Graph) *nn.Value {
		if r.sampler = m.addSampler(g, readerRows); withMemory {
			rows := r.sampler.own.Extent()
			r.history = m.addHistory(g, rows)
			r.goalMemory, r.collisionMemory = m.goal.warmUp(g, rows, r.history), m.collision.warmUp(g, rows, r.history)
		}
		return nil
	})
	return r, err
}

// walker is one person, ready to be rolled out. Paths are in their frame.
type walker struct {
	view
	output                      []float32 // the sampler's
	goalMemory, collisionMemory []float32
	routes                      []data.Path // one for each sample
}

// read runs the reader on everyone in an observation.
func (m *Model) read(o data.Observation, withMemory bool) ([]walker, error) {
	var index sfm.Index
	index.Reset(sfm.Present(o.People), contextRadius)
	all := make([]walker, len(o.People))
	return all, parallel.For(0, (len(all)+readerRows-1)/readerRows, func(_, chunk int) error {
		from := chunk * readerRows
		some := all[from:min(from+readerRows, len(all))]
		return m.readers.Use(withMemory, func() (*reader, error) { return m.newReader(withMemory) }, func(r *reader) error {
			r.sampler.reset()
			for i := range some {
				v := r.sampler.add(o, &index, from+i, distortion{zoom: 1})
				m.config.putHistory(r.history, i, v.past)
				some[i].view = *v
				some[i].past = slices.Clone(v.past)
			}
			err := r.graph.Run()
			for i := range some {
				if some[i].output = slices.Clone(r.sampler.output.Matrix().Row(i)); withMemory {
					some[i].goalMemory = slices.Clone(r.goalMemory.Matrix().Row(i))
					some[i].collisionMemory = slices.Clone(r.collisionMemory.Matrix().Row(i))
				}
			}
			return err
		})
	})
}

// modes returns the routes of all the modes and then the best guess, and the modes' weights.
func (c *Config) modes(w *walker, steps int) (routes []data.Path, weights []float64) {
	steps = max(steps, c.Horizon)
	points := make(data.Path, (c.Modes+1)*steps)
	routes, weights = make([]data.Path, c.Modes+1), make([]float64, c.Modes)
	for mode := range routes {
		routes[mode] = points[mode*steps:][:steps]
		c.decode(routes[mode], w.output, mode, &w.view)
	}
	c.modeWeights(weights, w.output)
	return routes, weights
}

// chooseRoutes gives the walker one route for each of the weights, which it fills.
// Routes keep the order of the modes, so that in each sample companions make like choices.
func (p Predictor) chooseRoutes(w *walker, person data.Person, weights []float64, r data.Request) (err error) {
	c := p.Model.config
	routes, modeWeights := c.modes(w, r.Steps)
	guess, modes := routes[c.Modes:], routes[:c.Modes:c.Modes]
	switch k := len(weights); {
	case k == 1:
		w.routes = guess
	case k < c.Modes:
		w.routes = thinOut(modes, modeWeights, weights)
	case k == c.Modes:
		w.routes = modes
		copy(weights, modeWeights)
	default:
		parents := shareOut(modeWeights, weights)
		var more []data.Path
		switch {
		case c.RouteLatent && !p.NoCVAE:
			more, err = p.Model.variations(w, modes, parents, person.Random(r.Seed))
		case p.disturbsPaths():
			more = scattered(modes, parents, nil)
		default:
			more = scattered(modes, parents, person.Random(r.Seed))
		}
		w.routes = append(modes, more...)
	}
	return err
}

// thinOut greedily keeps the routes that leave the least expected distance to the nearest kept one.
func thinOut(routes []data.Path, modeWeights, weights []float64) (kept []data.Path) {
	gap := slices.Repeat([]float64{1e9}, len(routes))
	var chosen []int
	owner := make([]int, len(routes))
	for range weights {
		best, bestCost := 0, math.Inf(1)
		for candidate, route := range routes {
			cost := 0.0
			for i, weight := range modeWeights {
				cost += weight * min(gap[i], routes[i].Last().Dist(route.Last()))
			}
			if cost < bestCost && !slices.Contains(chosen, candidate) {
				best, bestCost = candidate, cost
			}
		}
		chosen = append(chosen, best)
		for i, route := range routes {
			if d := route.Last().Dist(routes[best].Last()); d < gap[i] {
				gap[i], owner[i] = d, best
			}
		}
	}
	slices.Sort(chosen)
	clear(weights)
	for i, weight := range modeWeights {
		weights[max(0, slices.Index(chosen, owner[i]))] += weight
	}
	for _, mode := range chosen {
		kept = append(kept, routes[mode])
	}
	return kept
}

// shareOut returns the mode that each sample beyond the modes is a copy of, in proportion
// to their weights. It fills weights, in which a mode shares its own with its copies.
func shareOut(modeWeights, weights []float64) (parents []int) {
	copies := slices.Repeat([]float64{1}, len(modeWeights))
	for range len(weights) - len(modeWeights) {
		mode := 0
		for other := range modeWeights {
			if modeWeights[other]/copies[other] > modeWeights[mode]/copies[mode] {
				mode = other
			}
		}
		parents = append(parents, mode)
		copies[mode]++
	}
	for mode, weight := range modeWeights {
		weights[mode] = weight / copies[mode]
	}
	for i, mode := range parents {
		weights[len(modeWeights)+i] = weights[mode]
	}
	return parents
}

// gapOf is the distance, after some steps, from one route to the nearest other, but at most 2 m.
func gapOf(routes []data.Path, mode, steps int) float64 {
	gap := 2.0
	for other, route := range routes {
		if other != mode {
			gap = min(gap, route[steps-1].Dist(routes[mode][steps-1]))
		}
	}
	return gap
}

// bend returns a route that is shifted evenly over time, by shift after the given steps.
func bend(route data.Path, shift vec, steps int) data.Path {
	bent := make(data.Path, len(route))
	for t, p := range route {
		bent[t] = p.Add(shift.Scale(float64(t+1) / float64(steps)))
	}
	return bent
}

// routeTo bends the route that ends nearest a known goal onto it.
func (c *Config) routeTo(w *walker, goal vec, steps int) data.Path {
	routes, _ := c.modes(w, steps)
	goal, best := w.local(goal), routes[0]
	for _, route := range routes {
		if route[steps-1].Dist(goal) < best[steps-1].Dist(goal) {
			best = route
		}
	}
	return bend(best, goal.Sub(best[steps-1]), steps)
}
