package energy

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"

	"gorgonia.org/gorgonia"

	"github.com/footfall/footfall/internal/nn"
)

// Term is a term of your own in the energy, written in ordinary Gorgonia operations.
// Its weights are fitted with the built-in parameters, offline and to each person.
// Do not change or copy a Term once it is in use. docs/extending.md shows how to train one.
type Term struct {
	// Name, of letters, digits and underscores, finds the term in a checkpoint.
	Name string
	// Weights each need a Name and a range. One whose Low is positive is searched
	// on a logarithmic scale, and any other on a plain one. There must be at least
	// one, and each is another dimension for every swarm to search.
	Weights []Parameter
	// PerPair gives Build one row for each person and each of the nearest others,
	// and sums a person's rows, which makes up to 6 times as many to compute.
	// Otherwise there is one row for each person.
	PerPair bool
	// Build returns each row's energy, in m²/s², as a vector. For scale, changing
	// one's velocity by 1 m/s costs 1. Rows must not affect each other.
	Build func(TermInputs) (*gorgonia.Node, error) `json:"-"`

	graphs nn.Pool[termGraph, *nn.RowFunction] // compiled when first needed
}

// TermInputs are the float64 nodes that a Term is computed from. Positions and
// velocities are matrices of 2 columns, x and y, along the ground's axes.
type TermInputs struct {
	Velocity *gorgonia.Node // that is being considered for the next step, m/s
	Previous *gorgonia.Node // the velocity of the last step, m/s
	Position *gorgonia.Node // m
	Heading  *gorgonia.Node // unit, towards the goal; zero for someone who has none
	Speed    *gorgonia.Node // desired, m/s; a vector

	// These are set for a PerPair term.
	Offset        *gorgonia.Node // from the person to the other, m
	OtherVelocity *gorgonia.Node // m/s

	// Weights are in the order of Term.Weights. Each is a vector, since people differ.
	Weights []*gorgonia.Node
}

// TermPrior is what training learned about one weight of a Term.
type TermPrior struct {
	Term   string  `json:"term"`   // the term's name
	Weight string  `json:"weight"` // the weight's name
	Centre float64 `json:"centre"` // a typical person's weight, within its range
	// Spread is how much people differ: the standard deviation of the weight or,
	// if it is searched on a logarithmic scale, of its natural logarithm.
	// It is positive, and has the same trade-off as Prior.Spread.
	Spread float64 `json:"spread"`
}

var plainName = regexp.MustCompile(`^\w+$`)

func (t *Term) check() error {
	switch {
	case !plainName.MatchString(t.Name):
		return errors.New("a name is letters, digits and underscores")
	case t.Build == nil:
		return errors.New("it has no Build function")
	case len(t.Weights) == 0:
		return errors.New("it has no weight to fit")
	}
	for i, w := range t.Weights {
		repeated := slices.ContainsFunc(t.Weights[:i], func(earlier Parameter) bool { return earlier.Name == w.Name })
		switch {
		case w.Name == "" || repeated:
			return errors.New("each of its weights needs a name of its own")
		case !(w.Low < w.High) || math.IsInf(w.High-w.Low, 0):
			return fmt.Errorf("its weight %q needs a finite range, with Low below High", w.Name)
		}
	}
	return nil
}

// terms are the ones in an energy. Their weights follow the built-in parameters in a point of the search box.
type terms []*Term

func (all terms) check() error {
	if slices.Contains(all, nil) {
		return errors.New("an energy term is nil")
	}
	for i, t := range all {
		if err := t.check(); err != nil {
			return fmt.Errorf("the term %q: %w", t.Name, err)
		}
		if slices.Contains(all[:i].names(), t.Name) {
			return fmt.Errorf("two terms are named %q; rename one", t.Name)
		}
	}
	return nil
}

func (all terms) names() (names []string) {
	for _, t := range all {
		names = append(names, t.Name)
	}
	return names
}

// weights describes the weights of all the terms, one term after another.
func (all terms) weights() (weights []Parameter) {
	for _, t := range all {
		weights = append(weights, t.Weights...)
	}
	return weights
}

// dimensions is the size of the search box.
func (all terms) dimensions() int { return Dimensions + len(all.weights()) }

// weighting is all the parameters of one person's energy.
type weighting struct {
	Params
	terms []float64 // the terms' weights, one term after another
}

// weightingAt returns the parameters at a point of the search box.
func (all terms) weightingAt(x []float64) weighting {
	w := weighting{Params: point(x).params()}
	for i, weight := range all.weights() {
		w.terms = append(w.terms, weight.at(x[Dimensions+i]))
	}
	return w
}

// pointOf undoes weightingAt.
func (all terms) pointOf(w weighting) []float64 {
	builtIn := w.point()
	x := builtIn[:]
	for i, weight := range all.weights() {
		x = append(x, weight.place(w.terms[i]))
	}
	return x
}

// ranges describes each dimension of the search box.
func (all terms) ranges() []Parameter { return slices.Concat(parameters[:], all.weights()) }
