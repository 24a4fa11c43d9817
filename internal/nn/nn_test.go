package nn

import (
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"weak"

	"github.com/footfall/footfall/internal/kernel"
	"github.com/footfall/footfall/internal/testkit"
)

func randomise(m Matrix, rng *rand.Rand) {
	for i := range m.Data {
		m.Data[i] = float32(rng.NormFloat64())
	}
}

// network uses every operation, with values that have several consumers.
func network(capacity, pairs int) (*Params, *Graph) {
	const people = 5
	p := &Params{}
	embed := NewDense(p, "embed", 3, 8, true, 1)
	lstm := NewLSTM(p, "lstm", 8, 16)
	read := NewDense(p, "read", 16, 8, false, 1)
	score := NewDense(p, "score", 8, 2, false, 1)
	head := NewMLP(p, "head", 24, []int{5}, 2, 1)
	p.Randomise(rand.New(rand.NewPCG(1, 1)))

	return p, testkit.Must(Compile(p, Span{To: p.Size()}, func(g *Graph) *Value {
		rows := &Extent{Live: people, Capacity: capacity}
		links := &Extent{Live: pairs, Capacity: 2 * capacity}
		x := g.Input(rows, 3)
		target := g.Input(rows, 2)
		owners := g.Input(links, 1)
		sources := g.Input(links, 1)
		randomise(x.Matrix(), rand.New(rand.NewPCG(2, 2)))
		randomise(target.Matrix(), rand.New(rand.NewPCG(3, 3)))
		for i := range pairs {
			owners.data[i] = float32(i / 3)
			sources.data[i] = float32(i * 2 % people)
		}

		memory := lstm.Empty(g, rows)
		var losses []*Value
		for range 3 {
			memory = lstm.Step(g, embed.Apply(g, x), memory)
			codes := Gather(g, read.Apply(g, memory), sources)
			pooled := Attend(g, codes, score.Apply(g, codes), owners, rows)
			losses = append(losses, SquaredError(g, head.Apply(g, memory, pooled), target, 0.5))
		}
		return Sum(g, losses...)
	}))
}

func TestGradientsOnEveryPath(t *testing.T) {
	defer func(name string) { testkit.Check(t, kernel.Use(name)) }(kernel.Active())
	for _, path := range kernel.Paths() {
		testkit.Check(t, kernel.Use(path))
		p, g := network(5, 8)
		testkit.CheckGradient(t, p.Weights, g.Gradient)
	}
}

func TestSpareRowsPlayNoPart(t *testing.T) {
	for _, pairs := range []int{0, 8} {
		_, tight := network(5, pairs)
		_, roomy := network(40, pairs)
		_, want, _ := tight.Gradient()
		if _, got, _ := roomy.Gradient(); !slices.Equal(got, want) {
			t.Errorf("with %d pairs, the gradient depends on rows that are not live", pairs)
		}
	}
}

func TestAnUnusedGraphIsCollected(t *testing.T) {
	_, g := network(5, 8)
	testkit.Check(t, g.Run())
	alive := weak.Make(g)
	for i := 0; i < 100 && alive.Value() != nil; i++ {
		runtime.GC()
	}
	if alive.Value() != nil {
		t.Error("the graph is still in memory")
	}
}

// bowl is a stage whose least loss is at the weights (3, −1). While poison is set, its loss is NaN.
func bowl(weights []float32, poison *bool) Stage {
	return Stage{Weights: weights, Batch: 64, NewWorker: func(int) (Worker, error) {
		return func(*rand.Rand) (float64, []float32, error) {
			if *poison {
				return math.NaN(), []float32{0, 0}, nil
			}
			return 0, []float32{1000 * (weights[0] - 3), weights[1] + 1}, nil
		}, nil
	}}
}

func TestOptimiserDescendsAndRefusesNaN(t *testing.T) {
	weights := []float32{0, 0}
	poison := false
	o := testkit.Must(NewOptimiser(bowl(weights, &poison), 2))
	testkit.Must(o.Step(1, 0, 0.05))
	testkit.Near(t, "the first clipped gradient's mean", float64(o.Mean[0]), -clipNorm*(1-beta1), 1e-4)
	for step := 1; step < 1500; step++ {
		testkit.Must(o.Step(1, step, 0.05*(1-float64(step)/1500)))
	}
	testkit.Near(t, "first weight", float64(o.Average[0]), 3, 0.02)
	testkit.Near(t, "second weight", float64(o.Average[1]), -1, 0.02)
	before := slices.Clone(weights)
	poison = true
	if _, err := o.Step(1, 1500, 0.05); !errors.Is(err, ErrNotFinite) || !slices.Equal(weights, before) {
		t.Errorf("got %v and weights %v, want ErrNotFinite and %v", err, weights, before)
	}
}

func TestTheReplayIsWhatTheMachineDoes(t *testing.T) {
	_, replayed := network(5, 8)
	keepMachine = true
	_, direct := network(5, 8)
	keepMachine = false
	if replayed.machine != nil || direct.machine == nil {
		t.Fatal("the graphs do not differ in how they run")
	}
	for range 2 { // the second run must not add to the first
		wantLoss, want, _ := direct.Gradient()
		if loss, got, _ := replayed.Gradient(); loss != wantLoss || !slices.Equal(got, want) {
			t.Error("the loss or the gradient differs")
		}
	}
	if allocations := testing.AllocsPerRun(5, func() { _, _, _ = replayed.Gradient() }); allocations > 0 {
		t.Errorf("a run makes %g allocations", allocations)
	}
}
