package nn

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/footfall/footfall/internal/testkit"
)

func TestLossesAreWeightedMeansOverRowsThatAddUpAndChain(t *testing.T) {
	p := &Params{}
	x := p.Declare("x", 2, 3, 0)
	p.Randomise(rand.New(rand.NewPCG(1, 1)))
	copy(p.Of(x), []float32{4, 5, 99, 1, 0, 99})
	g := testkit.Must(Compile(p, Span{To: p.Size()}, func(g *Graph) *Value {
		target := g.Input(Rows(2), 2)
		copy(target.Matrix().Data, []float32{1, 1, 1, 1}) // the misses are (3, 4) and (0, −1): their mean square is 13
		total := Sum(g, SquaredError(g, g.Weight(x), target, 0.5), SquaredError(g, g.Weight(x), target, 1.5))
		return SquaredError(g, total, g.Input(Rows(1), 1), 1)
	}))

	// The total is 26, and its gradient is twice the misses. Squaring it multiplies that by 52.
	for range 2 {
		loss, gradient, err := g.Gradient()
		testkit.Check(t, err)
		if loss != 26*26 || !slices.Equal(gradient[:6], []float32{6 * 52, 8 * 52, 0, 0, -2 * 52, 0}) {
			t.Errorf("the loss is %g, and its gradient %v", loss, gradient[:6])
		}
	}
}
