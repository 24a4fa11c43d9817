package nsp

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"

	"gorgonia.org/gorgonia"

	"github.com/footfall/footfall/internal/nn"
)

// Force is a force of your own, written in ordinary Gorgonia operations. It acts
// beside the goal, collision and environment forces, in the [Full] variant.
// docs/extending.md shows how to train one.
type Force struct {
	// Name, of letters, digits and underscores, finds the force in a checkpoint.
	Name string
	// Weights are what the force learns. With none, it has no stage of training.
	Weights []Weight
	// PerPair gives Build one row for each walker and each neighbour in their view,
	// and sums a walker's rows. Otherwise there is one row for each walker.
	PerPair bool
	// Build returns the force on each row's walker, in m/s², as a matrix of 2 columns.
	// Rows must not affect each other, since some are padding.
	Build func(ForceInputs) (*gorgonia.Node, error) `json:"-"`

	// Steps is the length of the force's stage of training, 300 by default. It cannot be negative.
	// A weight can move by no more than about Steps times Rate, and more steps take longer.
	Steps int
	// Rate is that stage's peak learning rate, and about the most that a weight moves in a step.
	// The default of 0.03 suits a few strengths; a network needs about a tenth of that.
	Rate float64
}

// Weight is a scalar or matrix that a Force learns. A checkpoint holds it as the tensor force.FORCE.NAME.
type Weight struct {
	// Name, of letters, digits and underscores, differs from those of the force's other weights.
	Name string
	// Rows and Cols are each 1 to 4096, or both 0 for a scalar.
	Rows, Cols int
	// Each value starts at Start, plus a uniform draw from ±Spread. Both are finite, and 0 by default.
	// A layer of a network needs some spread, or its units all learn the same.
	Start, Spread float64
}

// ForceInputs are the float64 nodes that a Force is computed from. All but
// Weights are matrices of 2 columns, x and y, along the ground's axes.
type ForceInputs struct {
	Position *gorgonia.Node // m
	Velocity *gorgonia.Node // m/s
	Goal     *gorgonia.Node // the waypoint that the walker is heading for, m
	// These are set for a PerPair force.
	Offset        *gorgonia.Node // from the walker to the neighbour, m
	OtherVelocity *gorgonia.Node // the neighbour's, m/s

	Weights []*gorgonia.Node // in the order of Force.Weights
}

const (
	defaultForceSteps = 300
	defaultForceRate  = 0.03
)

// addedForce is a Force with its place among a model's weights.
type addedForce struct {
	Force
	params []nn.Param // one for each of its Weights
	span   nn.Span    // all of them
}

var plainName = regexp.MustCompile(`^\w+$`)

func (f Force) check() error {
	switch {
	case !plainName.MatchString(f.Name):
		return errors.New("a name is letters, digits and underscores")
	case f.Build == nil:
		return errors.New("it has no Build function")
	case f.Steps < 0 || !(f.Rate >= 0):
		return errors.New("its Steps and Rate cannot be negative")
	}

	for i, w := range f.Weights {
		repeated := slices.ContainsFunc(f.Weights[:i], func(earlier Weight) bool { return earlier.Name == w.Name })
		switch {
		case !plainName.MatchString(w.Name) || repeated:
			return fmt.Errorf("its weight %q needs a name of its own, of letters, digits and underscores", w.Name)
		case !w.scalar() && (min(w.Rows, w.Cols) < 1 || max(w.Rows, w.Cols) > widestLayer):
			return fmt.Errorf("its weight %q needs 1 to %d rows and columns, or neither for a scalar",
				w.Name, widestLayer)
		case !(math.Abs(w.Start)+math.Abs(w.Spread) < math.MaxFloat32):
			return fmt.Errorf("its weight %q needs a finite Start and Spread", w.Name)
		}
	}
	return nil
}

func (w Weight) scalar() bool { return w.Rows == 0 && w.Cols == 0 }

// declareForce lays out a force's weights after all that the model has so far.
func (m *Model) declareForce(f Force) error {
	if err := f.check(); err != nil {
		return fmt.Errorf("the force %q: %w", f.Name, err)
	}
	if slices.Contains(forceNames(m.definitions()), f.Name) {
		return fmt.Errorf("two forces are named %q; rename one", f.Name)
	}

	f.Steps = cmp.Or(f.Steps, defaultForceSteps)
	f.Rate = cmp.Or(f.Rate, defaultForceRate)

	added := addedForce{Force: f, span: nn.Span{From: m.params.Size()}}
	for _, w := range f.Weights {
		param := m.params.Declare("force."+f.Name+"."+w.Name, max(w.Rows, 1), max(w.Cols, 1), 0)
		added.params = append(added.params, param)
	}
	added.span.To = m.params.Size()
	m.forces = append(m.forces, added)
	return nil
}

// definitions returns the model's added forces as the user gave them, with defaults filled in.
func (m *Model) definitions() (forces []Force) {
	for _, f := range m.forces {
		forces = append(forces, f.Force)
	}
	return forces
}

func forceNames(forces []Force) (names []string) {
	for _, f := range forces {
		names = append(names, f.Name)
	}
	return names
}

// With returns a copy of the model that also has these forces, at their starting
// weights. A force that the model already has keeps the weights that it learned.
func (m *Model) With(seed uint64, forces ...Force) (*Model, error) {
	all := m.definitions()
	for _, f := range forces {
		if !slices.Contains(forceNames(m.definitions()), f.Name) {
			all = append(all, f)
		}
	}
	more, err := declare(m.config, all)
	if err != nil {
		return nil, err
	}

	// The new forces are declared last, so every other weight keeps its place.
	more.params.Weights = make([]float32, more.params.Size())
	copy(more.params.Weights, m.params.Weights)

	rng := rand.New(rand.NewPCG(seed, 1))
	for _, f := range more.forces[len(m.forces):] {
		for i, w := range f.Weights {
			values := more.params.Of(f.params[i])
			for j := range values {
				values[j] = float32(w.Start + w.Spread*(2*rng.Float64()-1))
			}
		}
	}
	return more, more.checkForces()
}

// checkForces builds a step, so that a mistake in a force shows before any training.
func (m *Model) checkForces() error {
	if len(m.forces) == 0 {
		return nil
	}
	_, err := m.newStepper(stepperKind{variant: Full, capacity: stepperRows})
	return err
}
