package nsp

import (
	"fmt"
	"testing"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/internal/corpus"
	"github.com/footfall/footfall/internal/testkit"
)

// These build scenes and models that are simple enough to work out by hand.

// east and north are velocities of 1 m/s, at which the pace is 1 and the horizon is 4.8 m long.
var (
	east  = vec{X: 1}
	north = vec{Y: 1}
)

// walking is someone with a full past, who has come to a place at a steady velocity.
func walking(place, velocity vec) (p data.Person) {
	for step := -7; step <= 0; step++ {
		p.Past = append(p.Past, place.Add(velocity.Scale(0.4*float64(step))))
	}
	return p
}

func together(people ...data.Person) data.Observation {
	return data.Observation{Step: 0.4, People: people}
}

// veering is one window. Its future leaves a steady walk in a straight line, to end so many metres to the left.
func veering(place, velocity vec, left float64) data.Path {
	path := walking(place, velocity).Past
	stride := velocity.Scale(0.4).Add(velocity.Unit().Left().Scale(left / 12))
	for range 12 {
		path = append(path, path.Last().Add(stride))
	}
	return path
}

func groundWhere(blocked func(vec) bool) *data.Map {
	return testkit.Must(data.NewMap(vec{X: -5, Y: -5}, vec{X: 5, Y: 5}, func(p vec) data.Ground {
		if blocked(p) {
			return data.Obstacle
		}
		return data.Walkable
	}))
}

// corpusOf records paths that start together.
func corpusOf(ground *data.Map, paths ...data.Path) *corpus.Corpus {
	var rows []data.Row
	for person, path := range paths {
		for step, position := range path {
			rows = append(rows, data.Row{Time: float64(step), ID: fmt.Sprint(person), Position: position})
		}
	}
	table := testkit.Must(data.NewTable("paths", 2.5, rows))
	table.Map = ground
	return corpus.New([]*data.Recording{testkit.Must(table.Resample(0.4))}, 8, 12)
}

// withRoutes returns a model with no repulsion to speak of, and the logits of its routes. At a pace of 1, its best
// guess and its routes are straight lines that end so many metres to the left of straight on.
func withRoutes(guess float64, routes ...float64) (m *Model, logits []float32) {
	const none = -30 // a logit or a logarithm
	small, _ := lively()
	c := small.config
	c.Modes = len(routes)
	m = testkit.Must(New(c, 1))
	m.fixOutput(m.collision.head)[0] = none
	m.params.Of(m.kEnv)[0] = none

	output := m.fixOutput(m.sampler.trunk)
	for mode, left := range append(routes, guess) {
		for j := range c.Waypoints {
			put(output, c.waypointAt(mode, j), vec{Y: left / 4.8 / routeGain})
		}
	}
	return m, output[c.logitsAt():]
}

func nearVec(t *testing.T, what string, got, want vec, tolerance float64) {
	t.Helper()
	if !(got.Dist(want) <= tolerance) {
		t.Errorf("%s is %v, want %v ± %g", what, got, want, tolerance)
	}
}
