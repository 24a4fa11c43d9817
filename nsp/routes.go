package nsp

import (
	"math"
	"slices"

	"github.com/footfall/footfall/data"
)

// chooseRoutes gives the walker one route for each sample, and fills in the samples' weights.
// Routes keep the goal sampler's order, so that in each sample companions make like choices.
func (p Predictor) chooseRoutes(w *walker, person data.Person, weights []float64, r data.Request) (err error) {
	c := p.Model.config
	all, routeWeights := c.decodeAll(w, r.Steps)
	routes := all[:c.Modes:c.Modes]

	samples := len(weights)
	switch {
	case samples == 1:
		w.routes = all[c.bestGuess():]
	case samples < c.Modes:
		w.routes = thinOut(routes, routeWeights, weights)
	case samples == c.Modes:
		w.routes = routes
		copy(weights, routeWeights)
	default:
		parents := shareOut(routeWeights, weights)
		var more []data.Path
		switch {
		case c.RouteLatent && !p.NoCVAE:
			more, err = p.Model.variations(w, routes, parents, person.Random(r.Seed))
		case p.disturbsPaths(): // plain copies do, since the finished paths are disturbed
			more = scattered(routes, parents, nil)
		default:
			more = scattered(routes, parents, person.Random(r.Seed))
		}
		w.routes = append(routes, more...)
	}
	return err
}

// thinOut keeps one route for each of the weights, which it fills. It greedily takes the routes that leave the least
// expected distance from a route's end to the nearest kept one. That one then has the weight of both.
func thinOut(routes []data.Path, routeWeights, weights []float64) (kept []data.Path) {
	const far = 1e9 // m, the gap while no route is kept

	var chosen []int
	nearest := make([]int, len(routes))               // for each route, the nearest chosen one
	gap := slices.Repeat([]float64{far}, len(routes)) // and the distance between their ends
	for range weights {
		best := 0
		bestCost := math.Inf(1)
		for candidate, route := range routes {
			cost := 0.0
			for i, weight := range routeWeights {
				cost += weight * min(gap[i], routes[i].Last().Dist(route.Last()))
			}
			if cost < bestCost && !slices.Contains(chosen, candidate) {
				best = candidate
				bestCost = cost
			}
		}

		chosen = append(chosen, best)
		for i, route := range routes {
			if distance := route.Last().Dist(routes[best].Last()); distance < gap[i] {
				gap[i] = distance
				nearest[i] = best
			}
		}
	}

	slices.Sort(chosen)
	clear(weights)
	for i, weight := range routeWeights {
		sample := max(0, slices.Index(chosen, nearest[i]))
		weights[sample] += weight
	}
	for _, mode := range chosen {
		kept = append(kept, routes[mode])
	}
	return kept
}

// shareOut returns the route that each sample beyond the routes is a copy of, in proportion
// to their weights. It fills weights, in which a route shares its own with its copies.
func shareOut(routeWeights, weights []float64) (parents []int) {
	// Each further sample goes to the route that has the most weight for each of its samples so far.
	samples := slices.Repeat([]float64{1}, len(routeWeights))
	for range len(weights) - len(routeWeights) {
		mode := 0
		for other := range routeWeights {
			if routeWeights[other]/samples[other] > routeWeights[mode]/samples[mode] {
				mode = other
			}
		}
		parents = append(parents, mode)
		samples[mode]++
	}

	for mode, weight := range routeWeights {
		weights[mode] = weight / samples[mode]
	}
	for i, mode := range parents {
		weights[len(routeWeights)+i] = weights[mode]
	}
	return parents
}

// widestGap, in m, bounds how much the copies of a route vary when it is far from all the others.
const widestGap = 2.0

// gapOf is the distance, after some steps, from one route to the nearest other, but at most widestGap.
func gapOf(routes []data.Path, mode, steps int) float64 {
	gap := widestGap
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

// routeTo bends the route that ends nearest a known goal onto it. The goal is in the world's coordinates.
func (c *Config) routeTo(w *walker, goal vec, steps int) data.Path {
	routes, _ := c.decodeAll(w, steps)
	goal = w.local(goal)
	best := routes[0]
	for _, route := range routes {
		if route[steps-1].Dist(goal) < best[steps-1].Dist(goal) {
			best = route
		}
	}
	return bend(best, goal.Sub(best[steps-1]), steps)
}
