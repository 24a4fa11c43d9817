package maxent

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/footfall/footfall/data"
	"github.com/footfall/footfall/energy"
	"github.com/footfall/footfall/internal/corpus"
)

// demonstration is what some people who interact really did.
type demonstration struct {
	*joint
	z []vec // the point whose splines are nearest to their true paths
}

// source draws a demonstration, in the space of some weights.
type source func(w Weights, rng *rand.Rand) (demonstration, error)

// demonstrations returns a source that draws a random window, and gives its person with those who interact with them.
// Everyone has their true goal, so only those who stay in view for the whole horizon take part.
func (l *Learner) demonstrations(windows *corpus.Corpus) source {
	const closingSpeed = 3 // m/s: anyone who could not reach the window's person in time at this speed is left out
	return func(w Weights, rng *rand.Rand) (demonstration, error) {
		recording, window := windows.Draw(rng)
		s, err := newSpace(w, float64(l.horizon)*recording.Step)
		if err != nil {
			return demonstration{}, err
		}
		frame := int(window.Frame)
		o := recording.Observe(frame, l.observed)
		groups := energy.Groups(o.People, energy.GroupThreshold)
		centre := o.People[window.Person].Past.Last()

		var agents []*agent
		for i, p := range o.People {
			truth := recording.Truth(frame, i, l.horizon)
			if len(truth) == l.horizon && len(p.Past) > 1 && p.Past.Last().Dist(centre) < closingSpeed*s.duration {
				agents = append(agents, s.newAgent(o, i, groups[i], truth.Last()))
			}
		}

		joints := s.split(agents)
		own := slices.IndexFunc(joints, func(j *joint) bool {
			return slices.ContainsFunc(j.agents, func(a *agent) bool { return a.person == int(window.Person) })
		})
		d := demonstration{joint: joints[own]}
		for _, a := range d.agents {
			truth := recording.Truth(frame, a.person, l.horizon)
			d.z = append(d.z, s.project(a, truth)...)
		}
		return d, nil
	}
}

// project returns the coordinates of an agent's spline that is nearest a path, by least squares.
func (s *space) project(a *agent, path data.Path) []vec {
	const ridge = 1e-3 // m for a unit of z: a slight pull towards the lone path decides what a short path leaves open
	// The columns of the misses and of the solution.
	const (
		xColumn = iota
		yColumn
		axes
	)

	// It solves design·z ≈ misses. There is a row for each point of the path, and then one for each coordinate's ridge.
	rows := len(path) + free
	design := mat.NewDense(rows, free, nil)
	misses := mat.NewDense(rows, axes, nil)
	for t, p := range path {
		position, _, _ := hermite(float64(t+1)/float64(len(path)), s.duration)
		miss := p.Sub(a.origin).Sub(a.alone.at(&position)) // from the lone path
		misses.SetRow(t, []float64{xColumn: miss.X, yColumn: miss.Y})
		for i := range free {
			for k, weight := range s.root[i] {
				design.Set(t, k, design.At(t, k)+position[i]*weight)
			}
		}
	}
	for k := range free {
		design.Set(len(path)+k, k, ridge)
	}

	var solution mat.Dense
	_ = solution.Solve(design, misses) // the ridge gives it full rank
	z := make([]vec, free)
	for k := range z {
		z[k] = vec{X: solution.At(k, xColumn), Y: solution.At(k, yColumn)}
	}
	return z
}
