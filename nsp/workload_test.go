package nsp

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gorgonia.org/gorgonia"
	"gorgonia.org/tensor"

	"github.com/footfall/footfall/internal/nn"
	"github.com/footfall/footfall/internal/testkit"
)

// workload is the goal network alone on random tracks, as in the comparison with
// PyTorch: 6 steps to warm up, then 12 under the goal force, with τ = sigmoid + 0.4 s.
type workload struct {
	model *Model
	track [20][]float32 // [batch, (x, y, vx, vy)] at each step
}

func newWorkload(width, batch int) *workload {
	c := Config{
		Step: 0.4, Observed: 8, Horizon: 12,
		Embedding: width / 2, Memory: width, Code: 16, Encoder: []int{width}, Head: []int{width, width},
		TauMin: 1, TauMax: 3.5,
	}
	w := &workload{model: &Model{config: c}}
	rng := rand.New(rand.NewPCG(1, 1))
	w.model.goal = newForceNetwork(&w.model.params, "goal", c, 2)
	w.model.params.Randomise(rng)
	for t := range w.track {
		w.track[t] = make([]float32, batch*stateWidth)
		fillNormal(w.track[t], 1, rng)
	}
	return w
}

func (w *workload) newWorker(batch int) (nn.Worker, error) {
	m := w.model
	walk := newCrowd(w.model.config, batch)
	var history, aims, targets []*nn.Value
	var state, goal *nn.Value
	graph, err := nn.Compile(&m.params, nn.Span{To: m.params.Size()}, func(g *nn.Graph) *nn.Value {
		history = m.addHistory(g, walk.rows)
		state = g.Input(walk.rows, stateWidth)
		goal = g.Input(walk.rows, 2)
		aims = nil
		targets = nil
		now := walkers{state: state, goalMemory: m.goal.warmUp(g, walk.rows, history)}
		code := m.goal.encoder.Apply(g, goal)
		var losses []*nn.Value
		for t := range 12 {
			aims = append(aims, g.Input(walk.rows, aimWidth))
			targets = append(targets, g.Input(walk.rows, 2))
			now = m.addStep(g, walk, GoalOnly, now, aims[t], code).walkers
			losses = append(losses, nn.SquaredError(g, now.state, targets[t], 0.5))
		}
		return nn.Sum(g, losses...)
	})
	return func(*rand.Rand) (float64, []float32, error) {
		for t, input := range append(history, state) {
			copy(input.Matrix().Data, w.track[t+1])
		}
		for i := range batch {
			end := get(w.track[19], i*stateWidth)
			put(goal.Matrix().Row(i), 0, end)
			for t := range aims {
				put(aims[t].Matrix().Row(i), 0, end)
				aims[t].Matrix().Row(i)[secondsAt] = float32(12-t) * 0.4
				put(targets[t].Matrix().Row(i), 0, get(w.track[8+t], i*stateWidth))
			}
		}
		return graph.Gradient()
	}, err
}

// stock is the workload from Gorgonia's own operations.
type stock struct {
	*workload
	graph   *gorgonia.ExprGraph
	params  []nn.Param
	weights map[nn.Param]*gorgonia.Node
}

var must = gorgonia.Must

func (s *stock) matrix(name string, rows int, values []float32) *gorgonia.Node {
	copied := append([]float32(nil), values...)
	backing := tensor.New(tensor.WithShape(rows, len(values)/rows), tensor.WithBacking(copied))
	return gorgonia.NewMatrix(s.graph, tensor.Float32,
		gorgonia.WithName(name), gorgonia.WithShape(backing.Shape()...), gorgonia.WithValue(backing))
}

// placed multiplies by a matrix of zeros and ones,
// which moves n columns from one offset to another in a row of the given width.
func (s *stock) placed(x *gorgonia.Node, from, n, to, width int) *gorgonia.Node {
	values := make([]float32, x.Shape()[1]*width)
	for i := range n {
		values[(from+i)*width+to+i] = 1
	}
	return must(gorgonia.Mul(x, s.matrix(fmt.Sprint("place", x.Shape()[1], from, n, to, width), x.Shape()[1], values)))
}

func (s *stock) join(a, b *gorgonia.Node) *gorgonia.Node {
	n := a.Shape()[1]
	m := b.Shape()[1]
	return must(gorgonia.Add(s.placed(a, 0, n, 0, n+m), s.placed(b, 0, m, n, n+m)))
}

func (s *stock) layers(x *gorgonia.Node, layers ...nn.Dense) *gorgonia.Node {
	for _, d := range layers {
		for _, p := range []nn.Param{d.Weight, d.Bias} {
			if s.weights[p] == nil {
				s.weights[p] = s.matrix(p.Name, p.Rows, s.model.params.Of(p))
				s.params = append(s.params, p)
			}
		}
		x = must(gorgonia.Mul(x, s.weights[d.Weight]))
		x = must(gorgonia.BroadcastAdd(x, s.weights[d.Bias], nil, []byte{0}))
		if d.ReLU {
			x = must(gorgonia.Rectify(x))
		}
	}
	return x
}

func (s *stock) loss(batch int) (loss *gorgonia.Node) {
	n := s.model.goal
	width := s.model.config.Memory
	at := func(t, column int) *gorgonia.Node {
		return s.placed(s.matrix(fmt.Sprint("track", t), batch, s.track[t]), column, 2, 0, 2)
	}
	scaled := func(x *gorgonia.Node, k float32) *gorgonia.Node {
		return must(gorgonia.Mul(x, gorgonia.NewConstant(k)))
	}
	hidden := s.matrix("hidden", batch, make([]float32, batch*width))
	cell := s.matrix("cell", batch, make([]float32, batch*width))
	remember := func(position, velocity *gorgonia.Node) {
		gates := s.layers(s.join(s.layers(s.join(position, velocity), n.embed), hidden), n.lstm.Gates)
		gate := func(i int, f func(*gorgonia.Node) (*gorgonia.Node, error)) *gorgonia.Node {
			return must(f(s.placed(gates, i*width, width, 0, width)))
		}
		kept := must(gorgonia.HadamardProd(gate(1, gorgonia.Sigmoid), cell))
		added := must(gorgonia.HadamardProd(gate(0, gorgonia.Sigmoid), gate(2, gorgonia.Tanh)))
		cell = must(gorgonia.Add(kept, added))
		hidden = must(gorgonia.HadamardProd(gate(3, gorgonia.Sigmoid), must(gorgonia.Tanh(cell))))
	}
	for t := 1; t < 7; t++ {
		remember(at(t, 0), at(t, 2))
	}
	position := at(7, 0)
	velocity := at(7, 2)
	goal := at(19, 0)
	code := s.layers(goal, n.encoder...)
	for t := range 12 {
		remember(position, velocity)
		logit := s.layers(s.join(s.layers(hidden, n.state), code), n.head...)
		tau := must(gorgonia.Add(must(gorgonia.Sigmoid(s.join(logit, logit))), gorgonia.NewConstant(float32(0.4))))
		desired := scaled(must(gorgonia.Sub(goal, position)), 1/(float32(12-t)*0.4))
		force := must(gorgonia.HadamardDiv(must(gorgonia.Sub(desired, velocity)), tau))
		velocity = must(gorgonia.Add(velocity, scaled(force, 0.4)))
		position = must(gorgonia.Add(position, scaled(velocity, 0.4)))
		term := must(gorgonia.Mean(must(gorgonia.Square(must(gorgonia.Sub(position, at(8+t, 0)))))))
		if t == 0 {
			loss = term
		} else {
			loss = must(gorgonia.Add(loss, term))
		}
	}
	return loss
}

func TestFusedRolloutMatchesStockOperations(t *testing.T) {
	const batch = 7
	s := &stock{workload: newWorkload(16, batch), graph: gorgonia.NewGraph(), weights: map[nn.Param]*gorgonia.Node{}}
	loss := s.loss(batch)
	var wrt gorgonia.Nodes
	for _, p := range s.params {
		wrt = append(wrt, s.weights[p])
	}
	values := make([]gorgonia.Value, len(wrt)+1)
	for i, node := range append(testkit.Must(gorgonia.Grad(loss, wrt...)), loss) {
		gorgonia.Read(node, &values[i])
	}
	testkit.Check(t, gorgonia.NewTapeMachine(s.graph).RunAll())

	fusedLoss, fused, err := testkit.Must(s.newWorker(batch))(nil)
	testkit.Check(t, err)
	testkit.Near(t, "loss", fusedLoss, float64(values[len(wrt)].Data().(float32)), 1e-3)
	for i, p := range s.params {
		want, isSlice := values[i].Data().([]float32)
		if !isSlice {
			want = []float32{values[i].Data().(float32)}
		}
		for j, w := range want {
			testkit.Near(t, p.Name, float64(fused[p.Offset+j]), float64(w), 2e-6+1e-3*math.Abs(float64(w)))
		}
	}
}

// BenchmarkGoalRollout times whole Adam steps on every core.
func BenchmarkGoalRollout(b *testing.B) {
	for _, size := range [][2]int{{64, 256}, {64, 2048}, {256, 1024}} {
		b.Run(fmt.Sprintf("width=%d/batch=%d", size[0], size[1]), func(b *testing.B) {
			batch := size[1]
			w := newWorkload(size[0], batch)
			stage := nn.Stage{Weights: w.model.params.Weights, Batch: batch, NewWorker: w.newWorker}
			o := testkit.Must(nn.NewOptimiser(stage, 0))
			testkit.Must(o.Step(1, 0, 1e-3)) // touches the memory
			b.ReportAllocs()
			for step := 1; b.Loop(); step++ {
				testkit.Must(o.Step(1, step, 1e-3))
			}
			b.ReportMetric(float64(batch*b.N)/b.Elapsed().Seconds(), "windows/s")
		})
	}
}
