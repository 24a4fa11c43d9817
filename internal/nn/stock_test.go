package nn

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	G "gorgonia.org/gorgonia"
	"gorgonia.org/tensor"

	"github.com/footfall/footfall/internal/testkit"
)

// formula is stock operations on a matrix x of 2 columns, a 2×2 matrix w and a scalar k.
type formula func(x, w, k *G.Node) *G.Node

func rowLengths(x *G.Node) *G.Node { return G.Must(G.Sqrt(G.Must(G.Sum(G.Must(G.Square(x)), 1)))) }

func scaleRows(x, by *G.Node) *G.Node {
	return G.Must(G.BroadcastHadamardProd(x, by, nil, []byte{1}))
}

var formulas = map[string]formula{
	"tanh": func(x, w, k *G.Node) *G.Node { return G.Must(G.Mul(k, G.Must(G.Tanh(G.Must(G.Mul(x, w)))))) },
	"sums of weights and of one value twice": func(x, w, k *G.Node) *G.Node {
		y := G.Must(G.Mul(x, G.Must(G.Add(w, G.Must(G.Tanh(w))))))
		return G.Must(G.Add(G.Must(G.Add(y, y)), G.Must(G.Add(x, k))))
	},
	"division by a length": func(x, w, k *G.Node) *G.Node {
		return scaleRows(G.Must(G.Mul(x, w)), G.Must(G.HadamardDiv(k, rowLengths(x))))
	},
	"a constant on the left": func(x, w, k *G.Node) *G.Node {
		turn := G.NewConstant(tensor.New(tensor.WithShape(2, 2), tensor.WithBacking([]float64{0, -1, 1, 0})))
		return G.Must(G.Mul(k, G.Must(G.Mul(x, G.Must(G.Sub(turn, w))))))
	},
	"a reshaped view that is read again": func(x, w, k *G.Node) *G.Node {
		y := G.Must(G.Mul(x, w))
		flat := G.Must(G.Sigmoid(G.Must(G.Reshape(y, tensor.Shape{y.Shape().TotalSize()}))))
		return G.Must(G.Mul(k, G.Must(G.HadamardProd(G.Must(G.Reshape(flat, x.Shape())), y))))
	},
	"a column and a rectifier": func(x, w, k *G.Node) *G.Node {
		first := G.Must(G.Slice(x, nil, G.S(0)))
		return scaleRows(G.Must(G.Rectify(G.Must(G.Mul(x, w)))), G.Must(G.Exp(G.Must(G.Mul(k, first)))))
	},
	"a transposed weight": func(x, w, k *G.Node) *G.Node {
		return G.Must(G.Mul(k, G.Must(G.Mul(G.Must(G.Mul(x, w)), G.Must(G.Transpose(w))))))
	},
}

// mixed passes 5 rows twice through a fused layer and then a formula.
func mixed(capacity int, f func(x, w, k *G.Node) (*G.Node, error)) (*Params, *Graph, error) {
	p := &Params{}
	layer := NewDense(p, "layer", 2, 2, false, 0.5)
	matrix := p.Declare("w", 2, 2, 1)
	scalar := p.Declare("k", 1, 1, 1)
	p.Randomise(rand.New(rand.NewPCG(1, 1)))
	g, err := Compile(p, Span{To: p.Size()}, func(g *Graph) *Value {
		rows := &Extent{Live: 5, Capacity: capacity}
		x := g.Input(rows, 2)
		target := g.Input(rows, 2)
		randomise(x.Matrix(), rand.New(rand.NewPCG(2, 2)))
		var losses []*Value
		for range 2 {
			hidden := layer.Apply(g, x)
			w := g.Weight(matrix)
			k := g.Weight(scalar)
			x = g.FromStock("the formula", rows, 2, []*Value{hidden, w, k}, func() (*G.Node, error) {
				return f(
					g.ToStock(hidden, Crossing{Spare: []float64{1, 1}}),
					g.ToStock(w, Crossing{}),
					g.ToStock(k, Crossing{Scalar: true}),
				)
			})
			losses = append(losses, SquaredError(g, x, target, 1), SquaredError(g, hidden, target, 1))
		}
		return Sum(g, losses...)
	})
	return p, g, err
}

func TestStockAndFusedOperationsShareAGraph(t *testing.T) {
	for name, f := range formulas {
		t.Run(name, func(t *testing.T) {
			build := func(x, w, k *G.Node) (*G.Node, error) { return f(x, w, k), nil }
			p, roomy, err := mixed(9, build)
			testkit.Check(t, err)
			before := slices.Clone(p.Weights)
			first, gradient, err := roomy.Gradient()
			testkit.Check(t, err)
			gradient = slices.Clone(gradient)
			if again, _, _ := roomy.Gradient(); again != first || !slices.Equal(p.Weights, before) {
				t.Fatalf("a run changed the weights or a constant: the loss went from %g to %g", first, again)
			}
			_, tight, _ := mixed(5, build)
			_, want, _ := tight.Gradient()
			for i := range want {
				testkit.Near(t, "the gradient with spare rows", float64(gradient[i]), float64(want[i]), 1e-5)
			}
			testkit.CheckGradient(t, p.Weights, roomy.Gradient)
		})
	}
}

func TestMistakesInStockOperationsAreErrors(t *testing.T) {
	for want, build := range map[string]func(x, w, k *G.Node) (*G.Node, error){
		"its own error":        func(_, _, _ *G.Node) (*G.Node, error) { return nil, errors.New("its own error") },
		"panicked":             func(x, w, _ *G.Node) (*G.Node, error) { return G.Neg(G.Must(G.Mul(w, x))) },
		"no node":              func(_, _, _ *G.Node) (*G.Node, error) { return nil, nil },
		"float64 of shape (9,": func(_, w, _ *G.Node) (*G.Node, error) { return w, nil },
	} {
		_, _, err := mixed(9, build)
		testkit.WantError(t, err, "the formula", want)
	}
}

func TestRowFunctionGivesEachRowItsOwnGradient(t *testing.T) {
	inputs := []RowInput{{Cols: 2, Gradient: true}, {Gradient: true}, {Gradient: true}}
	f := testkit.Must(CompileRows(2, inputs, func(in G.Nodes) (*G.Node, error) {
		return G.HadamardProd(G.Must(G.Tanh(in[1])), rowLengths(in[0]))
	}))
	copy(f.Inputs[0], []float64{3, 4, 0, 2})
	copy(f.Inputs[1], []float64{1, 0})
	tanh := math.Tanh(1)
	want := []float64{5 * tanh, 0, 0.6 * tanh, 0.8 * tanh, 0, 0, 5 * (1 - tanh*tanh), 2}
	for range 2 { // the inputs survive a run
		testkit.Check(t, f.Run())
		for i, got := range slices.Concat(f.Output(), f.Gradient(0), f.Gradient(1)) {
			testkit.Near(t, "a value", got, want[i], 1e-12)
		}
	}
	if f.Uses(2) {
		t.Error("the third input counts as used")
	}
}

func TestRowFunctionsHaveTheRightGradient(t *testing.T) {
	for name, f := range formulas {
		t.Run(name, func(t *testing.T) {
			inputs := []RowInput{{Cols: 2, Gradient: true}}
			rows := testkit.Must(CompileRows(3, inputs, func(in G.Nodes) (*G.Node, error) {
				w := stockInput(in[0].Graph(), "w", tensor.Shape{2, 2}, []float64{0.5, -0.3, 0.2, 0.9})
				return G.Sum(f(in[0], w, G.NewConstant(0.7)), 1)
			}))
			x := rows.Inputs[0]
			copy(x, []float64{0.3, -1, 0.8, 0.4, -0.5, 1.5})
			testkit.Check(t, rows.Run())
			for i, exact := range slices.Clone(rows.Gradient(0)) {
				outputAfter := func(nudge float64) float64 {
					x[i] += nudge
					testkit.Check(t, rows.Run())
					return rows.Output()[i/2]
				}
				testkit.Near(t, "a gradient", exact, (outputAfter(1e-6)-outputAfter(-2e-6))/2e-6, 1e-4)
			}
		})
	}
}
